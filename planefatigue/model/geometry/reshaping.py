"""Holes and cut-outs whose shape is free.

The shape is a spline through points on rays from the old shape's centre. Each variable stretches
one ray. The new shape is then scaled and moved back to the old area and centroid, unless it is to
contain the old one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError, choose_from
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.design import Design, Geometry, PartRow, Values
from planefatigue.model.geometry.edges import cutout_edge
from planefatigue.model.geometry.parts import Cutout
from planefatigue.model.geometry.scaling import Record
from planefatigue.model.geometry.shapes import Hole, Spline
from planefatigue.model.geometry.spline import SplineContour
from planefatigue.model.geometry.stitching import depth

RAYS = 48
STRETCH = (-0.7, 1.5)  # the bounds of each variable
_BEND_POINTS = 8 * RAYS  # points at which the curvature is kept within its limits
_DEFAULT_RADIUS_RATIO = 0.1  # of the diameter of a circle of the same area


@dataclass(frozen=True, eq=False)
class GivenShape:
    """A shape as given: its centre, and the ends of its rays.

    A cut-out's edge is closed by its mirror image in the line between its corners.
    """

    edge: Contour

    @cached_property
    def rays(self) -> tuple[complex, Array]:
        """The centre of the shape, and the rays from it to the edge."""
        edge = self.edge
        if edge.closed:
            ends = edge.at(edge.arc_of(np.arange(RAYS) / RAYS)).point
            return edge.centroid, ends - edge.centroid
        ends = edge.at(np.linspace(0, edge.perimeter, RAYS // 2 + 1)).point
        centre = complex(ends[0] + ends[-1]) / 2
        half = ends - centre
        return centre, np.append(half, (half[0] * (half / half[0]).conj())[-2:0:-1])

    @property
    def count(self) -> int:
        """The number of variables."""
        return RAYS if self.edge.closed else RAYS // 2 + 1

    def spread(self, stretch: Array) -> Array:
        """Extend the variables to every ray. A cut-out's mirror image repeats them."""
        return stretch if self.edge.closed else np.concatenate([stretch, stretch[-2:0:-1]])

    @cached_property
    def size(self) -> tuple[float, complex]:
        """The area and the centroid to keep."""
        centre, rays = self.rays
        if not self.edge.closed:
            whole = SplineContour(centre + rays)
            return whole.area, whole.centroid
        coarse, fine = (_polygon_area(self.edge, n) for n in (1000, 2000))
        return (4 * fine - coarse) / 3, centre

    @property
    def radius(self) -> float:
        """The radius of a circle of the same area."""
        return float(np.sqrt(self.size[0] / np.pi))

    def points(self, stretch: Array, keep_clear: bool) -> Array:
        """Give the points of the new shape."""
        centre, rays = self.rays
        points = centre + rays * (1 + self.spread(stretch))
        if keep_clear:
            return points
        new = SplineContour(points)
        area, centroid = self.size
        return centroid + (points - new.centroid) * np.sqrt(area / new.area)


def _by_name(panel: Geometry) -> dict[Any, Any]:
    return {hole.name: hole for hole in panel.holes} | {cut.name: cut for cut in panel.cutouts}


def _polygon_area(edge: Contour, count: int) -> float:
    z = edge.at(np.arange(count) / count * edge.perimeter).point - edge.centroid
    return float(np.sum((z.conj() * np.roll(z, -1)).imag) / 2)


