"""The strain-life method, with material memory.

    SWT       s_max e_a = sigma_f^2/E (2N)^2b + sigma_f epsilon_f (2N)^(b+c)
    Morrow    e_a = (sigma_f - s_mean)/E (2N)^b + epsilon_f (2N)^c
    Walker    e_a = sigma_f/E (2N')^b + epsilon_f (2N')^c,  N' = N (s_a/s_max)^((1-gamma)/b)

Reis's equation 13 lacks the square on sigma_f.
"""

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fatigue.counting.miner import NotchMethod
from planefatigue.fatigue.counting.rainflow import Reversals
from planefatigue.fatigue.counting.roots import power_sum_inverse
from planefatigue.fatigue.curves.stress_life import MEAN_STRESS, morrow_factor


def _damage(value: Array, elastic: Array | float, b: float, plastic: float, c: float) -> Array:
    """Solve value = elastic (2N)^b + plastic (2N)^c, and return 1/N."""
    transition = (elastic / plastic) ** (1 / (c - b))
    return power_sum_inverse(-b, -c)(value / (elastic * transition**b)) * (2 / transition)


class StrainLifeMethod(NotchMethod):
    """The life by local strain. The residual stress of an overload acts on the cycles after it."""

    needs = ("strain_life",)
    uses = MEAN_STRESS

    def rate(self, reversals: Reversals) -> Array:
        constants = self.material.strain_life
        options = self.options
        E = self.material.E
        assert constants
        local, amplitude = self.notch.follow(reversals)
        low, high = reversals.span(local)
        strain = self.notch.strain(amplitude[reversals.tips])
        strength = options.surface_factor * constants.sigma_f
        b = constants.b
        c = constants.c
        ductility = constants.epsilon_f
        if options.mean_stress == "morrow":
            strength_share = morrow_factor((low + high) / 2, constants.sigma_f)
            return _damage(strain, strength * strength_share / E, b, ductility, c)
        if options.walker_gamma:
            ratio = 2 * np.maximum(high, 0) / np.maximum(high - low, 1e-9)
            shift = ratio ** ((options.walker_gamma - 1) / b)
            return _damage(strain, strength / E, b, ductility, c) * shift
        return _damage(high * strain, strength**2 / E, 2 * b, strength * ductility, b + c)
