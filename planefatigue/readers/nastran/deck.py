"""A whole deck as a frame needs it: its shells as arrays, and what else touches their edges."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from pathlib import Path

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.nastran import properties
from planefatigue.readers.nastran.bulk import Bulk, corner_grids
from planefatigue.readers.nastran.cards import Card

GridPair = tuple[int, int]  # the two grid points of an edge, the lower number first

_SOLIDS = {"CTETRA": 4, "CPYRAM": 5, "CPENTA": 6, "CHEXA": 8}  # with their numbers of corners
# The cards that hold single grid points, with the fields that name those.
_HOLDERS = {
    "CBUSH": slice(2, 4),
    "CELAS1": slice(2, 5, 2),
    "CELAS2": slice(2, 5, 2),
    "RBAR": slice(1, 3),
    "RBE2": slice(3, None),
    "SPC": slice(1, 5, 3),
    "SPC1": slice(2, None),
}
_CARDS = properties.CARDS | dict.fromkeys(_SOLIDS, "solid") | dict.fromkeys(_HOLDERS, "holder")
_CARDS |= dict.fromkeys(("CFAST", "CWELD"), "fastener") | {"SPCADD": "union of constraints"}
_NEARLY_ALL = 0.95
_HEATED = re.compile(r"\s*TEMP[A-Z]*\s*(\((LOAD|BOTH)\))?\s*=", re.IGNORECASE)
_SUBCASE = re.compile(r"\s*SUBC(?:ASE|OM)?\s*=?\s*(\d{1,9})")
_CONSTRAINTS = re.compile(r"\s*SPC\s*=\s*(\d{1,9})", re.IGNORECASE)
_LABEL = re.compile(r"\s*LABEL?\s*=(.*)")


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
            corners = grids.intersection(card.whole(2 + k) for k in range(_SOLIDS[card.name]))
            pairs.update(combinations(sorted(corners), 2))
        return pairs

    def held(self, grids: set[int], normal: Array) -> set[int]:
        """Find those of these grid points that a fastener or a support holds along `normal`.

        A support counts if every subcase has it. Supports on nearly all of the points only keep
        a plane model in its plane, and hold nothing.
        """
        linked = set()
        by_set: dict[int, set[int]] = defaultdict(set)
        supported = {grid for grid in grids if self._stops(self._own_fixings(grid), grid, normal)}
        for card in self.bulk.every("holder"):
            for grid in _named_grids(card, grids):
                if not card.name.startswith("SPC"):
                    linked.add(grid)
                elif self._stops(_fixings(card, grid), grid, normal):
                    by_set[card.whole(0)].add(grid)
        in_subcases = (set().union(*(by_set[x] for x in sets)) for sets in self._constraint_sets)
        supported |= set.intersection(*in_subcases)
        return linked if len(supported) > _NEARLY_ALL * len(grids) else linked | supported

    @cached_property
    def _constraint_sets(self) -> list[set[int]]:
        """The numbers of the SPC sets that each subcase selects."""
        selected = [0]  # above the subcases, and then in each
        for line in self.bulk.control:
            if _SUBCASE.match(line):
                selected.append(selected[0])
            elif found := _CONSTRAINTS.match(line):
                selected[-1] = int(found[1])
        unions: dict[int, set[int]] = defaultdict(set)
        for card in self.bulk.every("union of constraints"):
            unions[card.whole(0)] |= {int(text) for text in card.fields[1:] if text.isdecimal()}
        return [unions.get(number, {number}) for number in set(selected[1:] or selected)]

    def _own_fixings(self, grid: int) -> str:
        """Give the components that the PS field of a grid point fixes."""
        return self.bulk.completed(self.bulk.card("grid point", grid), "GRDSET").text(6)

    def _stops(self, components: str, grid: int, normal: Array) -> bool:
        """Tell whether these fixed components stop a grid point from moving along `normal`."""
        fixed = [axis in components for axis in "123"]
        if not any(fixed):
            return False
        return bool(np.linalg.norm((self.bulk.grid_directions(grid) @ normal)[fixed]) > 0.9)

    @cached_property
    def labels(self) -> dict[int, str]:
        """The label of each subcase of the case control. It is empty where there is none."""
        labels: dict[int, str] = {}
        for line in self.bulk.control:
            if subcase := _SUBCASE.match(line):
                labels[int(subcase[1])] = ""
            elif labels and (label := _LABEL.match(line)):
                labels[next(reversed(labels))] = " ".join(label[1].split())
        return labels

    def is_heated(self, subcase: int) -> bool:
        """Tell whether a subcase has a temperature load: its own, or one above all subcases."""
        current = None
        for line in self.bulk.control:
            if start := _SUBCASE.match(line):
                current = int(start[1])
            elif _HEATED.match(line) and current in (None, subcase):
                return True
        return False

    def fastens(self, grids: set[int]) -> bool:
        """Tell whether a spring or a link joins one of these grid points, or a CFAST could."""
        links = (card for card in self.bulk.every("holder") if not card.name.startswith("SPC"))
        joined = any(_named_grids(card, grids) for card in links)
        return joined or any(True for _ in self.bulk.every("fastener"))


def _fixings(constraint: Card, grid: int) -> str:
    """Give the components that an SPC or SPC1 card fixes at one of its grid points."""
    fields = constraint.fields
    return fields[1 if constraint.name == "SPC1" else 2 if fields[1] == str(grid) else 5]


def _named_grids(holder: Card, grids: set[int]) -> set[int]:
    """Find those of these grid points that a card of `_HOLDERS` names."""
    texts = [text for text in holder.fields[_HOLDERS[holder.name]] if text]
    named = {int(text) for text in texts if text.isdecimal()}
    if "THRU" in texts and named:
        named = {grid for grid in grids if min(named) <= grid <= max(named)}
    if holder.name == "RBE2":
        named.add(holder.whole(1))
    return named & grids
