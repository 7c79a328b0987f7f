"""Compare a deck's thicknesses, areas and moduli with those that its OP2 file was solved with.

The displacements give each element's strain, and the deck's stiffness turns that into a force. It
must be the force that the file has. Shells are compared by two invariants, which need no axes:

    Nx + Ny = E t (ex + ey) / (1 - nu),    |Nx - Ny + 2i Nxy| = E t |ex - ey + i gxy| / (1 + nu)
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.nastran.bars import element_axes, property_of
from planefatigue.readers.nastran.cards import Card
from planefatigue.readers.nastran.deck import WholeDeck
from planefatigue.readers.nastran.properties import bar_grids, modulus_of, sheet_of

_TOLERANCE = 0.015
_BENDING_TOLERANCE = 0.05  # solvers differ in the inertia that they give a shape
_ROUNDING = 3e-7  # of a displacement in single precision
_FAINT = 0.02  # of the largest force of its kind: an element with less shows nothing
_MEAN_MOMENT = 0.5  # of the end moments: a smaller mean may be from a load along the bar
_FAR_OFF = 10  # tolerances: one element that is so far off is enough


class Solved(NamedTuple):
    """One subcase's displacements (grid, 6) in the basic system, and its elements' forces.

    `grids` are in rising order. A shell has Nx, Ny and Nxy, and a bar has its axial force.
    A bar that bends also has its two moments at each end.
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
    tolerance: float = _TOLERANCE

    @property
    def clear(self) -> Array:
        """Which elements have enough force to be compared."""
        size = np.maximum(self.deck, self.file)
        least = _FAINT * np.nan_to_num(size).max()
        return np.asarray((size > least) & (self.noise < _TOLERANCE * size))

    def mismatch(self) -> tuple[int, float] | None:
        """Give an element that differs, and its stiffness in the deck over that in the file."""
        ratios = self.deck[self.clear] / (self.file[self.clear] + 1e-300)
        off = np.abs(np.log(ratios + 1e-300)) / self.tolerance
        if not len(off) or (np.median(off) < 2 and off.max() < _FAR_OFF):
            return None
        shown = off.argmax() if np.median(off) < 2 else np.argsort(off)[len(off) // 2]
        return int(self.elements[self.clear][shown]), float(ratios[shown])


def _strains(
    deck: WholeDeck, shells: Array, offsets: Array, solved: Solved
) -> tuple[Array, Array, Array]:
    """Give ex + ey and |ex - ey + i gxy| at the centre of some shells, and the noise in them."""
    corners = deck.corners[shells]
    normals = deck.normals[shells]
    motion = solved.at(np.array([(*deck.grids[k], deck.grids[k][-1])[:4] for k in shells]))
    moved = motion[..., :3] + np.cross(motion[..., 3:], (offsets[:, None] * normals)[:, None])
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
    for number, shells in deck.first_order.items():
        shells = shells[[element in solved.of_shells for element in deck.numbers[shells].tolist()]]
        cards = deck.bulk.numbered("shell property", number)
        if not (len(shells) and cards) or cards[0].name != "PSHELL" or cards[0].text(10):
            continue
        alike = np.isin(shells, deck.alike.get(number, [])).all()
        try:
            sheets = [sheet_of(deck.bulk, deck.shells[k]) for k in shells[: 1 if alike else None]]
        except InputError:  # it is not isotropic
            continue
        sheet = sheets[0]
        thickness, offsets = np.array([(x.thickness, x.offset) for x in sheets]).T
        stiffness = sheet.E * thickness
        trace, deviator, noise = _strains(deck, shells, offsets, solved)
        by_deck = stiffness * np.hypot(trace / (1 - sheet.nu), deviator / (1 + sheet.nu))
        nx, ny, nxy = np.array([solved.of_shells[x] for x in deck.numbers[shells].tolist()]).T
        in_file = np.hypot(nx + ny, np.hypot(nx - ny, 2 * nxy))
        yield Comparison(cards[0], deck.numbers[shells], by_deck, in_file, stiffness * noise)


Forces = tuple[float, float, float]  # by the deck, in the file, and the noise in the first


def _of_bar(deck: WholeDeck, element: Card, solved: Solved) -> Iterator[tuple[Card, float, Forces]]:
    """Yield a bar's property, a tolerance and its axial force; and then the same for its moment."""
    bulk = deck.bulk
    read = property_of(bulk, element)
    section = read.section
    if not section or section.taper != 1 or (element.name == "CBEAM" and section.centroid):
        return
    grids = bar_grids(element)
    y, offsets = element_axes(bulk, read.element) if read.bends else (None, np.zeros((2, 3)))
    ends = np.array([bulk.grid(grid, element) for grid in grids]) + offsets
    motion = solved.at(np.array(grids))
    moved = motion[:, :3] + np.cross(motion[:, 3:], offsets)
    length = float(np.linalg.norm(ends[1] - ends[0]))
    x = (ends[1] - ends[0]) / length
    per_length = modulus_of(bulk, read.material, read.card, element) / length
    axial, *moments = solved.of_bars[element.whole(0)]
    force = per_length * section.area * abs((moved[1] - moved[0]) @ x)
    noise = per_length * section.area * _ROUNDING * np.abs(moved).max()
    yield read.card, _TOLERANCE, (force, abs(axial), noise)
    pinned = element.text(8) or element.text(9)
    if y is None or not moments or pinned or abs(section.skew.imag) > 1e-6 * section.polar:
        return
    # The mean moment in each plane is EI times the mean curvature.
    inertias = (section.polar + np.array([1, -1]) * section.skew.real) / 2
    turns = np.array([np.cross(x, y), y]) @ (motion[1, 3:] - motion[0, 3:])
    moment = per_length * float(np.linalg.norm(inertias * turns))
    in_file = float(np.linalg.norm(np.reshape(moments, (2, 2)).mean(axis=0)))
    noise = per_length * section.polar * _ROUNDING * np.abs(motion[:, 3:]).max()
    noise += _TOLERANCE * _MEAN_MOMENT * np.abs(moments).max()
    yield read.card, _BENDING_TOLERANCE, (moment, in_file, noise)


def _of_bars(deck: WholeDeck, solved: Solved) -> Iterator[Comparison]:
    rows: dict[tuple[Card, float], list[tuple[float, ...]]] = {}
    for element in (card for cards in deck.bars_on.values() for card in cards):
        number = element.whole(0)
        with suppress(InputError):  # the deck may be only a part of the model
            found = _of_bar(deck, element, solved) if number in solved.of_bars else ()
            for card, tolerance, forces in found:
                rows.setdefault((card, tolerance), []).append((number, *forces))
    for (card, tolerance), of_card in rows.items():
        elements, by_deck, in_file, noise = np.array(of_card).T
        yield Comparison(card, elements, by_deck, in_file, noise, tolerance)


def comparisons(deck: WholeDeck, solved: Solved) -> list[Comparison]:
    """Compare the elements of each property that can be compared."""
    return [*_of_shells(deck, solved), *_of_bars(deck, solved)]
