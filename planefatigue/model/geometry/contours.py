"""Closed counter-clockwise curves, addressed by arc length. Points are complex numbers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.base import limits
from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.curvature import (
    curvature_jumps,
    find_facets,
    fine_runs,
    is_corner,
    piece_curvatures,
    smoothed,
)

STRAIGHT = 1e-7  # radians: an arc with a smaller sweep is a line
_TRACE_TURN = np.radians(1.0)  # per side of the polygon that stands in for a curve
_MAX_MISFIT = 2e-3  # relative: what rounded coordinates may leave in a slot or a tangent


class Frame(NamedTuple):
    """Points of a contour, with their unit tangents and curvatures (1/r on a circle)."""

    point: Array
    tangent: Array
    curvature: Array

    @property
    def outward(self) -> Array:
        """The unit normal out of the contour: for a hole, into the material."""
        return -1j * self.tangent


class Contour(ABC):
    """A closed curve. `breaks` are the arc lengths at which its curvature or direction jumps.

    `facets` are the arc lengths at which short straight sides start, and the turns into them.
    """

    closed = True
    perimeter: float
    breaks: Array
    facets: tuple[Array, Array] = np.empty(0), np.empty(0)

    @abstractmethod
    def at(self, arc: Array) -> Frame:
        """Evaluate the curve at these arc lengths, in mm. They wrap round the perimeter."""

    @abstractmethod
    def stations(self, turn: float) -> Array:
        """Return arc lengths between which the curve turns by `turn` radians at most."""

    @cached_property
    def polygon(self) -> shapely.Polygon:
        """A polygon on the curve, within `sag` of it."""
        return shapely.Polygon(xy(self.at(self.stations(_TRACE_TURN)).point))

    @cached_property
    def sag(self) -> float:
        """The largest distance between the curve and its polygon."""
        arc = np.append(self.stations(_TRACE_TURN), self.perimeter)
        curvature = self.at((arc[1:] + arc[:-1]) / 2).curvature
        return float(np.max(np.diff(arc) ** 2 * np.abs(curvature)) / 8)

    @cached_property
    def centroid(self) -> complex:
        """The centre of the enclosed area."""
        return complex(*self.polygon.centroid.coords[0])

    @cached_property
    def s_origin(self) -> float:
        """The arc length of s = 0: where the ray in +x from the centroid last meets the curve."""
        arc = np.append(self.stations(_TRACE_TURN), self.perimeter)
        z = self.at(arc).point - self.centroid
        rising = np.flatnonzero((z.imag[:-1] <= 0) & (z.imag[1:] > 0))
        i = rising[np.argmax(z.real[rising])]
        return float(np.interp(0.0, z.imag[i : i + 2], arc[i : i + 2]))

    def arc_of(self, s: Array) -> Array:
        """Convert positions `s`, from 0 to 1 as reports give them, to arc lengths."""
        return (self.s_origin + s * self.perimeter) % self.perimeter

    def s_of(self, arc: Array) -> Array:
        """Convert arc lengths to positions `s`, from 0 to 1 as reports give them."""
        return ((arc - self.s_origin) / self.perimeter) % 1.0

    @cached_property
    def _traced(self) -> tuple[Array, Array]:
        arc = np.append(self.stations(_TRACE_TURN), self.perimeter)
        return arc, self.at(arc).point

    @cached_property
    def line(self) -> shapely.LineString:
        """A line along the curve, within `sag` of it."""
        return shapely.LineString(xy(self._traced[1]))

    def locate(self, points: Array) -> Array:
        """The arc lengths at which the curve is nearest to these points."""
        stations, trace = self._traced
        along = shapely.line_locate_point(self.line, shapely.points(xy(points)))
        arc = np.interp(along, np.append(0, np.cumsum(np.abs(np.diff(trace)))), stations)
        for _ in range(3):
            frame = self.at(arc)
            local = (points - frame.point) / frame.tangent
            trial = arc + local.real / np.maximum(1 - frame.curvature * local.imag, 0.2)
            arc = np.where(np.abs(points - self.at(trial).point) < np.abs(local), trial, arc)
        return arc

    def corners(self) -> tuple[Array, Array]:
        """The arc lengths of the sharp corners and their turns; a re-entrant one is negative."""
        step = 1e-9 * self.perimeter
        before = self.at(self.breaks - step)
        after = self.at(self.breaks + step)
        turn = np.angle(after.tangent / before.tangent)
        sharp = is_corner(turn)
        return self.breaks[sharp], turn[sharp]


class CircleContour(Contour):
    """A circle, starting at three o'clock."""

    def __init__(self, center: complex, radius: float) -> None:
        self.centroid = center
        self.radius = radius
        self.s_origin = 0.0
        self.perimeter = 2 * np.pi * radius
        self.breaks = np.empty(0)

    def at(self, arc: Array) -> Frame:
        ray = np.exp(1j * arc / self.radius)
        return Frame(
            self.centroid + self.radius * ray, 1j * ray, np.full(ray.shape, 1 / self.radius)
        )

    def stations(self, turn: float) -> Array:
        return np.linspace(0, self.perimeter, int(np.ceil(2 * np.pi / turn)), endpoint=False)


