"""The edges that are rated for fatigue: of holes, of cut-outs, and the steps round pads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError, located
from planefatigue.model.geometry.contours import Contour, place
from planefatigue.model.geometry.framing import Zone, in_zones
from planefatigue.model.geometry.parts import Cutout, Pad
from planefatigue.model.geometry.shapes import Hole, refuse_corners
from planefatigue.model.geometry.stitching import Stitched, depth, parts_inside

THINNEST = 2e-4  # of an edge's length: any less is touching, and cannot be meshed
UNRATED = 0.1  # of a cut-out's edge, at each end, at most
_UNRATED_PER_SIZE = 0.1 * np.pi  # beside a singular point, a tenth of a semicircle is not rated
_ZONE_STEPS = 4000  # round an outline, in which the ends of zones are found
_MIN_MEETING_ANGLE = 0.05  # radians: an edge that meets the outline at less leaves a sliver


@dataclass(frozen=True, eq=False)
class Edge:
    """One rated curve. `site` is "edge" for a hole's, or else "cut-out", "step" or "outline".

    `core` is a shape and a margin round it that covers the edge, for clearances. The stress has no
    finite value at the `singular` arc lengths, so the edge is not rated beside them, for `reach`
    mm at most. A step has its `pad`. `others` are the panel's edges that may come near. An outline
    is not rated in the `zones` of fittings either, unless they cover all of it.
    """

    name: str
    site: str
    contour: Contour
    core: tuple[shapely.Geometry, float]
    singular: tuple[float, ...] = ()
    reach: float = 0.0
    pad: Pad | None = None
    others: tuple["Edge", ...] = ()
    zones: tuple[Zone, ...] = ()

    @property
    def label(self) -> str:
        """The edge as messages name it."""
        return f"{NOUNS[self.site]} '{self.name}'"

    @cached_property
    def reaches(self) -> Array:
        """How far from each singular point the edge is not rated, in mm.

        That is a share of the local size: the distance to the nearest bend plus that bend's radius,
        or the distance to the next sharp corner or to another edge. A fillet is therefore rated.
        """
        contour = self.contour
        singular = np.array(self.singular)
        stations = np.append(contour.stations(np.radians(5)), contour.breaks)
        step = 1e-7 * contour.perimeter
        arc = np.concatenate([stations - step, stations + step])
        arc = arc if contour.closed else np.clip(arc, step, contour.perimeter - step)
        radius = 1 / np.maximum(np.abs(contour.at(arc).curvature), 1e-30)
        apart = np.abs(singular[:, None] - np.append(arc, singular))
        if contour.closed:
            apart = np.minimum(apart, np.abs(contour.perimeter - apart))
        own_corner = np.where(np.eye(len(singular)), np.inf, 0.0)
        size = np.hstack([apart[:, : len(arc)] + radius, apart[:, len(arc) :] + own_corner])
        size = size.min(axis=1)
        points = shapely.points(xy(contour.at(singular).point))
        for shape, margin in (other.core for other in self.others):
            size = np.minimum(size, shapely.distance(points, shape) - margin)
        return np.clip(_UNRATED_PER_SIZE * size, step, self.reach)

    @cached_property
    def spans(self) -> Array:
        """The rated stretches of the edge: a row for each, with its first and last position s."""
        spans = self._between_corners()
        if not self.zones:
            return spans
        s = np.union1d(np.linspace(0, 1 - 1e-12, _ZONE_STEPS), spans)
        middles = (s[:-1] + s[1:]) / 2
        rated = _within(middles, spans) & ~in_zones(
            self.zones, self.contour.at(self.contour.arc_of(middles)).point
        )
        ends = s[np.diff(rated, prepend=False, append=False)].reshape(-1, 2)
        return ends if len(ends) else spans

    def _between_corners(self) -> Array:
        if not self.singular:
            return np.array([[0.0, 1.0]])
        total = self.contour.perimeter
        at = np.array(self.singular)
        if self.contour.closed:
            at = self.contour.s_of(at) * total
        order = np.argsort(at)
        at = at[order]
        reach = self.reaches[order]
        if self.contour.closed:
            at = np.r_[at[-1] - total, at, at[0] + total]
            reach = np.r_[reach[-1], reach, reach[0]]
        spans = np.column_stack([at[:-1] + reach[:-1], at[1:] - reach[1:]])
        spans = np.clip(spans / total, 0, 1 - 1e-12)
        return spans[spans[:, 1] > spans[:, 0]]

    def rates(self, s: Array) -> Array:
        """Whether each position is rated."""
        return _within(s, self.spans)


def _within(s: Array, spans: Array) -> Array:
    low, high = spans.T
    return ((s[:, None] >= low - 1e-12) & (s[:, None] <= high + 1e-12)).any(axis=1)


NOUNS = {"edge": "hole", "cut-out": "cut-out", "step": "the step of pad", "outline": "the"}


def hole_edge(hole: Hole) -> Edge:
    """Return the rated edge of a hole."""
    return Edge(str(hole.name), "edge", hole.contour, hole.core)


def _check_clear(part: Contour, outline: Contour, free: bool) -> None:
    """Refuse a sliver of web. A `free` edge may run out smoothly into the outline."""
    arc = np.union1d(part.stations(np.radians(2)), np.linspace(0, part.perimeter, 101))
    ends = np.minimum(arc, part.perimeter - arc)
    if not part.closed:
        arc = np.r_[0, part.perimeter, arc[ends > UNRATED * part.perimeter]]
    frame = part.at(arc)
    thin = depth(frame.point, outline) < THINNEST * part.perimeter
    if not part.closed:
        near = part.at(np.array([0.002, 0.998]) * part.perimeter).point
        thin[:2] = depth(near, outline) < 0.002 * part.perimeter * _MIN_MEETING_ANGLE
        if free:
            thin[:2] &= (frame.tangent[:2] / outline.at(outline.locate(near)).tangent).real > 0
    if thin.any():
        raise InputError(
            f"it leaves only a sliver at the outline, near {place(frame.point[thin][0])}. Draw it "
            "well past the outline, or keep it clear."
        )


def cutout_edge(cutout: Cutout, outline: Contour) -> Edge:
    """Return the rated edge of a cut-out: the part of its shape that lies in the web."""
    with located(f"cut-out '{cutout.name}'"):
        parts = parts_inside(cutout.contour, outline)
        if len(parts) > 1:
            raise InputError(
                "it crosses the outline more than twice, so it cuts the panel in two. Make it "
                "smaller, or move it."
            )
        if not parts:
            raise InputError("its edge misses the web. Move it so that it crosses the outline.")
        part = parts[0]
        if not isinstance(part, Stitched):
            raise InputError("it does not cross the outline. Move it, or make it a [[hole]].")
        (piece,) = part.pieces
        if len(piece.contour.breaks):
            corners = piece.contour.corners()[0]
            inside = [len(piece.within(corner)) > 0 for corner in corners[:, None]]
            refuse_corners(piece.contour, corners[np.array(inside, bool)])
        _check_clear(part, outline, free=True)
    length = part.perimeter
    core = (part.line, part.sag)
    return Edge(str(cutout.name), "cut-out", part, core, (0.0, length), UNRATED * length)


def _sharp_points(contour: Contour) -> tuple[float, ...]:
    corners = contour.corners()[0].tolist() if len(contour.breaks) else []
    return tuple(corners if contour.closed else sorted({0.0, *corners, contour.perimeter}))


def corner_reach(outline: Contour) -> float:
    """Return the longest unrated length beside a sharp point: 5% of the panel's width."""
    return float(outline.polygon.area / outline.perimeter / 5)


