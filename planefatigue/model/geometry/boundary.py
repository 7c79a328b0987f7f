"""The web's outer edge: the sides of the outline, less what the cut-outs remove."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.model.checked import Point
from planefatigue.model.geometry.contours import Contour, bulged, rounded
from planefatigue.model.geometry.shapes import one_or_each
from planefatigue.model.geometry.stitching import SAME, ContourPiece, Stitched


@lru_cache(maxsize=8)  # most variants of a study have the same outline
def outline_contour(
    corners: tuple[Point, ...], radii: tuple[float, ...], bulges: tuple[float, ...]
) -> Contour:
    """Build the outline from its corners, with either fillets or bulges."""
    if not bulges:
        return rounded(corners, one_or_each(radii))
    if any(radii):
        raise InputError("it has both radii and bulges. Keep one of the two.")
    return bulged(corners, bulges)


def box_sides(outline: shapely.Polygon) -> tuple[complex, complex]:
    """Give the longer and the shorter side of the smallest rectangle round an outline."""
    box = np.array(shapely.oriented_envelope(outline).exterior.coords) @ [1, 1j]
    shorter, longer = sorted(np.diff(box)[:2].tolist(), key=abs)
    return longer, shorter


def least_width(outline: shapely.Polygon) -> float:
    """Estimate the least width of an outline."""
    return float(min(abs(box_sides(outline)[1]), 4 * outline.area / outline.length))


def sides_of(outline: Contour, corners: Sequence[tuple[float, float]]) -> list[ContourPiece]:
    """Split the outline into counter-clockwise sides. Two sides share a fillet equally."""
    points = np.array([complex(*corner) for corner in corners])
    if points[0] == points[-1]:
        points = points[:-1]
    arc = outline.locate(points) % outline.perimeter
    forward = (np.roll(arc, -1) - arc) % outline.perimeter
    if forward.sum() < 1.5 * outline.perimeter:
        return [ContourPiece(outline, *pair) for pair in zip(arc, forward, strict=True)]
    return [
        ContourPiece(outline, *pair)
        for pair in zip(np.roll(arc, -1), outline.perimeter - forward, strict=True)
    ]


class Gap(NamedTuple):
    """The piece of one side that one cut-out removes."""

    cutout: int
    side: int
    piece: ContourPiece


class Boundary(Stitched):
    """The closed outer edge, with a break at the end of each side, cut-out and step.

    Each piece is on the side `side[i]` or on the cut-out `cutout[i]`; the other of the two is -1.
    """

    def __init__(self, sides: list[ContourPiece], cuts: Sequence[Contour], marks: Array) -> None:
        outline = sides[0].contour
        total = outline.perimeter
        slack = SAME * outline.perimeter
        # A cut-out runs counter-clockwise round itself, so the boundary runs back along it.
        ends = [outline.locate(cut.at(np.array([cut.perimeter, 0.0])).point) for cut in cuts]
        stops = np.concatenate([outline.locate(marks), *ends])
        rows: list[tuple[ContourPiece, int, int]] = []
        self.gaps: list[Gap] = []
        side_starts = [(side.start - sides[0].start) % total for side in sides]
        for number in np.argsort(side_starts).tolist():
            side = sides[number]
            along = np.r_[0, side.within(stops), side.length]
            along = along[np.diff(along, prepend=-np.inf) > slack]
            for first, length in zip(side.start + along, np.diff(along), strict=False):
                piece = ContourPiece(outline, first, length)
                middle = first + length / 2
                within = [
                    k for k, (a, b) in enumerate(ends) if (middle - a) % total < (b - a) % total
                ]
                if not within:
                    rows.append((piece, number, -1))
                    continue
                cutout = within[0]
                self.gaps.append(Gap(cutout, number, piece))
                if all(listed != cutout for _, _, listed in rows):
                    cut = cuts[cutout]
                    backwards = ContourPiece(cut, cut.perimeter, -cut.perimeter)
                    rows.append((backwards, -1, cutout))
        pieces, side_numbers, cutouts = zip(*rows, strict=True)
        super().__init__(pieces, closed=True)
        self.side = np.array(side_numbers)
        self.cutout = np.array(cutouts)
