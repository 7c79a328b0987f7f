"""The web's outer edge: the sides of the outline, less what the cut-outs remove."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.stitching import SAME, Piece, Stitched


def sides_of(outline: Contour, corners: Sequence[tuple[float, float]]) -> list[Piece]:
    """Sides E1, E2, ..., each counter-clockwise. Two sides share a rounded corner equally."""
    points = np.array([complex(*corner) for corner in corners])
    arc = outline.locate(points[:-1] if points[0] == points[-1] else points) % outline.perimeter
    forward = (np.roll(arc, -1) - arc) % outline.perimeter
    if forward.sum() < 1.5 * outline.perimeter:
        return [Piece(outline, *pair) for pair in zip(arc, forward, strict=True)]
    return [
        Piece(outline, *pair)
        for pair in zip(np.roll(arc, -1), outline.perimeter - forward, strict=True)
    ]


class Gap(NamedTuple):
    """The piece of one side that one cut-out removes."""

    cutout: int
    side: int
    piece: Piece


class Boundary(Stitched):
    """The closed outer edge, with a break at the end of each side, cut-out and step.

    Each piece is on the side `side[i]` or on the cut-out `cutout[i]`; the other of the two is -1.
    """

    def __init__(self, sides: list[Piece], cuts: Sequence[Contour], marks: Array) -> None:
        outline = sides[0].contour
        total = outline.perimeter
        slack = SAME * outline.perimeter
        # A cut-out runs counter-clockwise round itself, so the boundary runs back along it.
        ends = [outline.locate(cut.at(np.array([cut.perimeter, 0.0])).point) for cut in cuts]
        stops = np.concatenate([outline.locate(marks), *ends])
        rows: list[tuple[Piece, int, int]] = []
        self.gaps: list[Gap] = []
        for number in np.argsort([(s.start - sides[0].start) % total for s in sides]).tolist():
            side = sides[number]
            along = np.r_[0, side.within(stops), side.length]
            along = along[np.diff(along, prepend=-np.inf) > slack]
            for first, length in zip(side.start + along, np.diff(along), strict=False):
                piece = Piece(outline, first, length)
                middle = first + length / 2
                within = [
                    k for k, (a, b) in enumerate(ends) if (middle - a) % total < (b - a) % total
                ]
                if not within:
                    rows.append((piece, number, -1))
                    continue
                self.gaps.append(Gap(within[0], number, piece))
                if all(row[2] != within[0] for row in rows):
                    cut = cuts[within[0]]
                    rows.append((Piece(cut, cut.perimeter, -cut.perimeter), -1, within[0]))
        pieces, side_numbers, cutouts = zip(*rows, strict=True)
        super().__init__(pieces, closed=True)
        self.side = np.array(side_numbers)
        self.cutout = np.array(cutouts)
