"""A frame as its global model has it: bays, the lines round them, and the loads from outside.

Points and forces are complex numbers in the frame's own axes, in mm and N.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.recent import Recent
from planefatigue.model.frames.openings import MeshedOpening
from planefatigue.model.geometry.boundary import least_width
from planefatigue.model.geometry.cross_section import CrossSection
from planefatigue.model.geometry.framing import SLIGHT_BEND, in_line
from planefatigue.model.loads.subcases import Subcase

Holder = Literal["other structure", "fasteners", "constraints"]

_NEARLY_STRAIGHT = 0.02  # of its length: a held line that bends less lets a web swing


class BarSection(NamedTuple):
    """The area in mm² of the bars of one property, and their modulus if it is not the web's."""

    area: float
    E: float | None


@dataclass(frozen=True, eq=False)
class Line:
    """A stretch of edge between two `joints`, with the same bays, bars and support all along it.

    `corners` are its ends and the points at which it bends. `bars` has the name of each bar's
    property, and `sections` each one's weakest section. Its `holder`, if any, keeps the line from
    deflecting. Its bars carry no moment out of the plane at the `hinges`.
    """

    corners: Array
    joints: tuple[int, int]
    bays: tuple[int, ...]
    bars: tuple[str, ...]
    holder: Holder | None
    sections: tuple[CrossSection, ...]
    hinges: tuple[complex, ...]

    @property
    def held(self) -> bool:
        """Whether the line cannot deflect."""
        return self.holder is not None

    @property
    def supported(self) -> bool:
        """Whether the line has a bar, or is held."""
        return self.held or bool(self.bars)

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


class Joints:
    """The joints of a frame, by number, with the `posts` among them, which do not deflect.

    A post is on a line that is held. The `knots` are the other points of the outline where bars
    meet, or where a bar reaches a corner. They are `assumed` to be posts too if the held lines
    alone would let the frame swing.
    """

    def __init__(self, lines: Sequence[Line]) -> None:
        self._lines = lines
        self.points: dict[int, complex] = {}
        self.bays: dict[int, set[int]] = defaultdict(set)
        self._with_bars: dict[int, list[int]] = defaultdict(list)
        ways = defaultdict(list)
        outline = defaultdict(list)
        for k, line in enumerate(lines):
            for joint, (end, beside) in zip(line.joints, ((0, 1), (-1, -2)), strict=True):
                self.points[joint] = complex(line.corners[end])
                self.bays[joint].update(line.bays)
                way = line.corners[beside] - line.corners[end]
                if len(line.bays) == 1:
                    outline[joint].append(way)
                if line.bars:
                    self._with_bars[joint].append(k)
                    ways[joint].append(way)
        self._crossed = {joint for joint, out in ways.items() if _meet(out)}
        flanged = {j for line in lines if len(line.bays) == 1 and line.bars for j in line.joints}
        corners = {joint for joint, out in outline.items() if _meet(out)}
        held = {joint for line in lines if line.held for joint in line.joints}
        self.knots = ((self._crossed & outline.keys()) | (flanged & corners)) - held
        supports = np.concatenate([[], *(line.corners for line in lines if line.held)])
        self.assumed = self.knots if in_line(supports, _NEARLY_STRAIGHT) else set()
        self.posts = held | self.assumed

    def span(self, line: int) -> float:
        """Measure a line's bar as a column, between posts or other bars. It is 0 if it is held."""
        if self._lines[line].held:
            return 0.0
        run = [line]
        for k in run:
            for joint in set(self._lines[k].joints) - self.posts - self._crossed:
                run += [other for other in self._with_bars[joint] if other not in run]
        return float(sum(self._lines[k].arcs[-1] for k in run))


def _meet(ways: Sequence[complex]) -> bool:
    """Tell whether lines that leave a point in these directions are not all in one line."""
    return any(abs(np.angle(-a / b)) > SLIGHT_BEND for a, b in combinations(ways, 2))


