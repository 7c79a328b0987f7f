"""The endurance-surface model for any stress history: Kapidžić, equations 1 to 6.

    beta = a1 |r| + a2 I1 + A11 |r|^2 + 2 A12 |r| I1 + A22 I1^2 - 1,    r = s - alpha
    while beta >= 0 and rises:    d alpha = C r d beta,    d damage = K exp(L beta) d beta

s is the stress deviator, alpha the backstress, and I1 the trace of the stress.

Stress is scaled by mu/E, and kept in the coordinates of `stress_paths.py`. On a straight segment,
r stays in one plane, so only two numbers change: p along the segment and n across it.
"""

from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import inlined, kernel
from planefatigue.fatigue.stresses.lanes import WIDTH, Lanes, full, load, root, size, store

MOST_PASSES = 2000
NEGLIGIBLE = 1e-8  # settled damage below this times K is rounding error after shakedown
_PARTS = 2  # vectors of `WIDTH` lanes in one chunk
_ROWS = _PARTS * WIDTH
_CHUNK = _ROWS - 1  # states that are computed, or skipped, together
SAME_BACKSTRESS = 1e-11  # two backstresses are taken as equal if a1 times their distance is less
_MAX_STEP = 0.1  # the most that one step may change a1 sigma or q(I1)


class Surface(NamedTuple):
    """The model's constants, in the form that kernels take."""

    A11: float
    A12: float
    A22: float
    a1: float
    a2: float
    K: float
    L: float
    C: float


@inlined
def _beta(c: Surface, p: float, n: float, i1: float) -> float:
    """Return the endurance function, which is positive outside the surface."""
    bar = np.sqrt(p * p + n * n)
    return bar * (c.a1 + c.A11 * bar + 2 * c.A12 * i1) + i1 * (c.a2 + c.A22 * i1) - 1


@inlined
def _nu(c: Surface, p: float, n: float, i1: float, length: float, di1: float) -> float:
    """Return the rate of beta along the segment, while the surface moves (equation 5)."""
    bar = np.sqrt(p * p + n * n)
    by_bar = c.a1 + 2 * (c.A11 * bar + c.A12 * i1)
    by_i1 = c.a2 + 2 * (c.A12 * bar + c.A22 * i1)
    cosine = p / bar if bar > 0 else 1.0
    return (by_bar * cosine * length + by_i1 * di1) / max(1 + c.C * bar * by_bar, 1e-3)


@inlined
def _moving(c: Surface, p: float, n: float, i1: float, length: float, di1: float) -> bool:
    """Tell whether the stress is on or outside the surface, and moving outwards."""
    return _beta(c, p, n, i1) >= 0 and _nu(c, p, n, i1, length, di1) > 0


@inlined
def _safe(c: Surface, i1: Lanes, last: Lanes) -> Lanes:
    """Return a squared distance from the backstress within which a segment does no damage."""
    room = 1.0 - max(i1 * (c.a2 + c.A22 * i1), last * (c.a2 + c.A22 * last))
    room = max(room - max(-c.A22, 0.0) / 4 * (last - i1) * (last - i1), 0.0)
    slope = c.a1 + 2 * abs(c.A12) * max(size(i1), size(last))
    radius = 2.0 * room / (slope + root(slope * slope + 4 * max(c.A11, 0.0) * room))
    return radius * radius


@inlined
def _outwards(c: Surface, p: float, n: float, i1: float, length: float, di1: float) -> float:
    """Give a measure that rises through zero where the surface starts to move."""
    return min(_beta(c, p, n, i1), _nu(c, p, n, i1, length, di1))


@kernel
def _onset(c: Surface, p: float, n: float, i1: float, length: float, di1: float, h: float) -> float:
    """Find where in a step of `h` the surface starts to move, by the Illinois method."""
    low = 0.0
    high = h
    at_low = _outwards(c, p, n, i1, length, di1)
    at_high = _outwards(c, p + h * length, n, i1 + h * di1, length, di1)
    side = 0
    for _ in range(60):
        x = (low * at_high - high * at_low) / (at_high - at_low + 1e-300)
        if not low < x < high:
            x = (low + high) / 2
        value = _outwards(c, p + x * length, n, i1 + x * di1, length, di1)
        if abs(value) < 1e-12 or high - low < 1e-11 * h:
            return x
        if value > 0:
            high = x
            at_high = value
            at_low *= 0.5 if side > 0 else 1.0
            side = 1
        else:
            low = x
            at_low = value
            at_high *= 0.5 if side < 0 else 1.0
            side = -1
    return high


