"""The shells of one flat web, in the frame's own axes and in mm.

A web that is slightly kinked or twisted is projected onto its plane. Up to `MOST_TILT`, that
shortens lengths and forces by less than 0.4%.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError, listed
from planefatigue.readers.nastran.bulk import SHELLS
from planefatigue.readers.nastran.deck import GridPair, WholeDeck, edges_round, grid_pair
from planefatigue.readers.nastran.properties import Sheet, sheet_of

FLAT = 0.01  # of an element's size: a corner that is further from the plane is off it
MOST_TILT = np.radians(5)  # between a shell of a web and the web's plane
FOLD = np.radians(15)  # a shell at a smaller angle to a web does not support it
NEARLY_PARALLEL = np.cos(FOLD)


class Plane(NamedTuple):
    """A frame's `origin` and its unit `axes`, as rows, in the basic system and the deck's unit."""

    origin: Array
    axes: Array

    def tilts(self, deck: WholeDeck, shells: Array) -> Array:
        """Give the angle between each of some shells and the plane, in radians."""
        return np.asarray(np.arccos(np.minimum(np.abs(deck.normals[shells] @ self.axes[2]), 1)))

    def holds(self, deck: WholeDeck, shells: Array) -> Array:
        """Find those of some shells that lie in the plane, with those that run on from them.

        If none lies in it, they are the sheets that meet it at a slight angle.
        """
        heights = (deck.corners - self.origin) @ self.axes[2]
        slack = FLAT * np.sqrt(deck.areas)
        flat = np.abs(heights).max(axis=1) <= slack
        sheets = deck.sheets(shells[self.tilts(deck, shells) <= MOST_TILT], FOLD)
        chosen = [sheet for sheet in sheets if flat[sheet].any()]
        above, below = heights.max(axis=1) > -slack, heights.min(axis=1) < slack
        chosen = chosen or [sheet for sheet in sheets if above[sheet].any() and below[sheet].any()]
        return np.sort(np.concatenate([shells[:0], *chosen]))


def running_on(deck: WholeDeck, shells: Array) -> Array:
    """Find the other shells that continue some shells with no fold."""
    pairs, folds = deck.folds
    return np.setdiff1d(pairs[(folds < FOLD) & np.isin(pairs, shells).any(axis=1)], shells)


def chosen_shells(
    deck: WholeDeck, plane: Plane, properties: Collection[int], elements: Collection[int]
) -> Array:
    """Give the indices of a web's shells. Refuse a web that leaves its plane."""
    named = np.ones(len(deck.shells), bool)
    for key, given, in_deck in (
        ("properties", properties, deck.properties),
        ("elements", elements, deck.numbers),
    ):
        if unknown := sorted(set(given).difference(in_deck.tolist())):
            raise InputError(f"{key}: no shell of the deck has {listed(unknown)}. Remove it.")
        if given:
            named &= np.isin(in_deck, list(given))
    chosen = plane.holds(deck, np.flatnonzero(named))
    if not len(chosen):
        raise InputError(
            "no shell of the deck lies in the plane of origin, x_axis and y_axis. Run "
            "`planefatigue webs` on the deck: it lists the flat webs, and writes their axes."
        )
    beside = running_on(deck, chosen)
    for k in np.setdiff1d(np.flatnonzero(named) if elements else beside[named[beside]], chosen):
        card = deck.shells[k]
        raise InputError(
            f"{card.place}: element {card.whole(0)} is part of the web, but leaves its plane, at "
            f"{np.degrees(plane.tilts(deck, k[None])[0]):.1f}°. A web may be up to "
            f"{np.degrees(MOST_TILT):g}° from its plane. Check the axes, or run `planefatigue "
            "webs`, which lists its flat parts."
        )
    return chosen


