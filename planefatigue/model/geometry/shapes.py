"""The shapes of holes. A new shape is a class here and a line in `SHAPES`."""

import cmath
import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

import numpy as np
import shapely
from pydantic import BeforeValidator, Field, model_validator

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from
from planefatigue.model.checked import Checked, Name, NotNegative, Number, Point
from planefatigue.model.geometry import contours
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.quantities import (
    ANGLE,
    LENGTH,
    OVERSIZE,
    RATIO,
    STRESS,
    Quantities,
    Quantity,
)
from planefatigue.model.material import Modulus, Poisson

_MOST_OVERSIZE = 0.08  # small strains no longer hold beyond it
Length = Annotated[Number, Field(ge=1e-3, le=1e6)]
Centre = Annotated[Point, Quantity("Centre", LENGTH)]
_SHIFT = {"x": Quantity("x", LENGTH, varies=True), "y": Quantity("y", LENGTH, varies=True)}
_TURN = {"angle": Quantity("Angle", ANGLE, varies=True)}


def _as_sequence(value: Any) -> Any:
    is_sequence = hasattr(value, "__len__") and not isinstance(value, str)
    return value if is_sequence else (value,)


Radii = Annotated[tuple[NotNegative, ...], BeforeValidator(_as_sequence)]


def one_or_each(radii: tuple[float, ...]) -> float | tuple[float, ...]:
    """Return a single radius as a number, which serves every corner, and several as they are."""
    return radii[0] if len(radii) == 1 else radii


def with_one_radius(record: dict[str, Any]) -> dict[str, Any]:
    """Return the record with each single radius as a number, as users write it."""
    return {
        key: one_or_each(value) if key.endswith("_radius") and isinstance(value, tuple) else value
        for key, value in record.items()
    }


class Hole(Checked):
    """A hole of any shape. The panel names it H1, H2, ... unless it has a name."""

    shape: ClassVar[str]
    may_be_sharp: ClassVar[bool] = False
    placement: ClassVar[Quantities] = _SHIFT | _TURN  # the variables that act through `moved`
    name: Name | None = None

    @abstractmethod
    def _trace(self) -> Contour: ...

    @abstractmethod
    def moved(self, shift: complex, turn: float = 0.0) -> Self:
        """Return a copy, turned by `turn` degrees about its centroid, and shifted by x + iy mm."""

    @cached_property
    def contour(self) -> Contour:
        """The hole's edge."""
        return self._trace()

    @property
    def core(self) -> tuple[shapely.Geometry, float]:
        """A simple shape and a margin in mm that together cover the hole, for clearances."""
        return self.contour.polygon, self.contour.sag

    @property
    def area(self) -> float:
        """The area removed, in mm²."""
        return float(self.contour.polygon.area)

    @property
    def treated(self) -> bool:
        """Whether the hole is cold-worked or holds a pin."""
        return False

    @property
    def pinned(self) -> bool:
        """Whether the hole holds a pin."""
        return False

    def record(self) -> dict[str, Any]:
        """Return the keys of the hole's `[[hole]]` table, without those at their defaults."""
        keys = with_one_radius(self.model_dump(exclude_defaults=True))
        return {"name": self.name, "shape": self.shape} | keys

    @model_validator(mode="after")
    def _smooth(self) -> Self:
        contour = self.contour
        if len(contour.breaks) and not self.may_be_sharp:
            refuse_corners(contour, contour.corners()[0])
        return self


def refuse_corners(contour: Contour, corners: Array) -> None:
    """Refuse a free edge that has sharp corners at these arc lengths."""
    faceted = np.intersect1d(corners, contour.facets[0])
    if len(faceted):
        raise InputError(
            f"it has facets near {contours.place(contour.at(faceted).point[0])}: short straight "
            "sides in place of a curve. Their sharp corners have no finite stress. Give the curve "
            "as a circle, an ellipse or arcs. In a CAD export, turn off the conversion of curves "
            "to line segments."
        )
    if len(corners):
        raise InputError(
            f"the corner at {contours.place(contour.at(corners).point[0])} is sharp, and a sharp "
            "corner has no finite stress. Give it the radius that it will be cut with."
        )


