"""What lies on each edge of a web's shells: bars, flanges, and whatever holds it."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from planefatigue.model.frames.layout import Holder
from planefatigue.model.geometry.framing import strip_area
from planefatigue.readers.nastran.bars import EdgeBar, bar_of
from planefatigue.readers.nastran.deck import GridPair, grid_pair
from planefatigue.readers.nastran.flanges import flange_on, held_flanges
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.gaps import Gaps
from planefatigue.readers.nastran.holders import Holders

_SLIGHT = 3  # times the web's thickness squared: a square of less area does not make a bay
_DUMMY = 0.03  # the same, for a bar that is only there to read a strain
_DUMMY_MODULUS = 0.01  # of the web's: no metal or laminate is so soft
_PITCH = 30  # thicknesses: fasteners at a smaller pitch hold the edge between them


class WebEdges:
    """The edges of a web whose gaps are filled, with the `shells_on` each and the `bars` on each.

    `points` also has the grid points on the chords of the gaps. `held` says what keeps an edge from
    deflecting. An edge is `supported` if it is held or `stiffened`. `unread_bars` have no area that
    could be read, and `dummy_bars` next to no stiffness. `attached` has the properties of the
    shells that stand on the web and are no flanges.
    """

    def __init__(self, web: FlatWeb) -> None:
        self._web = web
        self.gaps = Gaps(web)
        self.shells_on = {edge: list(shells) for edge, shells in web.shells_on.items()}
        for gap in self.gaps.filled:
            host, *_ = (self.shells_on.pop(grid_pair(*edge))[0] for edge in gap.edges)
            for edge in pairwise(gap.chord):
                self.shells_on.setdefault(grid_pair(*edge), []).append(host)
            web.add_points(gap.grids)
        self.attached: set[int] = set()
        self.unread_bars: list[int] = []
        self.dummy_bars: list[int] = []
        self.bars: dict[GridPair, list[EdgeBar]] = defaultdict(list)
        self._read_bars()
        self.held: dict[GridPair, Holder] = {}
        flanges = self._read_standing()
        in_flanges = (grid for x in flanges.values() for rung in x.rungs for grid in rung.sides[1])
        self.holders = Holders(web, {*web.points, *in_flanges})
        for holder, grids in self.holders.by_kind.items():
            edges = self._between(holder, grids) | held_flanges(flanges, grids)
            self.held = dict.fromkeys(edges, holder) | self.held
        self.stiffened = {
            edge for edge in self.bars if self._as_stiff_as(_SLIGHT, edge, *self.bars[edge])
        }
        self.supported = self.held.keys() | self.stiffened

    def _read_bars(self) -> None:
        """Read the bars on each edge that has any. Note those that are left out."""
        web = self._web
        for edge, shells in self.shells_on.items():
            for card in web.deck.bars_on.get(edge, ()):
                if not (bar := bar_of(web, card)):
                    self.unread_bars.append(card.whole(0))
                elif bar.E < _DUMMY_MODULUS * web.sheets[shells[0]].E:
                    self.dummy_bars.append(bar.element)
                elif self._as_stiff_as(_DUMMY, edge, bar):
                    self.bars[edge].append(bar)
                else:
                    self.dummy_bars.append(bar.element)

    def _as_stiff_as(self, size: float, edge: GridPair, *bars: EdgeBar) -> bool:
        """Tell whether some bars match a square of `size` times the web's thickness squared."""
        web = self._web
        thickness = web.length * max(web.sheets[k].thickness for k in self.shells_on[edge])
        least = size * thickness**2 * (1 - 1e-9)
        inertia = sum(bar.section.inertia_with(strip_area(thickness, 2)) for bar in bars)
        return sum(bar.area for bar in bars) >= least or inertia >= least**2 / 12

    def _read_standing(self) -> dict[GridPair, EdgeBar]:
        """Take the shells and solids on the edges as flanges, or else as structure that holds."""
        web = self._web
        solid = web.deck.on_solids(set(web.points))
        flanges = {}
        for edge in self.shells_on:
            standing = web.standing_on(edge)
            if flange := flange_on(web, edge, standing):
                flanges[edge] = flange
                self.bars[edge].append(flange)
                standing = []
            self.attached.update(web.deck.properties[standing].tolist())
            if standing or edge in solid:
                self.held[edge] = "other structure"
        return flanges

    def _between(self, holder: Holder, grids: set[int]) -> set[GridPair]:
        """Find the edges that a row of held grid points holds.

        A patch of shells that are held all over has no such row. Only on the outline can fasteners
        show that it has one, by the structure that they lead to.
        """
        web = self._web
        on_outline = {grid for loop in self.gaps.loops for grid in loop}
        in_patch = [
            grids.issuperset(loop) and (len(loop) == 4 or not on_outline.issuperset(loop))
            for loop in web.loops
        ]
        edges = set()
        for edge, shells in web.shells_on.items():
            if (
                grids.issuperset(edge)
                and not any(in_patch[k] for k in shells)
                or grids.issuperset(edge)
                and len(shells) == 1
                and self.holders.runs_along(edge)
            ):
                edges.add(edge)
        for loop in self.gaps.loops if holder == "fasteners" else ():
            edges |= self._between_fasteners(loop, grids)
        return edges & self.shells_on.keys()

    def _between_fasteners(self, loop: tuple[int, ...], grids: set[int]) -> set[GridPair]:
        """Find the stretches of an outline whose mesh is finer than a close row of fasteners."""
        web = self._web
        stops = [k for k, grid in enumerate(loop) if grid in grids]
        edges: set[GridPair] = set()
        for start, end in pairwise([*stops, *(k + len(loop) for k in stops[:1])]):
            run = (loop * 2)[start : end + 1]
            sides = [grid_pair(*edge) for edge in pairwise(run)]
            thickness = web.length * web.sheets[web.shells_on[sides[0]][0]].thickness
            if len(sides) > 1 and np.abs(np.diff(web.placed(run))).sum() <= _PITCH * thickness:
                edges.update(sides)
        return edges
