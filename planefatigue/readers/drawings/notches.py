"""A notch in a drawn outline as a cut-out: the outline is made whole, and the notch crosses it.

A notch is a run of edges between two straight sides, which are in line or meet at a corner. One
notch may lie in another, as a mousehole in a recessed side does. The innermost one is taken.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.contours import ChainContour, bulged, place

_ON_SIDE = 1e-4  # of the outline's perimeter
_NO_TURN = 1e-3  # radians
_LEAST_CORNER = 0.1  # the sine of the angle between two sides that meet
_LEAST_SIDE = 0.25  # of a notch's mouth: a shorter side at a corner is a chamfer or a facet
_REACHES = (0.2, 0.05, 0.01)  # of a notch's mouth: how far the cut-out stands out of the outline
_OR_LAYER = "Draw the outline whole and the cut-out as a closed shape on a layer, and give layer."


class Notch(NamedTuple):
    """The keys of the outline without a notch, those of the cut-out, and what to tell the user."""

    outline: dict[str, Any]
    cutout: dict[str, Any]
    extent: str
    doubt: str | None


class _OutlineEdges:
    """An outline's edges, anticlockwise. Edge i runs from vertex i to the next."""

    def __init__(self, vertices: Array, sweeps: Array, slack: float) -> None:
        self.vertices = vertices
        self.sweeps = sweeps
        self.slack = slack
        chords = np.roll(vertices, -1) - vertices
        self.directions = chords / np.abs(chords)
        self.lengths = np.abs(chords) / np.sinc(sweeps / (2 * np.pi))
        self.starts = np.cumsum(self.lengths) - self.lengths
        headings = self.directions * np.exp(-0.5j * sweeps)
        self.kinks = np.angle(headings / np.roll(headings * np.exp(1j * sweeps), 1))
        self.turned = np.cumsum(self.kinks + sweeps)

    def mouth(self, before: int, after: int) -> complex:
        """Return the step from the end of one side to the start of another."""
        return complex(self.vertices[after] - self.vertices[before + 1])

    def turn(self, before: int, after: int) -> float:
        """Return the angle that the outline turns through, from one straight side to another."""
        return float(self.turned[after] - self.turned[before])

    def in_line(self, before: int, after: int) -> bool:
        """Tell whether one side continues the other."""
        mouth = self.mouth(before, after) / self.directions[before]
        parallel = abs(self.turn(before, after)) < _NO_TURN
        return bool(parallel and abs(mouth.imag) < self.slack and mouth.real > 0)

    def meeting(self, before: int, after: int) -> complex:
        """Return the point where two sides meet when they are extended."""
        mouth = self.mouth(before, after)
        if self.in_line(before, after):
            return complex(self.vertices[after] - mouth / 2)
        offset = (mouth / self.directions[before]).imag
        back = offset / np.sin(self.turn(before, after))
        return complex(self.vertices[after] - back * self.directions[after])

    def sides_around(self, arc: float, last: int) -> Iterator[tuple[int, int]]:
        """Yield the pairs of sides, up to `last`, that could close a notch, nearest first."""
        straight = np.flatnonzero(self.sweeps[: last + 1] == 0)
        margin = 1e-6 * self.slack
        before, after = np.meshgrid(
            straight[(self.starts + self.lengths)[straight] <= arc + margin],
            straight[self.starts[straight] >= arc - margin],
        )
        turn = self.turned[after] - self.turned[before]
        mouth = self.vertices[after] - self.vertices[before + 1]
        seen_before = mouth / self.directions[before]
        seen_after = mouth / self.directions[after]
        in_line = (abs(turn) < _NO_TURN) & (abs(seen_before.imag) < self.slack)
        sine = np.sin(turn)
        meet = (abs(turn) < np.pi) & (abs(sine) >= _LEAST_CORNER)
        meet &= (seen_before.imag * sine > 0) & (seen_after.imag * sine < 0)
        meet &= np.minimum(self.lengths[before], self.lengths[after]) > _LEAST_SIDE * abs(mouth)
        closed = (after > before + 1) & ((in_line & (seen_before.real > 0)) | meet)
        before = before[closed]
        after = after[closed]
        for k in np.argsort(self.starts[after] - self.starts[before + 1]):
            yield int(before[k]), int(after[k])

    def hollows(self, before: int, after: int) -> int:
        """Count the separate stretches between two sides that turn into the material."""
        turns = np.column_stack([self.kinks, self.sweeps])[before + 1 : after + 1].ravel()
        inward = turns[np.abs(turns) > _NO_TURN] < 0
        return int(np.count_nonzero(np.diff(inward.astype(int), prepend=0) == 1))

    def is_notch(self, before: int, after: int, web: shapely.Polygon) -> bool:
        """Tell whether extending two sides only adds material, and fills a hollow between them."""
        corner = self.meeting(before, after)
        lid = shapely.LineString(
            xy(np.array([self.vertices[before + 1], corner, self.vertices[after]]))
        )
        middle = shapely.Point(corner.real, corner.imag)
        is_open = web.distance(middle) > self.slack
        return is_open and self.hollows(before, after) > 0 and not web.intersects(lid)