class Circle(Hole):
    """A round hole: open, cold-worked, or with an oversize pin.

    Args:
        name: The hole's name. By default the panel names its holes H1, H2 and so on.
        center: The centre (x, y), in mm.
        diameter: The diameter, in mm.
        cold_work: The cold expansion as a fraction of the diameter, up to 0.08. 0.04 is 4%.
        interference: The pin's oversize as a fraction of the diameter, up to 0.08.
        tested_gain: The factor on life that tests of this treatment support. The verdict and the
            inspections take no more than that, whatever gain is computed.
        pin_E: The pin's Young's modulus, in MPa. By default it is the web's.
        pin_nu: The pin's Poisson's ratio. By default it is the web's.

    Raises:
        InputError: A key is unknown or missing, or a value is out of range, or the hole has both
            cold work and interference.
    """

    shape = "circle"
    placement = _SHIFT
    center: Centre
    diameter: Annotated[Length, Quantity("Diameter", LENGTH, varies=True)]
    cold_work: Annotated[NotNegative, Quantity("Cold work", OVERSIZE, shown="on holes")] = 0.0
    interference: Annotated[NotNegative, Quantity("Interference", OVERSIZE, shown="on holes")] = 0.0
    tested_gain: Annotated[
        Number, Field(ge=1), Quantity("Tested gain", RATIO, shown="if given")
    ] = 1.0
    pin_E: Annotated[Modulus | None, Quantity("Pin's modulus", STRESS, shown="never")] = None
    pin_nu: Annotated[Poisson | None, Quantity("Pin's Poisson ratio", RATIO, shown="never")] = None

    @model_validator(mode="after")
    def _one_treatment(self) -> Self:
        for key in ("cold_work", "interference"):
            if (value := getattr(self, key)) > _MOST_OVERSIZE:
                raise InputError(
                    f"{key} is {value:g}, or {100 * value:g}% of the diameter. Give a fraction up "
                    f"to {_MOST_OVERSIZE:g}, such as 0.02 for 2%."
                )
        if self.cold_work and self.interference:
            raise InputError(
                "it has both cold_work and interference. The reaming between the two is not "
                "modelled, so keep one."
            )
        return self

    @property
    def treated(self) -> bool:
        return bool(self.cold_work or self.interference)

    @property
    def pinned(self) -> bool:
        return bool(self.interference)

    def _trace(self) -> Contour:
        return contours.CircleContour(complex(*self.center), self.diameter / 2)

    def moved(self, shift: complex, turn: float = 0.0) -> Self:
        return self.replace(center=_pair(complex(*self.center) + shift))

    @property
    def core(self) -> tuple[shapely.Geometry, float]:
        return shapely.Point(self.center), self.diameter / 2

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4


class Ellipse(Hole):
    """An elliptic hole.

    Args:
        name: The hole's name. By default the panel names its holes H1, H2 and so on.
        center: The centre (x, y), in mm.
        axes: The full lengths along the ellipse's own x and y axes, in mm.
        angle: The angle from the panel's x axis to the ellipse's, counter-clockwise, in degrees.

    Raises:
        InputError: A key is unknown or missing, or a value is out of range, or one axis is over 100
            times the other.
    """

    shape = "ellipse"
    center: Centre
    axes: Annotated[tuple[Length, Length], Quantity("Axes", LENGTH)]
    angle: Annotated[Number, _TURN["angle"]] = 0.0

    def _trace(self) -> Contour:
        if max(self.axes) > 100 * min(self.axes):
            raise InputError("one axis is over 100 times the other, which is a crack. Widen it.")
        a = self.axes[0] / 2
        b = self.axes[1] / 2
        return contours.EllipseContour(complex(*self.center), a, b, math.radians(self.angle))

    def moved(self, shift: complex, turn: float = 0.0) -> Self:
        return self.replace(center=_pair(complex(*self.center) + shift), angle=self.angle + turn)


class _Cornered(Hole):
    """A hole that is given by its vertices."""

    vertices: Annotated[tuple[Point, ...], Quantity("Corner", LENGTH)]

    def moved(self, shift: complex, turn: float = 0.0) -> Self:
        return self.replace(vertices=_moved(self.vertices, self.contour.centroid, shift, turn))


class Polygon(_Cornered):
    """A polygonal hole with rounded corners. It is a slot where the radii use up a whole side.

    Args:
        name: The hole's name. By default the panel names its holes H1, H2 and so on.
        vertices: The corners (x, y) before rounding, in order round the hole, in mm.
        corner_radius: One radius for all corners, or one for each corner, in mm.

    Raises:
        InputError: A key is wrong, a corner is sharp, the radii do not fit, or the edge crosses
            itself.
    """

    shape = "polygon"
    corner_radius: Annotated[Radii, Quantity("Radius", LENGTH, shown="if given")] = (0.0,)

    def _trace(self) -> Contour:
        return contours.rounded(self.vertices, one_or_each(self.corner_radius))