class EllipseContour(Contour):
    """An ellipse with semi-axes a and b, starting at the end of a."""

    def __init__(self, center: complex, a: float, b: float, angle: float) -> None:
        from scipy.interpolate import CubicHermiteSpline
        from scipy.special import ellipeinc

        self.centroid = center
        self._a = a
        self._b = b
        self._axis = np.exp(1j * angle)
        t = np.linspace(0, 2 * np.pi, 4097)
        self._t = t
        self._arc = b * ellipeinc(t, 1 - (a / b) ** 2)
        self._parameter = CubicHermiteSpline(self._arc, t, 1 / np.abs(self._velocity(t)))
        self.perimeter = float(self._arc[-1])
        self.breaks = np.empty(0)

    def _velocity(self, t: Array) -> Array:
        return -self._a * np.sin(t) + 1j * self._b * np.cos(t)

    def at(self, arc: Array) -> Frame:
        t = self._parameter(arc % self.perimeter)
        velocity = self._velocity(t)
        speed = np.abs(velocity)
        point = self.centroid + self._axis * (self._a * np.cos(t) + 1j * self._b * np.sin(t))
        return Frame(point, self._axis * velocity / speed, self._a * self._b / speed**3)

    def stations(self, turn: float) -> Array:
        # Equal steps of direction crowd at the tips, and of the parameter at the flanks.
        measure = np.unwrap(np.angle(self._velocity(self._t))) - np.pi / 2 + self._t
        count = 4 * int(np.ceil(np.pi / turn))
        return np.interp(np.arange(count) * 4 * np.pi / count, measure, self._arc)


class ChainContour(Contour):
    """Lines and circular arcs. Piece i runs from vertex i to the next, turning by `sweeps[i]`."""

    def __init__(self, vertices: Array, sweeps: Array) -> None:
        chord = np.roll(vertices, -1) - vertices
        length = np.abs(chord) / np.sinc(sweeps / (2 * np.pi))
        if _signed_area(vertices, sweeps, length) < 0:
            vertices = np.roll(vertices, -1)[::-1]
            sweeps = -sweeps[::-1]
            chord = -chord[::-1]
            length = length[::-1]
        self.vertices = vertices
        self.sweeps = sweeps
        self._length = length
        self._heading = chord / np.abs(chord) * np.exp(-0.5j * sweeps)
        self._start = np.cumsum(length) - length
        self.perimeter = float(length.sum())
        kinks = np.angle(self._heading / np.roll(self._heading * np.exp(1j * sweeps), 1))
        lines, turns = find_facets(sweeps, kinks)
        self.facets = self._start[lines], turns
        # The tangent and curvature are those of the curve that a mesh with these breaks follows.
        self._tangent = self._heading.copy()
        self._turn = sweeps.copy()
        self._curvature = piece_curvatures(length, sweeps)
        broken = curvature_jumps(length, self._curvature) | (np.abs(kinks) > 1e-3)
        for run in fine_runs(length, sweeps, kinks):
            closed = len(run) == len(length) and not is_corner(kinks[run[0]])
            tilt, turn, curvature = smoothed(length[run], sweeps[run], kinks[run], closed)
            self._turn[run] = turn
            self._curvature[run] = curvature
            self._tangent[run] *= np.exp(1j * tilt)
            broken[run] = False
            broken[[run[0], (run[-1] + 1) % len(length)]] = not closed
        self.breaks = self._start[broken]

    def at(self, arc: Array) -> Frame:
        arc = arc % self.perimeter
        i = np.searchsorted(self._start, arc, side="right") - 1
        along = arc - self._start[i]
        turn = self.sweeps[i] * along / self._length[i]
        chord = along * np.sinc(turn / (2 * np.pi)) * np.exp(0.5j * turn)
        tangent = self._tangent[i] * np.exp(1j * (self._turn[i] * along / self._length[i]))
        return Frame(self.vertices[i] + self._heading[i] * chord, tangent, self._curvature[i])

    def stations(self, turn: float) -> Array:
        counts = np.maximum(np.ceil(np.abs(self.sweeps) / turn - 1e-6), 1).astype(int)
        pieces = zip(self._start, self._length, counts, strict=True)
        return np.concatenate([start + length * np.arange(n) / n for start, length, n in pieces])


