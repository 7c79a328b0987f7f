"""The forces that a deck's own cards put on its grid points, to be compared with an OP2 file."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.nastran.bulk import SHELLS
from planefatigue.readers.nastran.cards import Card, listed_numbers
from planefatigue.readers.nastran.deck import WholeDeck, solid_grids
from planefatigue.readers.nastran.properties import bar_grids

_OTHER_LOADS = {"TEMP", "DEFO", "LOADSET", "P2G", "CLOA", "BOLT"}  # commands that add loads
_PRESSURES = ("PLOAD2", "PLOAD4")
_LEAST_SLACK = 0.02  # of a spread load: solvers differ by this much on a warped shell
_GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
_U, _V = (x.ravel() for x in np.meshgrid(_GAUSS, _GAUSS))
# The shape functions (point, corner) of a quadrilateral, and their slopes along u and v.
_SHAPES = np.column_stack([(1 - _U) * (1 - _V), _U * (1 - _V), _U * _V, (1 - _U) * _V])
_ALONG_U = np.column_stack([_V - 1, 1 - _V, _V, -_V])
_ALONG_V = np.column_stack([_U - 1, -_U, _U, 1 - _U])


class NotWorkedOut(Exception):
    """A subcase has a kind of load that is not worked out here."""


class Pressure(NamedTuple):
    """The pressure at each corner of the shell with this index, and any direction of its own."""

    shell: int
    at_corners: Array
    direction: Array


class NodalLoads:
    """The `loads` (grid, 6) in the basic system, by the index of the grid point in `grids`.

    Solvers share a pressure out in different ways, so a force may differ by its `slack`. That is
    infinite where the load is not known. `gravity` acts on masses that are not included.
    """

    def __init__(self, count: int) -> None:
        self.loads = np.zeros((count, 6))
        self.slack = np.zeros(count)
        self.gravity = np.zeros(3)
        self.pressed: list[Pressure] = []


class AppliedLoads:
    """Works out the loads of a deck's subcases. `grids` are the numbers of all its grid points."""

    def __init__(self, deck: WholeDeck) -> None:
        self._deck = deck
        self._bulk = deck.bulk
        self.grids = np.array(deck.bulk.numbers("grid point"))
        self._shell = dict(zip(deck.numbers.tolist(), range(len(deck.numbers)), strict=True))
        self._at_points: dict[int, tuple[Any, list[Card]]] = {}
        self._corners = np.searchsorted(self.grids, [(*x, x[-1])[:4] for x in deck.grids])

    def of(self, subcase: int) -> NodalLoads | None:
        """Give the loads of a subcase, or None if they are not known."""
        nodal = self._collected(subcase)
        return nodal and self._with_pressures(nodal, nodal.pressed)

    def by_mystran(self, subcase: int) -> NodalLoads | None:
        """Give the loads of a subcase as MYSTRAN 16 applies them.

        It keeps one list of pressures, which each subcase overwrites from the start.
        """
        if not (nodal := self._collected(subcase)):
            return None
        pairs = zip(nodal.pressed, self._last_pressures, strict=False)
        return self._with_pressures(nodal, [x._replace(at_corners=last) for x, last in pairs])

    @cached_property
    def _last_pressures(self) -> list[Array]:
        last: list[Array] = []
        for nodal in filter(None, map(self._collected, self._deck.control.subcases)):
            last[: len(nodal.pressed)] = [pressure.at_corners for pressure in nodal.pressed]
        return last

    def _collected(self, subcase: int) -> NodalLoads | None:
        """Add up the loads of the solutions in a subcase. Its pressures are only listed."""
        terms = self._deck.control.terms(subcase)
        if terms is None or self._bulk.parameter("INREL", 0):
            return None
        nodal = NodalLoads(len(self.grids))
        try:
            for factor, requests in terms:
                if _OTHER_LOADS & requests.values.keys():
                    raise NotWorkedOut
                self._add_set(nodal, requests.selected("LOAD") or 0, factor, combined=False)
        except (NotWorkedOut, InputError):  # the deck may be only a part of the model
            return None
        return nodal

    def _add_set(self, nodal: NodalLoads, number: int, factor: float, combined: bool) -> None:
        if number not in self._at_points:
            self._at_points[number] = self._summed(number)
        loads, other_cards = self._at_points[number]
        nodal.loads[loads.coords] += factor * loads.data
        for card in other_cards:
            if card.name == "LOAD" and not combined:
                for k in range(2, len(card.fields), 2):
                    if card.text(k + 1):
                        share = factor * card.real(1) * card.real(k)
                        self._add_set(nodal, card.whole(k + 1), share, combined=True)
            elif card.name == "GRAV":
                direction = card.point(3) @ self._bulk.system(card.whole(1, 0), card).axes
                nodal.gravity += factor * card.real(2) * direction
            elif card.name in _PRESSURES:
                self._add_pressures(nodal, card, factor)
            elif card.name == "PLOAD1":
                nodal.slack[self._index(*bar_grids(self._bulk.card("bar", card.whole(1))))] = np.inf
            elif card.name != "SPCD":
                raise NotWorkedOut

    def _summed(self, number: int) -> tuple[Any, list[Card]]:
        """Add up the forces and moments of a set as a sparse array, and list its other cards."""
        cards = self._bulk.numbered("load", number)
        if not cards:
            raise NotWorkedOut
        loads = np.zeros((len(self.grids), 6))
        others = []
        for card in cards:
            if card.name.startswith(("FORCE", "MOMENT")):
                first = 0 if card.name.startswith("FORCE") else 3
                loads[self._index(card.whole(1)), first : first + 3] += self._vector(card)
            else:
                others.append(card)
        return scipy.sparse.coo_array(loads), others

    def _index(self, *grids: int) -> Array:
        for grid in grids:
            self._bulk.card("grid point", grid)
        return np.searchsorted(self.grids, grids)

    def _vector(self, card: Card) -> Array:
        """Give the vector of a FORCE or a MOMENT card of any of the three kinds."""
        bulk = self._bulk
        if card.name[-1] not in "12":
            axes = bulk.system(card.whole(2, 0), card).directions(bulk.grid(card.whole(1), card))
            return np.asarray(card.real(3) * card.point(4) @ axes)
        ends = [bulk.grid(card.whole(3 + k), card) for k in range(2 * int(card.name[-1]))]
        way = ends[1] - ends[0]
        way = way if len(ends) == 2 else np.cross(way, ends[3] - ends[2])
        return np.asarray(card.real(2) * way / np.linalg.norm(way))

    def _add_pressures(self, nodal: NodalLoads, card: Card, factor: float) -> None:
        direction = np.zeros(3)
        if card.name == "PLOAD2":
            numbers, pressures = card.fields[2:], [card.real(1)] * 4
        else:
            numbers = (card.text(1), *(card.fields[6:8] if card.text(6) == "THRU" else ()))
            pressures = [card.real(k if card.text(k) else 2) for k in range(2, 6)]
            system = self._bulk.system(card.whole(8, 0), card)
            direction = card.point(9) @ system.axes
            if card.text(12) == "LINE" or (direction.any() and system.kind != "R"):
                raise NotWorkedOut
        shells = [self._shell[number] for number in sorted(listed_numbers(numbers, self._shell))]
        if not shells:
            nodal.slack[self._index(*solid_grids(self._bulk.card("solid", card.whole(1))))] = np.inf
        if any(SHELLS[self._deck.shells[k].name].midsides for k in shells):
            raise NotWorkedOut
        nodal.pressed += [Pressure(k, factor * np.array(pressures), direction) for k in shells]

    def _with_pressures(self, nodal: NodalLoads, pressed: list[Pressure]) -> NodalLoads:
        """Share some pressures out among their shells' corners."""
        if not pressed:
            return nodal
        shells, pressures, directions = map(np.array, zip(*pressed, strict=True))
        nodes = self._corners[shells]
        is_triangle = nodes[:, 2] == nodes[:, 3]
        pressures[is_triangle, 3] = pressures[is_triangle, 2]
        corners = self._deck.corners[shells]
        areas = np.cross(_ALONG_U @ corners, _ALONG_V @ corners) / len(_SHAPES)
        own = np.flatnonzero(directions.any(axis=1))
        ways = directions[own] / np.linalg.norm(directions[own], axis=1, keepdims=True)
        areas[own] = np.linalg.norm(areas[own], axis=2, keepdims=True) * ways[:, None]
        forces = _SHAPES.T @ ((pressures @ _SHAPES.T)[..., None] * areas)
        unequal = np.linalg.norm(forces - forces.mean(axis=1, keepdims=True), axis=2)
        unequal[is_triangle] = np.ptp(pressures[is_triangle], axis=1, keepdims=True) / 12
        unequal[is_triangle] *= self._deck.areas[shells[is_triangle], None]
        np.add.at(nodal.loads[:, :3], nodes, forces)
        np.add.at(nodal.slack, nodes, unequal + _LEAST_SLACK * np.linalg.norm(forces, axis=2))
        return nodal

    @cached_property
    def masses(self) -> Array:
        """The mass at each grid point that has only plain metal shells, and else NaN."""
        deck, bulk = self._deck, self._bulk
        per_area = np.full(len(deck.shells), np.nan)
        for number, shells in () if bulk.every("spread mass") else deck.alike.items():
            for card in bulk.numbered("shell property", number)[:1]:
                materials = bulk.numbered(
                    "material", card.whole(1, 0) if card.name == "PSHELL" else 0
                )
                if materials and materials[0].name == "MAT1":
                    per_area[shells] = materials[0].real(4) * card.real(2) + card.real(7)
        counts = np.array([len(grids) for grids in deck.grids])
        shares = (np.arange(4) < counts[:, None]) * (per_area * deck.areas / counts)[:, None]
        masses = np.bincount(self._corners.ravel(), shares.ravel(), len(self.grids))
        others = [grid for pair in deck.bars_on for grid in pair]
        others += [grid for card in bulk.every("solid") for grid in solid_grids(card)]
        others += [card.whole(1) for card in bulk.every("point mass")]
        masses[np.isin(self.grids, others) | (masses == 0)] = np.nan
        return np.asarray(masses * bulk.parameter("WTMASS", 1))
