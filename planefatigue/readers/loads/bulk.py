"""The grid points, shell elements and coordinate systems of Nastran bulk data."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.loads.cards import Card, read_cards


class _ShellLayout(NamedTuple):
    corners: int
    midsides: int
    material: int | None  # the index of the field THETA or MCID


_SHELLS = {
    "CQUAD4": _ShellLayout(4, 0, 6),
    "CQUADR": _ShellLayout(4, 0, 6),
    "CQUAD8": _ShellLayout(4, 4, 14),
    "CTRIA3": _ShellLayout(3, 0, 5),
    "CTRIAR": _ShellLayout(3, 0, 5),
    "CTRIA6": _ShellLayout(3, 3, 8),
    "CSHEAR": _ShellLayout(4, 0, None),
}
_SYSTEMS = ("CORD1R", "CORD1C", "CORD1S", "CORD2R", "CORD2C", "CORD2S")
_KINDS = {"GRID": "grid point", "GRDSET": "GRDSET"} | dict.fromkeys(_SHELLS, "element")
_KINDS |= dict.fromkeys(_SYSTEMS, "coordinate system")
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
    """The model in a file, and in those that it includes. A card is decoded when asked for."""

    def __init__(self, path: Path) -> None:
        deck = read_cards(path, _KINDS)
        self.files = deck.files
        self._path = path
        self._systems = {0: CoordinateSystem("R", np.zeros(3), np.eye(3))}
        self._unfinished: list[int] = []  # the systems that are being worked out
        self._cards: dict[tuple[str, int], list[Card]] = {}
        for card in deck.cards:
            for part in _definitions(card):
                number = 0 if part.name == "GRDSET" else part.whole(0)
                self._cards.setdefault((_KINDS[part.name], number), []).append(part)

    def _card(self, kind: str, number: int, user: Card | None = None) -> Card:
        found = self._cards.get((kind, number))
        if not found:
            names = ", ".join(name for name, of in _KINDS.items() if of == kind)
            raise InputError(
                f"{user.place if user else self._path}: {kind} {number} is not in the bulk data "
                f"as {names}. Add it, or give positions in place of bulk."
            )
        for other in found[1:]:
            if (other.name, other.fields) != (found[0].name, found[0].fields):
                raise InputError(
                    f"{other.place}: {kind} {number} is also defined at {found[0].place}. Keep "
                    "one, or give positions in place of bulk."
                )
        return found[0]

    def shell(self, number: int) -> Shell:
        """Return the element with this number."""
        card = self._card("element", number)
        layout = _SHELLS[card.name]
        if card.name == "CQUAD8" and card.whole(6, 0) and card.whole(7, 0):
            card.require(8, "its last two grid points and its material angle")
        corners = np.array([self.grid(card.whole(2 + k), card) for k in range(layout.corners)])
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
        card = self._card("grid point", number, user)
        default = self._card("GRDSET", 0).whole(1, 0) if ("GRDSET", 0) in self._cards else 0
        return self.system(card.whole(1, default), card).to_basic(card.point(2))

    def system(self, number: int, user: Card | None = None) -> CoordinateSystem:
        """Return a coordinate system. `user` is the card that refers to it."""
        if number not in self._systems:
            card = self._card("coordinate system", number, user)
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
