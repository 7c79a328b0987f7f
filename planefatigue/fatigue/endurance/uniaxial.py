"""The endurance-surface model on a free edge, where it is scalar, for `WIDTH` points at once.

With x the stress and b the backstress, both scaled by mu/E, and A11 = A12 = 0:

    beta = a1 |x - b| + q(x) - 1,    q = a2 x + A22 x^2

Moving in direction d, nothing happens until beta = 0 on that side of b. From there,
w = 1 + C a1 |x - b| obeys w dw/dx = C (a1 d - q'(x) (w - 1)), which is stepped by its Taylor
series, and the damage is exactly K/L (exp(L beta_end) - exp(L beta_start)).

This holds while |q'| < a1; `in_range` says so, and other points go to the tensor model.
"""

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import inlined, kernel
from planefatigue.fatigue.endurance.tensor import MOST_PASSES, NEGLIGIBLE, SAME_BACKSTRESS, Surface
from planefatigue.fatigue.stresses.histories import first_three, stress_in
from planefatigue.fatigue.stresses.lanes import (
    WIDTH,
    Lanes,
    full,
    load,
    root,
    size,
    some,
    store,
    where,
)

_CHUNK = 64  # states whose outcome is remembered together
_STEP_RATIO = 0.25  # a step, as a share of the series' radius of convergence


def in_range(c: Surface, low: Array, high: Array) -> Array:
    """Whether the scalar form holds between these scaled stresses."""
    ends = np.stack([np.minimum(low, 0), np.maximum(high, 0)])
    closed = (np.abs(c.a2 + 2 * c.A22 * ends) < c.a1).all(axis=0)
    return closed & (c.a1 * np.abs(ends).max(axis=0) < 20) & (c.A11 == 0 and c.A12 == 0)


@inlined
def _q(c: Surface, x: Lanes) -> Lanes:
    return x * (c.a2 + c.A22 * x)


@inlined
def _outside(c: Surface, x: Lanes, b: Lanes) -> Lanes:
    """Tell in each lane whether the stress x is outside the surface with the backstress b."""
    return c.a1 * size(x - b) + _q(c, x) > 1.0


@inlined
def _expm1(y: Lanes) -> Lanes:
    """Compute exp(y) - 1 in all lanes, by a series for y / 256 and eight doublings."""
    y = min(y, 300.0) * (1 / 256)
    e = y * (1.0 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120 + y * (1 / 720))))))
    for _ in range(8):
        e = e * (2.0 + e)
    return e


@inlined
def _push(c: Surface, start: Lanes, end: Lanes, b: Lanes) -> tuple[Lanes, Lanes]:
    """Integrate one segment. Return the new backstress, and the damage divided by K/L."""
    d = where(end > start, 1.0, -1.0)
    # Mirrored so that the stress rises: u = d x, and q = slope u + A22 u^2.
    u_end = d * end
    u_b = d * b
    slope = d * c.a2
    moving = (u_end > u_b) & _outside(c, end, b)
    rise = c.a1 + slope
    gap = 1.0 + c.a1 * u_b
    onset = 2.0 * gap / (rise + root(max(rise * rise + 4 * c.A22 * gap, 0.0)))
    u = where(moving, min(max(max(d * start, u_b), onset), u_end), u_end)
    w = 1.0 + c.C * c.a1 * size(u - u_b)
    before = max((w - 1.0) * (1 / c.C) + u * (slope + c.A22 * u) - 1.0, 0.0)
    q1 = 2 * c.A22 * c.C
    while True:
        q0 = c.C * slope + q1 * u
        inverse = 1.0 / w
        lift = w - 1.0
        w1 = (c.C * c.a1 - q0 * lift) * inverse
        speed = (2.0 * size(w1) + size(q0)) * inverse + np.sqrt(abs(q1) / 8)
        h = min(u_end - u, _STEP_RATIO / speed)
        w2 = (-1 / 2 * inverse) * (q0 * w1 + q1 * lift + w1 * w1)
        w3 = (-1 / 3 * inverse) * (q0 * w2 + q1 * w1 + 3.0 * w1 * w2)
        w4 = (-1 / 4 * inverse) * (q0 * w3 + q1 * w2 + 4.0 * w1 * w3 + 2.0 * w2 * w2)
        w5 = (-1 / 5 * inverse) * (q0 * w4 + q1 * w3 + 5.0 * (w1 * w4 + w2 * w3))
        w6 = (-1 / 6 * inverse) * (q0 * w5 + q1 * w4 + 6.0 * (w1 * w5 + w2 * w4) + 3.0 * w3 * w3)
        w = w + h * (w1 + h * (w2 + h * (w3 + h * (w4 + h * (w5 + h * w6)))))
        u = u + h
        if not some(u_end - u > 1e-15):
            break
    radius = (w - 1.0) * (1 / c.C)
    after = max(radius + _q(c, end) - 1.0, before)
    damage = _expm1(c.L * after)
    if some(moving & (before > 1e-13)):
        damage = damage - _expm1(c.L * before)
    return where(moving, end - d * radius * (1 / c.a1), b), where(moving, damage, 0.0)


