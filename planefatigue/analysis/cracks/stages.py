"""The growth from one site. A stage ends when a ligament breaks into a hole; the next goes on."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial, reduce
from typing import NamedTuple

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.optimize import brentq

from planefatigue.analysis.cracks.sites import Sites, Start
from planefatigue.analysis.influence.elastic import Influence, SolvedPanel
from planefatigue.base.arrays import Array, xy
from planefatigue.fatigue.growth.growth import Growth, grow_flaw
from planefatigue.fatigue.growth.handbook import CrackedHole
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fatigue.growth.passes import Pass
from planefatigue.fem.cracks.curve import IntensityCurve
from planefatigue.fem.cracks.intensity import Model, intensities, no_stress
from planefatigue.fem.cracks.path import REACH, CrackPath, Cracks
from planefatigue.fem.cracks.section import Section
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.shapes import Circle

LONGEST_FLAW = 0.9  # of its ligament


class CrackedPanel:
    """A solved panel's paths and cracked solutions, which all its cases share."""

    def __init__(self, solved: SolvedPanel, density: Density) -> None:
        self.panel = solved.panel
        self.solution = solved.solution
        unit = solved.solution
        self.model = Model(density, unit.E, unit.nu, unit.loads, _residual(solved))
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


class Grown(NamedTuple):
    """All stages from one site. `stalled` says that a crack beyond the last one would not grow."""

    start: Start
    stages: list[Stage]
    growth: Growth
    unretarded: Growth
    corner: CrackedHole | None
    stalled: bool


class CrackCase:
    """Cracks in a panel under one case's loads."""

    def __init__(
        self, cracked: CrackedPanel, law: GrowthLaw, influence: Influence, sites: Sites
    ) -> None:
        self.cracked = cracked
        self.law = law
        self.sites = sites
        self.states = influence.path.loads
        self.loading = Pass(law, np.column_stack([self.states, np.ones(len(self.states))]))

    def grown(self, start: Start, cracks: int) -> Grown:
        """One or two cracks from the initial flaw at a site, to the end."""
        options = self.law.options
        panel = self.cracked.panel
        other = self.sites.opposite(start) if cracks == 2 else None
        paths = tuple(self.cracked.path(x.edge, x.s, ()) for x in (start, other) if x)
        hole = panel.holes[start.edge] if start.spot.site == "edge" else None
        corner = None
        if options.flaw == "corner" and isinstance(hole, Circle):
            thickness = panel.thickness_at(hole.contour.centroid)
            corner = CrackedHole(hole.diameter / 2, thickness, len(paths))
        stages, stalled = self._stages(paths, options.initial_length, corner)
        whole = _joined(stages)
        longer = cache(lambda a: _joined(self._stages(paths, a, None)[0]))
        growth = whole.inspected(options, lambda length: longer(length).life)
        plain = replace(whole, passes=whole.unretarded_passes)
        plain = plain.inspected(options, lambda length: longer(length).unretarded_life)
        return Grown(start, stages, growth, plain, corner, stalled)

    def _stages(
        self, paths: tuple[CrackPath, ...], length: float, corner: CrackedHole | None
    ) -> tuple[list[Stage], bool]:
        length = min(length, *(LONGEST_FLAW * path.ligament for path in paths))
        stages = [self._stage(Cracks(paths, (length,) * len(paths)), 0.0, corner)]
        while beyond := self._beyond(stages[-1]):
            stages.append(self._stage(*beyond, None))
        last = stages[-1].growth
        while len(stages) > 1 and stages[-1].growth.life in (0, math.inf):
            stages.pop()
        if stages[-1].growth.end == "edge" and last.critical_length:
            stages[-1] = stages[-1]._replace(growth=replace(stages[-1].growth, end=last.end))
        return stages, last.end == "arrest" and last is not stages[-1].growth

    def _beyond(self, stage: Stage) -> tuple[Cracks, float] | None:
        """The cracks once the ligament has broken, with a new flaw on the far side of its hole."""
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
        paths[stage.tip] = new = self.cracked.path(far.edge, far.s, slits)
        lengths[stage.tip] = min(self.law.options.initial_length, LONGEST_FLAW * new.ligament)
        behind = stage.behind + (path.ligament if stage.tip == 0 else 0)
        return Cracks(tuple(paths), tuple(lengths), slits), behind

    def _stage(self, cracks: Cracks, behind: float, corner: CrackedHole | None) -> Stage:
        law = self.law
        solution = self.cracked.solution
        start = cracks.shortest
        ahead = tuple(length - start for length in cracks.lengths)
        nodes = solution.mesh.nodes
        forces = solution.forces.nodal
        sections = [
            Section(p, self.cracked.model, nodes, forces, self.states) for p in cracks.paths
        ]

        def used(length: float) -> float:
            """The net section's stress over the yield strength."""
            stress = max(section.stress(cracks.grown(length)) for section in sections)
            return stress / (law.material.yield_strength or math.inf)

        def breaks(unit: Array) -> bool:
            return max(self.loading.history(row).max() for row in unit) >= law.toughness

        final = (law.options.final_length or math.inf) - behind - ahead[0]
        stop, end = min((cracks.limit(REACH), "edge"), (final, "length"))
        stop = max(stop, start)
        if used(stop) > 1:
            stop = start if used(start) >= 1 else brentq(lambda a: used(a) - 1, start, stop)
            end = "yield"
        curve = IntensityCurve(cracks, stop, self.cracked.solve, breaks)
        span = start, curve.stop
        growth, track = grow_flaw(self.loading, lambda a: curve(a)[:, 0], span, corner, ahead)
        reached = growth.length - ahead[0]
        after = cracks.grown(float(reached[-1]))
        if growth.end == "fracture":
            tip = int(track.fronts[-1].peak.argmax())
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


def _joined(stages: Sequence[Stage]) -> Growth:
    return reduce(Growth.then, (stage.growth for stage in stages))
