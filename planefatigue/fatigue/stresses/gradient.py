"""The relative stress gradient over one closed pass: Kapidžić, equation 7.

    chi = integral |grad sigma_vM| |d sigma| / integral sigma_vM |d sigma|

Both integrals are taken along each load segment, so inserting states on one changes nothing.
A segment that a pass takes many times is integrated once.
On a free edge they are summed in single precision. That leaves a noise of about 1e-7 in chi, which
differs from one processor to another, so a difference of two results needs a step well above it.
"""

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import in_blocks, inlined, kernel, summing_kernel
from planefatigue.fatigue.stresses.histories import Stresses, lane_block
from planefatigue.fatigue.stresses.load_path import Order

Triple = tuple[float, float, float]
Single = np.float32
Ends = tuple[Single, Single, Single, Single]
_CHUNK = 1024  # states summed in single precision before the sum moves to double
_FIELD_CHUNK = 4096  # states expanded at a time, off the free edges
_F = np.float32
_TINY = _F(1e-15)
_GAUSS, _GAUSS_WEIGHTS = (np.polynomial.legendre.leggauss(3) + np.array([[1], [0]])) / 2
# Plane stress (xx, yy, xy) in coordinates whose length is the von Mises stress.
MISES = np.array([[0.5, 0.5, 0], [0.75**0.5, -(0.75**0.5), 0], [0, 0, 3**0.5]])
_HALF_LN2 = 0.34657359  # ln(2) / 2


def relative_gradient(stresses: Stresses) -> Array:
    """Compute chi at each point, in 1/mm, from the service loads. Residual stress is left out."""
    slopes = stresses.slopes
    if stresses.gradient is not None or slopes is None:
        return np.zeros(len(stresses)) if stresses.gradient is None else stresses.gradient
    loads, order = stresses.path.envelope.table
    rows = np.concatenate([stresses.unit[:, None], slopes], axis=1)
    # chi is a ratio, so each load and each point may be scaled to where single precision is safe.
    magnitudes = stresses.path.sizes
    scale = 1 / np.maximum(magnitudes, 1e-300)
    rows = rows * magnitudes
    if stresses.uniaxial:
        rows = rows / np.maximum(np.abs(rows).max(axis=(1, 2), keepdims=True), 1e-300)
        rows = rows.astype(_F)
        block_size = max(lane_block(len(loads)), 96)
        integrate = _on_edge
    else:
        rows = MISES @ rows
        block_size = max(stresses.block_size, 4)
        integrate = _in_field
    return in_blocks(
        "Stress gradient", lambda b: integrate(rows[b], loads, scale, order), len(rows), block_size
    )


@inlined
def _atanh(e: np.float32) -> np.float32:
    """Compute atanh(e) in single precision, by operations that the compiler can vectorise.

    Powers of two are taken out of (1 + e) / (1 - e), and a short series gives the rest.
    """
    above = _F(_F(1) + e)
    below = _F(_F(1) - e).view(np.int32)
    power = np.int32(
        np.int32(np.int32(above.view(np.int32) - below) + np.int32(1 << 22)) >> np.int32(23)
    )
    scaled = np.int32(below + np.int32(power << np.int32(23))).view(_F)
    t = (above - scaled) / (above + scaled)
    return _F(power) * _F(_HALF_LN2) + t * _atanh_ratio(t * t)


@inlined
def _atanh_ratio(square: np.float32) -> np.float32:
    """atanh(t) / t from t squared, for |t| below 0.21."""
    return _F(1) + square * (_F(1 / 3) + square * (_F(1 / 5) + square * _F(1 / 7)))


@inlined
def _segment(ends: Ends, a: np.float32, b: np.float32, rise: np.float32) -> tuple[Single, Single]:
    """Compute four and two times the integrals of chi over one segment, in closed form.

    `ends` has the stress at its start and its end, and then the gradient's magnitudes r0 and r1.
    The gradient vector moves by (a, b), a length L. With S = r0 + r1, e = L/S and d = (r1 - r0)/L,
    its mean magnitude is S/4 (1 + d^2 + (1 - d^2)(1 - e^2) atanh(e)/e).
    """
    start, end, r0, r1 = ends
    length = np.sqrt(a * a + b * b) + _TINY
    total = r0 + r1 + _TINY
    both = _F(1) / (length * total)
    e = min(length * length * both, _F(0.9999999))
    d = (r1 - r0) * total * both
    d = min(d * d, _F(1))
    far = _atanh(e) * total * total * both
    ratio = far if e > _F(0.17) else _atanh_ratio(e * e)
    numerator = rise * total * (_F(1) + d + (_F(1) - d) * (_F(1) - e * e) * ratio)
    return numerator, rise * abs(start + end) if start * end > 0 else start * start + end * end


