"""Follow a spline or an ellipse with tangent arcs, to a tolerance on curvature."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import BSpline

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.contours import STRAIGHT, place

Curve = Callable[[Array], tuple[Array, Array, Array]]  # the point and its first two derivatives
_KNOT_OFFSET = 1e-5  # of a knot span; at the knot itself a spline may have no direction, or two
_MAX_TURN = 0.1  # radians: the most that a pair of arcs turns
_MIN_STEP = 1e-6  # of the curve's length: curvature is not followed over less


def nurbs(knots: Array, controls: Array, weights: Array, degree: int) -> tuple[Curve, Array]:
    """Return a rational B-spline as a curve, and its distinct knots from start to end."""
    origin = controls[0]
    spline = BSpline(knots, np.column_stack([(controls - origin) * weights, weights]), degree)

    def curve(t: Array) -> tuple[Array, Array, Array]:
        a, w = spline(t, 0).T  # the weighted point, and the weight
        a1, w1 = spline(t, 1).T
        a2, w2 = spline(t, 2).T
        point = a / w
        velocity = (a1 - point * w1) / w
        acceleration = (a2 - 2 * velocity * w1 - point * w2) / w
        return origin + point, velocity, acceleration

    return curve, np.unique(knots[degree : len(knots) - degree])


def follow(curve: Curve, knots: Array, tolerance: float) -> tuple[Array, Array]:
    """The points and sweeps of arcs along a curve that is smooth between its `knots`.

    An arc's curvature is within `tolerance` of the curve's. Where the curve is flatter than a
    circle of the same length, that circle's curvature is the measure. Kinks are kept as corners.
    """
    inside = np.linspace(_KNOT_OFFSET, 1 - _KNOT_OFFSET, 17)
    spans = knots[:-1, None] + np.diff(knots)[:, None] * inside
    lengths = np.abs(np.diff(curve(spans.ravel())[0].reshape(spans.shape))).sum(axis=1)
    real = lengths > 1e-9 * lengths.sum()
    if not real.any():
        return curve(knots[:1])[0], np.empty(0)
    spans = spans[real]
    ends = knots[1:][real]
    length = float(lengths.sum())
    _, before, arriving = _frame(curve, spans[:-1, -1], length)
    _, after, leaving = _frame(curve, spans[1:, 0], length)
    kinked = np.abs(np.angle(after / before)) > 1e-3
    curvature_jumps = np.abs(leaving - arriving) > tolerance / 2
    cuts = np.flatnonzero(kinked | curvature_jumps)
    points = [curve(knots[:1])[0]]
    sweeps = []
    lasts = curve(ends[np.append(cuts, -1)])[0]
    for stretch, last in zip(np.split(spans, cuts + 1), lasts, strict=True):
        t = _stations(curve, stretch.ravel(), length, tolerance)
        z, tangent, _ = _frame(curve, t, length)
        z[0] = points[-1][-1]
        z[-1] = last
        more, turns = _arcs(z, tangent, len(t) == 2)
        points.append(more)
        sweeps.append(np.where(np.abs(turns) < STRAIGHT, 0.0, turns))
    return np.concatenate(points), np.concatenate(sweeps)


def _frame(curve: Curve, t: Array, length: float) -> tuple[Array, Array, Array]:
    """Return points, directions and curvatures. The curvatures are on a logarithmic scale."""
    point, velocity, acceleration = curve(t)
    velocity = np.where(velocity == 0, 1e-30, velocity)
    curvature = (acceleration / velocity).imag / np.abs(velocity)
    return point, velocity, np.arcsinh(curvature * length / (2 * np.pi))


def _stations(curve: Curve, t: Array, length: float, tolerance: float) -> Array:
    """Choose parameters so that two arcs fit between each two. A line or an arc needs its ends."""
    for _ in range(14):
        point, tangent, bend = _frame(curve, t, length)
        chord = np.abs(np.diff(point))
        turn = np.abs(np.angle(tangent[1:] / tangent[:-1]))
        # The two arcs of a pair differ from the curve by a third of its change along them.
        change = np.minimum(np.abs(np.diff(bend)) / (2.7 * tolerance), chord / length / _MIN_STEP)
        even_turn = chord / length * 2 * np.pi  # the turn of a circle of the same length
        steps = np.maximum(change, np.maximum(turn, even_turn) / _MAX_TURN)
        sampled = t
        middles = (t[1:] + t[:-1]) / 2
        t = np.union1d(t, middles[steps > 0.25])
        if len(t) == len(sampled):
            break
    if turn.max() > 1:
        raise InputError(
            f"it turns back at a sharp point, {place(point[turn.argmax()])}. Redraw it."
        )
    if turn.sum() < 1e-5 or (np.ptp(bend) < 1e-4 and turn.sum() < 3.5):
        return t[[0, -1]]
    total = np.append(0, np.cumsum(steps))
    return np.interp(np.linspace(0, total[-1], max(int(total[-1]), 1) + 2), total, sampled)


def _arcs(z: Array, tangent: Array, single: bool) -> tuple[Array, Array]:
    """Fit one arc, or else two with equal chords, from point to point. Return ends and sweeps."""
    chord = np.diff(z)
    first = np.angle(tangent[:-1] / chord)
    last = np.angle(tangent[1:] / chord)
    if single:
        sweep = (last - first) / (1 - 2 * _KNOT_OFFSET)
        return z[1:], np.where(np.abs(sweep) < 1e-5, 0.0, sweep)
    tilt = (first - last) / 4
    joint = z[:-1] + chord / 2 * (1 + 1j * np.tan(tilt))
    return (
        np.column_stack([joint, z[1:]]).ravel(),
        2 * np.column_stack([tilt - first, last + tilt]).ravel(),
    )