def _signed_area(vertices: Array, sweeps: Array, length: Array) -> float:
    z = vertices - vertices[0]
    bent = sweeps != 0
    segments = (length[bent] / sweeps[bent]) ** 2 * (sweeps[bent] - np.sin(sweeps[bent]))
    return float(np.sum((z.conj() * np.roll(z, -1)).imag) + segments.sum()) / 2


def place(point: complex) -> str:
    """Write a point as messages print it."""
    return f"({round(point.real, 3) + 0.0:.10g}, {round(point.imag, 3) + 0.0:.10g})"


def points_of(vertices: Sequence[tuple[float, float]], least: int) -> Array:
    """Convert vertices to complex points. Refuse too few, too many, or a repeated one."""
    limits.check(len(vertices), limits.CORNERS, "corners", "Simplify the shape.")
    z = np.array([complex(*vertex) for vertex in vertices])
    if len(z) > 1 and z[0] == z[-1]:
        z = z[:-1]
    if len(z) < least:
        raise InputError(f"it has {len(z)} different points. Give at least {least}.")
    side = np.abs(np.roll(z, -1) - z)
    if side.min() <= 1e-9 * side.max():
        raise InputError(f"the point {place(z[side.argmin()])} is given twice. Remove one.")
    return z


def _per_vertex(values: float | Sequence[float], count: int, what: str) -> Array:
    array = np.array(values, dtype=float)
    if array.ndim and len(array) != count:
        raise InputError(f"it has {count} corners but {len(array)} {what}. Give one per corner.")
    return np.broadcast_to(array, count)


def check_simple(polygon: shapely.Polygon) -> None:
    """Refuse a polygon that crosses or touches itself."""
    if not polygon.is_valid:
        where = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
        near = f" at {place(complex(*map(float, where)))}" if len(where) == 2 else ""
        raise InputError(f"it crosses or touches itself{near}. List the corners in order round it.")


def bulged(vertices: Sequence[tuple[float, float]], bulges: Sequence[float]) -> ChainContour:
    """Build lines and arcs from a CAD polyline. A bulge is the tangent of a quarter sweep."""
    z = points_of(vertices, 2 if any(bulges) else 3)
    sweeps = 4 * np.arctan(_per_vertex(bulges, len(z), "bulges"))
    contour = ChainContour(z, np.where(np.abs(sweeps) < STRAIGHT, 0.0, sweeps))
    if len(contour.stations(_TRACE_TURN)) < 3:
        raise InputError("it encloses no area. Check its points and bulges.")
    check_simple(contour.polygon)
    return contour


def rounded(
    vertices: Sequence[tuple[float, float]], radius: float | Sequence[float]
) -> ChainContour:
    """Build a polygon with a fillet at each corner. Fillets that meet leave no side between."""
    z = points_of(vertices, 3)
    check_simple(shapely.Polygon(xy(z)))
    side = np.roll(z, -1) - z
    length = np.abs(side)
    leaving = side / np.abs(side)
    arriving = np.roll(leaving, 1)
    turn = np.angle(leaving / arriving)
    setback = _per_vertex(radius, len(z), "radii") * np.tan(np.abs(turn) / 2)
    used = (setback + np.roll(setback, -1)) / length
    if used.max() > 1 + _MAX_MISFIT:
        i = int(used.argmax())
        raise InputError(
            f"the radii do not fit on the side from {place(z[i])} to {place(z[i] + side[i])}. "
            f"Reduce them to {np.floor(1000 / used[i]) / 10:g}% or less."
        )
    setback = setback / max(used.max(), 1.0)
    points = np.column_stack([z - setback * arriving, z + setback * leaving]).ravel()
    sweeps = np.column_stack([turn, np.zeros(len(z))]).ravel()
    real = np.abs(np.roll(points, -1) - points) > 1e-7 * length.min()
    contour = ChainContour(points[real], sweeps[real])
    check_simple(contour.polygon)
    return contour