@summing_kernel
def _edge_sums(row: Array, state: Array, step: Array, work: Array, n: int) -> tuple[float, float]:
    """Compute both integrals of chi over n segments that follow each other."""
    s0 = row[0, 0]
    s1 = row[0, 1]
    s2 = row[0, 2]
    a0 = row[1, 0]
    a1 = row[1, 1]
    a2 = row[1, 2]
    b0 = row[2, 0]
    b1 = row[2, 1]
    b2 = row[2, 2]
    for t in range(n + 1):
        x = state[0, t]
        y = state[1, t]
        z = state[2, t]
        a = a0 * x + a1 * y + a2 * z
        b = b0 * x + b1 * y + b2 * z
        work[0, t] = s0 * x + s1 * y + s2 * z
        work[1, t] = np.sqrt(a * a + b * b)
    numerator = denominator = _F(0)
    for t in range(n):
        x = step[0, t]
        y = step[1, t]
        z = step[2, t]
        a = a0 * x + a1 * y + a2 * z
        b = b0 * x + b1 * y + b2 * z
        rise = abs(s0 * x + s1 * y + s2 * z)
        ends = work[0, t], work[0, t + 1], work[1, t], work[1, t + 1]
        above, below = _segment(ends, a, b, rise)
        numerator += above
        denominator += below
    return float(numerator) / 4, float(denominator) / 2


@summing_kernel
def _add_steps(values: Array, first: Array, second: Array, times: Array, sums: Array) -> None:
    """Add both integrals of each edge point to `sums` (2, point), over some distinct steps.

    `values` (point, 4, state) are the stress, its two slopes and their magnitude.
    """
    at = np.empty((8, _CHUNK), _F)
    for p in range(len(values)):
        v = values[p]
        for start in range(0, len(first), _CHUNK):
            n = min(_CHUNK, len(first) - start)
            counts = times[start : start + n]
            for t in range(n):
                for c in range(4):
                    at[c, t] = v[c, first[start + t]]
                    at[4 + c, t] = v[c, second[start + t]]
            numerator = denominator = _F(0)
            for t in range(n):
                ends = at[0, t], at[4, t], at[3, t], at[7, t]
                rise = abs(at[4, t] - at[0, t])
                above, below = _segment(ends, at[5, t] - at[1, t], at[6, t] - at[2, t], rise)
                numerator += counts[t] * above
                denominator += counts[t] * below
            sums[0, p] += numerator / 4
            sums[1, p] += denominator / 2


@summing_kernel
def _project(row: Array, loads: Array, out: Array, n: int) -> None:
    """Write the stress and its two slopes in n states to `out`, for more than three loads."""
    for i in range(3):
        a = row[i, 0]
        b = row[i, 1]
        c = row[i, 2]
        for t in range(n):
            out[i, t] = a * loads[0, t] + b * loads[1, t] + c * loads[2, t]
        for k in range(3, len(loads)):
            a = row[i, k]
            for t in range(n):
                out[i, t] += a * loads[k, t]


def _on_edge(rows: Array, loads: Array, scale: Array, order: Order | None) -> Array:
    """Compute chi at points of a free edge, where the stress is uniaxial."""
    numerator, denominator = sums = np.zeros((2, len(rows)))
    if order:
        values = rows @ (scale * loads).T
        values = np.hstack([values, np.hypot(values[:, 1:2], values[:, 2:])], dtype=_F)
        first, second, times = order.steps
        _add_steps(values, first, second, times.astype(_F), sums)
    else:
        scratch = np.empty((5, loads.shape[1], _CHUNK + 1), _F)
        _add_up(np.ascontiguousarray(rows), loads, scale, scratch, np.eye(3, dtype=_F), sums)
    return np.divide(numerator, denominator, out=np.zeros(len(rows)), where=denominator > 1e-24)