class LineLoads(NamedTuple):
    """What the rest of the aircraft puts on one line, at and between the model's `grids` on it.

    `tractions` (edge, end, subcase) are in N/mm, and are linear along each edge. `forces`
    (grid, subcase) act on the web at points, and `on_bars` (end, subcase) along the bars at the
    line's two ends. A grid that is on several lines has its force on one of them.
    """

    grids: Array
    tractions: Array
    forces: Array
    on_bars: Array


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
    `bending_ratio` is the plate's stiffness in bending over that of a solid one.
    """

    name: str
    thickness: float
    bending_ratio: float
    lines: tuple[tuple[int, bool], ...]
    outline: Array
    elements: Array
    corners: Array

    @cached_property
    def polygon(self) -> shapely.Polygon:
        """The bay in plan."""
        return shapely.Polygon(xy(self.outline))

    @cached_property
    def width(self) -> float:
        """An estimate of the bay's least width."""
        return least_width(self.polygon)


class BarBending(NamedTuple):
    """The bending of the model's bars of one property, at `points` near the ends of its elements.

    The stress at a fibre is the element's mean on the bar's line, plus `shifts`, plus y and z times
    `slopes`. Those are d/dy + i d/dz in MPa/mm. Both are (point, subcase). The slopes times
    `weights` add to the energy norm of the bay's stress.
    """

    points: Array
    slopes: Array
    shifts: Array
    weights: Array

    def mixed(self, weights: Array) -> "BarBending":
        """Give the bending under one mix of the subcases."""
        return self._replace(slopes=self.slopes @ weights, shifts=self.shifts @ weights)


class BayLoads(NamedTuple):
    """The model's loads in one bay. `running` (element, 3, subcase) has Nxx, Nyy and Nxy.

    `shear_only` marks the shear panels, which have no other load than their shear flow.
    """

    inner: InnerLoads
    running: Array
    shear_only: Array
    bending: dict[str, BarBending]


class Fitting(NamedTuple):
    """Some grid points at which a large load enters, and their `forces` (point, subcase).

    The web is not rated within `radius` of the `unrated` points. `source` says where it is.
    """

    name: str
    source: str
    grids: tuple[int, ...]
    points: Array
    forces: Array
    unrated: Array
    radius: float

    @property
    def zone(self) -> shapely.Geometry:
        """The area that is not rated."""
        return shapely.MultiPoint(xy(self.unrated)).buffer(self.radius)

    @property
    def resultants(self) -> Array:
        """The sums of its forces as from `_resultant`, with the moment about its middle."""
        return _resultant(self.points - self.points.mean(), self.forces)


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
    openings: tuple[MeshedOpening, ...] = field(repr=False)
    fittings: tuple[Fitting, ...] = field(repr=False)

    def __str__(self) -> str:
        return self.digest

    def __deepcopy__(self, _: object) -> "Layout":
        """Return the layout itself, since it is large and never changes."""
        return self

    def resultants(self) -> dict[str, Array]:
        """Sum the loads from outside by where they act, each as from `_resultant`."""
        sums: dict[str, Array] = defaultdict(lambda: np.zeros((4, len(self.subcases))))
        for line, loads in zip(self.lines, self.line_loads, strict=True):
            grids, tractions, at_points, on_bars = loads
            bare = "the edges with no bar" if len(line.bays) == 1 else "other lines"
            where = f"Along {' and '.join(dict.fromkeys(line.bars)) or bare}"
            length = np.abs(np.diff(grids))[:, None]
            for end, points in enumerate((grids[:-1], grids[1:])):
                forces = length * (2 * tractions[:, end] + tractions[:, 1 - end]) / 6
                sums[where] += _resultant(points, forces)
            sums["At single points"] += _resultant(grids, at_points)
            sums["At single points"] += _resultant(grids[[0, -1]], on_bars)
        for inner in (bay.inner for bay in self.bay_loads):
            sums["Inside the bays"] += _resultant(inner.points, inner.patterns @ inner.amounts)
        return dict(sorted(sums.items()))

    def on_openings(self, points: Array) -> Array:
        """Mark those of some grid points that are on the rim of one of the mesh's openings."""
        shapes = [opening.shape for opening in self.openings]
        return np.asarray(
            shapely.dwithin(shapely.union_all(shapes), shapely.points(xy(points)), 1e-6)
        )

    @cached_property
    def joints(self) -> Joints:
        """What meets at each end of a line."""
        return Joints(self.lines)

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