def step_edges(pad: Pad, outline: Contour) -> list[Edge]:
    """Return the steps of a pad. A pad that lies across the panel has two, which are numbered."""
    with located(f"pad '{pad.name}'"):
        parts = parts_inside(pad.contour, outline)
        if not parts:
            inner = outline.polygon.representative_point()
            raise InputError(
                "it covers the whole web. Remove it, and change the web's thickness."
                if pad.contour.polygon.contains(inner)
                else "it is outside the outline. Move it onto the web."
            )
        for part in parts:
            _check_clear(part, outline, free=False)
    return [
        Edge(
            f"{pad.name} {number}" if len(parts) > 1 else str(pad.name),
            "step",
            part,
            (part.line, part.sag),
            _sharp_points(part),
            corner_reach(outline),
            pad,
        )
        for number, part in enumerate(parts, 1)
    ]


def beside_each_other(edges: Sequence[Edge]) -> list[Edge]:
    """Fill in `others` for each edge that has singular points."""
    return [
        replace(edge, others=tuple(other for other in edges if other is not edge))
        if edge.singular
        else edge
        for edge in edges
    ]


def outline_edge(name: str, boundary: Contour, zones: tuple[Zone, ...]) -> Edge:
    """Return the outline as the rated edge of a bay that has no other edge."""
    core = shapely.Point(xy(np.array(boundary.centroid))), 0.0
    reach = corner_reach(boundary)
    return Edge(name, "outline", boundary, core, _sharp_points(boundary), reach, zones=zones)
