"""The growth from one site, in stages.

A stage ends when a ligament breaks into a hole, or when a tip reaches the step of a pad. K has no
finite value with the tip on a step, so the crack jumps across it and that growth takes no time.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial, reduce
from typing import NamedTuple

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.optimize import brentq

from planefatigue.analysis.cracks.sites import Sites, Start
from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.base.arrays import Array, xy
from planefatigue.base.cores import cached_property
from planefatigue.fatigue.growth.growth import Growth, grow_flaw
from planefatigue.fatigue.growth.handbook import CrackedHole
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fatigue.growth.passes import Pass
from planefatigue.fem.cracks.curve import IntensityCurve
from planefatigue.fem.cracks.intensity import Model, intensities, no_stress
from planefatigue.fem.cracks.path import REACH, CrackPath, Cracks
from planefatigue.fem.cracks.section import Section
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.offset.face_stress import FaceStress
from planefatigue.model.geometry.shapes import Circle

LONGEST_FLAW = 0.9  # of its ligament


def holding(path: CrackPath, length: float) -> CrackPath:
    """Follow a path across the steps that a flaw of this length has already reached."""
    while length > LONGEST_FLAW * path.ligament and path.beyond_step:
        path = path.beyond_step
    return path


class CrackedPanel:
    """The crack paths and cracked solutions of one panel. All its cases share them."""

    def __init__(self, solved: SolvedPanel, density: Density) -> None:
        self.panel = solved.panel
        self.solution = solved.solution
        unit = solved.solution
        faces = tuple(FaceStress(side) for side in unit.faces if side.face)
        self.model = Model(density, unit.E, unit.nu, unit.loads, _residual(solved), faces)
        self.path = cache(partial(CrackPath, solved.panel))
        self.solve = cache(partial(intensities, model=self.model))


def _residual(solved: SolvedPanel) -> Callable[[Array], Array]:
    if solved.residual is None:
        return no_stress
    field = LinearNDInterpolator(xy(solved.solution.mesh.nodes), solved.residual, fill_value=0.0)
    return lambda points: field(xy(points))


class Stage(NamedTuple):
    """Growth from the start of `curve` to `cracks`. `tip` is the one that ends it.

    `behind` is the length of the ligaments that the first crack has broken; `growth` counts it.
    """

    curve: IntensityCurve
    section: Section
    growth: Growth
    cracks: Cracks
    tip: int
    behind: float

    @property
    def path(self) -> CrackPath:
        """The path of the tip that ends the stage."""
        return self.cracks.paths[self.tip]

    @property
    def lead(self) -> float:
        """How much longer the first crack is than the shortest, whose length `curve` takes."""
        return self.curve.cracks.lengths[0] - self.curve.cracks.shortest


class Grown(NamedTuple):
    """All stages from one site. `stalled` says that a crack beyond the last one would not grow.

    `tested_gain` is set if the crack was grown with all holes open, in place of treated ones. The
    lives and the inspections are then already multiplied by it.

    If the flaw arrests before it can be found, `detected` is a crack that starts at the detectable
    length. That one gives the inspection interval.
    """

    case: "CrackCase"
    start: Start
    stages: list[Stage]
    growth: Growth
    unretarded: Growth
    corner: CrackedHole | None
    stalled: bool
    tested_gain: float | None = None
    detected: "Grown | None" = None

    @property
    def broken(self) -> list[Stage]:
        """The stages that end when a ligament breaks into a hole, and are followed by another."""
        return [stage for stage in self.stages[:-1] if stage.growth.end != "step"]

    @property
    def first_crack(self) -> list[Stage]:
        """The stages of the first crack, across any steps and up to the first hole it meets."""
        return [stage for stage in self.stages if not stage.cracks.slits]


class CrackCase:
    """Cracks in a panel under one case's history. They must also bear the `limit` states."""

    def __init__(
        self,
        cracked: CrackedPanel,
        law: GrowthLaw,
        sites: Sites,
        limit: Array,
    ) -> None:
        self.cracked = cracked
        self.law = law
        self.sites = sites
        self._path = sites.influence.path
        self.limit = limit

    @cached_property
    def static(self) -> Array:
        """The weights of every state that a cracked panel must bear."""
        return np.vstack([self._path.loads, self.limit])

    @cached_property
    def loading(self) -> Pass:
        """The pass that makes a crack grow."""
        return Pass(self.law, _with_residual(self._path.loads), _with_residual(self.limit))

    def grown(self, start: Start, cracks: int) -> Grown:
        """Grow one or two cracks at a site, from the initial flaw to the end."""
        options = self.law.options
        panel = self.cracked.panel
        other = self.sites.opposite(start) if cracks == 2 else None
        paths = tuple(self.cracked.path(x.edge, x.s, ()) for x in (start, other) if x)
        hole = panel.holes[start.edge] if start.spot.site == "edge" else None
        corner = None
        past_step = any(holding(path, options.initial_length).crossed for path in paths)
        if options.flaw == "corner" and isinstance(hole, Circle) and not past_step:
            thickness = panel.thickness_at(hole.contour.centroid)
            corner = CrackedHole(hole.diameter / 2, thickness, len(paths))
        stages, stalled = self._stages(paths, options.initial_length, corner)
        whole = _joined(stages)
        from_length = cache(partial(self._stages, paths, corner=None))

        def longer(length: float) -> Growth:
            return _joined(from_length(length)[0])

        growth = whole.inspected(options, longer)
        plain = _unretarded(whole).inspected(options, lambda length: _unretarded(longer(length)))
        grown = Grown(self, start, stages, growth, plain, corner, stalled)
        if whole.end == "arrest" and options.detectable and options.detectable > whole.length[-1]:
            stages, stalled = from_length(options.detectable)
            later = replace(
                _joined(stages),
                first_inspection_passes=growth.first_inspection_passes,
                inspection_passes=growth.inspection_passes,
            )
            detected = Grown(self, start, stages, later, _unretarded(later), None, stalled)
            return grown._replace(detected=detected)
        return grown

    def _stages(
        self, paths: tuple[CrackPath, ...], length: float, corner: CrackedHole | None
    ) -> tuple[list[Stage], bool]:
        """Grow flaws of this length. Also say whether a crack beyond the last stage would stop."""
        paths = tuple(holding(path, length) for path in paths)
        length = min(length, *(LONGEST_FLAW * path.ligament for path in paths))
        lengths = tuple(max(length, path.first_length) for path in paths)
        stages = [self._stage(Cracks(paths, lengths), 0.0, corner)]
        while beyond := self._beyond_step(stages[-1]) or self._beyond_hole(stages[-1]):
            stages.append(self._stage(*beyond, None))
        last = stages[-1].growth
        while len(stages) > 1:
            life = stages[-1].growth.life
            follows_step = stages[-2].growth.end == "step"
            if life < math.inf and (life > 0 or follows_step):
                break
            stages.pop()
        stalled = last.end == "arrest" and last is not stages[-1].growth
        final = stages[-1].growth
        if final.end == "edge" and last.critical_length:
            final = replace(final, end=last.end)
        elif len(stages) > 1 and not final.life and final.critical_length:
            # The crack fails somewhere in its jump across a step, so take the start of the jump.
            final = replace(final, length=stages[-2].growth.length[-1:])
        stages[-1] = stages[-1]._replace(growth=final)
        return stages, stalled

    def _beyond_step(self, stage: Stage) -> tuple[Cracks, float] | None:
        """Give the cracks once each tip that has reached a step has jumped across it."""
        if stage.growth.end != "step" or not stage.path.beyond_step:
            return None
        paths = list(stage.cracks.paths)
        lengths = list(stage.cracks.lengths)
        for tip, (path, length) in enumerate(stage.cracks.tips):
            at_step = tip == stage.tip or length > 0.999 * REACH * path.ligament
            if at_step and path.beyond_step:
                paths[tip] = path.beyond_step
                lengths[tip] = path.beyond_step.first_length
        return Cracks(tuple(paths), tuple(lengths), stage.cracks.slits), stage.behind

    def _beyond_hole(self, stage: Stage) -> tuple[Cracks, float] | None:
        """Give the cracks once the ligament has broken, with a new flaw beyond its hole."""
        cracks = stage.cracks
        path = stage.path
        if stage.growth.end not in ("fracture", "edge") or path.target in cracks.joined:
            return None
        if not (slit := path.broken):
            return None
        far = self.sites.facing(path.target, path.direction)
        slits = (*cracks.slits, slit)
        paths = list(cracks.paths)
        lengths = list(cracks.lengths)
        flaw = self.law.options.initial_length
        new = holding(self.cracked.path(far.edge, far.s, slits), flaw)
        paths[stage.tip] = new
        lengths[stage.tip] = max(min(flaw, LONGEST_FLAW * new.ligament), new.first_length)
        behind = stage.behind + (path.ligament if stage.tip == 0 else 0)
        return Cracks(tuple(paths), tuple(lengths), slits), behind

    def _intensities(self, cracks: Cracks) -> Array:
        """Give K (tip, mode, load). Each tip takes the face of the web that opens it more."""
        K: Array = self.cracked.solve(cracks)
        if not self.cracked.model.faces:
            return K
        by_face = K[..., :-1].reshape(len(K), 2, len(self.cracked.model.faces), -1)
        opening = by_face[:, 0] @ self.static[:, : by_face.shape[3]].T  # tip, face, state
        worse = by_face[np.arange(len(K)), :, opening.max(axis=2).argmax(axis=1)]
        return np.concatenate([worse, K[..., -1:]], axis=2)

    def _stage(self, cracks: Cracks, behind: float, corner: CrackedHole | None) -> Stage:
        law = self.law
        solution = self.cracked.solution
        start = cracks.shortest
        ahead = tuple(length - start for length in cracks.lengths)
        nodes = solution.mesh.nodes
        forces = solution.forces.nodal
        sections = [
            Section(p, self.cracked.model, nodes, forces, self.static) for p in cracks.paths
        ]

        def used(length: float) -> float:
            """Return the net section's stress over the yield strength."""
            stress = max(section.stress(cracks.grown(length)) for section in sections)
            return stress / (law.material.yield_strength or math.inf)

        def breaks(unit: Array) -> bool:
            in_history = max(self.loading.history(row).max() for row in unit)
            at_limit = max(self.loading.limit_peak(row) for row in unit)
            return max(in_history, at_limit) >= law.toughness

        final = (law.options.final_length or math.inf) - behind - ahead[0]
        stop, end = min((cracks.limit(REACH), "edge"), (final, "length"))
        stop = max(stop, start)
        if used(stop) > 1:
            stop = start if used(start) >= 1 else brentq(lambda a: used(a) - 1, start, stop)
            end = "yield"
        curve = IntensityCurve(cracks, stop, self._intensities, breaks)
        span = start, curve.stop
        growth, track = grow_flaw(self.loading, lambda a: curve(a)[:, 0], span, corner, ahead)
        reached = growth.length - ahead[0]
        after = cracks.grown(float(reached[-1]))
        if growth.end == "fracture":
            tip = int(track.fronts[-1].static_peak.argmax())
            end = "fracture"
        else:
            tip = int(np.argmax([length / path.ligament for path, length in after.tips]))
            end = end if growth.end == "length" or stop == start else growth.end
        with np.errstate(divide="ignore"):
            growth = replace(
                growth,
                end="step" if end == "edge" and cracks.paths[tip].ends_at_step else end,
                length=growth.length + behind,
                yield_factor=1 / np.array([used(length) for length in reached.tolist()]),
            )
        return Stage(curve, sections[0], growth, after, tip, behind)


def _with_residual(states: Array) -> Array:
    """Add the weight of the residual stress, which is 1 in every state."""
    return np.column_stack([states, np.ones(len(states))])


def _unretarded(growth: Growth) -> Growth:
    return replace(growth, passes=growth.unretarded_passes)


def _joined(stages: Sequence[Stage]) -> Growth:
    return reduce(Growth.then, (stage.growth for stage in stages))
