"""What holds the grid points of a web normal to its plane.

A constraint holds a point if every subcase has it. A spring or a rigid element holds one if it is
stiff in that direction, and leads to the ground or to structure that stands across the web.
"""

from collections import defaultdict
from functools import cached_property
from itertools import pairwise

import numpy as np

from planefatigue.base.graphs import pieces
from planefatigue.model.frames.layout import Holder
from planefatigue.readers.nastran.cards import Card
from planefatigue.readers.nastran.constraints import fixed_components
from planefatigue.readers.nastran.deck import GridPair, solid_grids
from planefatigue.readers.nastran.flat_web import NEARLY_PARALLEL, FlatWeb
from planefatigue.readers.nastran.links import GROUND, covers, joined_grids, links_of

_NEARLY_ALL = 0.95
# An edge on springs of k per unit length lowers the buckling load of a plate of width b by the
# share 70 D / (k b³). A stiff spring keeps that below 1%, at a width of `_NARROW` thicknesses.
_STIFF = 7000
_NARROW = 50
_CLIP = 2  # rows of shells: a flat leg this near to a fold is held by it


class Holders:
    """The points of a web and of its flanges, its `own`, that are held normal to the web.

    `by_kind` has those that the ground holds, and those that are fastened to other structure.
    `constrained` also has any that only keep a plane model in its plane. `soft` are the springs
    that are too soft to hold anything.
    """

    def __init__(self, web: FlatWeb, own: set[int]) -> None:
        self._web = web
        self._deck = web.deck
        self._normal = web.plane.axes[2]
        self._own = own
        self._cards_at: dict[int, list[Card]] = defaultdict(list)
        for card in self._deck.bulk.every("link"):
            for grid in joined_grids(card):
                self._cards_at[grid].append(card)
        self.soft: set[int] = set()
        self._ends: dict[int, set[int]] = {}  # the far ends of the stiff links at each point
        self._follow_links()
        reached = set().union(*self._ends.values())
        constrained = self._constrained((own | reached) - {GROUND}) | {GROUND}
        grounded = {grid for grid, ends in self._ends.items() if (ends & constrained) - own}
        self.constrained = fixed = (own & constrained) | grounded
        # Supports on nearly all points only keep a plane model in its plane.
        if len(fixed.intersection(web.points)) > _NEARLY_ALL * len(web.points):
            fixed = set()
        anchors = {grid for grid in reached - own - {GROUND} if self._is_anchor(grid)}
        fastened = {grid for grid, ends in self._ends.items() if ends & anchors}
        self.by_kind: dict[Holder, set[int]] = {"fasteners": fastened, "constraints": fixed}

    def _constrained(self, grids: set[int]) -> set[int]:
        """Find those of some points that every subcase fixes normal to the web."""
        bulk = self._deck.bulk
        grids = {grid for grid in grids if bulk.numbered("grid point", grid)}
        for number in {requests.selected("SPC") for requests in self._deck.control.every}:
            fixed = fixed_components(self._deck, number, grids)
            grids = {grid for grid in fixed if covers(bulk, grid, fixed[grid], self._normal)}
        return grids

    def _least_stiffness(self) -> float:
        """Give the stiffness of a spring that holds the web, with one at each grid point."""
        sheet = max(self._web.sheets, key=lambda sheet: sheet.thickness)
        spacing = np.sqrt(np.median(self._web.areas)) / self._web.length
        rigidity = sheet.E * sheet.thickness**3 / (12 * (1 - sheet.nu**2))
        return float(_STIFF * spacing * rigidity / max(_NARROW * sheet.thickness, spacing) ** 3)

    def _follow_links(self) -> None:
        """Follow the stiff links from each point, on through any points that are on no shell."""
        least = self._least_stiffness()
        bulk = self._deck.bulk
        beside: dict[int, set[int]] = defaultdict(set)
        read = set()
        for start in self._own.intersection(self._cards_at):
            reached = [start]
            for grid in reached:
                if grid != start and (grid == GROUND or grid in self._deck.shells_at):
                    continue
                for card in (card for card in self._cards_at[grid] if id(card) not in read):
                    read.add(id(card))
                    for link in links_of(bulk, card, self._normal):
                        if link.stiffness >= least:
                            beside[link.grids[0]].add(link.grids[1])
                            beside[link.grids[1]].add(link.grids[0])
                        elif card.name[0] == "C":
                            self.soft.add(link.element)
                reached += beside[grid].difference(reached)
            self._ends[start] = set(reached[1:])

    def _is_anchor(self, grid: int) -> bool:
        """Tell whether a point of other structure is stiff normal to the web, and is held."""
        return (grid in self._across or self._near_a_fold(grid)) and grid in self._attached

    @cached_property
    def _across(self) -> set[int]:
        """The points of solids, and of bars that leave the web's plane steeply."""
        bulk = self._deck.bulk
        grids = {grid for card in bulk.every("solid") for grid in solid_grids(card)}
        for pair, (card, *_) in self._deck.bars_on.items():
            way = bulk.grid(pair[1], card) - bulk.grid(pair[0], card)
            grids.update(pair if abs(way @ self._normal) > np.linalg.norm(way) / 2 else ())
        return grids

    def _near_a_fold(self, grid: int) -> bool:
        """Tell whether a point is on a shell that stands across the web, or is close to one."""
        deck = self._deck
        grids = {grid}
        for _ in range(_CLIP + 1):
            shells = [k for x in grids for k in deck.shells_at.get(x, ())]
            if (np.abs(deck.normals[shells] @ self._normal) < NEARLY_PARALLEL).any():
                return True
            grids = {x for k in shells for x in deck.grids[k]} - self._own
        return False

    @cached_property
    def _attached(self) -> set[int]:
        """The points of other structure that is held by more than the web.

        A stiffener that is riveted on has no such point, since it moves with the web.
        """
        deck = self._deck
        loops = [*deck.grids, *deck.bars_on, *map(solid_grids, deck.bulk.every("solid"))]
        joined = [pair for loop in loops for pair in pairwise(loop)]
        grids, pairs = np.unique(joined, return_inverse=True)
        piece = dict(zip(grids.tolist(), pieces(len(grids), pairs).tolist(), strict=True))
        held = {piece[grid] for grid in self._own | self._constrained(set(piece) - self._own)}
        for card in deck.bulk.every("link"):
            if self._own.isdisjoint(ends := joined_grids(card)):
                held.update(piece[grid] for grid in ends if grid in piece)
        return {grid for grid, number in piece.items() if number in held}

    def runs_along(self, edge: GridPair) -> bool:
        """Tell whether the structure that both ends of an edge are fastened to runs along it."""
        deck = self._deck
        way = np.subtract(*(deck.bulk.grid(grid) for grid in edge))
        ends = set().union(*(self._ends.get(grid, ()) for grid in edge)) - self._own
        shells = [k for grid in ends for k in deck.shells_at.get(grid, ())]
        return bool(shells) and np.abs(deck.normals[shells] @ way).max() < np.linalg.norm(way) / 2
