"""The static strength of the stiffeners, from their elastic axial stress."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.geometry.parts import Stiffener

_SAME_ALLOY = 0.1  # a modulus that differs from the web's by more than this share is another metal


class StiffenerStress(NamedTuple):
    """One stiffener's largest tension or compression at limit load, in MPa, at `x` and `y` in mm.

    `strength` is what the ultimate stress is compared with, and `basis` says where that comes from.
    It is None where nothing is known of the stiffener's strength.
    """

    stiffener: str
    case: str
    state: int
    stress: float
    x: float
    y: float
    strength: float | None
    basis: str

    @property
    def factor(self) -> float:
        """The factor on the limit loads that reaches the strength."""
        return self.strength / abs(self.stress) if self.strength else math.inf


def _strength(problem: Problem, bar: Stiffener, tension: bool) -> tuple[float | None, str]:
    """Choose the stress that a stiffener may reach at ultimate load, and name it."""
    if bar.allowable:
        return bar.allowable, "allowable"
    material = problem.material
    if bar.E and abs(bar.E / material.E - 1) > _SAME_ALLOY:
        return None, ""
    design = material.static.model_dump() if material.static else {}
    ultimate = problem.loads.ultimate_factor
    if tension and design.get("Ftu"):
        yielding = ultimate * (design["Fty"] or math.inf)
        return min((design["Ftu"], "Ftu"), (yielding, f"{ultimate:g} Fty"))
    for key in ("Fty",) if tension else ("Fcy", "Fty"):
        if design.get(key):
            return design[key], key
    return material.yield_strength, "yield_strength"


def _stresses(analysis: Analysis) -> Iterator[StiffenerStress]:
    problem = analysis.problem
    states = problem.states
    for bar, (points, unit) in zip(
        problem.panel.stiffeners, analysis.solved.solution.stiffeners, strict=True
    ):
        low, high = Stresses(unit, states.static_path).extremes.T
        for sign, peaks in ((1, high), (-1, -low)):
            worst = int(peaks.argmax())
            if peaks[worst] > 1e-9 * max(high.max(), -low.min()):
                case, state = states.place(int((sign * states.static @ unit[worst]).argmax()))
                place = float(points[worst].real), float(points[worst].imag)
                strength = _strength(problem, bar, tension=sign > 0)
                stress = sign * float(peaks[worst])
                yield StiffenerStress(str(bar.name), case, state, stress, *place, *strength)


def check_stiffeners(analysis: Analysis) -> Finding:
    """Find the least margin of any stiffener. Crippling counts only through its `allowable`."""
    problem = analysis.problem
    stresses = tuple(_stresses(analysis))
    remarks = [
        Remark(
            "stiffener-unchecked",
            f"The strength of stiffener '{name}' is not checked, since it is not known: the "
            "material has none, or the stiffener's E is that of another metal. Give it an "
            "allowable.",
            name,
        )
        for name in dict.fromkeys(stress.stiffener for stress in stresses if not stress.strength)
    ]
    checked = [stress for stress in stresses if stress.strength]
    if not checked:
        return Finding(None, remarks, stresses)
    weakest = min(checked, key=lambda stress: stress.factor)
    required = problem.loads.ultimate_factor
    place = weakest.case, weakest.state, weakest.stiffener

    def follow(near: Analysis) -> Array:
        usage = {(x.stiffener, x.stress > 0): 1 / x.factor for x in _stresses(near)}
        return np.array([usage.get((x.stiffener, x.stress > 0), 1 / x.factor) for x in checked])

    return Finding(
        Margin.of("stiffener", required, weakest.factor, *place), remarks, stresses, follow
    )
