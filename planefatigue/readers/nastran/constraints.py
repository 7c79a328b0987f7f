"""The components of grid points that a deck fixes."""

from collections import defaultdict
from collections.abc import Collection

from planefatigue.readers.nastran.cards import Card, listed_numbers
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
