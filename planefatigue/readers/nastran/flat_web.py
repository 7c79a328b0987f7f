"""The shells of one flat web, in the frame's own axes and in mm."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError, listed
from planefatigue.readers.nastran.bulk import SHELLS
from planefatigue.readers.nastran.deck import WholeDeck, edges_round, grid_pair
from planefatigue.readers.nastran.properties import Sheet, sheet_of

FLAT = 0.01  # of an element's size: a corner that is further from the plane is off it
NEARLY_PARALLEL = np.cos(np.radians(15))  # a shell within this of the plane does not support it


class Plane(NamedTuple):
    """A frame's `origin` and its unit `axes`, as rows, in the basic system and the deck's unit."""

    origin: Array
    axes: Array

    def holds(self, deck: WholeDeck) -> Array:
        """Mark the shells that lie in the plane."""
        heights = np.abs((deck.corners - self.origin) @ self.axes[2]).max(axis=1)
        return np.asarray(heights <= FLAT * np.sqrt(deck.areas))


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
    flat = plane.holds(deck)
    parallel = np.abs(deck.normals @ plane.axes[2]) > NEARLY_PARALLEL
    chosen = np.flatnonzero(named & flat)
    if not len(chosen):
        raise InputError(
            "no shell of the deck lies in the plane of origin, x_axis and y_axis. Run "
            "`planefatigue webs` on the deck: it lists the flat webs, and writes their axes."
        )
    sides = (grid_pair(*edge) for k in chosen for edge in edges_round(deck.grids[k]))
    beside = [other for side in sides for other in deck.shells_on[side] if parallel[other]]
    if off := [k for k in (np.flatnonzero(named) if elements else beside) if (named[k] > flat[k])]:
        card = deck.shells[off[0]]
        raise InputError(
            f"{card.place}: element {card.whole(0)} is part of the web, but leaves its plane. A "
            "warped or kinked web cannot be analysed. Check the axes, or choose the flat part "
            "with elements."
        )
    return chosen


class FlatWeb:
    """Some shells of a deck. `loops` has each one's grid points, counter-clockwise.

    `points` gives each grid point's place. `sheets` are in the deck's units, of `length` mm.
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
        grids = sorted({grid for loop in self.loops for grid in loop})
        local = (np.array([deck.bulk.grid(grid) for grid in grids]) - plane.origin) @ plane.axes.T
        places = length * (local[:, 0] + 1j * local[:, 1])
        self.points: dict[int, complex] = dict(zip(grids, places.tolist(), strict=True))
        self.corners = np.array([[self.points[g] for g in (*x, x[-1])[:4]] for x in self.loops])
        self.areas = deck.areas[shells] * length**2
        self._check_single_layer()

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
