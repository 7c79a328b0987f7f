"""The TWIST and MiniTWIST sequences for transport wings: 4,000 flights of ten types.

The TWIST counts are those that Reis, Arbelo and Chaves print, with 208 for flight D at level IX:
only that gives their totals. The amplitudes and MiniTWIST's last two columns were recalled by a
language model, and have not been checked against the NLR reports.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from planefatigue.base.arrays import Array, finite
from planefatigue.base.errors import InputError, choose_from
from planefatigue.model.loads.sequence import Flights

TYPES = tuple("ABCDEFGHIJ")
FLIGHTS = np.array([1, 1, 3, 9, 24, 60, 181, 420, 1090, 2211])
AMPLITUDES = np.array([1.60, 1.50, 1.30, 1.15, 0.995, 0.84, 0.685, 0.53, 0.375, 0.222])
_TWIST = np.array(
    [
        [1, 1, 1, 4, 8, 18, 64, 112, 391, 900],
        [0, 1, 1, 2, 5, 11, 39, 76, 366, 899],
        [0, 0, 1, 1, 2, 7, 22, 61, 277, 879],
        [0, 0, 0, 1, 1, 2, 14, 44, 208, 680],
        [0, 0, 0, 0, 1, 1, 6, 24, 165, 603],
        [0, 0, 0, 0, 0, 1, 3, 19, 115, 512],
        [0, 0, 0, 0, 0, 0, 1, 7, 70, 412],
        [0, 0, 0, 0, 0, 0, 0, 1, 16, 233],
        [0, 0, 0, 0, 0, 0, 0, 0, 1, 69],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 25],
    ]
)
_MINI_IX = [391, 385, 286, 208, 168, 107, 72, 16, 1, 0]
_MINI_X = [0] * 7 + [23, 4, 2]
COUNTS = {"twist": _TWIST, "minitwist": np.column_stack([_TWIST[:, :8], _MINI_IX, _MINI_X])}
EXCEEDANCES = np.cumsum(FLIGHTS @ _TWIST)  # MiniTWIST keeps the levels of TWIST


def caveats(name: str, own_levels: bool) -> tuple[str, ...]:
    """Warn of the parts of this block that are not checked against the standard."""
    recalled = []
    if not own_levels:
        recalled.append("amplitudes")
    if name == "minitwist":
        recalled.append("counts of MiniTWIST")
    if not recalled:
        return ()
    return (
        f"In this generated TWIST spectrum the {' and the '.join(recalled)} have not been checked "
        "against the NLR reports. The order of flights is not the standard's. See docs/loads.md.",
    )


def block(
    name: str, mean: float, ground: float, order: str, seed: int, exceedances: ArrayLike | None
) -> tuple[Array, Flights]:
    """Generate the loads and flights of one block. `spectra.spectrum` explains the arguments."""
    if order not in (orders := ("random", "descending")):
        raise InputError(f"'{order}' is not known. {choose_from(order, orders)}")
    if not finite([mean, ground], "the mean and ground level")[0]:
        raise InputError(
            "the mean level is 0, which every load is a multiple of. Give the 1 g level."
        )
    if seed < 0:
        raise InputError(f"the seed is {seed}. Give 0 or more.")
    levels = (
        mean * (1 + np.outer(AMPLITUDES, [1, -1]))
        if exceedances is None
        else levels_from(exceedances)
    )
    random = np.random.default_rng(seed)
    types = np.repeat(np.arange(len(TYPES)), FLIGHTS)
    arrange = random.permutation if order == "random" else np.asarray
    gusts = [np.repeat(np.arange(len(levels)), row) for row in COUNTS[name]]
    types = arrange(types)
    flights = [np.append(ground * mean, levels[arrange(gusts[kind])]) for kind in types]
    return np.concatenate(flights), Flights(TYPES, np.repeat(types, list(map(len, flights))))


def levels_from(exceedances: ArrayLike) -> Array:
    """Interpolate the ten gust levels from an exceedance curve, as rows of upper and lower level.

    The interpolation is linear in the logarithm of the exceedances: Reis, equation 2.
    """
    curve = finite(exceedances, "the exceedance curve")
    if curve.ndim != 2 or curve.shape[1] != 3 or curve[:, 0].min() <= 0:
        raise InputError("give rows of positive exceedances, an upper level and a lower level.")
    count, upper, lower = curve[np.argsort(curve[:, 0])].T
    if (
        np.any(np.diff(count) == 0)
        or np.any(np.diff(upper) > 0)
        or np.any(np.diff(lower) < 0)
        or upper[-1] < lower[-1]
    ):
        raise InputError(
            "as the exceedances rise, the upper level must fall and the lower level rise, "
            "without crossing. Check the columns."
        )
    if count[0] > EXCEEDANCES[0] or count[-1] < EXCEEDANCES[-1]:
        raise InputError(
            f"the curve runs from {count[0]:g} to {count[-1]:g} exceedances, and is not "
            f"extrapolated. Give it from 1 to {EXCEEDANCES[-1]:,} in 4,000 flights."
        )
    return np.column_stack(
        [np.interp(np.log(EXCEEDANCES), np.log(count), side) for side in (upper, lower)]
    )
