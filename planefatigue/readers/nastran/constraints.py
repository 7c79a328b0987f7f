"""The components of grid points that a deck fixes."""

import math
from collections import defaultdict
from collections.abc import Collection

from planefatigue.readers.nastran.cards import Card, listed_numbers
from planefatigue.readers.nastran.case_control import Requests
from planefatigue.readers.nastran.deck import WholeDeck


def constraint_cards(deck: WholeDeck, number: int | None) -> list[Card]:
    """List the SPC and SPC1 cards of the set, or the union of sets, with this number."""
    unions = deck.bulk.numbered("union of constraints", number or 0)
    sets = [int(text) for card in unions for text in card.fields[1:] if text.isdecimal()]
    return [card for x in sets or [number or 0] for card in deck.bulk.numbered("constraint", x)]


def fixed_components(deck: WholeDeck, number: int | None, grids: Collection[int]) -> dict[int, str]:
    """Give the components of some grid points that their PS fields or a set of constraints fix."""
    bulk = deck.bulk
    fixed: dict[int, str] = defaultdict(str)
    for grid in grids:
        fixed[grid] += bulk.completed(bulk.card("grid point", grid), "GRDSET").text(6)
    for card in constraint_cards(deck, number):
        if card.name == "SPC1":
            named = [(card.fields[2:], card.text(1))]
        else:
            named = [(card.fields[k : k + 1], "".join(card.fields[k + 1 : k + 2])) for k in (1, 4)]
        for fields, components in named:
            for grid in listed_numbers(fields, grids):
                fixed[grid] += components
    return {grid: components for grid, components in fixed.items() if components}


def enforced_motions(deck: WholeDeck, requests: Requests) -> dict[tuple[int, int], float]:
    """Give the movements that a subcase enforces, by grid point and by axis from 0.

    One is NaN if the subcase may take it from an SPCD card of another set.
    """
    cards = [x for x in constraint_cards(deck, requests.selected("SPC")) if x.name == "SPC"]
    of_loads = [card for card in deck.bulk.every("load") if card.name == "SPCD"]
    selected = requests.selected("LOAD")
    combined = any(card.name == "LOAD" for card in deck.bulk.numbered("load", selected or 0))
    cards += [card for card in of_loads if combined or card.whole(0) == selected]
    motions = {}
    for card in cards:
        unknown = card.name == "SPCD" and card.whole(0) != selected
        for k in (k for k in (1, 4) if card.text(k)):
            for axis in (axis for axis in range(3) if str(axis + 1) in card.text(k + 1)):
                motions[card.whole(k), axis] = math.nan if unknown else card.real(k + 2)
    return {key: value for key, value in motions.items() if value}
