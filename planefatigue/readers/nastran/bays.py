"""Divide a flat web into bays, and its edges into lines.

A bay ends at a bar, at a change of thickness, and at a line where other structure is attached.
Everything is ordered by position, so the numbers in the deck play no part.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import xy
from planefatigue.base.errors import InputError
from planefatigue.model.frames.layout import BayLayout, Holder, Line
from planefatigue.model.frames.openings import MeshedOpening, first_contour
from planefatigue.model.geometry.cross_section import weakest
from planefatigue.model.geometry.framing import SLIGHT_BEND
from planefatigue.readers.nastran.deck import GridPair, edges_round, grid_pair
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.regions import Regions, in_order
from planefatigue.readers.nastran.web_edges import WebEdges

_STRAIGHT = 2e-3  # of the shortest edge: a grid point this near to a straight line is on it
_PARTS = "Choose a part of the web with elements."


class _EdgeKind(NamedTuple):
    """What must stay the same along a line."""

    bays: tuple[int, ...]
    bars: tuple[str, ...]
    holder: Holder | None


class Division:
    """The `bays` and `lines` of a web, with the grid points of each line in `chains`.

    `bars` has the bars and flanges that lie on the lines. `loose_bars` lie on an edge inside a
    bay. They only put their forces on the frame, and so do the `slight_bars`, which are too small
    to divide a bay.
    """

    def __init__(self, web: FlatWeb) -> None:
        self._web = web
        self._size = float(np.sqrt(np.median(web.areas)))
        self.edges = edges = WebEdges(web)
        self._shells_on = edges.shells_on
        regions = Regions(web, edges)
        self.bay_of = regions.bay_of
        loops = regions.loops
        rims = {grid_pair(*edge) for loop in loops for edge in edges_round(loop)}
        self.bars = {edge: bars for edge, bars in edges.bars.items() if edge in rims}
        self.loose_bars = self._elements(edges.stiffened - rims)
        self.slight_bars = self._elements(edges.bars.keys() - edges.stiffened - rims)
        self.lines: list[Line] = []
        self.chains: list[tuple[int, ...]] = []
        self._joints = self._find_joints(rims, loops)
        self._line_from: dict[tuple[int, int], tuple[int, bool]] = {}
        self._joint_numbers: dict[int, int] = {}
        self.bays = [self._bay(k, loop) for k, loop in enumerate(loops)]
        self.openings = self._openings()

    def _elements(self, edges: Iterable[GridPair]) -> list[int]:
        return [bar.element for edge in edges for bar in self.edges.bars[edge]]

    def _kind(self, edge: GridPair) -> _EdgeKind:
        bays = tuple(sorted(self.bay_of[self._shells_on[edge]].tolist()))
        names = tuple(sorted(bar.name for bar in self.bars.get(edge, ())))
        return _EdgeKind(bays, names, self.edges.held.get(edge))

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
        return [grids[k] for k in in_order(points.real, points.imag, 0.037 * self._size)]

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
            thickness=float(f"{min(web.sheets[k].least for k in shells) * web.length:.12g}"),
            bending_ratio=web.sheets[shells[0]].bending_ratio,
            lines=tuple(lines),
            outline=np.concatenate(list(sides)),
            elements=web.numbers[shells],
            corners=web.corners[shells],
        )

    def _openings(self) -> tuple[MeshedOpening, ...]:
        """Describe the filled gaps, and number them along x."""
        web = self._web
        gaps = self.edges.gaps.filled
        centres = np.array([web.placed(gap.grids).mean() for gap in gaps])
        openings: list[MeshedOpening] = []
        for k in in_order(centres.real, centres.imag, 0.37 * self._size) if gaps else ():
            gap = gaps[k]
            number = 1 + sum(other.table == gap.table for other in openings)
            bay = int(self.bay_of[web.shells_on[grid_pair(*gap.rim[:2])][0]])
            name = f"{'opening' if gap.table == 'hole' else 'mousehole'}{number}"
            corners = web.placed(gap.rim)
            openings.append(first_contour(name, gap.table, corners, self.bays[bay].polygon))
        return tuple(openings)
