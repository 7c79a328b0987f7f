"""Total life: initiation, and then the growth of a through crack."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from planefatigue.analysis.cracks.sites import Start, starts
from planefatigue.analysis.life.panel import analyze_panel
from planefatigue.analysis.life.results import HotSpot, Life, Result
from planefatigue.analysis.life.warnings import point_warnings
from planefatigue.analysis.method_choice import set_up
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from, listed
from planefatigue.base.summary import summary
from planefatigue.fatigue.growth.integration import Growth, grow
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fem.cracks.intensity import REACH, CrackPath, IntensityCurve
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import COMPONENTS, Loads
from planefatigue.model.material import Material
from planefatigue.model.options import CrackOptions, Settings

_MODE_II = 0.15  # of the largest K_I: a crack would turn by about 16 degrees
_FEW = 10  # passes: with fewer, the order within a pass matters


class CrackSite(NamedTuple):
    """One place that a crack was grown from, and its lives."""

    hole: str
    s: float
    x: float
    y: float
    initiation_passes: float
    growth_passes: float
    total_passes: float
    end: str


class Intensities(NamedTuple):
    """A crack's path, and `K` (length, mode, load) in MPa √mm at the solved `lengths`.

    The path runs from `mouth` for `ligament` mm, to the edge that `target` names.
    """

    mouth: complex
    direction: complex
    ligament: float
    target: str
    loads: tuple[str, ...]
    lengths: Array
    K: Array
    settled: bool  # whether K is smooth enough to interpolate

    @classmethod
    def of(cls, curve: IntensityCurve) -> "Intensities":
        """The numbers of a solved curve."""
        path = curve.path
        edges = [f"hole {name}" for name in path.panel.hole_names] + ["the outline"]
        place = path.mouth, path.direction, path.ligament, edges[path.target]
        return cls(*place, COMPONENTS, curve.lengths, curve.K, curve.settled)


@dataclass(frozen=True, kw_only=True)
class CrackLife:
    """One case, with the crack at `s` on `hole`: of all `sites`, that with the shortest total life.

    Lives are divided by the scatter factor. `end` is "fracture", "yield" of the net section,
    "edge", "arrest" or "length". `mode_ii` is the largest ratio of the peak K_II to the peak K_I.
    """

    case: str
    hole: str
    s: float
    initiation_passes: float
    growth_passes: float
    total_passes: float
    initiation_hours: float | None
    growth_hours: float | None
    total_hours: float | None
    end: str
    final_length: float
    mode_ii: float
    growth: Growth = field(repr=False)
    sites: tuple[CrackSite, ...] = field(default=(), repr=False)
    curve: Intensities = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class CrackResult:
    """The total life in each case. `inputs` are those of growth, and `assumed` names some."""

    results: tuple[CrackLife, ...]
    initiation: Result = field(repr=False)
    inputs: dict[str, Any]
    assumed: tuple[str, ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        rows = [
            f"case {life.case!r}: {life.total_passes:,.4g} passes from {life.hole}, to {life.end}"
            for life in self.results
        ]
        return summary(f"Total life of {self.initiation.panel.name!r}", rows, self.warnings)

    @property
    def critical(self) -> CrackLife:
        """The shortest total life."""
        return min(self.results, key=lambda life: (life.total_passes, life.growth_passes))


def total_life(
    panel: Panel,
    loads: Loads,
    material: Material,
    settings: Settings,
    crack: CrackOptions,
    hole: str | None,
) -> CrackResult:
    """Initiation, then growth from every site that could give the shortest total life."""
    law = GrowthLaw(material, crack)
    if panel.treated:
        raise InputError(
            "crack growth leaves out residual stress and pins. Remove cold_work and interference "
            "to grow the crack from an open hole."
        )
    loads = loads.with_forces(panel.force_names, panel.contour.centroid)
    if len(loads.names) > len(COMPONENTS) or panel.boundary is not panel.contour or panel.steps:
        raise InputError("crack growth covers holes in a plain web under Nxx, Nyy and Nxy only.")
    if hole is not None and hole not in panel.hole_names:
        raise InputError(f"there is no hole '{hole}'. {choose_from(hole, panel.hole_names)}")
    initiation = analyze_panel(panel, loads, material, settings, field=False)
    (method,) = set_up(settings.methods, material, settings.options).values()
    density = Density.named(settings.mesh)
    curves: dict[tuple[str, float], IntensityCurve] = {}
    lives, warnings = [], [*initiation.warnings, *law.warnings()]
    if method.survival_factor > 1:
        warnings.append("The survival applies to initiation only. The growth is a typical one.")
    for case, life in zip(loads.cases, initiation.results, strict=True):
        states, grown = loads.states(case), list[tuple[CrackLife, HotSpot]]()
        for start in starts(life, method, loads, states, hole):
            if grown and start.passes >= min(found.total_passes for found, _ in grown):
                break
            name, s = start.spot.hole, start.spot.s or 0.0
            if (key := (name, round(s, 4))) not in curves:
                path = CrackPath(panel, panel.hole_names.index(name), s)
                curves[key] = _curve(path, crack, density, material, not grown)
            grown.append((_life(case.name, start, curves[key], law, loads, states), start.spot))
        grown.sort(key=lambda pair: pair[0].total_passes)
        sites = tuple(
            CrackSite(
                c.hole, c.s, at.x, at.y, c.initiation_passes, c.growth_passes, c.total_passes, c.end
            )
            for c, at in grown
        )
        lives.append(replace(grown[0][0], sites=sites))
        found = _warnings(lives[-1], grown[0][1], life, method, law, loads, hole)
        warnings += [f"Case '{case.name}': {text}" for text in found]
    return CrackResult(
        results=tuple(lives),
        initiation=initiation,
        inputs=law.inputs,
        assumed=tuple(law.assumed),
        warnings=tuple(warnings),
    )


def _curve(
    path: CrackPath, crack: CrackOptions, density: Density, material: Material, first: bool
) -> IntensityCurve:
    """K along a path. At a later site, a ligament that is too short takes a shorter crack."""
    start = min(crack.initial_length, 0.9 * path.ligament)
    if first and start < crack.initial_length:
        raise InputError(
            f"the ligament at hole {path.panel.hole_names[path.hole]} is {path.ligament:.3g} mm, "
            f"too little for a crack of {crack.initial_length:g} mm. Give a smaller "
            "--initial-length."
        )
    stop = min(REACH * path.ligament, crack.final_length or math.inf)
    return IntensityCurve(path, start, stop, density, material.E, material.nu)


def _life(
    case: str, site: Start, curve: IntensityCurve, law: GrowthLaw, loads: Loads, states: Array
) -> CrackLife:
    path, (start, stop) = curve.path, curve.lengths[[0, -1]]
    end = "edge" if stop > 0.999999 * REACH * path.ligament else "length"
    strength = law.material.yield_strength
    if strength and (yielding := path.yield_length(states, strength)) < stop:
        stop, end = max(yielding, start), "yield"
    growth = grow(law, lambda length: curve(np.array(length))[0], states, start, stop)
    if growth.end == "length" or stop == start:
        growth = growth._replace(end=end)
    passed = curve.K[curve.lengths <= growth.length[-1] * (1 + 1e-9)]
    opening, sliding = (Stresses(passed[:, mode].copy(), states).extremes for mode in (0, 1))
    passes = growth.life / loads.scatter_factor
    return CrackLife(
        case=case,
        hole=site.spot.hole,
        s=site.spot.s or 0.0,
        initiation_passes=site.passes,
        growth_passes=passes,
        total_passes=site.passes + passes,
        initiation_hours=loads.in_hours(site.passes),
        growth_hours=loads.in_hours(passes),
        total_hours=loads.in_hours(site.passes + passes),
        end=growth.end,
        final_length=float(growth.length[-1]),
        mode_ii=float(
            np.max(np.abs(sliding).max(axis=1) / np.maximum(np.abs(opening).max(axis=1), 1e-9))
        ),
        growth=growth,
        curve=Intensities.of(curve),
    )


def _warnings(
    crack: CrackLife,
    spot: HotSpot,
    life: Life,
    method: Method,
    law: GrowthLaw,
    loads: Loads,
    hole: str | None,
) -> Iterator[str]:
    growth, strength = crack.growth, law.material.yield_strength
    yield from growth_warnings(growth)
    if (spot.hole, spot.s) != (life.hot_spot.hole, life.hot_spot.s):
        found = point_warnings(
            method, spot.stresses, spot.damage, spot.damage_first_pass, loads.allowed_damage
        )
        yield from (f"at hole {spot.hole}, {text}" for text in found if text not in life.warnings)
    earlier = [
        other.hole
        for other in life.holes
        if hole not in (None, other.hole) and loads.life(other.damage) < crack.total_passes
    ]
    if earlier:
        yield (
            f"only hole {hole} was tried. A crack starts at {listed(earlier, 6)} before this life "
            "ends, and may fail sooner."
        )
    if life.hot_spot.s is None:
        yield "the worst point is off the hole edges, but cracks are grown only from those edges."
    if crack.end == "yield":
        yield (
            f"the net section yields at a crack length of {crack.final_length:.3g} mm, before the "
            "toughness is reached. The growth ends there."
        )
    if not crack.curve.settled:
        yield "K changes too quickly beside a hole for its interpolation to settle within 0.4%."
    if crack.mode_ii > _MODE_II:
        yield (
            f"mode II reaches {crack.mode_ii:.0%} of mode I. The crack is grown straight and by "
            "mode I alone; a real one would turn, and may be faster."
        )
    if not strength:
        yield "the material has no yield_strength, so the net section is not checked. Add it."
        return
    zone = (np.maximum(growth.K_max, 0) / strength) ** 2 / np.pi  # Irwin's, in plane stress
    through = zone > crack.curve.ligament - growth.length
    if through.any() and growth.passes[through][0] < 0.95 * growth.passes[-1]:
        yield (
            f"the ligament yields through at a length of {growth.length[through][0]:.3g} mm, after "
            f"{growth.passes[through][0] / growth.passes[-1]:.0%} of the growth. The rest is in "
            "doubt."
        )
    if spot.max_stress > strength:
        yield "the crack starts in material that has yielded, which its elastic K leaves out."


def growth_warnings(growth: Growth) -> Iterator[str]:
    """Warnings about how the growth ends."""
    if growth.end == "arrest":
        yield (
            f"the crack stops at {growth.length[-1]:.3g} mm, as no cycle opens it past the "
            "threshold. Short cracks and corrosion can pass a threshold: do not size a part on it."
        )
    elif not growth.life:
        yield "the initial crack already breaks at the largest load."
    elif growth.life < _FEW:
        yield (
            f"the growth takes {growth.life:.2g} passes. It is spread evenly over each, so the "
            "order of the loads can change it by up to a pass."
        )
