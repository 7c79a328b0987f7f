"""A whole deck as a frame needs it: its shells as arrays, and what else touches their edges."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from pathlib import Path

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.base.graphs import pieces
from planefatigue.readers.nastran import properties
from planefatigue.readers.nastran.bulk import Bulk, corner_grids
from planefatigue.readers.nastran.cards import Card
from planefatigue.readers.nastran.case_control import CaseControl

GridPair = tuple[int, int]  # the two grid points of an edge, the lower number first

_SOLIDS = {"CTETRA": 4, "CPYRAM": 5, "CPENTA": 6, "CHEXA": 8}  # with their numbers of corners
_OWN_SIZES = {"CQUAD4": 7, "CTRIA3": 6}  # the field from which a shell has an offset or thicknesses
_LOADS = (
    *("LOAD", "FORCE", "FORCE1", "FORCE2", "MOMENT", "MOMENT1", "MOMENT2", "GRAV", "SPCD"),
    *("PLOAD", "PLOAD1", "PLOAD2", "PLOAD4", "PLOADX1", "RFORCE", "ACCEL", "ACCEL1"),
    *("RFORCE1", "RFORCE2", "ACCEL2", "PLOADE1", "SLOAD", "DAREA", "BOLTFOR"),
)
_CARDS = (
    properties.CARDS
    | dict.fromkeys(_SOLIDS, "solid")
    | dict.fromkeys(_LOADS, "load")
    | dict.fromkeys(("SPC", "SPC1"), "constraint")
    | dict.fromkeys(("CBUSH", "CELAS1", "CELAS2", "RBAR", "RBE2"), "link")
    | dict.fromkeys(("CFAST", "CWELD"), "fastener")
    | dict.fromkeys(("NSM", "NSM1", "NSML", "NSML1"), "spread mass")
    | dict.fromkeys(("CONM1", "CONM2"), "point mass")
    | dict.fromkeys(("CQUAD", "CQUAD9"), "shell of nine points")
    | {"SPCADD": "union of constraints", "RBE3": "spreader", "PARAM": "parameter"}
    | {"PBUSH": "bush property", "PELAS": "spring property"}
)


def grid_pair(first: int, second: int) -> GridPair:
    """Name the edge between two grid points."""
    return (first, second) if first < second else (second, first)


def edges_round(grids: tuple[int, ...]) -> Iterator[tuple[int, int]]:
    """Yield each grid point of a loop with the next."""
    return zip(grids, (*grids[1:], grids[0]), strict=True)


class WholeDeck:
    """The `shells` of a deck. `corners` (shell, 4, 3) are basic; a triangle repeats its last."""

    def __init__(self, path: Path) -> None:
        self.bulk = bulk = Bulk(path, _CARDS)
        numbers = dict.fromkeys(card.whole(0) for card in bulk.every("element"))
        self.shells = [bulk.card("element", number) for number in numbers]
        self.control = CaseControl(bulk.control)
        if not self.shells and (others := bulk.every("shell of nine points")):
            raise InputError(
                f"{others[0].place}: its shells are {others[0].name} elements, which are not read. "
                "A frame needs shells with corner points only."
            )
        if not self.shells:
            raise InputError(f"{path}: it has no shell elements. Name the model's main file.")
        self.numbers = np.array(list(numbers))
        self.grids = [corner_grids(card) for card in self.shells]
        self.corners = np.array(
            [
                [bulk.grid(grid, card) for grid in (*grids, grids[-1])[:4]]
                for card, grids in zip(self.shells, self.grids, strict=True)
            ]
        )
        diagonals = self.corners[:, 2:] - self.corners[:, :2]
        twice = np.cross(diagonals[:, 0], diagonals[:, 1])
        self.areas = np.linalg.norm(twice, axis=1) / 2
        if not self.areas.all():
            card = self.shells[int(self.areas.argmin())]
            raise InputError(f"{card.place}: element {card.whole(0)} has no area. Correct it.")
        self.normals = twice / (2 * self.areas[:, None])

    @cached_property
    def properties(self) -> Array:
        """The number of each shell's property."""
        return np.array([properties.property_number(card) for card in self.shells])

    @cached_property
    def shells_on(self) -> dict[GridPair, list[int]]:
        """The indices of the shells on each edge."""
        by_edge = defaultdict(list)
        for k, grids in enumerate(self.grids):
            for edge in edges_round(grids):
                by_edge[grid_pair(*edge)].append(k)
        return dict(by_edge)

    @cached_property
    def bars_on(self) -> dict[GridPair, list[Card]]:
        """The bars between each two grid points."""
        by_edge = defaultdict(list)
        for number in dict.fromkeys(card.whole(0) for card in self.bulk.every("bar")):
            card = self.bulk.card("bar", number)
            by_edge[grid_pair(*properties.bar_grids(card))].append(card)
        return dict(by_edge)

    def on_solids(self, grids: set[int]) -> set[GridPair]:
        """Find the pairs of these grid points that are corners of one solid."""
        pairs: set[GridPair] = set()
        for card in self.bulk.every("solid"):
            corners = grids.intersection(solid_grids(card))
            pairs.update(combinations(sorted(corners), 2))
        return pairs

    @cached_property
    def shells_at(self) -> dict[int, list[int]]:
        """The indices of the shells at each grid point."""
        by_grid = defaultdict(list)
        for k, grids in enumerate(self.grids):
            for grid in grids:
                by_grid[grid].append(k)
        return dict(by_grid)

    @cached_property
    def folds(self) -> tuple[Array, Array]:
        """Each pair (pair, 2) of shells that share an edge, and the angle between their planes."""
        pairs = [pair for shells in self.shells_on.values() for pair in combinations(shells, 2)]
        first, second = np.array(pairs, int).reshape(-1, 2).T
        cosines = np.abs(np.sum(self.normals[first] * self.normals[second], axis=1))
        return np.column_stack([first, second]), np.arccos(np.minimum(cosines, 1))

    def sheets(self, shells: Array, fold: float) -> list[Array]:
        """Split some shells into sheets, which end where the fold in radians is this or more."""
        pairs, angles = self.folds
        pairs = pairs[(angles < fold) & np.isin(pairs, shells).all(axis=1)]
        sheet = pieces(len(self.shells), pairs)[shells]
        order = np.argsort(sheet, kind="stable")
        return np.split(shells[order], np.flatnonzero(np.diff(sheet[order])) + 1)

    @cached_property
    def first_order(self) -> dict[int, Array]:
        """The CQUAD4 and CTRIA3 shells of each property."""
        return self._by_property([card.name in _OWN_SIZES for card in self.shells])

    @cached_property
    def alike(self) -> dict[int, Array]:
        """The first-order shells of each property that have no thickness or offset of their own."""
        plain = [
            card.name in _OWN_SIZES
            and not any(map(_is_given, card.fields[_OWN_SIZES[card.name] :]))
            for card in self.shells
        ]
        return self._by_property(plain)

    def _by_property(self, chosen: list[bool]) -> dict[int, Array]:
        numbers = np.where(chosen, self.properties, 0)
        return {x: np.flatnonzero(numbers == x) for x in np.unique(numbers[numbers > 0]).tolist()}


def _is_given(field: str) -> bool:
    """Tell whether a field holds more than a blank or a zero."""
    return bool(field.strip("0.+"))


def solid_grids(solid: Card) -> list[int]:
    """List the grid points at a solid's corners."""
    return [solid.whole(2 + k) for k in range(_SOLIDS[solid.name])]
