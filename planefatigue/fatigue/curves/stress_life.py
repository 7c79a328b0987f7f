"""Basquin's curve on the elastic local stress, with or without Reis's correction for yield.

s_ar = sigma_f (2N)^b
SWT       s_ar = sqrt(s_max s_a)
Morrow    s_ar = s_a / (1 - s_mean / sigma_f)
Walker    s_ar = s_max^(1 - gamma) s_a^gamma
"""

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
        """Compute 1/N of cycles with these peaks and amplitudes."""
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
    """The notch rule corrects each cycle whose peak is above yield. There is no memory."""

    needs = ("strain_life", "yield_strength")
    remembers = False

    def rate(self, reversals: Reversals) -> Array:
        low, peak = reversals.span(reversals.value)
        amplitude = (peak - low) / 2
        yields = peak > self.material.yield_strength
        amplitude[yields] = self.notch.stress(amplitude[yields])
        peak[yields] = self.notch.stress(peak[yields])
        return self.basquin(peak, amplitude)
