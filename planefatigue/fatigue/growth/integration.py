"""A through crack's length against passes.

With no retardation, the growth in one pass depends on the length alone. It is summed over the
counted cycles at about a hundred lengths and integrated, so the cost does not grow with the life.

    passes = integral of a / (da/dpass) d(ln a)
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.interpolate import PchipInterpolator

from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.fatigue.growth.passes import Fronts, Pass, Track

_MIN_LENGTHS = 64
_MAX_LOG_STEP = 0.05  # step in the logarithm of the length
_MAX_LOG_CHANGE = 0.15  # in ln of the integrand, from one length to the next


def grow(
    loading: Pass,
    unit: Callable[[float], Array],
    start: float,
    stop: float,
    ahead: tuple[float, ...] = (0.0,),
) -> Track:
    """Grow a through crack from the length `start` to `stop` at most, in mm.

    `unit(length)` is K (tip, load) per unit load. Each tip is longer than that length by its
    entry in `ahead`. All tips grow at the rate of the fastest.
    """

    @cache
    def at(length: float) -> Fronts:
        return loading.at(length + np.array(ahead), unit(length))

    def grows(length: float) -> bool:
        return at(length).grows

    lengths: list[float] = []
    end = "length"
    count = max(_MIN_LENGTHS, int(math.log(stop / start) / _MAX_LOG_STEP))
    steps = np.unique(np.geomspace(start, stop, count if stop > start else 1)).tolist()
    for length in progress.tracked("Growth", steps, len(steps)):
        if not grows(length):
            end = "fracture" if at(length).rate.any() else "arrest"
            if not lengths:
                return Track([at(length)], np.zeros(1), end)
            halvings = 20 if end == "fracture" else 5
            last = _last(grows, lengths[-1], length, halvings)
            if last > lengths[-1]:
                lengths.append(last)
            break
        lengths.append(length)
    for _ in range(12):
        log_length = np.log(lengths)
        slowness = np.array([a / at(a).rate.max() for a in lengths])
        weight = np.diff(log_length) * np.maximum(slowness[1:], slowness[:-1])
        steep = np.abs(np.diff(np.log(slowness))) > _MAX_LOG_CHANGE
        steep &= weight > 1e-4 * weight.sum()
        middles = np.exp(log_length[:-1] + np.diff(log_length) / 2)[steep].tolist()
        middles = [a for a in middles if grows(a)]
        if not middles:
            break
        lengths = sorted(lengths + middles)
    log_length, first = np.unique(np.log(lengths), return_index=True)
    fronts = [at(lengths[i]) for i in first]
    slowness = np.exp(log_length) / [front.rate.max() for front in fronts]
    if len(log_length) == 1:
        return Track(fronts, np.zeros(1), end)
    passes = PchipInterpolator(log_length, slowness).antiderivative()(log_length)
    return Track(fronts, passes, end)


def _last(holds: Callable[[float], bool], low: float, high: float, halvings: int) -> float:
    """Find by bisection the largest value between `low` and `high` for which `holds` is true."""
    for _ in range(halvings):
        middle = (low + high) / 2
        if holds(middle):
            low = middle
        else:
            high = middle
    return low
