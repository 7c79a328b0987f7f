"""The openings and mouseholes of a web's mesh: where its modeller has left elements out.

Each is filled, so that its bay has a plain outline, and is then cut again with a true contour. A
gap with bars round it, or one that lies in several bays, stays a part of the outline.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import xy
from planefatigue.model.geometry.framing import SLIGHT_BEND
from planefatigue.readers.nastran.deck import edges_round, grid_pair
from planefatigue.readers.nastran.flat_web import FlatWeb, rim_loops

_LARGEST = 1.0  # times the area of the whole web: a larger void is the inside of a ring
_WIDEST = 1.0  # times the web's mean width: a wider notch is the shape of the outline
_ON_CHORD = 0.1  # of its length: a line of grid points that stays this near to a chord is on it


class Gap(NamedTuple):
    """The grid points on the `rim` of a gap, with the web on their left.

    Where the gap reaches a side of its bay, the `chord` runs along that side, from the first of
    those points to the last. `table` is that of a frame file in which its true contour belongs.
    """

    rim: tuple[int, ...]
    chord: tuple[int, ...]
    table: str

    @property
    def edges(self) -> list[tuple[int, int]]:
        """The directed edges of the rim."""
        return list(pairwise(self.rim) if self.chord else edges_round(self.rim))

    @property
    def grids(self) -> tuple[int, ...]:
        """The grid points all round the gap."""
        return (*self.rim, *self.chord[-2:0:-1])


class Gaps:
    """The `filled` gaps of a web, and the loops of other `voids` that have a bare edge."""

    def __init__(self, web: FlatWeb) -> None:
        self._web = web
        self.loops = rim_loops(edge for loop in web.loops for edge in edges_round(loop))
        perimeter = sum(self._length(edge) for loop in self.loops for edge in edges_round(loop))
        self._width = 4 * web.areas.sum() / perimeter
        self._on_lines = {grid for edge in web.shells_on if not self._plain(edge) for grid in edge}
        self.filled: list[Gap] = []
        self.voids: list[tuple[int, ...]] = []
        for loop in self.loops:
            outline = shapely.Polygon(xy(np.array([web.points[grid] for grid in loop])))
            if outline.exterior.is_ccw or outline.area > _LARGEST * web.areas.sum():
                self.filled += self._notches(loop)
            elif opening := self._opening(loop):
                self.filled.append(opening)
            elif any(self._bare(grid_pair(*edge)) for edge in edges_round(loop)):
                self.voids.append(loop)

    def _length(self, edge: tuple[int, int]) -> float:
        return abs(self._web.points[edge[1]] - self._web.points[edge[0]])

    def _bare(self, edge: tuple[int, int]) -> bool:
        return edge not in self._web.deck.bars_on and not self._web.standing_on(edge)

    def _plain(self, edge: tuple[int, int]) -> bool:
        """Tell whether an edge has nothing on it that would end a bay."""
        first, *others = (self._web.sheets[k] for k in self._web.shells_on[edge])
        return self._bare(edge) and all(map(first.runs_on_into, others))

    def _opening(self, loop: tuple[int, ...]) -> Gap | None:
        """Take a void as an opening if it lies in one bay. It may touch one straight side."""
        on_lines = [k for k, grid in enumerate(loop) if grid in self._on_lines]
        if not on_lines:
            return Gap(loop, (), "hole")
        steps = np.diff([*on_lines, on_lines[0] + len(loop)])
        start = on_lines[steps.argmax()]
        turned = (*loop[start:], *loop[: start + 1])
        rim, chord = turned[: steps.max() + 1], turned[steps.max() :][::-1]
        fits = len(rim) > 2 and len(chord) > 1 and self._straight(chord)
        return Gap(rim, chord, "hole") if fits else None

    def _straight(self, grids: tuple[int, ...]) -> bool:
        points = self._web.placed(grids)
        return bool(
            np.abs(((points - points[0]) / (points[-1] - points[0])).imag).max() < _ON_CHORD
        )

    def _notches(self, loop: tuple[int, ...]) -> Iterator[Gap]:
        """Find where the outline turns into the web, and comes back to run on in the same line."""
        points = np.array([self._web.points[grid] for grid in loop])
        leaving = np.roll(points, -1) - points
        turns = np.angle(leaving / np.roll(leaving, 1))
        taken: set[int] = set()
        for start in np.flatnonzero(turns > SLIGHT_BEND).tolist():
            for last in range(start + 2, start + len(loop) - 1):
                end = last % len(loop)
                if loop[end - 1] in self._on_lines or loop[start] in taken:
                    break
                across = points[end] - points[start]
                if not across:  # a slit between grid points that are not merged
                    continue
                bends = np.angle([across / leaving[start - 1], leaving[end] / across])
                if turns[end] > SLIGHT_BEND and np.abs(bends).max() < SLIGHT_BEND:
                    rim = tuple(loop[k % len(loop)] for k in range(start, last + 1))
                    inside = ((self._web.placed(rim[1:-1]) - points[start]) / across).imag
                    if inside.min() > 0 and abs(across) <= _WIDEST * self._width:
                        taken.update(rim[:-1])
                        yield Gap(rim, self._chord(rim[0], rim[-1]), "cutout")
                    break

    def _chord(self, first: int, last: int) -> tuple[int, ...]:
        """Follow a bar or a flange across a notch. Without one, the chord is a single edge."""
        web = self._web
        deck = web.deck
        beside = defaultdict(list)
        for start, end in deck.bars_on:
            beside[start].append(end)
            beside[end].append(start)
        ends = web.local([first, last])
        across = ends[1] - ends[0]
        chord = [first]
        reached = 0.0
        while chord[-1] != last:
            at = chord[-1]
            on_shells = (x for k in deck.shells_at.get(at, ()) for x in deck.grids[k])
            others = [x for x in on_shells if grid_pair(at, x) in deck.shells_on] + beside[at]
            offsets = web.local(others) - ends[0]
            along = offsets @ across / (across @ across)
            aside = np.linalg.norm(offsets - np.outer(along, across), axis=1)
            new = [grid == last or grid not in web.points for grid in others]
            fits = new & (along > reached) & (aside < _ON_CHORD * np.linalg.norm(across))
            if not fits.any():
                return first, last
            best = int(np.where(fits, aside, np.inf).argmin())
            chord.append(others[best])
            reached = along[best]
        return tuple(chord)
