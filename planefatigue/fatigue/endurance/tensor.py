"""The endurance-surface model for any stress history: Kapidžić, equations 1 to 6.

Stress is scaled by mu/E, and kept in the coordinates of `multiaxial.py`. On a straight segment,
r = s - alpha stays in the plane of its start and the segment, so only two numbers evolve: p along
the segment and n across it.
"""

from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import inlined, kernel

MOST_PASSES = 2000
NEGLIGIBLE = 1e-8  # settled damage below this times K is what shakedown leaves in rounding
_CHUNK = 32  # states that are traced, and passed over, together
_STEP = 0.1  # the most that one step may change a1 sigma or q(I1)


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
    """Equation 5: the rate of beta per unit of the segment, if the surface is moving."""
    bar = np.sqrt(p * p + n * n)
    by_bar = c.a1 + 2 * (c.A11 * bar + c.A12 * i1)
    by_i1 = c.a2 + 2 * (c.A12 * bar + c.A22 * i1)
    cosine = p / bar if bar > 0 else 1.0
    return (by_bar * cosine * length + by_i1 * di1) / max(1 + c.C * bar * by_bar, 1e-3)


@inlined
def _moving(c: Surface, p: float, n: float, i1: float, length: float, di1: float) -> bool:
    """Tell whether the stress is on or outside the surface, and moving outwards."""
    return _beta(c, p, n, i1) >= 0 and _nu(c, p, n, i1, length, di1) > 0


@kernel
def _segment(
    c: Surface, p: float, n: float, i1: float, length: float, di1: float
) -> tuple[float, float, float]:
    """Integrate along one straight segment. Return p and n at its end, and its damage."""
    most = np.sqrt(max(p * p, (p + length) ** 2) + n * n)
    most_i1 = max(abs(i1), abs(i1 + di1))
    pace = (c.a1 + 2 * (abs(c.A11) * most + abs(c.A12) * most_i1)) * length
    pace += (abs(c.a2) + 2 * (abs(c.A12) * most + abs(c.A22) * most_i1)) * abs(di1)
    longest = max(_STEP / max(pace, _STEP), 1e-4)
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
            onset = _moving(c, p + h * length, n, i1 + h * di1, length, di1)
            low = 0.0
            for _ in range(36 if onset else 0):
                middle = (low + h) / 2
                if _moving(c, p + middle * length, n, i1 + middle * di1, length, di1):
                    h = middle
                else:
                    low = middle
            p = p + h * length
            i1 = i1 + h * di1
        remaining -= h
    return p, n, damage


@inlined
def _safe(c: Surface, i1: float, last: float) -> float:
    """A squared distance from the backstress within which beta is negative on a whole segment."""
    room = 1 - max(i1 * (c.a2 + c.A22 * i1), last * (c.a2 + c.A22 * last))
    room = max(room - max(-c.A22, 0.0) * (last - i1) ** 2 / 4, 0.0)
    slope = c.a1 + 2 * abs(c.A12) * max(abs(i1), abs(last))
    return (2 * room / (slope + np.sqrt(slope * slope + 4 * max(c.A11, 0.0) * room))) ** 2


@kernel
def _advance(c: Surface, path: Array, start: int, end: int, alpha: Array) -> float:
    """Move the backstress along one segment, and return the damage."""
    rd = dd = 0.0
    for k in range(5):
        r = path[start, k] - alpha[k]
        d = path[end, k] - path[start, k]
        rd = rd + r * d
        dd = dd + d * d
    i1 = path[start, 5]
    di1 = path[end, 5] - path[start, 5]
    length = np.sqrt(dd)
    per_length = 1 / length if length > 0 else 0.0
    p0 = rd * per_length
    n0 = 0.0
    for k in range(5):
        n0 += (path[start, k] - alpha[k] - p0 * per_length * (path[end, k] - path[start, k])) ** 2
    n0 = np.sqrt(n0)
    p, n, damage = _segment(c, p0, n0, i1, length, di1)
    kept = n / n0 if n0 > 0 else 0.0
    for k in range(5):
        along = (path[end, k] - path[start, k]) * per_length
        alpha[k] = path[end, k] - p * along - kept * (path[start, k] - alpha[k] - p0 * along)
    return damage


@inlined
def _trace(c: Surface, unit: Array, loads: Array, first: int, path: Array, safe: Array) -> None:
    """Write one chunk of the stress path into `path`, from the state before `first`.

    `safe` receives the squared distance from the backstress within which each segment does no
    damage.
    """
    count = loads.shape[1]
    for row in range(min(_CHUNK, len(loads) - first) + 1):
        t = np.uint64(first + row - 1 if first + row else len(loads) - 1)
        a = unit[0, count]
        b = unit[1, count]
        d = unit[2, count]
        e = unit[3, count]
        f = unit[4, count]
        g = unit[5, count]
        for j in range(count):
            x = loads[t, j]
            a = a + unit[0, j] * x
            b = b + unit[1, j] * x
            d = d + unit[2, j] * x
            e = e + unit[3, j] * x
            f = f + unit[4, j] * x
            g = g + unit[5, j] * x
        path[row, 0] = a
        path[row, 1] = b
        path[row, 2] = d
        path[row, 3] = e
        path[row, 4] = f
        path[row, 5] = g
        safe[row] = _safe(c, path[max(row - 1, 0), 5], path[row, 5]) if first + row > 1 else 0.0


@inlined
def _distance(path: Array, row: int, alpha: Array) -> float:
    """Return the squared distance from the backstress `alpha` to one row of the path."""
    total = 0.0
    for k in range(5):
        total += (path[row, k] - alpha[k]) ** 2
    return total


@kernel
def settle(c: Surface, unit: Array, loads: Array, by_state: Array) -> Array:
    """First-pass and settled damage (point, 2) of the paths `unit` (point, 6, load + 1).

    The last column of `unit` is constant. `by_state`, unless it is empty, receives the last point's
    settled damage on the way to each state. A chunk of states that stayed inside the surface
    remembers the backstress and the room that it had, and is passed over while that room lasts.
    """
    states = len(loads)
    out = np.zeros((len(unit), 2))
    path = np.zeros((_CHUNK + 2, 6))  # the last row is the unloaded state
    safe = np.empty(_CHUNK + 1)
    alpha = np.empty(5)
    before = np.empty(5)
    known = np.zeros((states // _CHUNK + 1, 6))
    for point in range(len(unit)):
        own = unit[point]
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
                if repeat and _distance(known, chunk, alpha) < known[chunk, 5]:
                    continue
                _trace(c, own, loads, first, path, safe)
                behind = _distance(path, 0, alpha)
                used = 0.0
                least = np.inf
                for row in range(1, min(_CHUNK, states - first) + 1):
                    more = 0.0
                    ahead = _distance(path, row, alpha)
                    if max(behind, ahead) >= safe[row]:  # most segments stay inside
                        start = row - 1 if repeat + first + row > 1 else _CHUNK + 1
                        more = _advance(c, path, start, row, alpha)
                        least = 0.0
                        ahead = _distance(path, row, alpha)
                    else:
                        used = max(used, max(behind, ahead) / safe[row])
                        least = min(least, safe[row])
                    damage = damage + more
                    behind = ahead
                    if len(by_state):
                        by_state[first + row - 1] = more
                for k in range(5):
                    known[chunk, k] = alpha[k]
                known[chunk, 5] = least * (1 - np.sqrt(used)) ** 2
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