def _nearest_hollow(chain: ChainContour, at: complex) -> tuple[float, int, int]:
    """Find the nearest point that is not on the outline's convex hull.

    Return its arc length, and the vertices on the hull before it and after it.
    """
    hull = chain.polygon.convex_hull.exterior
    slack = _ON_SIDE * chain.perimeter
    vertex_arcs = chain.locate(chain.vertices)
    arcs = np.union1d(np.linspace(0, chain.perimeter, 4000, endpoint=False), vertex_arcs)
    arcs = np.union1d(arcs, (arcs[1:] + arcs[:-1]) / 2)
    points = chain.at(arcs).point
    inner = np.flatnonzero(shapely.distance(hull, shapely.points(xy(points))) > slack)
    if not len(inner) or np.abs(points[inner] - at).min() > 0.1 * chain.perimeter:
        raise InputError(f"the outline has no notch near {place(at)}. Give a point in the notch.")
    nearest = float(arcs[inner[np.abs(points[inner] - at).argmin()]])
    outer = np.flatnonzero(shapely.distance(hull, shapely.points(xy(chain.vertices))) <= slack)
    ahead = (vertex_arcs[outer] - nearest) % chain.perimeter
    return nearest, int(outer[ahead.argmax()]), int(outer[ahead.argmin()])


def _choose_sides(
    edges: _OutlineEdges, arc: float, last: int, web: shapely.Polygon, at: complex
) -> tuple[int, int, bool]:
    """Return the sides of the innermost notch, and whether another notch may have been meant.

    The edges 0 and `last` are those beside the whole hollow, on the convex hull.
    """
    has_relief = False
    for before, after in edges.sides_around(arc, last):
        if (before, after) == (0, last) or not edges.is_notch(before, after, web):
            continue
        in_line = edges.in_line(before, after)
        if in_line or edges.turn(before, after) > 0:
            return before, after, has_relief or not in_line or edges.hollows(before, after) > 1
        has_relief = True  # at an inner corner: a notch of its own, or the end of a larger one
    if last < 2 or edges.sweeps[0] or edges.sweeps[last]:
        raise InputError(f"the notch near {place(at)} is not between straight sides. {_OR_LAYER}")
    if not edges.in_line(0, last) and np.sin(edges.turn(0, last)) < _LEAST_CORNER:
        raise InputError(f"the sides at the notch near {place(at)} do not meet. {_OR_LAYER}")
    return 0, last, has_relief or edges.hollows(0, last) > 1


def _outside(
    edges: _OutlineEdges, before: int, after: int, web: shapely.Polygon, at: complex
) -> Array:
    """Return three points that close the cut-out outside the outline, clear of its other sides."""
    arriving = edges.directions[before]
    leaving = edges.directions[after]
    lid = np.array(
        [edges.vertices[after], edges.meeting(before, after), edges.vertices[before + 1]]
    )
    outward = (
        -1j * abs(edges.mouth(before, after)) * np.array([leaving, leaving + arriving, arriving])
    )
    for reach in _REACHES:
        points = lid + reach * outward
        if not web.intersects(shapely.Polygon(xy(np.append(points, lid[::-1])))):
            return np.asarray(points)
    raise InputError(f"the notch near {place(at)} is too close to another side. {_OR_LAYER}")


def _profile(vertices: Array, sweeps: Array) -> tuple[Any, Any]:
    return xy(vertices).tolist(), np.tan(sweeps / 4).tolist()


def _filled(edges: _OutlineEdges, before: int, after: int) -> dict[str, Any]:
    """Return the keys of the outline in which two sides are extended until they meet."""
    kept = np.r_[after + 1 : len(edges.vertices), : before + 1]
    vertices = edges.vertices[kept]
    sweeps = edges.sweeps[kept]
    if not edges.in_line(before, after):
        vertices = np.append(vertices, edges.meeting(before, after))
        sweeps = np.append(sweeps, 0.0)
    points, bulges = _profile(vertices, sweeps)
    return {"outline": points, "outline_bulges": bulges}


def take_notch(outline: dict[str, Any], at: complex) -> Notch:
    """Take the notch that is nearest to `at` out of an outline, and make it a cut-out."""
    chain = bulged(outline["outline"], outline["outline_bulges"])
    slack = _ON_SIDE * chain.perimeter
    nearest, first, last = _nearest_hollow(chain, at)
    start = first - 1  # the edges are counted from the side before the hollow
    edges = _OutlineEdges(np.roll(chain.vertices, -start), np.roll(chain.sweeps, -start), slack)
    arc = (nearest - chain.locate(edges.vertices[:1])[0]) % chain.perimeter
    web = chain.polygon.buffer(-slack)  # a line along a side does not touch this
    before, after, unsure = _choose_sides(edges, arc, (last - start) % len(edges.vertices), web, at)
    vertices, bulges = _profile(
        np.append(edges.vertices[before + 1 : after + 1], _outside(edges, before, after, web, at)),
        np.append(edges.sweeps[before + 1 : after], np.zeros(4)),
    )
    extent = f"runs from {place(edges.vertices[before + 1])} to {place(edges.vertices[after])} mm"
    doubt = (
        f"{extent}. The outline has more than one notch or recess there, so check that this is "
        f"the one you mean. If it is not: {_OR_LAYER}"
    )
    cutout = {"shape": "profile", "vertices": vertices, "bulges": bulges}
    return Notch(_filled(edges, before, after), cutout, extent, doubt if unsure else None)