class FlatWeb:
    """Some shells of a deck. `loops` has each one's grid points, counter-clockwise.

    `points` gives each grid point's place. `sheets` are in the deck's units, of `length` mm.
    `shells_on` has the indices of the shells on each edge.
    """

    def __init__(self, deck: WholeDeck, plane: Plane, shells: Array, length: float) -> None:
        self.deck = deck
        self.plane = plane
        self.shells = shells
        self.length = length
        self.numbers = deck.numbers[shells]
        self.cards = [deck.shells[k] for k in shells]
        for card in self.cards:
            layout = SHELLS[card.name]
            if any(card.whole(2 + layout.corners + k, 0) for k in range(layout.midsides)):
                raise InputError(
                    f"{card.place}: element {card.whole(0)} is a {card.name} with grid points at "
                    "the middles of its sides. A frame needs shells with corner points only."
                )
        self.sheets: list[Sheet] = [sheet_of(deck.bulk, card) for card in self.cards]
        upward = deck.normals[shells] @ plane.axes[2] > 0
        self.loops = [
            deck.grids[k] if up else deck.grids[k][::-1]
            for k, up in zip(shells, upward, strict=True)
        ]
        self.shells_on: dict[GridPair, list[int]] = {}
        for k, loop in enumerate(self.loops):
            for edge in edges_round(loop):
                self.shells_on.setdefault(grid_pair(*edge), []).append(k)
        self.points: dict[int, complex] = {}
        self.add_points(sorted({grid for loop in self.loops for grid in loop}))
        self.corners = np.array([[self.points[g] for g in (*x, x[-1])[:4]] for x in self.loops])
        self.areas = deck.areas[shells] * length**2
        self.thickest = length * max(sheet.thickness for sheet in self.sheets)
        cloud = shapely.multipoints(xy(self.corners.ravel()))
        self.extent = 2 * shapely.minimum_bounding_radius(cloud)
        self._check_single_layer()

    def local(self, grids: Iterable[int]) -> Array:
        """Give the coordinates (grid, 3) of any of the deck's grid points, in the frame's axes."""
        basic = np.array([self.deck.bulk.grid(grid) for grid in grids])
        return np.asarray(self.length * (basic - self.plane.origin) @ self.plane.axes.T)

    def placed(self, grids: Iterable[int]) -> Array:
        """Give the place in plan of any of the deck's grid points."""
        return np.asarray(self.local(grids) @ [1, 1j, 0])

    def add_points(self, grids: Collection[int]) -> None:
        """Count some grid points among the web's `points`."""
        self.points.update(zip(grids, self.placed(grids).tolist(), strict=True))

    def standing_on(self, edge: GridPair) -> list[int]:
        """List the deck's shells that stand on an edge, across the web's plane."""
        shells = self.deck.shells_on.get(edge, ())
        return [
            k for k in shells if abs(self.deck.normals[k] @ self.plane.axes[2]) < NEARLY_PARALLEL
        ]

    def _check_single_layer(self) -> None:
        polygons = shapely.make_valid(shapely.polygons(xy(self.corners)))
        inner = shapely.point_on_surface(polygons)
        first, second = shapely.STRtree(polygons).query(inner, "within")
        if (doubled := first != second).any():
            element, other = self.numbers[[first[doubled][0], second[doubled][0]]]
            raise InputError(
                f"{self.deck.bulk.path}: elements {element} and {other} lie on top of each other, "
                "as a doubler does. Choose one layer with properties or elements."
            )


def rim_loops(edges: Iterable[tuple[int, int]]) -> list[tuple[int, ...]]:
    """Join the directed edges of some shells into the loops round them.

    The outline runs counter-clockwise, and a loop round a void runs clockwise.
    """
    every = set(edges)
    following: dict[int, list[int]] = {}
    for start, end in sorted(every):
        if (end, start) not in every:
            following.setdefault(start, []).append(end)
    loops = []
    for first, ends in following.items():
        while ends:
            loop = [first]
            while following.get(loop[-1]) and (grid := following[loop[-1]].pop()) != first:
                loop.append(grid)
            loops.append(tuple(loop))
    return loops
