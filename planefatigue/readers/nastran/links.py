"""The springs and rigid elements of a deck, and how stiffly each acts in one direction."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.readers.nastran.bulk import Bulk
from planefatigue.readers.nastran.cards import Card

GROUND = 0  # stands for the fixed end of a spring
_ALIGNED = 0.9  # some components act in a direction if they hold this much of it


class Link(NamedTuple):
    """A joint between two grid points. Its `stiffness` is in the deck's units."""

    element: int
    grids: tuple[int, int]
    stiffness: float


def covers(bulk: Bulk, grid: int, components: str, direction: Array) -> bool:
    """Tell whether some components of a grid point, such as "345", include a direction."""
    chosen = [axis in components for axis in "123"]
    if not any(chosen):
        return False
    return bool(np.linalg.norm((bulk.grid_directions(grid) @ direction)[chosen]) > _ALIGNED)


def joined_grids(card: Card) -> list[int]:
    """List the grid points that a spring or a rigid element joins."""
    if card.name == "RBE2":
        texts = [card.text(1), *card.fields[3:]]
    elif card.name == "RBE3":
        texts = [card.text(2), *_spread_over(card)]
    else:
        first, second = {"CBUSH": (2, 3), "RBAR": (1, 2)}.get(card.name, (2, 4))
        texts = [card.text(first), card.text(second)]
    return [int(text) for text in texts if text.isdecimal() and int(text)]


def _spread_over(rbe3: Card) -> Iterator[str]:
    """Yield the grid points of an RBE3. Each weight is followed by components, and then by them."""
    after_weight = False
    for text in filter(None, rbe3.fields[4:]):
        if text.isalpha():
            return
        if text.isdecimal() and not after_weight:
            yield text
        after_weight = not text.isdecimal()


def _bush_stiffness(bulk: Bulk, card: Card, direction: Array) -> float:
    """Give the force of a CBUSH along a direction, per unit of movement that way."""
    prop = bulk.card("bush property", card.whole(1, card.whole(0)), card)
    if "K" not in prop.fields:
        return 0.0
    stiffness = prop.point(prop.fields.index("K") + 1)
    start, *others = (bulk.grid(grid, card) for grid in joined_grids(card))
    if card.text(7):
        return float(
            stiffness @ (bulk.system(card.whole(7), card).directions(start) @ direction) ** 2
        )
    x = others[0] - start if others else np.zeros(3)
    if not x.any():
        return float(stiffness.min())
    x /= np.linalg.norm(x)
    if card.text(4).isdecimal() and not (card.text(5) or card.text(6)):
        towards = bulk.grid(card.whole(4), card) - start
    else:
        towards = card.point(4) @ bulk.grid_directions(card.whole(2))
    z = np.cross(x, towards)
    along = (x @ direction) ** 2
    if not z.any():
        return float(stiffness[0] * along + stiffness[1:].min() * (1 - along))
    across = (z @ direction) ** 2 / (z @ z)
    return float(stiffness @ [along, 1 - along - across, across])


def _spring_stiffness(bulk: Bulk, card: Card, direction: Array) -> float:
    """Give the stiffness of a CELAS1 or a CELAS2, if it acts along a direction."""
    grid, component = (2, 3) if card.whole(2, 0) else (4, 5)
    if not covers(bulk, card.whole(grid), card.text(component), direction):
        return 0.0
    if card.name == "CELAS2":
        return card.real(1)
    number = card.whole(1, card.whole(0))
    for prop in bulk.every("spring property"):  # a PELAS may define two
        if prop.whole(4, 0) == number:
            return prop.real(5)
    return bulk.card("spring property", number, card).real(1)


def links_of(bulk: Bulk, card: Card, direction: Array) -> list[Link]:
    """Read a spring or a rigid element as joints between pairs of grid points."""
    first, *others = joined_grids(card)
    if card.name == "CBUSH":
        stiffness = [_bush_stiffness(bulk, card, direction)]
    elif card.name == "RBE2":
        stiffness = [math.inf if covers(bulk, x, card.text(2), direction) else 0.0 for x in others]
    elif card.name == "RBAR":
        components = card.text(5) + card.text(6) or "123"
        stiffness = [math.inf if covers(bulk, first, components, direction) else 0.0]
    else:
        stiffness = [_spring_stiffness(bulk, card, direction)]
    pairs = zip(others or [GROUND], stiffness, strict=False)
    return [Link(card.whole(0), (first, other), k) for other, k in pairs]
