"""Exact rainflow counting (ASTM E1049, 5.4.4 and 5.4.5), with the memory that plasticity needs.

The stack holds each reversal's reach: its value for a peak, and minus that for a valley. A loop
closes when a reversal reaches as far as the last of its kind. No range is formed to decide that, so
rounding cannot leave a loop open.

For speed, the kernels avoid branches that depend on the data, since a processor cannot predict
them. They always write a value, and then advance the index by 0 or 1.
"""

from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import inlined, kernel


class Reversals(NamedTuple):
    """The reversals of repeating histories, each history starting at its largest magnitude.

    The branch to reversal i starts at reversal `origin[i]`, once the loops on the way have closed.
    The origin of a history's first reversal is itself. Cycle k runs from `origin[tips[k]]` to
    `tips[k]` and back, `counts[k]` times. The cycles of history p end before `ends[p]`.
    """

    value: Array
    state: Array
    origin: Array
    tips: Array
    counts: Array
    ends: Array

    def span(self, values: Array) -> tuple[Array, Array]:
        """Return the lower and the higher value in each cycle, given a value at each reversal."""
        return _span(values, self.origin, self.tips)

    def cycle_states(self) -> Array:
        """Return the two states (cycle, 2) between which each cycle runs."""
        return self.state[np.column_stack([self.origin[self.tips], self.tips])]

    def totals(self, per_cycle: Array) -> Array:
        """Sum a value per cycle over each history, weighted by the counts of the cycles."""
        return _totals(per_cycle, self.counts, self.ends)

    def merged(self) -> "Reversals":
        """Join the cycles of one history that have the same values and the same memory."""
        table = np.full(4 << len(self.value).bit_length() >> 1, -1, np.int32)
        kept, index = _distinct(self.value + 0.0, self.origin, table)
        counts = np.bincount(index[self.tips], self.counts, len(kept))
        tips = np.flatnonzero(counts)
        origin = index[self.origin[kept]]
        return Reversals(
            self.value[kept], self.state[kept], origin, tips, counts[tips], np.array([len(tips)])
        )

    def scaled(self, factors: Array, offsets: Array) -> "Reversals":
        """Make several histories from this one, each with its own factor and offset."""
        number = np.arange(len(factors))[:, None]
        return Reversals(
            (np.outer(factors, self.value) + offsets[:, None]).ravel(),
            np.tile(self.state, len(factors)),
            (self.origin + number * len(self.value)).ravel(),
            (self.tips + number * len(self.value)).ravel(),
            np.tile(self.counts, len(factors)),
            (number[:, 0] + 1) * len(self.tips),
        )


def count_repeating(histories: Array) -> Reversals:
    """Count histories (point, state) that repeat, so that every cycle closes."""
    value, state, origin, tips, ends = _close_loops(np.ascontiguousarray(histories))
    return Reversals(value, state, origin, tips, np.ones(len(tips)), ends)


def count(history: Array, repeating: bool) -> tuple[Array, Array, Array]:
    """Return the range, the mean and the count (1 or 0.5) of each cycle of one history."""
    # numpy's large arrays come in huge pages, which makes first use several times cheaper.
    return _count(history, repeating, np.empty(len(history) + 2), *np.empty((3, len(history))))


@inlined
def _at(index: int) -> np.uint64:
    """Make an index unsigned, so that numba leaves out its test for a negative index."""
    return np.uint64(index)


@inlined
def _largest(x: Array) -> int:
    """Return the index of the value with the largest magnitude."""
    start = 0
    largest = 0.0
    for t in range(len(x)):
        if abs(x[t]) > largest:
            start = t
            largest = abs(x[t])
    return start


@inlined
def _turning_points(x: Array, start: int, steps: int, value: Array, state: Array | None) -> int:
    """Write the turning points, and their states if asked, and return how many there are."""
    value[0] = last = x[start]
    if state is not None:
        state[0] = start
    n = heading = 0
    for first, end in (
        (start + 1, min(start + steps + 1, len(x))),
        (0, start + steps + 1 - len(x)),
    ):
        for t in range(first, end):
            now = x[_at(t)]
            way = int(now > last) - int(now < last)
            n += int(way != 0) & int(way != heading)
            heading = way if way else heading
            last = value[_at(n)] = now
            if state is not None:
                state[_at(n)] = t
    return n + 1