@kernel
def settle(c: Surface, unit: Array, loads: Array) -> Array:
    """First-pass and settled damage (group, 2, lane) of scaled unit stresses (group, load, lane).

    Each chunk of states remembers its stress range, its backstress on entry and exit, and its
    damage. A later pass integrates only chunks that leave the surface and are entered with another
    backstress than before, so a long history costs little more than one pass.
    """
    out = np.zeros((len(unit), 2, WIDTH))
    chunks = (len(loads) + _CHUNK - 1) // _CHUNK
    lows, highs, entries, exits, damages = np.empty((5, chunks, WIDTH))
    for g in range(len(unit)):
        three = first_three(unit, g)
        b = full(0.0)
        settled = full(0.0)
        change = full(0.0)
        for repeat in range(MOST_PASSES):
            previous = settled
            b_before = b
            settled = full(0.0)
            for chunk in range(chunks):
                first = chunk * _CHUNK
                if repeat > 1 or (repeat == 1 and chunk > 0):
                    low = load(lows, chunk)
                    high = load(highs, chunk)
                    leaves = _outside(c, low, b) | _outside(c, high, b)
                    moved = c.a1 * size(b - load(entries, chunk)) > SAME_BACKSTRESS
                    if not some(leaves & moved):
                        settled = settled + where(leaves, load(damages, chunk), 0.0)
                        b = where(leaves, load(exits, chunk), b)
                        continue
                store(entries, chunk, b)
                last = stress_in(three, unit, g, loads, first - 1)
                if repeat == 0 and chunk == 0:
                    last = full(0.0)
                low = last
                high = last
                damage = full(0.0)
                for t in range(first, min(first + _CHUNK, len(loads))):
                    x = stress_in(three, unit, g, loads, t)
                    low = min(x, low)
                    high = max(x, high)
                    beyond = _outside(c, x, b)
                    if some(beyond) and some(beyond & ((x - last) * (x - b) > 0.0)):
                        b, more = _push(c, last, x, b)
                        damage = damage + more
                    last = x
                store(lows, chunk, low)
                store(highs, chunk, high)
                store(exits, chunk, b)
                store(damages, chunk, damage)
                settled = settled + damage
            if repeat == 0:
                store(out, 2 * g, settled * (c.K / c.L))
                continue
            settled = where(settled > NEGLIGIBLE * c.L, settled, 0.0)
            drift = c.a1 * size(b - b_before)
            change = size(settled - previous)
            unsettled = (drift > 1e-6) | ((drift > SAME_BACKSTRESS) & (change > 1e-7 * settled))
            if not some(unsettled & (settled > 0.0)):
                break
        store(out, 2 * g + 1, settled * (c.K / c.L))
    return out
