"""The search for the worst designs within the tolerances.

The slopes at one design give a plane for each check, and for each peak of damage that could govern.
The worst of a plane is at a corner of the bands, and on the rim of each circle of position. Those
designs are analysed. Where the planes prove poor, the slopes are taken again at the worst so far.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.structure import Structure
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.tolerances.clearance import narrow_ligaments
from planefatigue.model.tolerances.freedoms import Freedom, deviated
from planefatigue.studies.goal import AIM, LIFE_POWER
from planefatigue.studies.trials.slopes import slopes_of
from planefatigue.studies.trials.trial import Trial, Trials
from planefatigue.studies.variant import Variant

_STEP = 5e-4  # of a size
# These three are shares of the stress. A life changes about five times as much.
_SLIGHT = 5e-4  # a design that is this near to a plane's worst stands for it
_RIVAL = 0.01  # a plane whose worst is this near to the worst of its kind could govern
_MISPREDICTED = 0.004  # a larger error of the planes asks for new slopes
_FAR = 0.015  # of a panel's width
_ROUNDS = 3
_SHORT_OF_TOUCHING = (1.0, 0.7, 0.4)  # shares of the deviations in plan, to try in turn


def usage(variant: Variant, kind: str) -> float:
    """Give the logarithm of about the stress that one check, or the life, feels. More is worse."""
    if kind == AIM:
        passes = variant.life_passes or 1e-30
        if passes == math.inf:
            return math.log(variant.stress_range or 1e-30) - 100
        return -LIFE_POWER * math.log(passes)
    ranks = [margin.rank for margin in variant.margins if margin.check == kind]
    return -math.log(max(1 + min(ranks, default=math.inf), 1e-9))


class Tried(NamedTuple):
    """A design that was analysed, with its deviation in each freedom, in mm."""

    deviations: Array
    geometry: Geometry
    trial: Trial


class Planes(NamedTuple):
    """The usage near the deviations `centre`, as `levels` (row) and `slopes` (row, freedom).

    The slope of a position is complex, and points the way in which the usage rises.
    """

    centre: Array
    levels: Array
    slopes: Array

    def changes(self, deviations: Array) -> Array:
        """Give what each of some deviations adds to each row: (row, freedom)."""
        return np.asarray((self.slopes.conj() * (deviations - self.centre)).real)

    def at(self, deviations: Array) -> Array:
        """Predict each row's usage."""
        return np.asarray(self.levels + self.changes(deviations).sum(axis=-1))


