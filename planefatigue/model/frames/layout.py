"""A frame as its global model has it: bays, the lines round them, and the loads from outside.

Points and forces are complex numbers in the frame's own axes, in mm and N.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.recent import Recent
from planefatigue.model.loads.subcases import Subcase


class BarSection(NamedTuple):
    """The area in mm² of the bars of one property, and their modulus if it is not the web's."""

    area: float
    E: float | None


@dataclass(frozen=True, eq=False)
class Line:
    """A stretch of edge between two `joints`, with the same bays, bars and support all along it.

    `corners` are its ends and the points at which it bends. `bars` names the section of each bar.
    """

    corners: Array
    joints: tuple[int, int]
    bays: tuple[int, ...]
    bars: tuple[str, ...]
    supported: bool

    @cached_property
    def path(self) -> shapely.LineString:
        """The line in plan."""
        return shapely.LineString(xy(self.corners))

    @cached_property
    def arcs(self) -> Array:
        """The distance of each corner along the line."""
        return np.append(0, np.cumsum(np.abs(np.diff(self.corners))))

    def at(self, arc: Array | float) -> Array:
        """Give the points at these distances along the line."""
        return np.asarray(np.interp(arc, self.arcs, self.corners))

    def locate(self, points: Array) -> Array:
        """Give the distances along the line of its points that are nearest to these."""
        return np.asarray(shapely.line_locate_point(self.path, shapely.points(xy(points))))


class LineLoads(NamedTuple):
    """What the rest of the aircraft puts on one line, at and between the model's `grids` on it.

    `tractions` (edge, end, subcase) are in N/mm, and are linear along each edge. `forces`
    (grid, subcase) act at points. A grid that is on several lines has its force on one of them.
    """

    grids: Array
    tractions: Array
    forces: Array


class InnerLoads(NamedTuple):
    """The forces at the grid points in a bay: `patterns` (point, k) @ `amounts` (k, subcase).

    `spacing` is the size of the model's elements at each point.
    """

    points: Array
    spacing: Array
    patterns: Array
    amounts: Array


@dataclass(frozen=True, eq=False)
class BayLayout:
    """One bay. `lines` go round it counter-clockwise, each as its index and whether it runs so.

    `corners` (element, 4) are those of the model's `elements`; a triangle repeats its last.
    """

    name: str
    thickness: float
    lines: tuple[tuple[int, bool], ...]
    outline: Array
    elements: Array
    corners: Array

    @cached_property
    def polygon(self) -> shapely.Polygon:
        """The bay in plan."""
        return shapely.Polygon(xy(self.outline))


class BayLoads(NamedTuple):
    """The model's loads in one bay. `running` (element, 3, subcase) has Nxx, Nyy and Nxy.

    `shear_only` marks the shear panels, which have no other load than their shear flow.
    """

    inner: InnerLoads
    running: Array
    shear_only: Array


class PointForce(NamedTuple):
    """A large force that the model applies at one point, and the size of the elements there."""

    point: complex
    spacing: float
    grid: int


@dataclass(frozen=True, eq=False)
class Layout:
    """All that a frame takes from its model. `source` has the keys of its `[nastran]` table.

    `E` is the modulus of the model's web, in MPa. `digest` identifies the keys and the files.
    """

    source: dict[str, Any]
    digest: str
    E: float
    sections: dict[str, BarSection]
    lines: tuple[Line, ...] = field(repr=False)
    bays: tuple[BayLayout, ...] = field(repr=False)
    subcases: tuple[Subcase, ...] = field(repr=False)
    line_loads: tuple[LineLoads, ...] = field(repr=False)
    bay_loads: tuple[BayLoads, ...] = field(repr=False)
    point_forces: tuple[PointForce, ...] = field(repr=False)

    def __str__(self) -> str:
        return self.digest

    def __deepcopy__(self, _: object) -> "Layout":
        """Return the layout itself, since it is large and never changes."""
        return self

    def resultants(self) -> dict[str, Array]:
        """Sum the loads from outside by where they act, each as from `_resultant`."""
        sums: dict[str, Array] = defaultdict(lambda: np.zeros((4, len(self.subcases))))
        for line, (grids, tractions, at_points) in zip(self.lines, self.line_loads, strict=True):
            bare = "the edges with no bar" if len(line.bays) == 1 else "other lines"
            where = f"Along {' and '.join(dict.fromkeys(line.bars)) or bare}"
            length = np.abs(np.diff(grids))[:, None]
            for end, points in enumerate((grids[:-1], grids[1:])):
                forces = length * (2 * tractions[:, end] + tractions[:, 1 - end]) / 6
                sums[where] += _resultant(points, forces)
            sums["At single points"] += _resultant(grids, at_points)
        for inner in (bay.inner for bay in self.bay_loads):
            sums["Inside the bays"] += _resultant(inner.points, inner.patterns @ inner.amounts)
        return dict(sorted(sums.items()))

    @cached_property
    def tree(self) -> shapely.STRtree:
        """An index of the bays' polygons."""
        return shapely.STRtree([bay.polygon for bay in self.bays])

    @cached_property
    def area(self) -> shapely.Geometry:
        """The whole frame in plan."""
        return shapely.union_all([bay.polygon for bay in self.bays])

    @cached_property
    def built(self) -> Recent[Any]:
        """The bays and segments that were last built. Most do not change between variants."""
        return Recent(8 * len(self.bays) + 4 * len(self.lines))


def _resultant(points: Array, forces: Array) -> Array:
    """Give Fx, Fy, the moment about the origin and the sum of the sizes, for each subcase."""
    total = forces.sum(axis=0)
    moment = (points.conj() @ forces).imag
    return np.array([total.real, total.imag, moment, np.abs(forces).sum(axis=0)])
