"""Bautin's model curves, whose constants `fit` finds: equations 1, 2, 5, 6, 14 and 15.

equivalent = range^(1 - kappa) peak^kappa,    1/N = ((equivalent - limit) / C)^m
"""

from collections.abc import Iterator, Mapping
from typing import ClassVar

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.counting.miner import CountedMethod, NotchMethod
from planefatigue.fatigue.counting.rainflow import Reversals
from planefatigue.fatigue.scatter import pooled
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.material import Material
from planefatigue.model.options import Options

_STRESS_MARGIN = 1.1  # a cycle beyond the tests by more than this factor gives a warning
_MEAN_MARGIN = 0.15  # so does a `mean_ratio` that is beyond the tests by more than this


def equivalent(cycle_range: Array, peak: Array, kappa: float) -> Array:
    """Compute Oding's equivalent value of a cycle. It is zero where the peak is not positive."""
    return cycle_range ** (1 - kappa) * np.maximum(peak, 0) ** kappa * (peak > 0)


def curve_damage(cycles: Array, constants: Mapping[str, float], strength: float = 1.0) -> Array:
    """Compute 1/N of cycles, given as rows of range, largest stress and least stress."""
    cycle_range, high, low = cycles

    def branch(peak: Array, *names: str) -> Array:
        C, m, limit = (constants[name] for name in names)
        excess = np.maximum(equivalent(cycle_range, peak, constants["kappa"]) / strength - limit, 0)
        return np.minimum(excess / C, 1e4) ** m

    damage = branch(high, "C0", "m", "limit")
    if "C_compression" not in constants:
        return damage
    return np.maximum(damage, branch(-low, "C_compression", "m_compression", "limit_compression"))


def severest(cycles: Array, constants: Mapping[str, float]) -> float:
    """Return the largest equivalent value of any of the cycles, on either branch."""
    cycle_range, high, low = cycles
    peak = np.maximum(high, -low) if "C_compression" in constants else high
    return float(equivalent(cycle_range, peak, constants["kappa"]).max(initial=0))


def mean_ratio(cycles: Array, constants: Mapping[str, float]) -> float:
    """Average the cycles' mean stress over their peak magnitude, weighted by damage.

    The ratio is 0 at R = -1, and 0.5 at R = 0.
    """
    _, high, low = cycles
    weights = curve_damage(cycles, constants) + 1e-300
    return float(np.average((high + low) / 2 / np.maximum(high, -low), weights=weights))


class ModelCurveMethod(CountedMethod):
    """The base of Bautin's three curves. Each reads the material section with its name."""

    needs: ClassVar[tuple[str, ...]]
    limit = "the curve's fatigue limit, or the rule that a cycle with no tension does no damage"

    def __init__(self, material: Material, options: Options) -> None:
        super().__init__(material, options)
        section = getattr(material, self.needs[0])
        self.constants = section.model_dump()
        self.scatter = pooled([section])
        self.kt = self.constants.get("Kt", 1.0)

    def measure(self, reversals: Reversals) -> Array:
        """Return the range, the largest stress and the least stress of each cycle."""
        low, high = reversals.span(reversals.value)
        return np.array([high - low, high, low]) / self.kt

    def rate(self, reversals: Reversals) -> Array:
        return curve_damage(self.measure(reversals), self.constants, self.options.surface_factor)

    def remarks(self, point: Stresses, damage: float) -> Iterator[Remark]:
        yield from super().remarks(point, damage)
        yield from self.specimen_remarks()
        if tested := self.constants["tested"]:
            worst = severest(self.measure(self.reversals(point)), self.constants)
            if damage and not tested[0] / _STRESS_MARGIN <= worst <= tested[1] * _STRESS_MARGIN:
                yield Remark(
                    "untested-stress",
                    f"the severest cycle's equivalent value is {worst:.4g}, and the tests "
                    f"cover {tested[0]:.4g} to {tested[1]:.4g}. The curve is extrapolated.",
                )
        if damage and (means := self.constants["tested_means"]):
            mean = mean_ratio(self.measure(self.reversals(point)), self.constants)
            if not means[0] - _MEAN_MARGIN <= mean <= means[1] + _MEAN_MARGIN:
                yield Remark(
                    "untested-mean",
                    f"the mean stress is {mean:.2f} of the peak, and the tests cover "
                    f"{means[0]:.2f} to {means[1]:.2f}. The effect of the mean is "
                    "extrapolated.",
                )


class Nominal(ModelCurveMethod):
    """A curve of nominal stress, which is the local stress divided by the specimen's Kt."""

    needs = ("nominal",)


class Composite(ModelCurveMethod):
    """A curve with a tension branch and a compression branch. The shorter life counts."""

    needs = ("composite",)
    on_maximum = False


class Local(ModelCurveMethod, NotchMethod):
    """A curve of local strain range and largest local stress, with material memory."""

    needs = ("local",)

    def measure(self, reversals: Reversals) -> Array:
        local, amplitude = self.notch.follow(reversals)
        low, high = reversals.span(local)
        return np.array([2 * self.notch.strain(amplitude[reversals.tips]), high, low])