class Profile(_Cornered):
    """A hole of tangent lines and arcs, given like a polyline in CAD.

    Args:
        name: The hole's name. By default the panel names its holes H1, H2 and so on.
        vertices: The points (x, y) where the lines and arcs meet, in order round the hole, in mm.
        bulges: One number for each vertex, for the piece that starts there: the tangent of a
            quarter of its sweep. 0 is a line, and 1 is a counter-clockwise semicircle.

    Raises:
        InputError: A key is wrong, two pieces meet at a sharp corner, or the edge crosses itself.
    """

    shape = "profile"
    bulges: Annotated[tuple[Number, ...], Quantity("Bulge", RATIO)]

    def _trace(self) -> Contour:
        return contours.bulged(self.vertices, self.bulges)


class Spline(Hole):
    """A hole whose smooth, closed edge passes through given points.

    Args:
        name: The hole's name. By default the panel names its holes H1, H2 and so on.
        points: At least four points (x, y), in order round the hole, in mm.

    Raises:
        InputError: A key is wrong, or the edge crosses itself or turns almost at a point.
    """

    shape = "spline"
    points: Annotated[tuple[Point, ...], Quantity("Point", LENGTH)]

    def _trace(self) -> Contour:
        from planefatigue.model.geometry.spline import SplineContour  # scipy.interpolate is slow

        contour = SplineContour(contours.points_of(self.points, 4))
        contours.check_simple(contour.polygon)
        arc = contour.stations(math.radians(5))
        bend = np.abs(contour.at(arc).curvature)
        if bend.max() * contour.perimeter > 2e4:
            where = contours.place(contour.at(arc).point[bend.argmax()])
            raise InputError(f"it turns almost at a point, near {where}. Space the points evenly.")
        return contour

    def moved(self, shift: complex, turn: float = 0.0) -> Self:
        return self.replace(points=_moved(self.points, self.contour.centroid, shift, turn))


class _SharpPolygon(Polygon):
    may_be_sharp = True


class _SharpProfile(Profile):
    may_be_sharp = True


def _moved(points: Sequence[Point], pivot: complex, shift: complex, turn: float) -> list[Point]:
    """Turn points about `pivot` by `turn` degrees, and then shift them."""
    rotation = cmath.exp(1j * math.radians(turn))
    return [_pair(pivot + shift + (complex(*point) - pivot) * rotation) for point in points]


def _pair(point: complex) -> tuple[float, float]:
    return point.real, point.imag


class Slot(Hole):
    """A slot with round ends. Across the outline, it is a mousehole.

    Args:
        name: The hole's name. By default the panel names its holes H1, H2 and so on.
        center: The centre (x, y), in mm.
        length: The whole length, with both ends, in mm.
        width: The width, which is the diameter of the ends, in mm.
        angle: The angle from the panel's x axis to the length, counter-clockwise, in degrees.

    Raises:
        InputError: A key is unknown or missing, or the slot is no longer than it is wide.
    """

    shape = "slot"
    center: Centre
    length: Annotated[Length, Quantity("Length", LENGTH, varies=True)]
    width: Annotated[Length, Quantity("Width", LENGTH, varies=True)]
    angle: Annotated[Number, _TURN["angle"]] = 0.0

    def _trace(self) -> Contour:
        if self.length < 1.02 * self.width:
            raise InputError("a slot must be longer than it is wide. Lengthen it, or use a circle.")
        x, y = (self.length - self.width) / 2, self.width / 2
        corners = np.array([x - 1j * y, x + 1j * y, -x + 1j * y, -x - 1j * y])
        corners = complex(*self.center) + corners * np.exp(1j * math.radians(self.angle))
        return Profile(vertices=tuple(map(_pair, corners.tolist())), bulges=(1, 0, 1, 0)).contour

    def moved(self, shift: complex, turn: float = 0.0) -> Self:
        return self.replace(center=_pair(complex(*self.center) + shift), angle=self.angle + turn)


_KINDS = (Circle, Ellipse, Slot, Polygon, Profile, Spline)
SHAPES: dict[str, Any] = {kind.shape: kind for kind in _KINDS}
_SHARP: dict[str, Any] = {kind.shape: kind for kind in (_SharpPolygon, _SharpProfile)}


def shape_class(name: object) -> Any:
    """Return the class of the shape with this name."""
    key = str(name).strip().lower()
    if key not in SHAPES:
        raise InputError(f"unknown shape '{name}'. {choose_from(key, SHAPES)}")
    return SHAPES[key]


def shape_from(name: object, keys: dict[str, Any], sharp: bool = False) -> Hole:
    """Build a shape from its name and its keys in a file. `sharp` allows sharp corners."""
    kind = shape_class(name)
    if sharp:
        kind = _SHARP.get(kind.shape, kind)
    return kind(**keys)