@kernel
def _close_loops(histories: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Count repeating histories. Return the fields of `Reversals`, except `counts`."""
    points, states = histories.shape
    most = points * (states + 1)
    value = np.empty(most)
    state = np.empty(most, np.uint32)
    origin = np.empty(most, np.uint32)
    tips = np.empty(most // 2 + 1, np.uint32)
    ends = np.empty(points, np.int64)
    stack = np.empty(states + 4, np.uint32)
    reach = np.empty(states + 4)
    n = cycles = 0
    for p in range(points):
        x = histories[p]
        first = n
        top = 2
        start = _largest(x)
        n += _turning_points(x, start, states, value[n:], state[n:])
        sign = np.copysign(1.0, x[start])
        reach[0] = reach[1] = np.inf
        for i in range(first, n):
            now = sign * value[_at(i)]
            while now >= reach[_at(top - 2)]:
                tips[_at(cycles)] = stack[_at(top - 1)]
                cycles = cycles + 1
                top = top - 2
            origin[_at(i)] = stack[_at(top - 1)] if top > 2 else i
            stack[_at(top)] = i
            reach[_at(top)] = now
            top = top + 1
            sign = -sign
        ends[p] = cycles
    return value[:n], state[:n], origin[:n], tips[:cycles], ends


@kernel
def _count(
    x: Array, repeating: bool, value: Array, ranges: Array, mean: Array, counts: Array
) -> tuple[Array, Array, Array]:
    """Count cycles by the four-point rule. The reversals left at the end are half cycles."""
    start = _largest(x) if repeating else 0
    n = _turning_points(x, start, len(x) - 1 + repeating, value[1:], None) + 1
    signs = np.array([-1.0, 1.0]) * (1 if n > 2 and value[1] > value[2] else -1)
    for i in range(1, n):
        value[i] *= signs[i & 1]
    value[0] = np.inf if repeating else -np.inf
    cycles = 0
    before = 2 * n
    while 4 < n < 0.8 * before:  # sweeps remove most loops faster than the stack below does
        behind = value[0]
        a = value[1]
        b = value[2]
        kept = 1
        closed = 0
        for i in range(3, n):
            now = value[_at(i)]
            closes = int(now >= a) & int(behind > b)
            ranges[_at(cycles)] = a + b
            mean[_at(cycles)] = signs[i & 1] * (a - b) / 2
            value[_at(kept)] = a
            cycles = cycles + closes
            kept = kept + 1 - (closes | closed)
            closed = closes
            behind = a
            a = b
            b = now
        value[kept] = a
        value[kept + 1 - closed] = b
        before = n
        n = kept + 2 - closed
    top = 1  # the stack is value[1:top]
    for i in range(1, n):
        now = value[i]
        while top > 2 and now >= value[top - 2] and value[top - 3] >= value[top - 1]:
            a = value[top - 2]
            b = value[top - 1]
            ranges[cycles] = a + b
            mean[cycles] = signs[i & 1] * (a - b) / 2
            cycles = cycles + 1
            top = top - 2
        value[top] = now
        top += 1
    counts[:cycles] = 1.0
    for i in range(1, top - 1):
        a = value[i]
        b = value[i + 1]
        ranges[cycles] = a + b
        mean[cycles] = signs[i & 1] * (a - b) / 2
        counts[cycles] = 0.5
        cycles += 1
    return ranges[:cycles], mean[:cycles], counts[:cycles]


@kernel
def _span(values: Array, origin: Array, tips: Array) -> tuple[Array, Array]:
    low = np.empty(len(tips))
    high = np.empty(len(tips))
    for k in range(len(tips)):
        a = values[tips[k]]
        b = values[origin[tips[k]]]
        low[k] = min(a, b)
        high[k] = max(a, b)
    return low, high


@kernel
def _totals(per_cycle: Array, counts: Array, ends: Array) -> Array:
    totals = np.zeros(len(ends))
    for p in range(len(ends)):
        total = 0.0
        for k in range(ends[p - 1] if p else 0, ends[p]):
            total += per_cycle[k] * counts[k]
        totals[p] = total
    return totals


@kernel
def _distinct(value: Array, origin: Array, table: Array) -> tuple[Array, Array]:
    """Group equal reversals. Return the first of each group, and the group of every reversal.

    `table` is an empty hash table of -1, a power of two long. numba's dict is slow to compile.
    """
    kept = np.empty(len(value), np.int64)
    index = np.empty(len(value), np.int64)
    parents = np.empty(len(value), np.int64)
    bits = value.view(np.int64)
    count = 0
    mask = len(table) - 1
    for i in range(len(value)):
        parent = index[origin[i]] if origin[i] != i else -1
        slot = (bits[i] ^ (bits[i] >> 29)) * 0x2545F4914F6CDD1D + parent * 0x1851F42D4C957F2D
        slot = (slot >> 24) & mask
        while table[slot] >= 0 and (
            parents[table[slot]] != parent or value[kept[table[slot]]] != value[i]
        ):
            slot = (slot + 1) & mask
        if table[slot] < 0:
            table[slot] = count
            kept[count] = i
            parents[count] = parent
            count = count + 1
        index[i] = table[slot]
    return kept[:count], index
