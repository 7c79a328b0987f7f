"""One pass of the loads at a crack's fronts, and the record of many such passes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fatigue.counting.rainflow import count_repeating
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fatigue.growth.rates import rates
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath, collinear


class Fronts(NamedTuple):
    """The tips of a crack at one moment. Each field has a row for each tip.

    `unit` is K per unit of each load, `peak` the largest K, and `rate` the growth in a pass: it is
    infinite at fracture. `outside` is the share of that growth from cycles outside the law's table.
    `static_peak` is the largest K of the pass and of the limit loads, which decides fracture.
    """

    size: Array
    unit: Array
    peak: Array
    rate: Array
    outside: Array
    static_peak: Array

    @property
    def grows(self) -> bool:
        """Whether some tip grows, and none breaks."""
        return bool(0 < self.rate.max() < math.inf)


class Track(NamedTuple):
    """A stretch of growth: the fronts at a series of moments, and the passes to each."""

    fronts: Sequence[Fronts]
    passes: Array
    end: str
    depth: Array | None = None  # along the bore, for a corner crack


class Pass:
    """A repeating history of `loads` (state, load), and the law that turns it into growth.

    The crack must also bear the `limit` states (state, load). They do not make it grow.
    """

    def __init__(self, law: GrowthLaw, loads: Array, limit: Array | None = None) -> None:
        self.law = law
        self.loads = loads
        self.limit = loads[:0] if limit is None else limit
        self._line = collinear(loads)
        self._shape = self._line and count_repeating(self._line.signal[None]).merged()

    def history(self, unit: Array) -> Array:
        """Return K in each state, given K per unit of each load."""
        return Stresses(unit[None], LoadPath(self.loads)).histories()[0]

    def limit_peak(self, unit: Array) -> float:
        """Return the largest K of the limit states, given K per unit of each load."""
        return float((self.limit @ unit).max(initial=-math.inf))

    def at(self, size: Array, unit: Array) -> Fronts:
        """Rate crack fronts of these sizes in mm. `unit` is K per unit load (front, load)."""
        rows = [self._front(a, row) for a, row in zip(size.tolist(), unit, strict=True)]
        return Fronts(size, unit, *np.transpose(rows))

    def _front(self, size: float, unit: Array) -> tuple[float, float, float, float]:
        """Return `peak`, `rate`, `outside` and `static_peak` of one front, as in `Fronts`."""
        if self._line and self._shape:
            factor = unit @ self._line.direction
            offset = unit @ self._line.origin
            reversals = self._shape.scaled(np.array([factor]), np.array([offset]))
        else:
            reversals = count_repeating(self.history(unit)[None])
        peak = float(reversals.value.max())
        static_peak = max(peak, self.limit_peak(unit))
        if static_peak >= self.law.toughness:
            return peak, math.inf, 0.0, static_peak
        by_cycle, outside = rates(
            self.law.constants, self.law.table, *reversals.span(reversals.value), size
        )
        total = float(by_cycle @ reversals.counts)
        from_outside = float(by_cycle[outside] @ reversals.counts[outside])
        return peak, total, from_outside / (total or 1.0), static_peak


def in_order(history: Array) -> tuple[Array, Array]:
    """Find the states of the valley and the peak of each cycle, in the order of the peaks."""
    first, second = count_repeating(history[None]).cycle_states().T
    rising = history[second] > history[first]
    valley = np.full(len(history), -1)
    valley[np.where(rising, second, first)] = np.where(rising, first, second)
    peaks = np.flatnonzero(valley >= 0)
    return valley[peaks], peaks
