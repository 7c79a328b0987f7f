"""A deck's bars on a flat web, each with its section turned into the web's axes."""

from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.cross_section import CrossSection
from planefatigue.readers.nastran.bulk import Bulk
from planefatigue.readers.nastran.cards import Card
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.properties import bar_grids, modulus_of, property_number
from planefatigue.readers.nastran.sections import section_of

_DEFAULTS = {"CBAR": "BAROR", "CBEAM": "BEAMOR"}  # the bars that bend, with their default cards
_SKEW_PIN = 0.1  # a pin whose axis has more than this share in the web's plane is a hinge


class Rung(NamedTuple):
    """One shell of a flange. Its two `sides` run along the flange, the one nearer the web first.

    Each side has two grid points, and a place in the section at `across`, in mm.
    """

    element: int
    sides: tuple[tuple[int, int], tuple[int, int]]
    across: tuple[complex, complex]
    thickness: float
    nu: float


class EdgeBar(NamedTuple):
    """A bar on one edge of a web, from its first grid point to its second.

    Bars of one property have one `name`. The `section` is in mm, and `E` in the deck's units. A
    flange that is a strip of shells has those as its `rungs`. `hinges` lie just inside the ends at
    which a pin flag frees its bending out of the web's plane.
    """

    name: str
    element: int
    grids: tuple[int, int]
    section: CrossSection
    E: float
    rungs: tuple[Rung, ...] = ()
    hinges: tuple[complex, ...] = ()

    @property
    def area(self) -> float:
        """The mean area, in mm²."""
        return self.section.taper * self.section.area


def element_axes(bulk: Bulk, card: Card) -> tuple[Array, Array]:
    """Give a bar's y axis, and the offsets (end, 3) of its axis, in the basic system."""
    grids = bar_grids(card)
    start, end = (bulk.grid(grid, card) for grid in grids)
    systems = card.text(7) if card.text(7).isalpha() else "GGG"
    if card.text(4).isdecimal() and not (card.text(5) or card.text(6)):
        towards = bulk.grid(card.whole(4), card) - start
    else:
        towards = card.point(4)
        towards = towards if systems[0] == "B" else towards @ bulk.grid_directions(grids[0])
    x = (end - start) / np.linalg.norm(end - start)
    z = np.cross(x, towards)
    if not np.linalg.norm(z) > 1e-6 * np.linalg.norm(towards):
        raise InputError(f"{card.place}: this {card.name} has no orientation. Give it X1, X2, X3.")
    z /= np.linalg.norm(z)
    own = np.array([x, np.cross(z, x), z])
    offsets = [
        card.point(field) @ (bulk.grid_directions(grid) if system == "G" else own)
        for field, grid, system in zip((10, 13), grids, systems[1:].ljust(2, "G"), strict=False)
    ]
    return own[1], np.array(offsets)


def across_edge(web: FlatWeb, grids: tuple[int, int]) -> Array:
    """Give the complex vector whose product with a basic vector is y + iz across an edge."""
    start, end = (web.deck.bulk.grid(grid) for grid in grids)
    normal = web.plane.axes[2]
    return np.asarray(np.cross(normal, end - start) / np.linalg.norm(end - start) + 1j * normal)


def _as_attached(section: CrossSection) -> CrossSection:
    """Part a lone flat in two, where the web meets it between its edges."""
    if not section.flats or len(section.flats) > 1:
        return section
    (flat,) = section.flats
    lengthwise = np.exp(0.5j * np.angle(section.skew))
    off_middle = float(abs((section.centroid / lengthwise).real))
    longer = min(flat.width / 2 + off_middle, flat.width)
    return section._replace(flats=(flat._replace(width=longer),))


def _hinges(web: FlatWeb, element: Card, y_axis: complex) -> tuple[complex, ...]:
    """Find the `hinges` of a bar whose y axis is this unit vector of the section's plane."""
    in_plane = {"5": y_axis.real, "6": y_axis.imag}  # of the axis that each pin flag frees
    freeing = {flag for flag, share in in_plane.items() if abs(share) > _SKEW_PIN}
    start, end = (web.points[grid] for grid in bar_grids(element))
    ends = {8: start + 0.01 * (end - start), 9: end + 0.01 * (start - end)}
    return tuple(point for field, point in ends.items() if freeing & set(element.text(field)))


class BarProperty(NamedTuple):
    """A bar's `element` card with its defaults, and the `card` that has its section and material.

    The `section` is None if its area is not known, or if a pin flag frees it along its axis.
    """

    element: Card
    card: Card
    section: CrossSection | None
    material: int

    @property
    def bends(self) -> bool:
        """Whether it is a beam, and not a rod."""
        return self.element.name in _DEFAULTS

    @property
    def pins(self) -> str:
        """The components that its pin flags free, at either end."""
        return self.element.text(8) + self.element.text(9) if self.bends else ""


def property_of(bulk: Bulk, element: Card) -> BarProperty:
    """Read a bar's section, in its own axes and in the deck's units."""
    if element.name == "CONROD":
        section = CrossSection.of_area(element.real(4)) if element.real(4) > 0 else None
        return BarProperty(element, element, section, element.whole(3))
    if element.name in _DEFAULTS:
        element = bulk.completed(element, _DEFAULTS[element.name])
    card = bulk.card("bar property", property_number(element), element)
    read = BarProperty(element, card, section_of(card), card.whole(1))
    return read._replace(section=None) if "1" in read.pins else read


def bar_of(web: FlatWeb, element: Card) -> EdgeBar | None:
    """Read a bar. It is None if it has no known section."""
    bulk = web.deck.bulk
    read = property_of(bulk, element)
    element, user, section, material = read
    if section is None:
        return None
    name = f"rod{element.real(4):g}-{material}" if user is element else f"bar{user.whole(0)}"
    grids = bar_grids(element)
    hinges: tuple[complex, ...] = ()
    if read.bends:
        y_axis, offsets = element_axes(bulk, element)
        turn, shift = np.array([y_axis, offsets.mean(axis=0)]) @ across_edge(web, grids)
        section = _as_attached(section.placed(complex(turn / abs(turn)), complex(shift)))
        hinges = _hinges(web, element, complex(turn / abs(turn)))
    else:
        section = section._replace(fibres=())
    if "4" in read.pins:
        section = section._replace(torsion=0.0)
    modulus = modulus_of(bulk, material, user, element)
    return EdgeBar(name, element.whole(0), grids, section.scaled(web.length), modulus, (), hinges)
