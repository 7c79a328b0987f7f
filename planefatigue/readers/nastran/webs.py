"""Find the flat webs of a deck, and account for its other sheets."""

from itertools import groupby
from pathlib import Path

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.model.frames.webs import FoundWeb, FoundWebs, LeftOutSheet
from planefatigue.readers.nastran.bays import Division
from planefatigue.readers.nastran.deck import WholeDeck
from planefatigue.readers.nastran.flat_web import MOST_TILT, FlatWeb, running_on
from planefatigue.readers.nastran.sheets import is_facet, plane_of, sheets_of, tilt_of

_FEWEST = 4  # shells of a web


def _ranges(numbers: Array) -> list[int | str]:
    """Write rising numbers with each long run as a range, such as "101:140"."""
    ranges: list[int | str] = []
    for _, pairs in groupby(enumerate(numbers.tolist()), lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        ranges += [f"{run[0]}:{run[-1]}"] if len(run) > 2 else run
    return ranges


def _described(deck: WholeDeck, shells: Array) -> tuple[FoundWeb, set[int]]:
    """Describe a flat sheet. Also give the numbers of the shells in its flanges."""
    plane = plane_of(deck, shells)
    properties = np.unique(deck.properties[shells]).tolist()
    in_plane = plane.holds(deck, np.arange(len(deck.shells)))
    alike = plane.holds(deck, np.flatnonzero(np.isin(deck.properties, properties)))
    choice: dict[str, list[int | str]] = {}
    if not np.array_equal(alike, shells) or len(running_on(deck, shells)):
        choice = {"elements": _ranges(deck.numbers[shells])}
    elif not np.array_equal(in_plane, shells):
        choice = {"properties": properties}
    local = (deck.corners[shells] - plane.origin) @ plane.axes.T
    origin, x_axis, y_axis = (
        tuple(float(f"{value:z.10g}") for value in vector)
        for vector in (plane.origin, *plane.axes[:2])
    )
    found_web = FoundWeb(
        deck.bulk.path,
        origin,
        x_axis,
        y_axis,
        choice,
        tuple(properties),
        local[..., 0] + 1j * local[..., 1],
    )
    try:
        web = FlatWeb(deck, plane, shells, 1.0)
        division = Division(web)
    except InputError as error:
        return found_web._replace(refusal=str(error)), set()
    bars = (bar for on_edge in division.bars.values() for bar in on_edge)
    described = found_web._replace(
        bays=tuple(division.bays),
        lines=tuple(division.lines),
        openings=division.openings,
        E=web.sheets[0].E,
    )
    return described, {rung.element for bar in bars for rung in bar.rungs}


def flat_webs(path: Path) -> FoundWebs:
    """List a deck's flat webs, the largest first, and the sheets that are left out."""
    deck = WholeDeck(path)

    def order(sheet: Array) -> tuple[float, ...]:
        centre = deck.corners[sheet].mean(axis=(0, 1))
        return -float(f"{deck.areas[sheet].sum():.4g}"), *centre.tolist()

    webs = FoundWebs()
    owners: dict[int, int] = {}  # the number of the web that each shell of a flange belongs to
    for sheet in sorted(sheets_of(deck), key=order):
        numbers = deck.numbers[sheet].tolist()
        if all(number in owners for number in numbers):
            reason = f"It is a flange of web {owners[numbers[0]]}, and is rated with that"
        elif (tilt := tilt_of(deck, sheet)) > MOST_TILT:
            reason = f"It is curved or twisted, by up to {np.degrees(tilt):.0f}° from one plane"
        elif is_facet(deck, sheet):
            reason = "It is one facet of a curved skin"
        elif len(sheet) < min(_FEWEST, len(deck.shells)):
            reason = f"It has fewer than {_FEWEST} shells"
        else:
            web, in_flanges = _described(deck, sheet)
            webs.append(web)
            owners = dict.fromkeys(in_flanges, len(webs)) | owners
            continue
        properties = tuple(np.unique(deck.properties[sheet]).tolist())
        webs.left_out.append(LeftOutSheet(tuple(numbers), properties, reason))
    if not webs:
        first = webs.left_out[0]
        raise InputError(
            f"{path}: it has no flat web. Its largest sheet has element {first.elements[0]}. "
            f"{first.reason}. For a part that is within {np.degrees(MOST_TILT):g}° of one plane, "
            "write a frame file with elements."
        )
    return webs