@kernel
def _segment(
    c: Surface, p: float, n: float, i1: float, length: float, di1: float, safe: float
) -> tuple[float, float, float]:
    """Integrate along one straight segment. Return p and n at its end, and its damage.

    Nothing happens within the squared distance `safe` from the backstress.
    """
    most = np.sqrt(max(p * p, (p + length) ** 2) + n * n)
    most_i1 = max(abs(i1), abs(i1 + di1))
    pace = (c.a1 + 2 * (abs(c.A11) * most + abs(c.A12) * most_i1)) * length
    pace += (abs(c.a2) + 2 * (abs(c.A12) * most + abs(c.A22) * most_i1)) * abs(di1)
    longest = max(_MAX_STEP / max(pace, _MAX_STEP), 1e-4)
    remaining = 1.0
    damage = 0.0
    onset = False
    while remaining > 1e-14:
        h = min(remaining, longest)
        if onset or _moving(c, p, n, i1, length, di1):
            if length > 0:  # near the backstress, r turns and the rate changes quickly
                h = min(h, 0.2 * max(np.sqrt(p * p + n * n), 0.01 / c.a1) / length)
            before = max(_beta(c, p, n, i1), 0.0)
            dp = dn = sum_p = sum_n = 0.0
            for at, weight in ((0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)):  # Runge-Kutta
                p_at = p + at * h * dp
                n_at = n + at * h * dn
                pull = c.C * max(_nu(c, p_at, n_at, i1 + at * h * di1, length, di1), 0.0)
                dp = length - pull * p_at
                dn = -pull * n_at
                sum_p = sum_p + weight * dp
                sum_n = sum_n + weight * dn
            p = p + h * sum_p / 6
            n = n + h * sum_n / 6
            i1 = i1 + h * di1
            gain = max(_beta(c, p, n, i1) - before, 0.0)
            damage += (
                c.K / c.L * np.exp(min(c.L * before, 300.0)) * np.expm1(min(c.L * gain, 300.0))
            )
            onset = False
        else:
            if length > 0 and p * p + n * n < safe:
                h = min(remaining, max(h, (np.sqrt(safe - n * n) - p) / length))
            onset = _moving(c, p + h * length, n, i1 + h * di1, length, di1)
            if onset:
                h = _onset(c, p, n, i1, length, di1, h)
            p = p + h * length
            i1 = i1 + h * di1
        remaining -= h
    return p, n, damage


@kernel
def _advance(c: Surface, path: Array, start: int, end: int, alpha: Array) -> float:
    """Move the backstress along one segment, and return the damage."""
    rd = dd = 0.0
    for k in range(5):
        r = path[k, start] - alpha[k]
        d = path[k, end] - path[k, start]
        rd = rd + r * d
        dd = dd + d * d
    i1 = path[5, start]
    di1 = path[5, end] - path[5, start]
    length = np.sqrt(dd)
    per_length = 1 / length if length > 0 else 0.0
    p0 = rd * per_length
    n0 = 0.0
    for k in range(5):
        n0 += (path[k, start] - alpha[k] - p0 * per_length * (path[k, end] - path[k, start])) ** 2
    n0 = np.sqrt(n0)
    p, n, damage = _segment(c, p0, n0, i1, length, di1, path[6, end])
    kept = n / n0 if n0 > 0 else 0.0
    for k in range(5):
        along = (path[k, end] - path[k, start]) * per_length
        alpha[k] = path[k, end] - p * along - kept * (path[k, start] - alpha[k] - p0 * along)
    return damage


@inlined
def _trace(c: Surface, unit: Array, loads: Array, first: int, path: Array, work: Array) -> None:
    """Write one chunk of the stress path (coordinate, row), from the state before `first`.

    The last line of `path` receives the squared distance from the backstress within which the
    segment that ends in each row does no damage. The states of a chunk fill the lanes.
    """
    count = loads.shape[1]
    for row in range(_ROWS):
        t = np.uint64(min(first + row, len(loads)) - 1 if first + row else len(loads) - 1)
        for j in range(count):
            work[j, row] = loads[t, j]
    for k in range(6):
        for part in range(_PARTS):
            value = full(unit[k, count])
            for j in range(count):
                value = value + unit[k, j] * load(work, _PARTS * j + part)
            store(path, _PARTS * k + part, value)
    for row in range(1, _ROWS):
        work[0, row] = path[5, row - 1]
    for part in range(_PARTS):
        store(path, _PARTS * 6 + part, _safe(c, load(work, part), load(path, _PARTS * 5 + part)))