@dataclass(frozen=True, eq=False)
class Reshaped(Design):
    """A design in which the holes and cut-outs `free` also have the variables `NAME.ray1`, ..."""

    free: tuple[str, ...] = ()
    min_radius: float | None = None
    keep_clear: bool = False

    @classmethod
    def of_design(
        cls, design: Design, free: list[str], min_radius: float | None, keep_clear: bool
    ) -> "Reshaped":
        """Set these shapes of a design free. Refuse any that cannot be reshaped."""
        panel = design.panel()
        known = [edge.name for edge in panel.edges if edge.name in _by_name(panel)]
        if panel.treated:
            raise InputError(
                "--reshape does not cover panels with cold work or pins. Remove them, or --reshape."
            )
        for name in free:
            if name not in known:
                raise InputError(
                    f"there is no hole or cut-out '{name}' to reshape. {choose_from(name, known)}"
                )
            if any(force.hole == name for force in panel.forces):
                raise InputError(
                    f"hole '{name}' holds a fastener, so it must stay round. Reshape another."
                )
        fields = {key: getattr(design, key) for key in Design.__dataclass_fields__}
        reshaped = cls(
            **fields, free=tuple(dict.fromkeys(free)), min_radius=min_radius, keep_clear=keep_clear
        )
        for name, start in reshaped.starts.items():
            centre, rays = start.rays
            if np.any((rays.conj() * np.roll(rays, -1)).imag <= 0):
                raise InputError(
                    f"'{name}' bends too far inwards to be reshaped. Start from a simpler shape."
                )
            if not keep_clear and reshaped.least_radius(name) > 0.98 * start.radius:
                raise InputError(
                    f"only a circle with the area of '{name}' has every radius above "
                    f"{min_radius:g} mm. Give a --min-radius below {0.98 * start.radius:.3g}."
                )
        return reshaped

    @cached_property
    def _outlines(self) -> dict[str | None, Contour]:
        """The outline that each cut-out crosses."""
        panels = self.panel().panels
        return {cutout.name: panel.contour for panel in panels for cutout in panel.cutouts}

    def _start(self, part: Hole | Cutout) -> GivenShape:
        name = str(part.name)
        if name not in self._starts or self._starts[name][0] != part:
            edge = part if isinstance(part, Hole) else cutout_edge(part, self._outlines[name])
            self._starts[name] = part, GivenShape(edge.contour)
        return self._starts[name][1]

    @cached_property
    def _starts(self) -> dict[str, tuple[object, GivenShape]]:
        return {}

    @cached_property
    def starts(self) -> dict[str, GivenShape]:
        """Each free shape as it is in the file."""
        parts = _by_name(self.panel())
        return {name: self._start(parts[name]) for name in self.free}

    @property
    def options(self) -> Record:
        return {"reshape": self.free, "min_radius": self.min_radius, "keep_clear": self.keep_clear}

    def rays(self, name: str) -> list[str]:
        """List the names of the variables of one shape."""
        return [f"{name}.ray{k + 1}" for k in range(self.starts[name].count)]

    @cached_property
    def variables(self) -> list[str]:
        return super().variables + [ray for name in self.free for ray in self.rays(name)]

    def value(self, name: str) -> float:
        owner, _, what = name.rpartition(".")
        return 0.0 if owner in self.free and what.startswith("ray") else super().value(name)

    def least_radius(self, name: str) -> float:
        """Give the least radius that one shape may have, in mm."""
        return self.min_radius or 2 * _DEFAULT_RADIUS_RATIO * self.starts[name].radius

    def _part(self, row: PartRow, known: dict[str, float], values: Values) -> Any:
        part = super()._part(row, known, values)
        name = row.record.get("name")
        if row.table not in ("hole", "cutout") or f"{name}.ray1" not in values:
            return part
        stretch = np.array([values[ray] for ray in self.rays(part.name)])
        points = xy(self._start(part).points(stretch, self.keep_clear)).round(9).tolist()
        if row.table == "hole":
            return Spline(name=name, points=points)
        return part.replace(shape=Spline(points=points))

    def margins(self, panel: Geometry) -> Array:
        """Give the margin on each limit: the least radius, no inward bend, and the old clearance.

        `panel` must be the last one that this design made.
        """
        parts = _by_name(panel)
        margins = []
        for name in self.free:
            new = parts[name].contour
            start = self._starts[name][1]
            bend = new.at(np.arange(_BEND_POINTS) / _BEND_POINTS * new.perimeter).curvature
            margins += [1 - bend * self.least_radius(name), bend * start.radius / 3 + 0.01]
            if self.keep_clear:
                old = start.edge.at(np.linspace(0, start.edge.perimeter, 3 * RAYS)).point
                margins.append(10 * depth(old, new) / start.radius)
        return np.concatenate(margins)

    def roughness(self, name: str) -> Array:
        """Build the matrix that measures a change of one shape by its size, slope and bend."""
        identity = np.eye(self.starts[name].count)
        size = self.starts[name].spread(identity)
        slope = (np.roll(size, 1, axis=0) - size) * RAYS / (2 * np.pi)
        bend = (np.roll(slope, 1, axis=0) - slope) * RAYS / (2 * np.pi)
        return (size.T @ size + slope.T @ slope + 0.01 * bend.T @ bend) / RAYS
