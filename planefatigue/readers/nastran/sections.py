"""The cross-section that a bar's property gives, in the element's own axes and the deck's unit.

A point is y + iz. A CBAR's axis is at the centroid, and a CBEAM's at the shear centre.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from planefatigue.model.geometry.cross_section import CrossSection, Flat, Rectangle, held_by
from planefatigue.readers.nastran.cards import Card

_STATION = ("YES", "YESA", "NO")  # the first value of each further section of a beam
_LIKE_RECTANGLE = 0.05  # inertias that are this near to a rectangle's of the same area are one's
_AS_FLAT = 3.0  # the largest ratio of inertias at which such a section has no thin direction

Parts = list[Rectangle]


def _along_y(y: float, z: float, length: float, thickness: float, **kind: Any) -> Rectangle:
    """Make a part that starts at y, with its middle line at z."""
    return Rectangle(complex(y + length / 2, z), complex(length, thickness), **kind)


def _along_z(y: float, z: float, length: float, thickness: float, **kind: Any) -> Rectangle:
    """Make a part that starts at z, with its middle line at y."""
    return Rectangle(complex(y, z + length / 2), complex(thickness, length), **kind)


def _turned(parts: Parts, turn: complex) -> Parts:
    """Turn a section by a quarter turn, either way."""
    return [
        part._replace(centre=part.centre * turn, size=complex(part.size.imag, part.size.real))
        for part in parts
    ]


def _i(height: float, lower: float, upper: float, web: float, *flanges: float) -> Parts:
    below, above = flanges
    held = held_by((min(lower, upper) - web) / 2, height)
    return [
        _along_z(below / 2, -lower / 2, lower, below, flats=2),
        _along_y(below, 0, height - below - above, web, held=held),
        _along_z(height - above / 2, -upper / 2, upper, above, flats=2),
    ]


def _tee(width: float, height: float, flange: float, stem: float, side: int = 1) -> Parts:
    """Make a tee whose flange is at +y, or with a `side` of -1 at -y."""
    parts = [
        _along_y(0, 0, height - flange, stem),
        _along_z(height - flange / 2, -width / 2, width, flange, flats=2),
    ]
    return [part._replace(centre=side * part.centre) for part in parts]


def _angle(width: float, height: float, foot: float, leg: float) -> Parts:
    return [_along_z(foot / 2, 0, width, foot), _along_y(foot, leg / 2, height - foot, leg)]


def _channel(width: float, height: float, web: float, flange: float, zed: bool = False) -> Parts:
    """Make a channel that opens to +z. A `zed` has its flange at +y turned to -z."""
    return [
        _along_z(flange / 2, 0, width, flange),
        _along_y(flange, web / 2, height - 2 * flange, web, held=held_by(width - web, height)),
        _along_z(height - flange / 2, web - width if zed else 0, width, flange),
    ]


def _hat(height: float, wall: float, top: float, foot: float) -> Parts:
    held = held_by(foot, height)
    sides = [_along_y(0, way * (top - wall) / 2, height - wall, wall, held=held) for way in (1, -1)]
    feet = [_along_z(wall / 2, z, foot, wall) for z in (top / 2, -top / 2 - foot)]
    return [_along_z(height - wall / 2, -top / 2, top, wall, held=1), *sides, *feet]


def _box(width: float, height: float, top: float, side: float) -> Parts:
    lids = [_along_z(way * (height - top) / 2, -width / 2, width, top, held=1) for way in (1, -1)]
    inside = height - 2 * top
    walls = (way * (width - side) / 2 for way in (1, -1))
    return lids + [_along_y(-inside / 2, z, inside, side, held=1) for z in walls]


def _cross(arms: float, stem: float, height: float, arm: float) -> Parts:
    beside = [_along_z(0, z, arms / 2, arm) for z in (stem / 2, -(stem + arms) / 2)]
    return [_along_y(-height / 2, 0, height, stem, flats=2), *beside]


def _by_overhang(d1: float, d2: float, d3: float, d4: float) -> tuple[float, float, float, float]:
    """Turn an overhang, a web and two heights into a width, a height, a web and a flange."""
    return d1 + d2, d4, d2, (d4 - d3) / 2


def _equal_i(width: float, height: float, web: float, flange: float) -> Parts:
    return _i(height, width, width, web, flange, flange)


# The standard sections of PBARL and PBEAML that are made of rectangles, with how many dimensions
# each has.
_OF_RECTANGLES: dict[str, tuple[int, Callable[..., Parts]]] = {
    "BAR": (2, lambda width, height: [Rectangle(0j, complex(height, width))]),
    "BOX": (4, _box),
    "CHAN": (4, _channel),
    "CHAN1": (4, lambda *d: _channel(*_by_overhang(*d))),
    "CHAN2": (4, lambda flange, web, h, b: _turned(_channel(h, b, web, flange), -1j)),
    "CROSS": (4, _cross),
    "H": (4, lambda d1, d2, d3, d4: _turned(_equal_i(d3, d1 + d2, d4, d2 / 2), 1j)),
    "HAT": (4, _hat),
    "I": (6, _i),
    "I1": (4, lambda *d: _equal_i(*_by_overhang(*d))),
    "L": (4, _angle),
    "T": (4, _tee),
    "T1": (4, lambda d1, d2, d3, d4: _turned(_tee(d1, d2 + d3, d3, d4), 1j)),
    "T2": (4, lambda d1, d2, d3, d4: _tee(d1, d2, d3, d4, side=-1)),
    "Z": (4, lambda *d: _channel(*_by_overhang(*d), zed=True)),
}
_ROUND = {"ROD": 1, "TUBE": 2, "TUBE2": 2}


def _tube(outer: float, inner: float = 0.0) -> CrossSection:
    """Make a round section. The local buckling of a tube's wall is not known here."""
    polar = math.pi * (outer**4 - inner**4) / 2
    fibres = tuple(outer * 1j**k for k in range(4))
    area = math.pi * (outer**2 - inner**2)
    return CrossSection(area, polar, 0j, polar, 0j, fibres, None if inner else ())