@inlined
def _write_distances(path: Array, alpha: Array, distances: Array) -> None:
    """Write the squared distance from the backstress `alpha` to each row of the path."""
    for part in range(_PARTS):
        total = full(0.0)
        for k in range(5):
            offset = load(path, _PARTS * k + part) - alpha[k]
            total = total + offset * offset
        store(distances, part, total)


@inlined
def _distance(remembered: Array, chunk: int, alpha: Array) -> float:
    """Return the squared distance from `alpha` to the backstress that is stored for a chunk."""
    total = 0.0
    for k in range(5):
        total += (remembered[chunk, k] - alpha[k]) ** 2
    return total


@kernel
def settle(c: Surface, unit: Array, loads: Array, by_state: Array) -> Array:
    """First-pass and settled damage (point, 2) of the paths `unit` (point, 6, load + 1).

    The last column of `unit` is constant. `by_state`, unless it is empty, receives the last point's
    settled damage on the way to each state.

    Two shortcuts make a long history cost little more than one pass. If a chunk of states stayed
    inside the surface, it is skipped until the backstress has moved by more than its clearance.
    And any chunk is skipped if it starts with the same backstress as in the pass before.
    """
    states = len(loads)
    out = np.zeros((len(unit), 2))
    path = np.zeros((7, _ROWS))
    work = np.zeros((loads.shape[1], _ROWS))
    distances = np.empty(_ROWS)
    alpha = np.empty(5)
    before = np.empty(5)
    left = np.zeros((states // _CHUNK + 1, 6))  # the backstress after a chunk, and its clearance
    entered = np.zeros((len(left), 6))  # the backstress before a chunk, and its damage
    for point in range(len(unit)):
        point_unit = unit[point]
        for k in range(5):
            alpha[k] = 0.0
        damage = 0.0
        for repeat in range(MOST_PASSES):
            for k in range(5):
                before[k] = alpha[k]
            previous = damage
            damage = 0.0
            for first in range(0, states, _CHUNK):
                chunk = first // _CHUNK
                if repeat and _distance(left, chunk, alpha) < left[chunk, 5]:
                    continue
                as_before = repeat > 1 or (repeat == 1 and chunk > 0)
                if as_before and c.a1**2 * _distance(entered, chunk, alpha) < SAME_BACKSTRESS**2:
                    for k in range(5):
                        alpha[k] = left[chunk, k]
                    damage = damage + entered[chunk, 5]
                    continue
                for k in range(5):
                    entered[chunk, k] = alpha[k]
                _trace(c, point_unit, loads, first, path, work)
                if repeat + first == 0:  # the first pass starts with no load
                    path[:, 0] = 0.0
                if first == 0:
                    path[6, 1] = 0.0
                _write_distances(path, alpha, distances)
                used = 0.0
                least = np.inf
                in_chunk = 0.0
                for row in range(1, min(_CHUNK, states - first) + 1):
                    more = 0.0
                    furthest = max(distances[row - 1], distances[row])
                    if furthest >= path[6, row]:  # most segments stay inside
                        more = _advance(c, path, row - 1, row, alpha)
                        least = 0.0
                        _write_distances(path, alpha, distances)
                    else:
                        used = max(used, furthest / path[6, row])
                        least = min(least, path[6, row])
                    in_chunk = in_chunk + more
                    if len(by_state):
                        by_state[first + row - 1] = more
                for k in range(5):
                    left[chunk, k] = alpha[k]
                left[chunk, 5] = least * (1 - np.sqrt(used)) ** 2
                entered[chunk, 5] = in_chunk
                damage = damage + in_chunk
            if repeat == 0:
                out[point, 0] = damage
                continue
            drift = 0.0
            for k in range(5):
                drift = max(drift, c.a1 * abs(alpha[k] - before[k]))
            if damage < NEGLIGIBLE * c.K:
                damage = 0.0
                by_state[:] = 0.0
                break
            if drift < 1e-12 or (drift < 1e-6 and abs(damage - previous) < 1e-7 * damage):
                break
        out[point, 1] = damage
    return out
