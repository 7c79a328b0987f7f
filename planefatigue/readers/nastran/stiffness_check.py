"""Compare a deck's thicknesses, areas and moduli with those that its OP2 file was solved with.

The displacements give each element's strain, and the deck's stiffness turns that into a force. It
must be the force that the file has. Shells are compared by two invariants, which need no axes:

    Nx + Ny = E t (ex + ey) / (1 - nu),    |Nx - Ny + 2i Nxy| = E t |ex - ey + i gxy| / (1 + nu)
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.nastran.bars import element_axes, property_of
from planefatigue.readers.nastran.cards import Card
from planefatigue.readers.nastran.deck import WholeDeck
from planefatigue.readers.nastran.properties import bar_grids, modulus_of, sheet_of

_TOLERANCE = 0.015
_ROUNDING = 3e-7  # of a displacement in single precision
_FAINT = 0.02  # of the largest force of its kind: an element with less shows nothing
_FAR_OFF = 10  # tolerances: one element that is so far off is enough


class Solved(NamedTuple):
    """One subcase's displacements (grid, 6) in the basic system, and its elements' forces.

    `grids` are in rising order. A shell has Nx, Ny and Nxy, and a bar has its axial force.
    """

    grids: Array
    displacements: Array
    of_shells: dict[int, Array]
    of_bars: dict[int, Array]

    def at(self, grids: Array) -> Array:
        """Give the displacements of some grid points. They are NaN where the file has none."""
        rows = np.minimum(np.searchsorted(self.grids, grids), len(self.grids) - 1)
        return np.where((self.grids[rows] == grids)[..., None], self.displacements[rows], np.nan)


class Comparison(NamedTuple):
    """The forces of some elements by the `deck` and in the `file`, and the `noise` in the first."""

    card: Card
    elements: Array
    deck: Array
    file: Array
    noise: Array

    @property
    def clear(self) -> Array:
        """Which elements have enough force to be compared."""
        size = np.maximum(self.deck, self.file)
        least = _FAINT * np.nan_to_num(size).max()
        return np.asarray((size > least) & (self.noise < _TOLERANCE * size))

    def mismatch(self) -> tuple[int, float] | None:
        """Give an element that differs, and its stiffness in the deck over that in the file."""
        ratios = self.deck[self.clear] / (self.file[self.clear] + 1e-300)
        off = np.abs(ratios - 1) / _TOLERANCE
        if not len(off) or (np.median(off) < 2 and off.max() < _FAR_OFF):
            return None
        shown = off.argmax() if np.median(off) < 2 else np.argsort(off)[len(off) // 2]
        return int(self.elements[self.clear][shown]), float(ratios[shown])


def _strains(deck: WholeDeck, shells: Array, solved: Solved) -> tuple[Array, Array, Array]:
    """Give ex + ey and |ex - ey + i gxy| at the centre of some shells, and the noise in them."""
    corners = deck.corners[shells]
    normals = deck.normals[shells]
    moved = solved.at(np.array([(*deck.grids[k], deck.grids[k][-1])[:4] for k in shells]))[..., :3]
    diagonals = corners[:, 2:] - corners[:, :2]
    x = diagonals[:, 0] / np.linalg.norm(diagonals[:, 0], axis=1, keepdims=True)
    plane = x + 1j * np.cross(normals, x)
    first, second = np.einsum("sdi,si->ds", diagonals, plane)
    changes = moved[:, 2:] - moved[:, :2]
    of_first, of_second = np.einsum("sdi,si->ds", changes, plane)
    area = deck.areas[shells]
    trace = (of_first.conj() * second - of_second.conj() * first).imag / (2 * area)
    deviator = np.abs(of_first * second - of_second * first) / (2 * area)
    warp = np.abs(np.einsum("si,si->s", corners[:, 1] - corners[:, 0], normals))
    noise = _ROUNDING * np.abs(moved).max(axis=(1, 2)) / np.sqrt(area)
    return trace, deviator, noise + warp * np.abs(changes).max(axis=(1, 2)) / area


def _of_shells(deck: WholeDeck, solved: Solved) -> Iterator[Comparison]:
    for number, shells in deck.alike.items():
        shells = shells[[element in solved.of_shells for element in deck.numbers[shells].tolist()]]
        cards = deck.bulk.numbered("shell property", number)
        if not (len(shells) and cards) or cards[0].name != "PSHELL" or cards[0].text(10):
            continue
        try:
            sheet = sheet_of(deck.bulk, deck.shells[shells[0]])
        except InputError:  # it is not isotropic
            continue
        stiffness = sheet.E * sheet.thickness
        trace, deviator, noise = _strains(deck, shells, solved)
        by_deck = stiffness * np.hypot(trace / (1 - sheet.nu), deviator / (1 + sheet.nu))
        nx, ny, nxy = np.array([solved.of_shells[x] for x in deck.numbers[shells].tolist()]).T
        in_file = np.hypot(nx + ny, np.hypot(nx - ny, 2 * nxy))
        yield Comparison(cards[0], deck.numbers[shells], by_deck, in_file, stiffness * noise)


def _of_bar(deck: WholeDeck, element: Card, solved: Solved) -> tuple[Card, float, float] | None:
    """Give a bar's property, its force by the deck, and the noise in that force."""
    bulk = deck.bulk
    read = property_of(bulk, element)
    if not read.section or read.section.taper != 1:
        return None
    if element.name == "CBEAM" and read.section.centroid:
        return None
    grids = bar_grids(element)
    offsets = element_axes(bulk, read.element)[1] if read.bends else np.zeros((2, 3))
    ends = np.array([bulk.grid(grid, element) for grid in grids]) + offsets
    motion = solved.at(np.array(grids))
    moved = motion[:, :3] + np.cross(motion[:, 3:], offsets)
    chord = ends[1] - ends[0]
    stiffness = modulus_of(bulk, read.material, read.card, element) * read.section.area
    force = stiffness * abs((moved[1] - moved[0]) @ chord) / (chord @ chord)
    noise = stiffness * _ROUNDING * np.abs(moved).max() / np.linalg.norm(chord)
    return read.card, float(force), float(noise)


def _of_bars(deck: WholeDeck, solved: Solved) -> Iterator[Comparison]:
    rows: dict[Card, list[tuple[float, ...]]] = {}
    for element in (card for cards in deck.bars_on.values() for card in cards):
        number = element.whole(0)
        try:
            found = _of_bar(deck, element, solved) if number in solved.of_bars else None
        except InputError:  # the deck may be only a part of the model
            continue
        if found:
            card, force, noise = found
            rows.setdefault(card, []).append((number, force, abs(solved.of_bars[number][0]), noise))
    for card, of_card in rows.items():
        yield Comparison(card, *np.array(of_card).T)


def comparisons(deck: WholeDeck, solved: Solved) -> list[Comparison]:
    """Compare the elements of each property that can be compared."""
    return [*_of_shells(deck, solved), *_of_bars(deck, solved)]
