"""A smooth closed curve through given points."""

import numpy as np
from scipy.interpolate import BSpline, CubicHermiteSpline, make_interp_spline

from planefatigue.base.arrays import Array, xy
from planefatigue.model.geometry.contours import Contour, Frame

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
_UNIT_POINTS = (_GAUSS_POINTS + 1) / 2  # the same rule from 0 to 1
_UNIT_WEIGHTS = _GAUSS_WEIGHTS / 2
_MIN_TABLE_STEPS = 500  # of the table of arc lengths, at least
_OVERLAP = 32  # points beyond each end, which close the spline to rounding


def _through(z: Array, spans: Array) -> tuple[Array, BSpline]:
    """Return the knots, from 0 to 1, and the spline that passes through the points at them."""
    knots = np.append(0, np.cumsum(spans)) / spans.sum()
    turns, i = np.divmod(np.arange(-_OVERLAP, len(z) + _OVERLAP + 1), len(z))
    return knots, make_interp_spline(knots[i] + turns, xy(z[i]), k=5, check_finite=False)


def _roughness(knots: Array, spline: BSpline) -> float:
    """Integrate the square of the spline's fifth derivative."""
    return float(np.diff(knots) @ np.sum(spline((knots[1:] + knots[:-1]) / 2, 5) ** 2, axis=1))


class SplineContour(Contour):
    """A periodic quintic spline, whose curvature is smooth too. It starts at the first point."""

    def __init__(self, points: Array) -> None:
        self._origin = complex(points.mean())
        z = points - self._origin
        if np.sum((z.conj() * np.roll(z, -1)).imag) < 0:
            z = np.roll(z[::-1], 1)
        count = len(z)
        steps = max(_MIN_TABLE_STEPS // len(z), 4)
        spans = np.abs(np.roll(z, -1) - z)
        # Points are often spaced evenly in some parameter, and not in length. The smoother wins.
        fits = (_through(z, spans), _through(z, np.ones(count)))
        self.knots, self._spline = min(fits, key=lambda fit: _roughness(*fit))
        t = np.interp(np.arange(count * steps + 1) / steps, np.arange(count + 1), self.knots)
        inside = t[:-1, None] + np.diff(t)[:, None] * _UNIT_POINTS
        weights = np.diff(t)[:, None] * _UNIT_WEIGHTS
        velocity = self._derivative(inside, 1)
        self._arc = np.append(0, np.cumsum(np.sum(weights * np.abs(velocity), axis=1)))
        point = self._derivative(inside, 0)
        tangent = self._derivative(t, 1)
        swept = weights * (point.conj() * velocity).imag / 2
        self.area = float(swept.sum())
        self.centroid = self._origin + complex(np.sum(swept * point) * 2 / 3 / self.area)
        self._parameter = CubicHermiteSpline(self._arc, t, 1 / np.abs(tangent))
        self._turned = np.append(0, np.cumsum(np.abs(np.angle(tangent[1:] / tangent[:-1]))))
        self.perimeter = float(self._arc[-1])
        self.breaks = np.empty(0)

    def _derivative(self, t: Array, order: int) -> Array:
        return self._spline(t, order).view(complex)[..., 0]

    def curve(self, t: Array) -> tuple[Array, Array, Array]:
        """The point and its first two derivatives, at parameters between the `knots`."""
        return self._origin + self._derivative(t, 0), self._derivative(t, 1), self._derivative(t, 2)

    def at(self, arc: Array) -> Frame:
        point, velocity, acceleration = self.curve(self._parameter(arc % self.perimeter))
        speed = np.abs(velocity)
        return Frame(point, velocity / speed, (acceleration / velocity).imag / speed)

    def stations(self, turn: float) -> Array:
        measure = self._turned + 2 * np.pi * self._arc / self.perimeter
        count = int(np.ceil(measure[-1] / turn - 1e-3))
        return np.interp(np.arange(count) * measure[-1] / count, measure, self._arc)
