"""Basquin's curve on the elastic local stress, and with Reis's correction of single cycles."""

from typing import ClassVar

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fatigue.counting.miner import CountedMethod, NotchMethod
from planefatigue.fatigue.counting.rainflow import Reversals

MEAN_STRESS = ("mean_stress", "walker_gamma", "surface_factor")


def morrow_factor(mean: Array, sigma_f: float) -> Array:
    """Return the share of the fatigue strength that a mean stress leaves, at least 0.001."""
    return np.maximum(1 - mean / sigma_f, 1e-3)


class StressLife(CountedMethod):
    """The equivalent fully reversed amplitude is sigma_f (2N)^b: Reis, equations 3 and 4."""

    needs: ClassVar[tuple[str, ...]] = ("strain_life",)
    uses = MEAN_STRESS

    def rate(self, reversals: Reversals) -> Array:
        low, high = reversals.span(reversals.value)
        return self.basquin(high, (high - low) / 2)

    def basquin(self, peak: Array, amplitude: Array) -> Array:
        """The damage of cycles with these stresses."""
        constants = self.material.strain_life
        options = self.options
        assert constants
        if options.mean_stress == "morrow":
            equivalent = amplitude / morrow_factor(peak - amplitude, constants.sigma_f)
        elif options.walker_gamma:
            gamma = options.walker_gamma
            equivalent = np.maximum(peak, 0) ** (1 - gamma) * amplitude**gamma
        else:
            equivalent = np.sqrt(np.maximum(peak, 0) * amplitude)
        return 2 * (equivalent / (options.surface_factor * constants.sigma_f)) ** (-1 / constants.b)


class StressLifeNeuber(NotchMethod, StressLife):
    """A cycle whose peak passes yield gets its notch-rule values; later cycles are unaffected."""

    needs = ("strain_life", "yield_strength")
    remembers = False

    def rate(self, reversals: Reversals) -> Array:
        low, peak = reversals.span(reversals.value)
        amplitude = (peak - low) / 2
        yields = peak > self.material.yield_strength
        amplitude[yields] = self.notch.stress(amplitude[yields])
        peak[yields] = self.notch.stress(peak[yields])
        return self.basquin(peak, amplitude)
