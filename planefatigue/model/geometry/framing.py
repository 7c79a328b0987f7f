"""What stiffens and holds a bay: its bars, and the points and sides at which it is joined.

The *lines* of a panel are numbered from 0: first its sides, and then its uprights.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planefatigue.base.arrays import Array, xy
from planefatigue.model.geometry.cross_section import CrossSection
from planefatigue.model.geometry.parts import Stiffener

if TYPE_CHECKING:
    from planefatigue.model.geometry.panel import Panel

SLIGHT_BEND = np.radians(20)  # a smaller bend is taken as a facet of a smooth curve
_STRIP = 15  # thicknesses: the width of web on each side of a bar that bends with it


class Bar(NamedTuple):
    """A stiffener or an upright, as the analysis takes it. A bay has `share` of its `section`.

    `area` is that share of its mean area. `spans` has its length as a column on each of its
    `lines`, or 0 where other structure holds it. `beam_lines` are those on which it buckles with
    the web. `strip` is the area of the web that bends with the whole bar. A frame's bar takes the
    bending of the model's bars `modelled_as`, times `more_bending` in and out of the plane. It
    carries no moment out of the plane at its `hinges`.
    """

    name: str
    lines: tuple[int, ...]
    area: float
    section: CrossSection
    strip: float
    spans: tuple[float, ...]
    beam_lines: tuple[int, ...]
    share: float = 1.0
    E: float | None = None
    allowable: float | None = None
    kt: float | None = None
    modelled_as: str = ""
    more_bending: tuple[float, float] = (1.0, 1.0)
    hinges: tuple[complex, ...] = ()

    @property
    def inertia(self) -> float:
        """The whole bar's second moment out of the web's plane, with its strip of web."""
        return self.section.inertia_with(self.strip)


class Zone(NamedTuple):
    """A disc round a point at which a fitting loads the web."""

    centre: complex
    radius: float


def in_zones(zones: Iterable[tuple[complex, float]], points: Array) -> Array:
    """Mark those of some points that are in a zone."""
    near = np.zeros(points.shape, bool)
    for centre, radius in zones:
        near |= np.abs(points - centre) < radius
    return near


class Framing(NamedTuple):
    """The bars on a bay's sides, and how the bay is held against buckling, beyond its `support`.

    The sides `on_bars` have no other support than their bars, unless they are clamped. The `posts`
    are points that do not deflect. The `joints` are corners that only the rest of the frame holds.
    `neighbours` pairs each shared side with the name of the bay beyond it. `bending_ratio` is the
    web's stiffness in bending over that of a solid plate. The `zones` of fittings are not rated.
    """

    bars: tuple[Bar, ...] = ()
    on_bars: tuple[int, ...] = ()
    posts: tuple[complex, ...] = ()
    joints: tuple[complex, ...] = ()
    neighbours: tuple[tuple[int, str], ...] = ()
    bending_ratio: float = 1.0
    zones: tuple[Zone, ...] = ()


def in_line(points: Array, tolerance: float = 1e-6) -> bool:
    """Tell whether some points are in one straight line, so that a web would swing on them."""
    return len(points) < 3 or np.linalg.matrix_rank(xy(points - points.mean()), rtol=tolerance) < 2


def strip_area(web: float, sides: int) -> float:
    """Give the area of the web that bends with a bar, which has web on one side or on two."""
    return sides * _STRIP * web**2


def _span(panel: "Panel", sides: list[int], side: int) -> float:
    """Measure a column: one side, with the other `sides` that run straight on from it."""
    count = len(panel.sides)
    chords = [np.diff(piece.ends)[0] for piece in panel.sides]
    run = {side}
    for step in (1, -1):
        last = side
        while (following := (last + step) % count) in sides and following not in run:
            if abs(np.angle(chords[following] / chords[last])) > SLIGHT_BEND:
                break
            run.add(last := following)
    return float(sum(panel.sides[i].length for i in run))


def lone_bar(panel: "Panel", stiffener: Stiffener) -> Bar:
    """Describe a lone bay's stiffener. Only on a free side does it buckle with the web."""
    sides = panel.side_numbers(stiffener.sides)
    free = panel.side_numbers(panel.support.free) if panel.support else []
    given = stiffener.section
    return Bar(
        name=str(stiffener.name),
        lines=tuple(sides),
        area=stiffener.area,
        section=given.on_web(panel.thickness) if given else CrossSection.of_area(stiffener.area),
        strip=strip_area(panel.thickness, 1),
        spans=tuple(_span(panel, sides, side) for side in sides) if given else (0.0,) * len(sides),
        beam_lines=tuple(side for side in sides if side in free),
        E=stiffener.E,
        allowable=stiffener.allowable,
        kt=stiffener.kt,
    )


def upright_bars(panel: "Panel") -> Iterator[Bar]:
    """Describe a panel's uprights."""
    pairs = zip(panel.uprights, panel.upright_lines, strict=True)
    for number, (upright, line) in enumerate(pairs, len(panel.sides)):
        web = panel.thickness_at(complex(line.at(np.array([line.perimeter / 2])).point[0]))
        yield Bar(
            name=str(upright.name),
            lines=(number,),
            area=upright.section.area,
            section=upright.section.on_web(web),
            strip=strip_area(web, 2),
            spans=(line.perimeter,),
            beam_lines=(number,),
            allowable=upright.allowable,
            kt=upright.kt,
        )