@kernel
def _add_up(
    rows: Array, loads: Array, scale: Array, scratch: Array, identity: Array, total: Array
) -> None:
    """Add both integrals of each edge point to `total` (2, point), in chunks of states."""
    count = loads.shape[1]
    state = scratch[0]
    step = scratch[1]
    point_state = scratch[2]
    point_step = scratch[3]
    work = scratch[4]
    for first in range(0, len(loads), _CHUNK):
        n = min(_CHUNK, len(loads) - first)
        for t in range(n):
            following = first + t + 1 if first + t + 1 < len(loads) else 0
            for k in range(count):
                state[k, t] = scale[k] * loads[first + t, k]
                step[k, t] = scale[k] * (loads[following, k] - loads[first + t, k])
        for k in range(count):
            state[k, n] = scale[k] * loads[(first + n) % len(loads), k]
        for p in range(len(rows)):
            if count == 3:
                sums = _edge_sums(rows[p], state, step, work, n)
            else:
                _project(rows[p], state, point_state, n + 1)
                _project(rows[p], step, point_step, n)
                sums = _edge_sums(identity, point_state, point_step, work, n)
            total[0, p] += sums[0]
            total[1, p] += sums[1]


def _in_field(rows: Array, loads: Array, scale: Array, order: Order | None) -> Array:
    """Compute chi at points in plane stress, away from the free edges."""
    numerator, denominator = sums = np.zeros((2, len(rows)))
    flat = rows.reshape(-1, loads.shape[1])
    if order:
        values = flat @ (scale * loads).T
        _add_field_sums(values.reshape(len(rows), 9, -1), *order.steps, sums)
    for first in range(0, 0 if order else len(loads), _FIELD_CHUNK):
        states = np.arange(first, min(first + _FIELD_CHUNK, len(loads)) + 1)
        values = flat @ (scale * loads.take(states, axis=0, mode="wrap")).T
        _add_field_sums(values.reshape(len(rows), 9, -1), *_every_step(len(states)), sums)
    return np.divide(numerator, denominator, out=np.zeros(len(rows)), where=denominator > 0)


def _every_step(count: int) -> tuple[Array, Array, Array]:
    """Give the steps from each of some states to the next, in the form of `Order.steps`."""
    states = np.arange(count, dtype=np.uint32)
    return states[:-1], states[1:], np.ones(count - 1, int)


@summing_kernel
def _add_field_sums(values: Array, first: Array, second: Array, times: Array, sums: Array) -> None:
    """Add both integrals of each point to `sums` (2, point), by Gauss quadrature.

    Each segment is split where its von Mises stress is least. `values` (point, 9, state) are the
    stress and its two slopes. Each segment runs from a `first` state to a `second`, some `times`.
    """
    for p in range(len(values)):
        v = values[p]
        numerator = 0.0
        denominator = 0.0
        for t in range(len(times)):
            i, j = first[t], second[t]
            s = (v[0, i], v[1, i], v[2, i])
            d = (v[0, j] - s[0], v[1, j] - s[1], v[2, j] - s[2])
            # The squared von Mises stress and half its slopes are quadratics along the segment.
            m = _product(s, d, s, (v[0, j], v[1, j], v[2, j]))
            x = _product(s, d, (v[3, i], v[4, i], v[5, i]), (v[3, j], v[4, j], v[5, j]))
            y = _product(s, d, (v[6, i], v[7, i], v[8, i]), (v[6, j], v[7, j], v[8, j]))
            norm = times[t] * np.sqrt(2 * d[0] ** 2 + (d[1] ** 2 + d[2] ** 2) * 2 / 3)
            least = min(max(-m[1] / (2 * m[2] + 1e-300), 0.0), 1.0)
            for g in range(6):
                span = least if g < 3 else 1.0 - least
                u = (0.0 if g < 3 else least) + span * _GAUSS[g % 3]
                mises = np.sqrt(max(m[0] + u * (m[1] + u * m[2]), 1e-14 * m[2] + 1e-300))
                gx = x[0] + u * (x[1] + u * x[2])
                gy = y[0] + u * (y[1] + u * y[2])
                weight = norm * span * _GAUSS_WEIGHTS[g % 3]
                numerator += weight * np.sqrt(gx * gx + gy * gy) / mises
                denominator += weight * mises
        sums[0, p] += numerator
        sums[1, p] += denominator


@inlined
def _product(s: Triple, d: Triple, start: Triple, end: Triple) -> Triple:
    """The coefficients in u of (s + u d) . (start + u (end - start))."""
    first = s[0] * start[0] + s[1] * start[1] + s[2] * start[2]
    step = (end[0] - start[0], end[1] - start[1], end[2] - start[2])
    mixed = s[0] * step[0] + s[1] * step[1] + s[2] * step[2]
    mixed += d[0] * start[0] + d[1] * start[1] + d[2] * start[2]
    return first, mixed, d[0] * step[0] + d[1] * step[1] + d[2] * step[2]
