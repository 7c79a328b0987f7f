"""The thickness of a deck's shells, and the modulus of its materials."""

import math
from typing import NamedTuple

from planefatigue.base.errors import InputError
from planefatigue.readers.nastran.bulk import DEFAULTS, SHELLS, Bulk
from planefatigue.readers.nastran.cards import Card

_SAME = 1e-4  # sizes that differ by less than this share are equal
BARS = ("CROD", "CONROD", "CTUBE", "CBAR", "CBEAM")
_OF_SHELLS = ("PSHELL", "PSHEAR", "PCOMP", "PCOMPG")
_OF_BARS = ("PROD", "PTUBE", "PBAR", "PBARL", "PBEAM", "PBEAML", "PBCOMP", "PBRSECT", "PBMSECT")
CARDS = (
    dict.fromkeys(BARS, "bar")
    | dict.fromkeys(_OF_SHELLS, "shell property")
    | dict.fromkeys(_OF_BARS, "bar property")
    | dict.fromkeys(("MAT1", "MAT2", "MAT8"), "material")
    | {name: name for name in DEFAULTS}
)


class Sheet(NamedTuple):
    """A shell's mean thickness and elastic constants in the deck's units, and its offset.

    A shell that tapers runs from `least` to `most`. `bending` is its stiffness in bending over that
    of a solid plate. It is None for a membrane, whose model says nothing of that.
    """

    thickness: float
    E: float
    nu: float
    offset: float
    least: float
    most: float
    bending: float | None

    @property
    def bending_ratio(self) -> float:
        """The `bending` that is used. No more than a solid plate's is counted."""
        return min(self.bending or 1.0, 1.0)

    def runs_on_into(self, other: "Sheet") -> bool:
        """Tell whether a shell beside this one is the same plate, with no step between them."""
        step = max(self.least, other.least) / min(self.most, other.most)
        return step < 1 + _SAME and math.isclose(
            self.bending_ratio, other.bending_ratio, rel_tol=_SAME
        )


def property_number(element: Card) -> int:
    """Give the number of an element's property, which is by default the element's own."""
    return element.whole(1, element.whole(0))


def modulus_of(bulk: Bulk, number: int, user: Card, element: Card) -> float:
    """Give the modulus of the material with this number, which `user` names for an element."""
    card = bulk.card("material", number, user)
    if card.name != "MAT1":
        raise InputError(
            f"{element.place}: element {element.whole(0)} has the material {card.name} {number}, "
            "which is not isotropic. Only a metal web with a MAT1 can be analysed."
        )
    modulus = card.real(1) or 2 * card.real(2) * (1 + card.real(3))
    if not modulus > 0:
        raise InputError(f"{card.place}: this MAT1 has no modulus. Give it E.")
    return modulus


def sheet_of(bulk: Bulk, element: Card) -> Sheet:
    """Read the thickness of a shell. Refuse a composite."""
    number = element.whole(0)
    card = bulk.card("shell property", property_number(element), element)
    if card.name.startswith("PCOMP"):
        raise InputError(
            f"{element.place}: element {number} is a composite ({card.name} {card.whole(0)}). "
            "Only a metal web can be analysed. Leave it out with properties or elements."
        )
    corners = [card.real(2)]
    layout = SHELLS[element.name]
    if element.name != "CSHEAR" and not layout.midsides:
        written = [element.real(10 + k) for k in range(layout.corners)]
        scale = corners[0] if element.text(9) == "1" else 1.0
        corners = [x * scale or corners[0] for x in written]
    if not min(corners) > 0:
        raise InputError(f"{card.place}: this {card.name} has no thickness. Give it one.")
    if not card.text(1):
        raise InputError(
            f"{element.place}: element {number} carries no load in its plane, since its "
            f"{card.name} has no MID1. Leave it out with properties or elements."
        )
    offset = 0.0 if layout.material is None else element.real(layout.material + 1)
    modulus = modulus_of(bulk, card.whole(1), card, element)
    material = bulk.card("material", card.whole(1), card)
    shear_modulus = material.real(2)
    nu = material.real(3) or (modulus / (2 * shear_modulus) - 1 if shear_modulus else 0.0)
    bending = None
    if card.name == "PSHELL" and card.text(3):
        bending = (card.real(4) or 1.0) * modulus_of(bulk, card.whole(3), card, element) / modulus
    thickness = sum(corners) / len(corners)
    return Sheet(thickness, modulus, nu, offset, min(corners), max(corners), bending)


def bar_grids(element: Card) -> tuple[int, int]:
    """Give the grid points at the two ends of a bar."""
    first = 1 if element.name == "CONROD" else 2
    return element.whole(first), element.whole(first + 1)
