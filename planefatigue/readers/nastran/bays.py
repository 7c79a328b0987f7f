"""Divide a flat web into bays, and its edges into lines.

A bay ends at a bar, at a change of thickness, and at a line where other structure is attached.
Everything is ordered by position, so the numbers in the deck play no part.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy.sparse
import shapely
from scipy.sparse.csgraph import connected_components

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.model.frames.layout import BayLayout, Line
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.cross_section import weakest
from planefatigue.model.geometry.framing import SLIGHT_BEND, strip_area
from planefatigue.readers.nastran.bars import EdgeBar, bar_of
from planefatigue.readers.nastran.deck import GridPair, edges_round, grid_pair
from planefatigue.readers.nastran.flanges import fastened_flanges, flange_on
from planefatigue.readers.nastran.flat_web import NEARLY_PARALLEL, FlatWeb

_STRAIGHT = 2e-3  # of the shortest edge: a grid point this near to a straight line is on it
_SAME_THICKNESS = 1e-4
_SLIGHT = 3  # times the web's thickness squared: a square of less area does not make a bay
_PARTS = "Choose a part of the web with elements."


class _EdgeKind(NamedTuple):
    """What must stay the same along a line."""

    bays: tuple[int, ...]
    bars: tuple[str, ...]
    held: bool


def _in_order(first: Array, second: Array, tolerance: float) -> Array:
    """Sort by `first`, and by `second` among values of `first` that are within `tolerance`."""
    order = np.argsort(first)
    group = np.empty(len(first), int)
    group[order] = np.append(0, np.cumsum(np.diff(first[order]) > tolerance))
    return np.lexsort([second, group])


class Division:
    """The `bays` and `lines` of a web, with the grid points of each line in `chains`.

    `bars` has the bars and flanges that lie on the lines. `loose_bars` lie on an edge inside a
    bay, and `unread_bars` have no area that could be read. Both only put their forces on the
    frame, and so do the `slight_bars`, which are too small to divide a bay. `attached` has the
    properties of the shells that stand on the web and are no flanges.
    """

    def __init__(self, web: FlatWeb) -> None:
        self._web = web
        self._size = float(np.sqrt(np.median(web.areas)))
        self._shells_on: dict[GridPair, list[int]] = defaultdict(list)
        for k, loop in enumerate(web.loops):
            for edge in edges_round(loop):
                self._shells_on[grid_pair(*edge)].append(k)
        self.attached: set[int] = set()
        self.unread_bars: list[int] = []
        self._on_edge = self._read_bars()
        self._held = self._held_edges()
        stiffened = {edge for edge in self._on_edge if self._stiffened(edge)}
        self._supported = self._held | stiffened
        self.bay_of = self._regions()
        loops = [self._loop(bay) for bay in range(self.bay_of.max() + 1)]
        rims = {grid_pair(*edge) for loop in loops for edge in edges_round(loop)}
        self.bars = {edge: bars for edge, bars in self._on_edge.items() if edge in rims}
        self.loose_bars = self._elements(stiffened - rims)
        self.slight_bars = self._elements(self._on_edge.keys() - stiffened - rims)
        self.lines: list[Line] = []
        self.chains: list[tuple[int, ...]] = []
        self._joints = self._find_joints(rims, loops)
        self._line_from: dict[tuple[int, int], tuple[int, bool]] = {}
        self._joint_numbers: dict[int, int] = {}
        self.bays = [self._bay(k, loop) for k, loop in enumerate(loops)]

    def _elements(self, edges: Iterable[GridPair]) -> list[int]:
        return [bar.element for edge in edges for bar in self._on_edge[edge]]

    def _read_bars(self) -> dict[GridPair, list[EdgeBar]]:
        """Read the bars on each edge that has any. Note those that cannot be read."""
        on_edge = defaultdict(list)
        for edge in self._shells_on:
            for card in self._web.deck.bars_on.get(edge, ()):
                if bar := bar_of(self._web, card):
                    on_edge[edge].append(bar)
                else:
                    self.unread_bars.append(card.whole(0))
        return on_edge

    def _stiffened(self, edge: GridPair) -> bool:
        """Tell whether the bars on an edge are as large or as stiff as a square of `_SLIGHT`."""
        web = self._web
        thickness = web.length * max(web.sheets[k].thickness for k in self._shells_on[edge])
        least = _SLIGHT * thickness**2 * (1 - 1e-9)
        bars = self._on_edge[edge]
        inertia = sum(bar.section.inertia_with(strip_area(thickness, 2)) for bar in bars)
        return sum(bar.area for bar in bars) >= least or inertia >= least**2 / 12

    def _held_edges(self) -> set[GridPair]:
        """Find the edges that other structure or a row of fasteners holds. Add the flanges."""
        web = self._web
        deck = web.deck
        across = np.abs(deck.normals @ web.plane.axes[2]) < NEARLY_PARALLEL
        grids = set(web.points)
        solid = deck.on_solids(grids)
        held = deck.held(grids, web.plane.axes[2])
        held_edges = set()
        flanges = {}
        for edge, shells in self._shells_on.items():
            # A patch of elements that are held all over has no line in it.
            in_patch = len(shells) > 1 and any(held.issuperset(web.loops[k]) for k in shells)
            standing = [k for k in deck.shells_on[edge] if across[k]]
            if flange := flange_on(web, edge, standing):
                flanges[edge] = flange
                self._on_edge[edge].append(flange)
                standing = []
            self.attached.update(deck.properties[standing].tolist())
            if standing or edge in solid or (held.issuperset(edge) and not in_patch):
                held_edges.add(edge)
        return held_edges | fastened_flanges(web, flanges)

    def _regions(self) -> Array:
        """Give each shell the index of its bay: round the frame if it is a ring, else along x."""
        web = self._web
        thickness = np.array([sheet.thickness for sheet in web.sheets])
        inner = [x for edge, x in self._shells_on.items() if edge not in self._supported]
        first, second = np.array([x for x in inner if len(x) == 2], int).reshape(-1, 2).T
        same = np.isclose(thickness[first], thickness[second], rtol=_SAME_THICKNESS, atol=0)
        size = (len(thickness),) * 2
        graph = scipy.sparse.coo_matrix((np.ones(same.sum()), (first[same], second[same])), size)
        region = connected_components(graph, directed=False)[1]
        polygons = shapely.polygons(xy(web.corners))
        centres = shapely.get_coordinates(shapely.centroid(polygons)) @ [1, 1j]
        moments = np.zeros(region.max() + 1, complex)
        np.add.at(moments, region, web.areas * centres)
        centroids = moments / np.bincount(region, web.areas)
        middle = moments.sum() / web.areas.sum()
        if shapely.distance(polygons, shapely.Point(xy(middle))).min() < self._size:
            order = _in_order(centroids.real, centroids.imag, 0.37 * self._size)
        else:
            angles = (np.angle(centroids - middle, deg=True) + 0.73) % 360
            order = _in_order(angles, np.abs(centroids - middle), 0.37)
        return np.asarray(np.argsort(order)[region])

    def _loop(self, bay: int) -> tuple[int, ...]:
        """List the grid points round a bay, counter-clockwise. Refuse a bay with an opening."""
        web = self._web
        shells = np.flatnonzero(self.bay_of == bay)
        edges = {edge for k in shells for edge in edges_round(web.loops[k])}
        rim = sorted(edge for edge in edges if edge[::-1] not in edges)
        following = dict(rim)
        leftmost = min(following, key=lambda grid: web.points[grid].real)
        loop = [leftmost]
        while following[loop[-1]] not in (leftmost, *loop[-2:-1]) and len(loop) <= len(rim):
            loop.append(following[loop[-1]])
        if len(loop) == len(rim):
            return tuple(loop)
        grid = next((start for start, _ in rim if start not in loop), rim[0][0])
        raise InputError(
            f"{web.deck.bulk.path}: the bay with element {web.numbers[shells[0]]} surrounds an "
            f"opening or another bay, near grid point {grid} at {place(web.points[grid])}. A bay "
            "must have one outline. Use a model that has no holes, or choose a part of the web "
            "with elements."
        )

    def _kind(self, edge: GridPair) -> _EdgeKind:
        bays = tuple(sorted(self.bay_of[self._shells_on[edge]].tolist()))
        names = tuple(sorted(bar.name for bar in self.bars.get(edge, ())))
        return _EdgeKind(bays, names, edge in self._held)

    def _find_joints(self, rims: set[GridPair], loops: Sequence[tuple[int, ...]]) -> set[int]:
        """Find the grid points at which lines meet, change or turn a corner."""
        points = self._web.points
        neighbours = defaultdict(list)
        for first, second in rims:
            neighbours[first].append(second)
            neighbours[second].append(first)
        joints = set()
        for grid, others in neighbours.items():
            kinds = [self._kind(grid_pair(grid, other)) for other in others]
            if sum(len(self._shells_on[grid_pair(grid, other)]) == 1 for other in others) > 2:
                raise InputError(
                    f"{self._web.deck.bulk.path}: two parts of the web touch at grid point {grid} "
                    f"alone. {_PARTS}"
                )
            before, after = (points[other] - points[grid] for other in others[:2])
            if (
                len(others) > 2
                or kinds[0] != kinds[1]
                or abs(np.angle(-after / before)) > SLIGHT_BEND
            ):
                joints.add(grid)
        for loop in loops:
            if len(joints.intersection(loop)) < 2:  # a smooth bay is cut at its two extremes in x
                order = self._ordered(loop)
                joints.update((order[0], order[-1]))
        return joints

    def _ordered(self, grids: Sequence[int]) -> list[int]:
        points = np.array([self._web.points[grid] for grid in grids])
        return [grids[k] for k in _in_order(points.real, points.imag, 0.037 * self._size)]

    def _line(self, chain: tuple[int, ...]) -> tuple[int, bool]:
        """Give the index of the line along these grid points, and whether it runs their way."""
        if chain[:2] not in self._line_from:
            forward = self._ordered([chain[0], chain[-1]])[0] == chain[0]
            grids = chain if forward else chain[::-1]
            points = np.array([self._web.points[grid] for grid in grids])
            tolerance = _STRAIGHT * np.abs(np.diff(points)).min()
            corners = shapely.get_coordinates(shapely.LineString(xy(points)).simplify(tolerance))
            numbers = self._joint_numbers
            first, last = (numbers.setdefault(grids[end], len(numbers)) for end in (0, -1))
            kind = self._kind(grid_pair(*grids[:2]))
            self._line_from[grids[0], grids[1]] = len(self.lines), True
            self._line_from[grids[-1], grids[-2]] = len(self.lines), False
            bars = [bar for edge in pairwise(grids) for bar in self.bars.get(grid_pair(*edge), ())]
            sections = (weakest([x.section for x in bars if x.name == name]) for name in kind.bars)
            hinges = tuple(point for bar in bars for point in bar.hinges)
            self.lines.append(Line(corners @ [1, 1j], (first, last), *kind, (*sections,), hinges))
            self.chains.append(grids)
        return self._line_from[chain[0], chain[1]]

    def _bay(self, index: int, loop: tuple[int, ...]) -> BayLayout:
        web = self._web
        start = loop.index(self._ordered([grid for grid in loop if grid in self._joints])[0])
        closed = (*loop[start:], *loop[: start + 1])
        stops = [k for k, grid in enumerate(closed) if grid in self._joints]
        lines = [self._line(closed[a : b + 1]) for a, b in zip(stops, stops[1:], strict=False)]
        sides = (self.lines[k].corners[:: 1 if forward else -1][:-1] for k, forward in lines)
        shells = np.flatnonzero(self.bay_of == index)
        return BayLayout(
            name=f"B{index + 1}",
            thickness=float(f"{web.sheets[shells[0]].thickness * web.length:.12g}"),
            lines=tuple(lines),
            outline=np.concatenate(list(sides)),
            elements=web.numbers[shells],
            corners=web.corners[shells],
        )
