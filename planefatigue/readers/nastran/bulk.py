"""The grid points, shell elements and coordinate systems of Nastran bulk data."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.nastran.cards import Card, read_cards


class _ShellLayout(NamedTuple):
    corners: int
    midsides: int
    material: int | None  # the index of the field THETA or MCID


SHELLS = {
    "CQUAD4": _ShellLayout(4, 0, 6),
    "CQUADR": _ShellLayout(4, 0, 6),
    "CQUAD8": _ShellLayout(4, 4, 14),
    "CTRIA3": _ShellLayout(3, 0, 5),
    "CTRIAR": _ShellLayout(3, 0, 5),
    "CTRIA6": _ShellLayout(3, 3, 8),
    "CSHEAR": _ShellLayout(4, 0, None),
}
_SYSTEMS = ("CORD1R", "CORD1C", "CORD1S", "CORD2R", "CORD2C", "CORD2S")
_KINDS = {"GRID": "grid point", "GRDSET": "GRDSET"} | dict.fromkeys(SHELLS, "element")
_KINDS |= dict.fromkeys(_SYSTEMS, "coordinate system")
DEFAULTS = ("GRDSET", "BAROR", "BEAMOR")  # the cards that fill the blank fields of others
_UNNUMBERED = (*DEFAULTS, "PARAM")
_OUTPUT = 5  # the field CD of a GRID card
_DEEPEST = 50  # levels of coordinate systems that refer to others


class CoordinateSystem(NamedTuple):
    """A coordinate system in the basic one. Its `kind` is R, C or S, as in its card's name."""

    kind: str
    origin: Array
    axes: Array

    def to_basic(self, point: Array) -> Array:
        """Convert a point from this system, whose angles are in degrees, to the basic one."""
        radius = point[0]
        theta, phi = np.radians(point[1:])
        if self.kind == "C":
            point = np.array([radius * np.cos(theta), radius * np.sin(theta), point[2]])
        elif self.kind == "S":
            across = radius * np.sin(theta)
            point = np.array([across * np.cos(phi), across * np.sin(phi), radius * np.cos(theta)])
        return self.origin + point @ self.axes

    def directions(self, point: Array) -> Array:
        """Return this system's three unit directions, as rows, at a point of the basic system."""
        x, y, z = self.axes @ (point - self.origin)
        if self.kind == "R":
            return self.axes
        around = np.arctan2(y, x)
        outward = np.array([np.cos(around), np.sin(around), 0])
        tangent = np.array([-np.sin(around), np.cos(around), 0])
        if self.kind == "C":
            return np.array([outward, tangent, [0, 0, 1]]) @ self.axes
        down = np.arctan2(np.hypot(x, y), z)
        radial = np.sin(down) * outward + [0, 0, np.cos(down)]
        return np.array([radial, np.cross(tangent, radial), tangent]) @ self.axes

    def first_direction(self, point: Array) -> Array:
        """Return a vector along x, or along the radius, at a point of the basic system."""
        if self.kind == "R":
            return np.array(self.axes[0])
        radial = point - self.origin
        if self.kind == "C":
            radial = radial - (radial @ self.axes[2]) * self.axes[2]
        return radial


class Shell(NamedTuple):
    """An element in the basic system. `material` is its THETA, or the direction of its MCID.

    `midsides` has a point for each side: its grid point if it has one, or else its middle.
    """

    kind: str
    corners: Array
    midsides: Array
    material: float | Array