def _shear_centre(parts: Parts) -> complex:
    """Estimate the shear centre: each part takes shear in proportion to its own inertia.

    That is exact for an I, a tee and an angle. A channel's is taken at its web.
    """
    centres, sizes = np.array([(part.centre, part.size) for part in parts]).T
    areas = sizes.real * sizes.imag
    y = np.average(centres.real, weights=areas * sizes.imag**2)
    return complex(y, np.average(centres.imag, weights=areas * sizes.real**2))


def _standard(card: Card, sizes: list[float]) -> CrossSection | None:
    kind = card.text(3)
    if min(sizes[: 1 if kind == "TUBE" else None]) <= 0:
        return None
    if kind in _ROUND:
        return _tube(sizes[0], sizes[0] - sizes[1]) if kind == "TUBE2" else _tube(*sizes)
    parts = _OF_RECTANGLES[kind][1](*sizes)
    if min(min(part.size.real, part.size.imag) for part in parts) <= 0:
        return None
    section = CrossSection.of_rectangles(parts)
    if kind == "BOX":  # Bredt: J = 4 A² over the sum of each wall's length over its thickness
        width, height, top, side = sizes
        across, up = width - side, height - top
        section = section._replace(torsion=2 * (across * up) ** 2 / (across / top + up / side))
    elif any(part.held for part in parts):  # one of two flanges may be at the tip
        section = section._replace(in_lip=0.5)
    axis = section.centroid if card.name == "PBARL" else _shear_centre(parts)
    return section.placed(shift=-axis)


def _by_inertias(area: float, i1: float, i2: float, i12: float, torsion: float) -> CrossSection:
    """Make a section that has no shape. Inertias that are a rectangle's give it that shape.

    Otherwise its fibres are those of a rectangle with the same radii of gyration.
    """
    size = complex(math.sqrt(12 * max(i1, 0) / area), math.sqrt(12 * max(i2, 0) / area))
    rectangle = abs(size.real * size.imag / area - 1) < _LIKE_RECTANGLE and not i12
    flats = (Flat(max(size.real, size.imag), min(size.real, size.imag)),) if rectangle else None
    if rectangle and max(i1, i2) < _AS_FLAT * min(i1, i2):
        flats = None  # a square's inertias are often a placeholder for any compact shape
    fibres = size / 2, -size / 2, size.conjugate() / 2, -size.conjugate() / 2
    return CrossSection(area, i1 + i2, complex(i1 - i2, 2 * i12), torsion, 0j, fibres, flats)


def _with_fibres(section: CrossSection, card: Card, first: int) -> CrossSection:
    """Add the four stress recovery points of a card, from the field `first`."""
    points = [complex(card.real(first + k), card.real(first + k + 1)) for k in (0, 2, 4, 6)]
    return section._replace(fibres=(*section.fibres, *filter(None, points)))


def _stations(card: Card, first: int, count: int) -> list[list[float]]:
    """List the values of each section of a beam. A blank one at the far end is the near end's."""
    start = [card.real(first + k) for k in range(count)]
    rows = [start]
    for at in (k for k, text in enumerate(card.fields) if text in _STATION):
        rows.append([card.real(at + 2 + k) or start[k] for k in range(count)])
    return rows


def _of_beam(card: Card) -> list[CrossSection]:
    """Read a PBEAM: its sections, their recovery points, and the place of the neutral axis."""
    rows = _stations(card, 2, 5)
    if min(area for area, *_ in rows) <= 0:
        return []
    sections = [_by_inertias(*row) for row in rows]
    end = 8
    if card.text(8) not in _STATION:
        sections = [_with_fibres(section, card, 8) for section in sections]
        end = 16
    while card.text(end) in _STATION:
        end += 16 if card.text(end) == "YES" else 8
    neutral = complex(card.real(end + 12), card.real(end + 13))
    return [section._replace(centroid=neutral) for section in sections]


def _sections(card: Card) -> list[CrossSection | None]:
    """List the sections of a property from end to end."""
    if card.name == "PROD" and card.real(2) > 0:
        return [CrossSection.of_area(card.real(2))]
    if card.name == "PTUBE":
        radii = card.real(2) / 2, (card.real(5) or card.real(2)) / 2
        return [_tube(outer, outer - (card.real(3) or outer)) for outer in radii]
    if card.name == "PBAR" and card.real(2) > 0:
        area, i1, i2, torsion = (card.real(k) for k in (2, 3, 4, 5))
        return [_with_fibres(_by_inertias(area, i1, i2, card.real(18), torsion), card, 8)]
    if card.name == "PBEAM":
        return list(_of_beam(card))
    counts = _ROUND | {kind: count for kind, (count, _) in _OF_RECTANGLES.items()}
    if card.name in ("PBARL", "PBEAML") and card.text(3) in counts:
        return [_standard(card, sizes) for sizes in _stations(card, 8, counts[card.text(3)])]
    return []


@lru_cache(maxsize=1024)  # many bars share a property
def section_of(card: Card) -> CrossSection | None:
    """Give a property's weakest section, or None if it is not known. Its mean is of its ends."""
    every = _sections(card)
    known = [section for section in every if section and section.area > 0]
    if not known or len(known) < len(every):
        return None
    least = min(known, key=lambda section: (section.area, section.polar))
    return least._replace(taper=(known[0].area + known[-1].area) / 2 / least.area)
