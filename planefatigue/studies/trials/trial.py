"""One design of a study as a worker holds it: its verdict, and what its slopes are taken from."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.judge import assess
from planefatigue.analysis.judged import BayResult, worst
from planefatigue.analysis.known import Known
from planefatigue.analysis.life.probes import FAINT, Probes
from planefatigue.analysis.margins.frame_buckling import Piece
from planefatigue.analysis.mesh_check import buckled_together, settled
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.analysis.verdict.design import design_remarks
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array
from planefatigue.base.remarks import Remark
from planefatigue.model.geometry.design import Geometry
from planefatigue.studies.goal import AIM, LIFE_POWER
from planefatigue.studies.trials.meshes import MeshStore, MovingMeshes, NudgedMeshes
from planefatigue.studies.trials.reuse import (
    load_changes,
    reused_or_assessed,
    with_earlier_buckling,
)
from planefatigue.studies.variant import Variant

_FELT_SHARE = 0.03  # of the largest change of any bay's loads: a smaller one has no slope
_LEAST_LEVEL = math.log(0.3)  # a bay that is further below the worst than this is not followed

_SKIPPED = Remark(
    "bays-skipped",
    "The search did not assess the bays that seemed far from governing. Confirm the design with "
    "run.",
    status="open",
)

Measure = Callable[[Analysis], Array]


class Followed(NamedTuple):
    """A measure of the bay with the index `bay`, for one check or for the aim.

    `level` is the logarithm of the bay's largest value, over the largest of all the bays.
    """

    kind: str
    bay: int
    level: float
    measure: Measure


class Trials:
    """Assesses the variants of one structure. It keeps their meshes and their bound loads.

    A bay that is the same as in the design `given` may keep its results from there. With
    `settle`, a bay's mesh is refined where it could decide the verdict; such a bay has no slopes.
    """

    def __init__(
        self, structure: Structure, given: Geometry | None = None, settle: bool = False
    ) -> None:
        self._settle = settle
        self._structure = structure
        self._given = given
        self._stores = [MeshStore() for _ in structure.geometry.panels]

    def bays(self, geometry: Geometry, base: Geometry | None) -> Bays:
        """Share out the loads of a design, on the meshes of `base` where they fit."""
        self._structure = self._structure.with_geometry(geometry)
        bases = base.panels if base else [None] * len(self._stores)
        return Bays(self._structure, list(map(MovingMeshes, self._stores, bases)))

    @cached_property
    def _as_given(self) -> "Trial":
        assert self._given
        return Trial(self.bays(self._given, None), None)

    def trial(self, geometry: Geometry, base: Geometry | None) -> "Trial":
        """Assess a design, on the meshes of `base` if they fit. With no base, no bay is skipped."""
        given = self._given.panels if base and self._given else ()
        shares_a_bay = any(new == old for new, old in zip(geometry.panels, given, strict=False))
        return Trial(
            self.bays(geometry, base), self._as_given if shares_a_bay else None, self._settle
        )


class Trial:
    """An assessed design. `given` is another, whose assessed bays may serve for this one."""

    def __init__(self, bays: Bays, given: "Trial | None", settle: bool = False) -> None:
        self.bays = bays
        self.analyses: dict[int, Analysis] = dict(given.analyses) if given else {}
        self.alone: list[BayResult]  # with each bay's buckling on its own
        assessed = set()

        def prepare(k: int, known: Known | None = None) -> Analysis:
            assessed.add(k)
            self.analyses[k] = bays.analysis(k, curves=False, known=known)
            return self.analyses[k]

        def judged(analysis: Analysis) -> BayResult:
            bay = assess(analysis)
            return settled(analysis, bay, assess) if settle else bay

        skipped = 0
        kept = None
        if given:
            changes = load_changes(bays, given.bays)
            self.alone = reused_or_assessed(given.alone, changes, lambda k: judged(prepare(k)))
            skipped = len(set(np.flatnonzero(changes).tolist()) - assessed)
            if skipped:
                kept = with_earlier_buckling(self.alone, given.alone, given.results)
        else:
            by_index = {k: bay for k, _, bay in bays.each_judged(prepare, judged)}
            self.alone = [by_index[k] for k in sorted(by_index)]
        pieces = [Piece.of(analysis) for _, analysis in sorted(self.analyses.items())]
        self.results: list[BayResult] = kept or buckled_together(
            self.alone, pieces, bays.shares.whole(), settle
        )
        structure = bays.structure
        self._whole = worst(self.results, structure.geometry.edge_names)
        remarks = [x for x in design_remarks(structure, self.results) if x.status != "assumed"]
        self.variant = replace(
            Variant.of(structure.geometry, structure.material, self._whole),
            remarks=(*remarks, _SKIPPED) if skipped else tuple(remarks),
            remeshed=any(meshes.remeshed for meshes in bays.meshes),
            skipped_bays=skipped,
        )

    def followed(self, life_is_aim: bool) -> list[Followed]:
        """List the measures that may come to govern."""
        followed = []
        for k, bay in enumerate(self.results):
            measures = {name: x.follow for name, x in bay.findings.items() if x.follow}
            if life_is_aim:
                measures[AIM] = _life_measure(self.analyses[k])
            for kind, measure in measures.items():
                if (level := self._level(kind, bay)) > _LEAST_LEVEL:
                    followed.append(Followed(kind, k, level, measure))
        return followed

    def _level(self, kind: str, bay: BayResult) -> float:
        """Give the logarithm of about the stress that a bay feels, over the worst bay's."""
        if kind != AIM:
            margin, least = (part.findings[kind].margin for part in (bay, self._whole))
            assert margin and least
            return math.log(max(1 + least.rank, 1e-9)) - math.log(max(1 + margin.rank, 1e-9))
        life = bay.governing
        shortest = self._whole.governing
        if shortest.life_passes == math.inf:
            return math.log((life.stress_range + 1e-30) / (shortest.stress_range + 1e-30))
        ratio = (shortest.life_passes + 1e-30) / (life.life_passes + 1e-30)
        return LIFE_POWER * math.log(ratio + 1e-300)

    def _nudged(self, geometry: Geometry) -> Bays:
        """Share out the loads of a near design, on the meshes that each bay was assessed on."""
        meshes = []
        for _, analysis in sorted(self.analyses.items()):
            assert isinstance(analysis.meshes, MovingMeshes)
            meshes.append(NudgedMeshes(analysis.meshes, analysis.problem.panel))
        return Bays(self.bays.structure.with_geometry(geometry), meshes)

    @cached_property
    def _here(self) -> Bays:
        return self._nudged(self.bays.structure.geometry)

    def _analysis(self, bays: Bays, k: int) -> Analysis:
        return Analysis(bays.problem(k, self.analyses[k].problem.states), bays.meshes[k])

    def here(self, bay: int) -> Analysis:
        """Analyse one bay of this design, in the same way as `near` does."""
        assessed = self.analyses[bay]
        if assessed.problem.panel.treated and assessed.meshes is self.bays.meshes[bay]:
            return assessed  # a treated bay is always meshed afresh, and is slow to solve
        return self._analysis(self._here, bay)

    def near(self, geometry: Geometry) -> dict[int, Analysis]:
        """Analyse the bays that feel a very small change of this design."""
        bays = self._nudged(geometry)
        changes = load_changes(bays, self._here)
        felt = changes > _FELT_SHARE * changes[np.isfinite(changes)].max(initial=0)
        return {k: self._analysis(bays, k) for k in np.flatnonzero(felt).tolist()}


def _life_measure(analysis: Analysis) -> Measure:
    """Give the measure of a bay's life: about the stress at each peak of damage."""
    probes = Probes(analysis.counted, analysis.problem.settings.held_gradients)
    if probes.by_range:
        return lambda near: probes.damage(near.ratings)
    return lambda near: (probes.damage(near.ratings) + FAINT) ** LIFE_POWER
