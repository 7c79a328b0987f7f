"""A crack's length against passes.

With no retardation, the growth in one pass depends on the length alone. It is summed over the
counted cycles at about a hundred lengths and integrated, so the cost does not grow with the life.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.fatigue.counting.rainflow import count_repeating
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fatigue.stresses.histories import Stresses, collinear

_LENGTHS = 64
_STEEP = 0.15  # the largest change in the logarithm of the integrand from one length to the next


class Growth(NamedTuple):
    """The `passes` to each `length`, in mm, and its largest K, in MPa √mm.

    `end` is "fracture", "arrest", or "length" where the final length is reached.
    """

    length: Array
    passes: Array
    K_max: Array
    end: str

    @property
    def life(self) -> float:
        """The passes to the end; unlimited if the crack arrests."""
        return math.inf if self.end == "arrest" else float(self.passes[-1])


def grow(
    law: GrowthLaw, unit: Callable[[float], Array], loads: Array, start: float, stop: float
) -> Growth:
    """Grow from `start` to `stop` at most. K is `loads` (state, load) times `unit(length)`."""
    line = collinear(loads)
    shape = line and count_repeating(line.signal[None]).merged()

    @cache
    def at(length: float) -> tuple[float, float]:
        """The largest K, and the growth in a pass if the crack holds."""
        per_load = unit(length)
        if line and shape:
            found = shape.scaled(
                np.array([per_load @ line.direction]), np.array([per_load @ line.origin])
            )
        else:
            found = count_repeating(Stresses(per_load[None], loads).histories())
        peak = float(found.value.max())
        if peak >= law.toughness:
            return peak, math.inf
        return peak, float(law.rate(*found.span(found.value)) @ found.counts)

    def grows(length: float) -> bool:
        return 0 < at(length)[1] < math.inf

    lengths: list[float] = []
    end = "length"
    steps = np.unique(np.geomspace(start, stop, _LENGTHS if stop > start else 1)).tolist()
    for length in progress.tracked("Growth", steps, len(steps)):
        if not grows(length):
            end = "fracture" if at(length)[1] else "arrest"
            if not lengths:
                return Growth(np.array([start]), np.zeros(1), np.array([at(start)[0]]), end)
            if (
                last := _last(grows, lengths[-1], length, 20 if end == "fracture" else 5)
            ) > lengths[-1]:
                lengths.append(last)
            break
        lengths.append(length)
    for _ in range(12):
        x, slowness = np.log(lengths), np.array([a / at(a)[1] for a in lengths])
        weight = np.diff(x) * np.maximum(slowness[1:], slowness[:-1])
        steep = (np.abs(np.diff(np.log(slowness))) > _STEEP) & (weight > 1e-4 * weight.sum())
        middles = [a for a in np.exp(x[:-1] + np.diff(x) / 2)[steep].tolist() if grows(a)]
        if not middles:
            break
        lengths = sorted(lengths + middles)
    x, (peaks, rates) = np.log(lengths), np.transpose([at(a) for a in lengths])
    passes = PchipInterpolator(x, lengths / rates).antiderivative()(x) if len(x) > 1 else 0 * x
    return Growth(np.array(lengths), passes, peaks, end)


def _last(holds: Callable[[float], bool], low: float, high: float, halvings: int) -> float:
    for _ in range(halvings):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
