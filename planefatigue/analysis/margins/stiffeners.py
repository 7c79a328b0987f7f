"""The strength of each stiffener and upright: of its metal, of its flats, and as a column."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.margins.plasticity import Plasticity
from planefatigue.analysis.margins.section_strength import (
    column_stress,
    crippling_stress,
    gyration_radius,
    local_buckling_stress,
    tripping_slenderness,
)
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.states import States
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fem.membrane.stiffeners import BarStress
from planefatigue.model.geometry.framing import Bar
from planefatigue.model.material import Material

_SAME_ALLOY = 0.1  # a modulus that differs from the web's by more than this share is another metal
_MOST_STRAIN = 0.015  # no metal's strength is this share of its modulus
_NO_STRESS = 1e-6  # MPa, which is only rounding
_STABLE_SHARE = 0.05  # of the strength: a free flange 35 thicknesses wide still bears this


class StiffenerStress(NamedTuple):
    """One stiffener's largest tension or compression at limit load, in MPa, at `x` and `y` in mm.

    `strength` is what the ultimate stress is compared with, and `basis` says where that comes from.
    It is None where nothing is known of the stiffener's strength. `required` is the state's
    ultimate factor.
    """

    stiffener: str
    case: str
    state: int
    stress: float
    x: float
    y: float
    strength: float | None
    basis: str
    required: float

    @property
    def factor(self) -> float:
        """The factor on the limit loads that reaches the strength."""
        return self.strength / abs(self.stress) if self.strength else math.inf

    @property
    def margin(self) -> float:
        """The factor over the required one, less 1."""
        return self.factor / self.required - 1


Strength = Callable[[bool, float], tuple[float | None, str]]  # in tension or not, at a factor


def _credible(bar: Bar, material: Material) -> bool:
    """Tell whether any metal could bear a stiffener's allowable."""
    return (bar.allowable or 0) < _MOST_STRAIN * (bar.E or material.E)


def _strength(
    problem: Problem, bar: Bar, tension: bool, ultimate: float
) -> tuple[float | None, str]:
    """Choose the stress that a stiffener may reach at ultimate load, and name it."""
    if bar.allowable and _credible(bar, problem.material):
        return bar.allowable, "allowable"
    material = problem.material
    if bar.E and abs(bar.E / material.E - 1) > _SAME_ALLOY:
        return None, ""
    design = material.static.model_dump() if material.static else {}
    if tension and design.get("Ftu"):
        yielding = ultimate * (design["Fty"] or math.inf)
        return min((design["Ftu"], "Ftu"), (yielding, f"{ultimate:g} Fty"))
    for key in ("Fty",) if tension else ("Fcy", "Fty"):
        if design.get(key):
            return design[key], key
    return material.yield_strength, "yield_strength"


def _extremes(unit: Array, states: States) -> Iterator[tuple[int, int]]:
    """Yield the point and the row of the largest tension and compression, at limit and ultimate."""
    for path in {id(path): path for path in (states.static_path, states.levelled_path)}.values():
        low, high = Stresses(unit, path).extremes.T
        for sign, peaks in ((1, high), (-1, -low)):
            point = int(peaks.argmax())
            if peaks[point] > _NO_STRESS:
                yield point, int((path.loads @ (sign * unit[point])).argmax())


def _peaks(
    problem: Problem, bar: Bar, points: Array, unit: Array, strength: Strength
) -> Iterator[StiffenerStress]:
    """Yield the largest stresses at some points of a bar, each with its strength."""
    states = problem.states
    for point, row in dict.fromkeys(_extremes(unit, states)):
        stress = float(states.static[row] @ unit[point])
        ultimate = float(states.ultimate_factors[row])
        place = float(points[point].real), float(points[point].imag)
        rated = strength(stress > 0, ultimate)
        yield StiffenerStress(bar.name, *states.place(row), stress, *place, *rated, ultimate)


def _in_metal(analysis: Analysis) -> Iterator[StiffenerStress]:
    """Compare each bar's worst fibres with its allowable, or with its material's strength."""
    problem = analysis.problem
    for stress in analysis.solved.solution.stiffeners:
        strength = partial(_strength, problem, stress.bar)
        yield from _peaks(problem, stress.bar, *stress.at_fibres, strength)


def _compressed(
    problem: Problem, bar: Bar, points: Array, unit: Array, strength: tuple[float, str]
) -> Iterator[StiffenerStress]:
    """Yield the largest compression at some points of a bar, with this strength."""
    return (x for x in _peaks(problem, bar, points, unit, lambda *_: strength) if x.stress < 0)


def _with_sections(analysis: Analysis) -> Iterator[BarStress]:
    """Yield the bars whose stability follows from their section and from the web's material."""
    for stress in analysis.solved.solution.stiffeners:
        strength, basis = _strength(analysis.problem, stress.bar, False, 1.0)
        if strength and basis != "allowable" and stress.bar.section.fibres:
            yield stress


