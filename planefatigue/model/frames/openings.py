"""The openings and mouseholes that a frame's model has in its mesh, and what takes their place.

A mesh shows only roughly where metal is missing. Until a hole or a cut-out is drawn over it, such a
gap has a *first contour*: a circle if the mesh is round, and else its shape with rounded corners.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.base.remarks import Remark
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.parts import Cutout, as_part
from planefatigue.model.geometry.shapes import Hole

Opening = Hole | Cutout

_STRAIGHT = 0.02  # of a gap's size: a grid point this near to a straight side is on it
_ROUND = 0.02  # of the radius: grid points this near to a circle are on it
_FEWEST_ON_CIRCLE = 6
_FILLET = 0.35  # of the shorter side at a corner: the length of each side that its fillet takes
_CLEARANCE = 0.1  # of an opening's size: it is kept this far from a side that it touches
_WIDER = 0.03  # a mousehole is this much wider than its gap, so that it leaves no sliver
_PAST = 0.3  # of its sides' lengths: a mousehole reaches this far past the outline
_OVER = 0.5  # of the smaller area: a part that overlaps a gap by this much is drawn over it
_MUCH_SMALLER = 0.2  # of a gap's area


@dataclass(frozen=True, eq=False)
class MeshedOpening:
    """A gap with the `shape` that the mesh has. `keys` give its first contour, in that `table`."""

    name: str
    table: str
    shape: shapely.Polygon
    keys: dict[str, Any]

    @cached_property
    def part(self) -> Opening:
        """The first contour as a hole or a cut-out."""
        part: Opening = as_part(self.table, {"name": self.name} | self.keys)
        return part

    @property
    def centre(self) -> complex:
        """The centroid of the gap."""
        return complex(self.shape.centroid.x, self.shape.centroid.y)

    def drawn_over(self, parts: Sequence[Opening], frame: shapely.Geometry) -> list[Opening]:
        """Find the holes and cut-outs of a frame that take the gap's place."""
        over = []
        for part in parts:
            if self.shape.intersects(shape := part.contour.polygon):
                smaller = min(self.shape.area, (shape & frame).area)
                if (shape & self.shape).area >= _OVER * smaller:
                    over.append(part)
        return over


def _circle_through(points: Array) -> tuple[complex, float] | None:
    """Fit a circle's centre and radius to some points, if they are many and lie on one."""
    offsets = points - points.mean()
    matrix = np.column_stack([2 * xy(offsets), np.ones(len(points))])
    centre = points.mean() + np.linalg.lstsq(matrix, np.abs(offsets) ** 2)[0] @ [1, 1j, 0]
    radii = np.abs(points - centre)
    fits = len(points) >= _FEWEST_ON_CIRCLE and np.ptp(radii) < 2 * _ROUND * radii.mean()
    return (complex(centre), float(radii.mean())) if fits else None


def _fillets(before: Array, corners: Array, after: Array) -> Array:
    """Choose the radius at each corner, from the corners before it and after it."""
    turn = np.abs(np.angle((after - corners) / (corners - before)))
    shorter = np.minimum(np.abs(corners - before), np.abs(after - corners))
    return np.asarray(_FILLET * shorter / np.tan(np.maximum(turn, 1e-3) / 2))


def _hole_polygon(shape: shapely.Polygon, bay: shapely.Polygon) -> tuple[Array, Array]:
    """Give the corners and the radii of a hole in place of an opening."""
    size = np.sqrt(shape.area)
    if shape.distance(bay.exterior) < _STRAIGHT * size:
        clear = shape & bay.buffer(-_CLEARANCE * size, join_style="mitre")
        shape = max(shapely.get_parts(clear), key=lambda part: part.area)
    corners = shapely.get_coordinates(shape.simplify(_STRAIGHT * size))[:-1] @ [1, 1j]
    return corners, _fillets(np.roll(corners, 1), corners, np.roll(corners, -1))


def _cutout_polygon(rim: Array) -> tuple[Array, Array]:
    """Give the corners and the radii of a cut-out in place of a mousehole."""
    chord = rim[-1] - rim[0]
    in_chords = (rim - rim[0]) / chord - 0.5
    wider = rim + _WIDER * in_chords.real * chord
    line = shapely.LineString(xy(wider)).simplify(_STRAIGHT * abs(chord))
    corners = shapely.get_coordinates(line) @ [1, 1j]
    radii = _fillets(corners[:-2], corners[1:-1], corners[2:])
    corners[[0, -1]] += _PAST * (corners[[0, -1]] - corners[[1, -2]])
    return corners, np.pad(radii, 1)


def first_contour(name: str, table: str, rim: Array, bay: shapely.Polygon) -> MeshedOpening:
    """Describe a gap in a bay, from the points on its rim."""
    shape = shapely.Polygon(xy(rim))
    is_hole = table == "hole"
    if (circle := _circle_through(rim)) and not (is_hole and shape.touches(bay.exterior)):
        centre, radius = circle
        diameter = 2 * radius * (1 if is_hole else 1 + _WIDER)
        keys = {"shape": "circle", "center": [centre.real, centre.imag], "diameter": diameter}
    else:
        corners, radii = _hole_polygon(shape, bay) if is_hole else _cutout_polygon(rim)
        keys = {"shape": "polygon", "vertices": xy(corners).tolist()}
        keys["corner_radius"] = radii.tolist()
    return MeshedOpening(name, table, shape, keys)


def stand_ins(
    openings: Sequence[MeshedOpening], parts: Sequence[Opening], frame: shapely.Geometry
) -> list[Opening]:
    """Give the first contour of each gap that has no part drawn over it."""
    names = {part.name for part in parts}
    standing = []
    for opening in openings:
        if opening.drawn_over(parts, frame):
            continue
        for part in parts:
            if part.contour.polygon.intersects(opening.part.contour.polygon):
                raise InputError(
                    f"'{part.name}' overlaps {opening.name}, which the model's mesh has at "
                    f"{place(opening.centre)}. Draw the true contour of that, or move this part."
                )
        name = f"{opening.name} of the model"
        standing.append(opening.part.replace(name=name) if opening.name in names else opening.part)
    return standing


def opening_remarks(
    openings: Sequence[MeshedOpening], parts: Sequence[Opening], frame: shapely.Geometry
) -> Iterator[Remark]:
    """Name the gaps that still have their first contours, and those with far smaller parts."""
    names = {opening.name for opening in openings}
    for opening in openings:
        over = opening.drawn_over(parts, frame)
        first = opening.part.contour.polygon
        where = f"{opening.name} at {place(opening.centre)}"
        if all(
            x.name in names and (x.contour.polygon ^ first).area < 0.01 * first.area for x in over
        ):
            yield Remark(
                "meshed-opening",
                f"The model's mesh has {where}. It is rated with the mesh's shape and rounded "
                f"corners, which are a guess. Draw its true contour as a [[{opening.table}]].",
                opening.name,
            )
        elif (
            sum((x.contour.polygon & frame).area for x in over) < _MUCH_SMALLER * opening.shape.area
        ):
            yield Remark(
                "meshed-opening",
                f"The model's mesh has {where}, and '{over[0].name}' takes its place though it is "
                "far smaller. The rest is taken as solid web. Check that no opening is missing.",
                opening.name,
            )
