"""Generalised Willenborg retardation, cycle by cycle in the order of the history.

An overload K_ol leaves a plastic zone z = (K_ol / yield)^2 / (2 pi). After the growth da, a cycle's
K_max and K_min fall by (1 - K_th / K_max) / (shut_off - 1) (K_ol sqrt(1 - da / z) - K_max). A cycle
for which the last bracket is not positive is the new overload.

The crack passes through the same sizes as without retardation, at the pace of its fastest front.
Where a pass adds very little, the passes between two that were followed are interpolated.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import kernel
from planefatigue.fatigue.growth.passes import Fronts, Pass, Track, in_order
from planefatigue.fatigue.growth.rates import TABLE, Constants, by_formula, by_table, over_threshold

_ROUNDING = 1e-12  # of a span: near an arrest, a pass adds too little to close a smaller gap
_MAX_JUMP = 0.015  # the largest growth that is interpolated, as a share of the crack's size
_RECOUNT_CHANGE = 0.01  # the cycles are counted again if the loads' shares of K change by this
# The crack's memory: the overload's K, the growth since, and how many cycles were retarded.
_OVERLOAD, _SINCE, _RETARDED = range(3)


@kernel
def _follow(
    law: Constants,
    table: Array,
    model: tuple[float, float, float],
    cycles: Array,
    units: Array,
    span: tuple[float, float],
    grown: float,
    first: int,
    memory: Array,
) -> tuple[float, int]:
    """Grow the crack through one pass from the cycle `first`, or until the span ends.

    Return the growth in mm and the number of cycles. `cycles` (cycle, 2, load) has the loads at
    each valley and peak. `units` has K per load at the start of the span, and its change up to the
    end. `model` has the yield strength, the shut-off ratio and the threshold.
    """
    strength, shut_off, threshold = model
    size, width = span
    overload = memory[_OVERLOAD]
    since = memory[_SINCE]
    added = 0.0
    k = first
    done = 0
    spread = 2 * math.pi * strength**2
    gain = 1 / (shut_off - 1)
    per_mm = 1 / width
    while done < len(cycles) and grown + added < width:
        share = (grown + added) * per_mm
        low = high = 0.0
        for j in range(cycles.shape[2]):
            unit = units[0, j] + share * units[1, j]
            low = low + unit * cycles[k, 0, j]
            high = high + unit * cycles[k, 1, j]
        if high > 0:
            reach = overload * overload - spread * since  # K_ol^2 (1 - da / z)
            if reach <= high * high * (1 + 1e-9):
                overload = high
                since = 0.0
            else:
                drop = max(1 - threshold / high, 0.0) * gain * (math.sqrt(reach) - high)
                low = max(low - drop, min(low, 0.0))
                high = high - drop
                memory[_RETARDED] += 1
            excess = over_threshold(law, low, high)
            step = 0.0
            if excess > 0 and law.kind == TABLE:
                step = by_table(table, low, high)[0]
            elif excess > 0:
                step = by_formula(law, low, high, excess, size + grown + added)
            added = added + step
            since = since + step
        done = done + 1
        k = k + 1 if k + 1 < len(cycles) else 0
    memory[_OVERLOAD] = overload
    memory[_SINCE] = since
    return added, done


class _Crack:
    """The fastest front of a crack, with its place in the history and its memory of overloads."""

    def __init__(self, loading: Pass) -> None:
        law = loading.law
        self.loading = loading
        strength = float(law.material.yield_strength or 0)
        self.model = strength, float(law.inputs["shut_off"]), law.threshold
        self.memory = np.zeros(3)
        self.state = 0
        self.passes = 0.0
        self.beyond = 0.0  # the growth past the end of the last span
        self.peak = 1.0  # the peak K at the end of the last span
        self._ranges = np.array([np.ptp(column) for column in loading.loads.T])
        self._mix = 0 * self._ranges
        self._cycles = (np.empty(0), np.empty(0))

    def _counted(self, unit: Array) -> tuple[Array, Array]:
        """Return the cycles and the states of their peaks. Count again if the load mix changed."""
        mix = unit * self._ranges
        mix /= np.linalg.norm(mix)
        if np.linalg.norm(mix - self._mix) > _RECOUNT_CHANGE:
            states = np.column_stack(in_order(self.loading.history(unit)))
            self._mix = mix
            self._cycles = (self.loading.loads[states], states[:, 1].copy())
        return self._cycles

    def cross(self, start: Fronts, end: Fronts) -> None:
        """Grow from one moment of a track to the next."""
        lead = int(np.argmax(start.rate + end.rate))
        size = float(start.size[lead])
        width = float(end.size[lead] - start.size[lead])
        peak = start.peak[lead]
        rise = end.peak[lead] - start.peak[lead]
        self.memory[_OVERLOAD] *= peak / self.peak  # 1, unless another front leads now
        self.peak = peak + rise
        grown = self.beyond
        units = np.array([start.unit[lead], end.unit[lead] - start.unit[lead]])
        cycles, peaks = self._counted(units[0] + units[1] / 2)
        first = int(np.searchsorted(peaks, self.state)) % len(peaks)
        jump = 0.0
        last_added = 0.0
        law = self.loading.law.constants, self.loading.law.table
        while grown < width * (1 - _ROUNDING):
            added, done = _follow(
                *law, self.model, cycles, units, (size, width), grown, first, self.memory
            )
            settled = self.passes > 0.999  # the pass began with the overload of the one before
            whole = done == len(peaks)
            if whole and not added and settled:
                self.passes = math.inf
                return
            if jump:
                self.passes += jump / _mean(last_added, added if whole else last_added)
            self.passes += done / len(peaks)
            grown = grown + added
            first = (first + done) % len(peaks)
            last_added = added
            jump = min(width - grown - 1.5 * added, _MAX_JUMP * size) if whole and settled else 0.0
            if jump > 2 * added:
                self.memory[_OVERLOAD] *= 1 + rise * jump / (peak * width + rise * grown)
                grown += jump
            else:
                jump = 0.0
        self.beyond = grown - width
        self.state = int(peaks[first])


def _mean(a: float, b: float) -> float:
    """Return the mean rate over a length in which the rate changes linearly from a to b."""
    return (b - a) / math.log(b / a) if abs(b - a) > 1e-9 * a else a


def retarded(loading: Pass, tracks: Sequence[Track]) -> Array | None:
    """Return the passes to each moment of consecutive tracks, or None if no cycle is retarded."""
    crack = _Crack(loading)
    passes = []
    for track in tracks:
        passes.append(crack.passes)
        for start, end in pairwise(track.fronts):
            if crack.passes < math.inf:
                crack.cross(start, end)
            passes.append(crack.passes)
    return np.array(passes) if crack.memory[_RETARDED] else None