class Bulk:
    """The model in a file, and in those that it includes. A card is decoded when asked for.

    `more` names further cards to read, each with the kind of thing that it defines. `mend` ends the
    message about a card that is missing or repeated.
    """

    def __init__(self, path: Path, more: Mapping[str, str] | None = None, mend: str = "") -> None:
        self._kinds = _KINDS | dict(more or {})
        deck = read_cards(path, self._kinds)
        self.files = deck.files
        self.control = deck.control
        self.path = path
        self._parts = deck.parts
        self._mend = mend
        self._systems = {0: CoordinateSystem("R", np.zeros(3), np.eye(3))}
        self._grids: dict[int, Array] = {}
        self._unfinished: list[int] = []  # the systems that are being worked out
        self._cards: dict[str, dict[int, list[Card]]] = defaultdict(dict)
        for card in deck.cards:
            for part in _definitions(card):
                number = 0 if part.name in _UNNUMBERED else part.whole(0)
                self._cards[self._kinds[part.name]].setdefault(number, []).append(part)

    def numbers(self, kind: str) -> list[int]:
        """List the numbers that the cards of one kind have, in rising order."""
        return sorted(self._cards[kind])

    def every(self, kind: str) -> list[Card]:
        """List all the cards of one kind, by rising number."""
        return [card for number in self.numbers(kind) for card in self._cards[kind][number]]

    def numbered(self, kind: str, number: int) -> list[Card]:
        """List the cards of one kind that share a number, as those of a set of loads do."""
        return self._cards[kind].get(number, [])

    def card(self, kind: str, number: int, user: Card | None = None) -> Card:
        """Return the card of this kind and number. `user` is the card that refers to it."""
        cards = self.numbered(kind, number)
        if not cards:
            names = ", ".join(name for name, of in self._kinds.items() if of == kind)
            raise InputError(
                f"{user.place if user else self.path}: {kind} {number} is not in the bulk data "
                f"as {names}. Add it{self._mend}."
            )
        for other in cards[1:]:
            if (other.name, other.fields) != (cards[0].name, cards[0].fields):
                raise self._repeated(f"{kind} {number}", cards[0], other)
        return cards[0]

    def _repeated(self, name: str, first: Card, second: Card) -> InputError:
        if self._parts:
            return InputError(
                f"{self._parts[0].place}: a part superelement starts here, and numbers {name} "
                "again. Part superelements are not read. Give every part its own numbers, in one "
                "section of bulk data."
            )
        return InputError(
            f"{second.place}: {name} is also defined at {first.place}. Keep one{self._mend}."
        )

    def parameter(self, name: str, default: float) -> float:
        """Return the value of a PARAM, if those cards are read."""
        cards = [card for card in self.numbered("parameter", 0) if card.text(0) == name]
        return cards[-1].real(1) if cards else default

    def shell(self, number: int) -> Shell:
        """Return the element with this number."""
        card = self.card("element", number)
        layout = SHELLS[card.name]
        if card.name == "CQUAD8" and card.whole(6, 0) and card.whole(7, 0):
            card.require(8, "its last two grid points and its material angle")
        corners = np.array([self.grid(number, card) for number in corner_grids(card)])
        midsides = (corners + np.roll(corners, -1, axis=0)) / 2
        for side in range(layout.midsides):
            if grid := card.whole(2 + layout.corners + side, 0):
                midsides[side] = self.grid(grid, card)
        material: float | Array
        if layout.material is None:
            material = 0.0
        elif card.text(layout.material).removeprefix("+").isdecimal():
            system = self.system(card.whole(layout.material), card)
            material = system.first_direction(corners.mean(axis=0))
        else:
            material = card.real(layout.material)
        return Shell(card.name, corners, midsides, material)

    def grid(self, number: int, user: Card | None = None) -> Array:
        """Return a grid point in the basic system. `user` is the card that refers to it."""
        if number not in self._grids:
            card = self.card("grid point", number, user)
            self._grids[number] = self._system_of(card, 1).to_basic(card.point(2))
        return self._grids[number]

    def grid_directions(self, number: int) -> Array:
        """Return the directions, as rows, in which the results of a grid point are given."""
        return self.output_system(number).directions(self.grid(number))

    def output_system(self, number: int) -> CoordinateSystem:
        """Return the system in which the results of a grid point are given."""
        return self._system_of(self.card("grid point", number), _OUTPUT)

    def _system_of(self, grid: Card, field: int) -> CoordinateSystem:
        """Return the system in one field of a GRID card, or else in that field of the GRDSET."""
        completed = self.completed(grid, "GRDSET")
        of_fluid = field == _OUTPUT and completed.text(field) == "-1"
        return self.system(0 if of_fluid else completed.whole(field, 0), grid)

    def completed(self, card: Card, defaults: str) -> Card:
        """Fill the blank fields of a card from the deck's card `defaults`, if it has one."""
        if not self.numbered(defaults, 0):
            return card
        pairs = zip_longest(card.fields, self.card(defaults, 0).fields, fillvalue="")
        return card._replace(fields=tuple(own or default for own, default in pairs))

    def system(self, number: int, user: Card | None = None) -> CoordinateSystem:
        """Return a coordinate system. `user` is the card that refers to it."""
        if number not in self._systems:
            card = self.card("coordinate system", number, user)
            if number in self._unfinished or len(self._unfinished) > _DEEPEST:
                raise InputError(
                    f"{card.place}: this {card.name} refers to itself. Give its points in "
                    "another system."
                )
            self._unfinished.append(number)
            try:
                self._systems[number] = _system(card, *self._three_points(card))
            finally:
                self._unfinished.pop()
        return self._systems[number]

    def _three_points(self, card: Card) -> list[Array]:
        """Return a system's origin, its point on z and its point in the xz plane."""
        if card.name.startswith("CORD1"):
            return [self.grid(card.whole(index), card) for index in (1, 2, 3)]
        card.require(8, "its third point")
        reference = self.system(card.whole(1, 0), card)
        return [reference.to_basic(card.point(index)) for index in (2, 5, 8)]


def corner_grids(shell: Card) -> tuple[int, ...]:
    """List the numbers of the grid points at a shell's corners."""
    return tuple(shell.whole(2 + k) for k in range(SHELLS[shell.name].corners))


def _definitions(card: Card) -> list[Card]:
    """Split a CORD1R, CORD1C or CORD1S card, which may define two systems."""
    if not card.name.startswith("CORD1"):
        return [card]
    halves = (card.fields[:4], card.fields[4:8])
    return [card._replace(fields=half) for half in halves if any(half)]


def _system(card: Card, origin: Array, on_z: Array, in_xz: Array) -> CoordinateSystem:
    z = on_z - origin
    y = np.cross(z, in_xz - origin)
    if not np.linalg.norm(y) > 1e-9 * np.linalg.norm(z) * np.linalg.norm(in_xz - origin):
        raise InputError(f"{card.place}: its three points lie on one line. Correct them.")
    axes = np.array([np.cross(y, z), y, z])
    return CoordinateSystem(
        card.name[-1], origin, axes / np.linalg.norm(axes, axis=1, keepdims=True)
    )
