"""Curves made of pieces of others, and the parts of one closed curve that lie inside another."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.model.geometry.contours import Contour, Frame

SAME = 1e-7  # of the outline's perimeter: points this near each other are one


class ContourPiece(NamedTuple):
    """A stretch of a contour from the arc length `start`. A negative `length` runs backwards."""

    contour: Contour
    start: float
    length: float

    def reversed(self) -> "ContourPiece":
        """Return the same stretch, starting from its other end."""
        return ContourPiece(self.contour, self.start + self.length, -self.length)

    def within(self, arc: Array) -> Array:
        """Return the distances along the piece of those arc lengths that lie inside it."""
        along = (np.sign(self.length) * (arc - self.start)) % self.contour.perimeter
        slack = SAME * self.contour.perimeter
        return np.sort(along[(along > slack) & (along < abs(self.length) - slack)])

    @property
    def ends(self) -> Array:
        """The first and last points."""
        return self.contour.at(self.start + np.array([0, self.length])).point


class Stitched(Contour):
    """A curve of pieces, with a break between each two. It may be open; s is 0 at its start."""

    def __init__(self, pieces: Sequence[ContourPiece], closed: bool) -> None:
        self.pieces = tuple(pieces)
        self.closed = closed
        self.s_origin = 0.0
        ends = np.cumsum([abs(piece.length) for piece in pieces])
        self.starts = np.append(0, ends[:-1])
        self.perimeter = float(ends[-1])
        self.breaks = self._gathered([piece.contour.breaks for piece in pieces])

    def _gathered(self, arcs: list[Array]) -> Array:
        """Convert arc lengths on each piece's own contour to this curve, and add the joints."""
        parts = zip(self.starts, self.pieces, arcs, strict=True)
        return np.concatenate([at + np.append(0, piece.within(arc)) for at, piece, arc in parts])

    def piece_at(self, arc: Array) -> Array:
        """Return the index of the piece that each arc length is on."""
        return np.searchsorted(self.starts, arc, side="right") - 1

    def at(self, arc: Array) -> Frame:
        arc = arc % self.perimeter if self.closed else np.clip(arc, 0, self.perimeter)
        index = self.piece_at(arc)
        contours, owner, starts, lengths = self._columns
        way = np.sign(lengths)[index]
        slack = 1e-12 * np.array([contour.perimeter for contour in contours])[owner[index]]
        along = np.clip(arc - self.starts[index], slack, np.abs(lengths)[index] - slack)
        source_arc = starts[index] + way * along  # the slack keeps it on this side of a corner
        frame = Frame(*(np.empty(arc.shape, kind) for kind in (complex, complex, float)))
        for k, contour in enumerate(contours):
            here = owner[index] == k
            for values, part in zip(frame, contour.at(source_arc[here]), strict=True):
                values[here] = part
        return Frame(frame.point, way * frame.tangent, way * frame.curvature)

    @cached_property
    def _columns(self) -> tuple[list[Contour], Array, Array, Array]:
        """The pieces' contours, each once; and each piece's index among them, start and length."""
        owners, starts, lengths = zip(*self.pieces, strict=True)
        contours = list(dict.fromkeys(owners))
        owner = np.array([contours.index(contour) for contour in owners])
        return contours, owner, np.array(starts), np.array(lengths)

    def stations(self, turn: float) -> Array:
        contours, owner, _, _ = self._columns
        stations = [contour.stations(turn) for contour in contours]
        return self._gathered([stations[k] for k in owner])


def _crossings(shape: Contour, host: Contour) -> Array:
    """Find the arc lengths on `shape` at which it meets `host`."""
    points = shapely.get_coordinates(shape.line & host.line) @ [1, 1j]
    on_shape = shape.locate(points)
    on_host = host.locate(points)
    for _ in range(4 if len(points) else 0):
        a = shape.at(on_shape)
        b = host.at(on_host)
        gap = b.point - a.point
        sine = (a.tangent.conj() * b.tangent).imag
        sine[np.abs(sine) < 1e-3] = np.inf  # the curves run together
        on_shape = on_shape + (gap.conj() * b.tangent).imag / sine
        on_host = on_host + (gap.conj() * a.tangent).imag / sine
    return on_shape % shape.perimeter


def depth(points: Array, host: Contour) -> Array:
    """Measure how far inside a closed contour each point is. The depth is negative outside."""
    frame = host.at(host.locate(points))
    offset = (points - frame.point) / frame.tangent
    clear = np.abs(offset) > 2 * host.sag
    inside = np.where(clear, shapely.contains_xy(host.polygon, xy(points)), offset.imag > 0)
    return np.where(inside, 1, -1) * np.abs(offset)


def parts_inside(shape: Contour, host: Contour) -> list[Contour]:
    """Find the stretches of `shape` that lie inside `host`. If all does, return `shape`."""
    slack = SAME * host.perimeter
    marks = np.unique([0.0, *shape.breaks, *_crossings(shape, host)])
    marks = marks[np.diff(marks, append=shape.perimeter) > slack]
    lengths = np.diff(marks, append=marks[0] + shape.perimeter)
    inside = depth(shape.at(marks + lengths / 2).point, host) > slack
    if inside.all():
        return [shape]
    firsts = marks[inside & ~np.roll(inside, 1)]
    lasts = marks[~inside & np.roll(inside, 1)]
    return [
        Stitched(
            [ContourPiece(shape, first, ((lasts - first) % shape.perimeter).min())], closed=False
        )
        for first in firsts.tolist()
    ]