def _in_flats(analysis: Analysis) -> Iterator[StiffenerStress]:
    """Compare each bar's most compressed fibre with its local buckling and crippling stresses."""
    curve = Plasticity.of(analysis.problem.material)
    for stress in _with_sections(analysis):
        if flats := stress.bar.section.flats:
            local = local_buckling_stress(flats, curve), "local buckling"
            strength = min((crippling_stress(flats, curve), "crippling"), local)
            yield from _compressed(analysis.problem, stress.bar, *stress.at_fibres, strength)


def _as_columns(analysis: Analysis) -> Iterator[StiffenerStress]:
    """Compare the compression at each bar's centroid with the strength of each of its spans."""
    curve = Plasticity.of(analysis.problem.material)
    for stress in _with_sections(analysis):
        bar = stress.bar
        points, unit = stress.at(np.array([bar.section.centroid]))
        span_of = dict(zip(bar.lines, bar.spans, strict=True))
        spans = np.repeat([span_of[line] for line in stress.elements.lines], 2)
        crippling = crippling_stress(bar.section.flats or (), curve)
        for span in np.unique(spans[spans > 0]).tolist():
            bending = span / max(gyration_radius(bar), 1e-9)
            tripping = tripping_slenderness(bar.section, span, curve.nu)
            slenderness, mode = max((bending, "L/ρ ="), (tripping, "tripping, as L/ρ ="))
            strength = column_stress(slenderness, crippling, curve.E), f"{mode} {slenderness:.0f}"
            on_span = spans == span
            yield from _compressed(analysis.problem, bar, points[on_span], unit[on_span], strength)


def check_stiffeners(analysis: Analysis) -> Finding:
    """Find the least margin of any bar, in its axial and bending stress."""
    finding = _weakest("stiffener", _in_metal, analysis)
    return finding._replace(remarks=list(dict.fromkeys(_remarks(analysis.problem, finding.detail))))


def check_crippling(analysis: Analysis) -> Finding:
    """Find the least margin of any bar against local buckling and crippling."""
    return _weakest("crippling", _in_flats, analysis)


def check_columns(analysis: Analysis) -> Finding:
    """Find the least margin of any bar as a column with pinned ends."""
    return _weakest("column", _as_columns, analysis)


def _weakest(
    check: str, rated: Callable[[Analysis], Iterator[StiffenerStress]], analysis: Analysis
) -> Finding:
    """Give the least margin among the stresses that are `rated`, which are its detail."""
    stresses = tuple(rated(analysis))
    checked = [stress for stress in stresses if stress.strength]
    if not checked:
        return Finding(None, (), stresses)
    weakest = min(checked, key=lambda stress: stress.margin)
    place = weakest.case, weakest.state, weakest.stiffener

    def follow(near: Analysis) -> Array:
        usage = _usages(checked)
        moved = usage | _usages(rated(near))
        return np.array([moved[key] for key in usage])

    return Finding(Margin.of(check, weakest.required, weakest.factor, *place), (), stresses, follow)


def _usages(stresses: Iterable[StiffenerStress]) -> dict[tuple[str, bool], float]:
    """Give each stiffener's largest share of its strength, in tension and in compression."""
    in_order = sorted(stresses, key=lambda x: x.required / x.factor)
    return {(x.stiffener, x.stress > 0): x.required / x.factor for x in in_order}


def _remarks(problem: Problem, stresses: Iterable[StiffenerStress]) -> Iterator[Remark]:
    for bar in problem.panel.bars:
        if not _credible(bar, problem.material):
            yield Remark(
                "bare-number",
                f"The allowable of stiffener '{bar.name}' is {bar.allowable:,.6g} MPa, which no "
                'metal bears, so it is not used. Write it with its unit, as in "22000 psi".',
                bar.name,
            )
    shapeless = [bar.name for bar in problem.panel.bars if bar.section.flats is None]
    shapeless = shapeless if problem.required_passes else []
    for stress in stresses:
        name = stress.stiffener
        compressed = stress.stress < 0 and stress.required / stress.factor > _STABLE_SHARE
        if not stress.strength:
            yield Remark(
                "stiffener-unchecked",
                f"The strength of stiffener '{name}' is not checked, since it is not known: the "
                "material has none, or the stiffener's E is that of another metal. Give it an "
                "allowable.",
                name,
            )
        elif compressed and stress.basis != "allowable" and name in shapeless:
            yield Remark(
                "stiffener-stability",
                f"Stiffener '{name}' is in compression, and its shape is not known, so its "
                "crippling is not checked. Give it a section, or an allowable.",
                name,
            )
