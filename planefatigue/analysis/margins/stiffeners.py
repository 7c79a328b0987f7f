"""The static strength of the stiffeners, from their elastic axial stress."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.states import States
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.geometry.parts import Stiffener
from planefatigue.model.material import Material

_SAME_ALLOY = 0.1  # a modulus that differs from the web's by more than this share is another metal
_MOST_STRAIN = 0.015  # no metal's strength is this share of its modulus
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


def _credible(bar: Stiffener, material: Material) -> bool:
    """Tell whether any metal could bear a stiffener's allowable."""
    return (bar.allowable or 0) < _MOST_STRAIN * (bar.E or material.E)


def _strength(
    problem: Problem, bar: Stiffener, tension: bool, ultimate: float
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
            if peaks[point] > 1e-9 * max(high.max(), -low.min()):
                yield point, int((path.loads @ (sign * unit[point])).argmax())


def _stresses(analysis: Analysis) -> Iterator[StiffenerStress]:
    problem = analysis.problem
    states = problem.states
    for bar, (points, unit) in zip(
        problem.panel.stiffeners, analysis.solved.solution.stiffeners, strict=True
    ):
        for point, row in dict.fromkeys(_extremes(unit, states)):
            stress = float(states.static[row] @ unit[point])
            ultimate = float(states.ultimate_factors[row])
            place = float(points[point].real), float(points[point].imag)
            strength = _strength(problem, bar, stress > 0, ultimate)
            yield StiffenerStress(
                str(bar.name), *states.place(row), stress, *place, *strength, ultimate
            )


def check_stiffeners(analysis: Analysis) -> Finding:
    """Find the least margin of any stiffener. Crippling counts only through its `allowable`."""
    problem = analysis.problem
    stresses = tuple(_stresses(analysis))
    remarks = list(dict.fromkeys(_remarks(problem, stresses)))
    checked = [stress for stress in stresses if stress.strength]
    if not checked:
        return Finding(None, remarks, stresses)
    weakest = min(checked, key=lambda stress: stress.factor / stress.required)
    required = weakest.required
    place = weakest.case, weakest.state, weakest.stiffener

    def follow(near: Analysis) -> Array:
        usage = _usages(checked)
        moved = usage | _usages(_stresses(near))
        return np.array([moved[key] for key in usage])

    return Finding(
        Margin.of("stiffener", required, weakest.factor, *place), remarks, stresses, follow
    )


def _usages(stresses: Iterable[StiffenerStress]) -> dict[tuple[str, bool], float]:
    """Give each stiffener's largest share of its strength, in tension and in compression."""
    in_order = sorted(stresses, key=lambda x: x.required / x.factor)
    return {(x.stiffener, x.stress > 0): x.required / x.factor for x in in_order}


def _remarks(problem: Problem, stresses: Iterable[StiffenerStress]) -> Iterator[Remark]:
    for bar in problem.panel.stiffeners:
        if not _credible(bar, problem.material):
            yield Remark(
                "bare-number",
                f"The allowable of stiffener '{bar.name}' is {bar.allowable:,.6g} MPa, which no "
                'metal bears, so it is not used. Write it with its unit, as in "22000 psi".',
                bar.name,
            )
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
        elif compressed and stress.basis != "allowable" and problem.required_passes:
            yield Remark(
                "stiffener-stability",
                f"Stiffener '{name}' is in compression, and its crippling and column buckling are "
                "not checked. Give the lower of those two stresses as its allowable.",
                name,
            )
