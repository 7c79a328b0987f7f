"""The thickness of a deck's shells, the area of its bars, and the modulus of both."""

import math
from collections.abc import Callable
from typing import NamedTuple

from planefatigue.base.errors import InputError
from planefatigue.readers.nastran.bulk import SHELLS, Bulk
from planefatigue.readers.nastran.cards import Card

BARS = ("CROD", "CONROD", "CTUBE", "CBAR", "CBEAM")
_OF_SHELLS = ("PSHELL", "PSHEAR", "PCOMP", "PCOMPG")
_OF_BARS = ("PROD", "PTUBE", "PBAR", "PBARL", "PBEAM", "PBEAML", "PBCOMP", "PBRSECT", "PBMSECT")
CARDS = (
    dict.fromkeys(BARS, "bar")
    | dict.fromkeys(_OF_SHELLS, "shell property")
    | dict.fromkeys(_OF_BARS, "bar property")
    | dict.fromkeys(("MAT1", "MAT2", "MAT8"), "material")
)
_STATION = ("YES", "YESA", "NO")  # the first value of each further section of a beam


def _flange_and_web(width: float, height: float, flange: float, web: float) -> float:
    return width * flange + (height - flange) * web


def _web_and_overhang(overhang: float, web: float, inner: float, outer: float) -> float:
    return web * outer + overhang * (outer - inner)


# The standard sections of PBARL and PBEAML: how many dimensions each has, and its area.
_SECTIONS: dict[str, tuple[int, Callable[..., float]]] = {
    "ROD": (1, lambda r: math.pi * r**2),
    "TUBE": (2, lambda outer, inner: math.pi * (outer**2 - inner**2)),
    "TUBE2": (2, lambda outer, wall: math.pi * (outer**2 - (outer - wall) ** 2)),
    "BAR": (2, lambda b, h: b * h),
    "BOX": (4, lambda b, h, top, side: b * h - (b - 2 * side) * (h - 2 * top)),
    "I": (6, lambda h, b1, b2, web, t1, t2: b1 * t1 + b2 * t2 + (h - t1 - t2) * web),
    "CHAN": (4, lambda b, h, web, flange: 2 * b * flange + (h - 2 * flange) * web),
    "CHAN2": (4, lambda flange, web, h, b: 2 * flange * h + (b - 2 * flange) * web),
    "HAT": (4, lambda h, t, top, foot: t * (top + 2 * (h - t) + 2 * foot)),
    "T1": (4, lambda d1, d2, d3, d4: d1 * d3 + d2 * d4),
    **dict.fromkeys(("H", "CROSS"), (4, lambda d1, d2, d3, d4: d1 * d4 + d2 * d3)),
    **dict.fromkeys(("L", "T", "T2"), (4, _flange_and_web)),
    **dict.fromkeys(("Z", "I1", "CHAN1"), (4, _web_and_overhang)),
}


class Sheet(NamedTuple):
    """A shell's thickness and modulus in the deck's units, and whether it has an offset."""

    thickness: float
    E: float
    offset: bool


class Bar(NamedTuple):
    """A bar's area and modulus in the deck's units. Bars of one property have one `name`."""

    name: str
    area: float
    E: float
    offset: bool


def property_number(element: Card) -> int:
    """Give the number of an element's property, which is by default the element's own."""
    return element.whole(1, element.whole(0))


def _modulus(bulk: Bulk, number: int, user: Card, element: Card) -> float:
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
    """Read the thickness of a shell. Refuse a composite, and a thickness that varies."""
    number = element.whole(0)
    card = bulk.card("shell property", property_number(element), element)
    if card.name.startswith("PCOMP"):
        raise InputError(
            f"{element.place}: element {number} is a composite ({card.name} {card.whole(0)}). "
            "Only a metal web can be analysed. Leave it out with properties or elements."
        )
    thickness = card.real(2)
    layout = SHELLS[element.name]
    if element.name != "CSHEAR" and not layout.midsides:
        written = [element.real(10 + k) for k in range(layout.corners)]
        relative = element.text(9) == "1"
        corners = [(x * thickness if relative else x) or thickness for x in written]
        if max(corners) > 1.01 * min(corners):
            raise InputError(
                f"{element.place}: element {number} tapers in thickness, which is not modelled. "
                "Give it one thickness, and run the model again."
            )
        thickness = sum(corners) / len(corners)
    if not thickness > 0:
        raise InputError(f"{card.place}: this {card.name} has no thickness. Give it one.")
    if not card.text(1):
        raise InputError(
            f"{element.place}: element {number} carries no load in its plane, since its "
            f"{card.name} has no MID1. Leave it out with properties or elements."
        )
    offset = layout.material is not None and bool(element.real(layout.material + 1))
    return Sheet(thickness, _modulus(bulk, card.whole(1), card, element), offset)


def bar_grids(element: Card) -> tuple[int, int]:
    """Give the grid points at the two ends of a bar."""
    first = 1 if element.name == "CONROD" else 2
    return element.whole(first), element.whole(first + 1)


def _area(card: Card) -> float | None:
    """Work out a property's area, as the mean of its two ends. It is None if it is not known."""
    last = max((k for k, text in enumerate(card.fields) if text in _STATION), default=None)
    if card.name in ("PROD", "PBAR", "PBEAM"):
        first = card.real(2)
        return (first + (card.real(last + 2) or first)) / 2 if last else first
    if card.name == "PTUBE":
        diameter = (card.real(2) + (card.real(5) or card.real(2))) / 2
        wall = card.real(3) or diameter / 2
        return math.pi * wall * (diameter - wall)
    if card.name not in ("PBARL", "PBEAML") or card.text(3) not in _SECTIONS:
        return None
    count, area = _SECTIONS[card.text(3)]
    start = [card.real(8 + k) for k in range(count)]
    end = [card.real(last + 2 + k) or start[k] for k in range(count)] if last else start
    return (area(*start) + area(*end)) / 2


def bar_of(bulk: Bulk, element: Card) -> Bar | None:
    """Read a bar. It is None if its area is not known, or if a pin flag frees it along its axis."""
    if element.name == "CONROD":
        area: float | None = element.real(4)
        modulus = _modulus(bulk, element.whole(3), element, element)
        name = f"rod{element.real(4):g}-{element.whole(3)}"
    else:
        card = bulk.card("bar property", property_number(element), element)
        area = _area(card)
        modulus = _modulus(bulk, card.whole(1), card, element) if area else 0.0
        name = f"bar{card.whole(0)}"
    bends = element.name in ("CBAR", "CBEAM")
    if not area or area < 0 or (bends and "1" in element.text(8) + element.text(9)):
        return None
    return Bar(name, area, modulus, bends and any(element.real(k) for k in range(10, 16)))