class WorstSearch:
    """Searches the tolerances of one structure. `tried` has each design, the one as drawn first."""

    def __init__(self, structure: Structure, freedoms: list[Freedom]) -> None:
        self.freedoms = freedoms
        self._drawn = structure.geometry
        self._trials = Trials(structure, self._drawn)
        self._is_position = np.array([freedom.kind == "position" for freedom in freedoms])
        self._below, self._above = np.array(
            [(freedom.below, freedom.above) for freedom in freedoms]
        ).T
        self._least_material = np.array([freedom.least_material for freedom in freedoms], complex)
        self.ligaments = narrow_ligaments(self._drawn, freedoms)
        self.tried: list[Tried] = []
        self.unmade: list[str] = []  # why some designs could not be analysed
        self._analyse(np.zeros(len(freedoms), complex))
        self.as_drawn = self._planes(self.tried[0])
        self._search()

    @property
    def kinds(self) -> list[str]:
        """The life, and each check that any design has."""
        margins = (margin for tried in self.tried for margin in tried.trial.variant.margins)
        return [AIM, *dict.fromkeys(margin.check for margin in margins)]

    def worst(self, kind: str) -> Tried:
        """Give the worst design so far for one check, or for the life."""
        return max(self.tried, key=lambda tried: usage(tried.trial.variant, kind))

    def worst_of(self, planes: Planes) -> Array:
        """Give the deviations (row, freedom) at which each row is at its worst."""
        slopes = planes.slopes
        on_rim = self._above / 2 * slopes / np.maximum(np.abs(slopes), 1e-300)
        in_band = np.where(slopes.real > 0, self._above, self._below)
        return np.where(self._is_position, on_rim, np.where(slopes, in_band, self._least_material))

    def _design(self, deviations: Array) -> Geometry:
        return deviated(self._drawn, dict(zip(self.freedoms, deviations.tolist(), strict=True)))

    def _analyse(self, deviations: Array) -> None:
        """Analyse a design or, if its parts touch, one that is well short of that."""
        in_plan = np.array([freedom.kind != "thickness" for freedom in self.freedoms])
        for share in _SHORT_OF_TOUCHING:
            reduced = np.where(in_plan, share, 1) * deviations
            try:
                geometry = self._design(reduced)
                with progress.step("Tolerances", len(self.tried), len(self.tried) + 2):
                    trial = self._trials.trial(geometry, self._drawn)
                self.tried.append(Tried(reduced, geometry, trial))
                return
            except (InputError, ComputationError) as error:
                if not self.tried:
                    raise
                self.unmade.append(str(error))

    def _planes(self, centre: Tried) -> dict[str, Planes]:
        """Take the slopes at one design."""
        steps = [
            _STEP * freedom.size * way * np.eye(len(self.freedoms))[k]
            for k, freedom in enumerate(self.freedoms)
            for way in ((1, 1j) if freedom.kind == "position" else (1,))
        ]

        def stepped(step: Array, taken: float) -> Geometry:
            return self._design(centre.deviations + taken * step)

        variables = [partial(stepped, step) for step in steps]
        per_mm = np.array([step / np.vdot(step, step).real for step in steps])
        planes = {}
        for kind, rows in slopes_of(centre.trial, centre.geometry, variables, True).items():
            if rows:
                table = np.array(rows)
                levels = usage(centre.trial.variant, kind) + table[:, 0]
                planes[kind] = Planes(centre.deviations, levels, table[:, 1:] @ per_mm)
        return planes

    def _candidates(self, planes: dict[str, Planes]) -> list[Array]:
        """Give a few designs that hold the worst of every row that could govern.

        A design is settled only in the freedoms that its rows feel, so one serves several rows.
        """
        designs: list[tuple[Array, Array]] = []  # each with the freedoms that are settled
        for of_kind in planes.values():
            corners = self.worst_of(of_kind)
            highest = of_kind.at(corners)
            reach = _RIVAL + 0.15 * (highest.max() - of_kind.levels.max())
            for row in np.argsort(-highest)[: np.sum(highest > highest.max() - reach)]:
                plane = Planes(of_kind.centre, of_kind.levels[row], of_kind.slopes[row])
                if any(plane.at(x.deviations) > highest[row] - _SLIGHT for x in self.tried):
                    continue
                effect = np.abs(plane.slopes) * (self._above - self._below)
                felt = effect > _SLIGHT / len(effect)
                for k, (design, settled) in enumerate(designs):
                    shared = np.where(settled, design, corners[row])
                    if plane.at(shared) > highest[row] - _SLIGHT:
                        designs[k] = shared, settled | felt
                        break
                else:
                    designs.append((corners[row], felt))
        return [np.where(settled, design, self._least_material) for design, settled in designs]

    def _others(self) -> Iterator[Array]:
        """Give the designs that slopes may miss: the least metal, and each narrow ligament.

        A hole that can move far is tried four ways, since symmetry may leave it no slope.
        """
        margins = self.tried[0].trial.variant.margins
        no_planes = not self.as_drawn or any(x.check not in self.as_drawn for x in margins)
        if no_planes or self._drawn.treated:
            yield self._least_material
        width = min(panel.width for panel in self._drawn.panels)
        for k, freedom in enumerate(self.freedoms):
            if freedom.kind == "position" and freedom.reach > _FAR * width:
                shift = freedom.reach * np.eye(len(self.freedoms))[k]
                yield from (self._least_material + way * shift for way in (1, 1j, -1, -1j))
        for ligament in self.ligaments:
            pairs = zip(self.freedoms, self._least_material, strict=True)
            yield np.array(
                [ligament.closing.get(freedom, least) for freedom, least in pairs], complex
            )

    def _search(self) -> None:
        planes = self.as_drawn
        centres = [self.tried[0]]
        for deviations in (*self._candidates(planes), *self._others()):
            if not any(np.allclose(deviations, tried.deviations) for tried in self.tried):
                self._analyse(deviations)
        for _ in range(_ROUNDS):
            doubtful = (self.worst(kind) for kind in self.kinds if self._surprises(kind, planes))
            centre = next((x for x in doubtful if all(x is not y for y in centres)), None)
            if centre is None:
                return
            centres.append(centre)
            new = self._planes(centre)
            for deviations in self._candidates(new):
                self._analyse(deviations)
            planes = planes | {
                kind: of_kind for kind, of_kind in new.items() if self._led(kind, centre)
            }

    def _led(self, kind: str, centre: Tried) -> bool:
        """Tell whether a design is, or nearly is, the worst of a kind."""
        worst = usage(self.worst(kind).trial.variant, kind)
        return usage(centre.trial.variant, kind) > worst - 2 * _RIVAL

    def _surprises(self, kind: str, planes: dict[str, Planes]) -> bool:
        """Tell whether the planes failed to predict the worst design of a kind.

        The thicknesses curve every plane, but leave its worst corner where it is.
        """
        worst = self.worst(kind)
        variant = worst.trial.variant
        margins = [margin for margin in variant.margins if margin.check == kind]
        if any(margin.bound or margin.margin is None for margin in margins):
            return False
        if kind not in planes:
            return True
        of_kind = planes[kind]
        sizes = np.array([freedom.size for freedom in self.freedoms])
        start = sizes + of_kind.centre.real
        curved = of_kind.centre + start * np.log((sizes + worst.deviations.real) / start)
        in_plan = np.array([freedom.kind != "thickness" for freedom in self.freedoms])
        predicted = of_kind.at(np.where(in_plan, worst.deviations, curved)).max()
        return bool(abs(usage(variant, kind) - predicted) > _MISPREDICTED)
