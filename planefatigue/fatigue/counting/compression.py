"""Cycles with a compressive mean, which rules built on the maximum stress underrate."""

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.remarks import Remark

# Set on the ten tests with compressive means in tests/data/zhao_jiang_7075T651_smooth_half.csv.
SENSITIVITY = 0.3
_WARNING_RATIO = 2  # a life that may be too long by more than this factor gives a warning


def reversed_amplitude(amplitude: Array, mean: Array) -> Array:
    """Convert a cycle with a compressive mean to a fully reversed amplitude.

        s_ar = s_a + SENSITIVITY * max(s_mean, -s_a)

    The credit for compression stops growing when no tension is left. A tensile mean counts as 0.
    """
    return amplitude + SENSITIVITY * np.maximum(np.minimum(mean, 0), -amplitude)


def compressive(low: Array, high: Array) -> Array:
    """Whether the mean of each cycle is compressive by more than a tenth of its amplitude."""
    return high + low < -0.1 * (high - low)


def compression_remarks(damage: float, by_linear_rule: float) -> list[Remark]:
    """Warn if the linear mean-stress rule would give much more damage than a method does."""
    if by_linear_rule <= _WARNING_RATIO * damage:
        return []
    ratio = by_linear_rule / damage if damage else np.inf
    if not damage:
        effect = "finite"
    elif ratio < 10:
        effect = f"{ratio:,.1f} times shorter"
    elif ratio < 1e3:
        effect = f"{ratio:,.0f} times shorter"
    else:
        effect = "over 1,000 times shorter"
    return [
        Remark(
            "compression-ignored",
            "cycles with a compressive mean matter here. This method is built on the maximum "
            "stress, and gives them little or no damage, but tests do fail under them. With a "
            f"linear mean-stress rule the life would be {effect}. The method notched has that "
            "rule.",
        )
    ]
