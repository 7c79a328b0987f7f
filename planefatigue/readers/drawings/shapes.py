"""A closed loop of a drawing as a shape: a circle, an ellipse, or a profile of lines and arcs."""

import cmath
import math
from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from planefatigue.base.arrays import xy
from planefatigue.model.geometry.contours import ChainContour, place
from planefatigue.readers.drawings.pieces import EdgePiece, Oval, on_layers


class Shape:
    """A loop of `pieces`, each with its layer. Ends within `gap` of each other are joined."""

    def __init__(self, pieces: list[EdgePiece], gap: float) -> None:
        self.pieces = pieces
        self.gap = gap
        parts = []
        for piece, following in zip(pieces, pieces[1:] + pieces[:1], strict=True):
            along = np.append(0, np.cumsum(piece.lengths))  # a gap is closed over the whole piece
            parts.append((piece.points + (following.start - piece.end) * along / along[-1])[:-1])
        self.vertices = np.concatenate(parts)
        self.sweeps = np.concatenate([piece.sweeps for piece in pieces])

    @cached_property
    def layer(self) -> str:
        """The layer that holds the largest part of the loop's length."""
        lengths: dict[str, float] = defaultdict(float)
        for piece in self.pieces:
            lengths[piece.layer] += piece.lengths.sum()
        return max(sorted(lengths), key=lengths.__getitem__)

    @cached_property
    def polygon(self) -> shapely.Polygon:
        """A polygon on the loop, in the drawing's coordinates."""
        contour = ChainContour(self.vertices, self.sweeps)
        points = contour.at(contour.stations(np.radians(1))).point
        return shapely.Polygon(xy(np.resize(points, max(len(points), 3))))

    @cached_property
    def centre(self) -> complex:
        """The centre of the enclosed area."""
        return self.oval.centre if self.oval else complex(*self.polygon.centroid.coords[0])

    @property
    def size(self) -> complex:
        """The width and the height."""
        left, bottom, right, top = self.polygon.bounds
        return complex(right - left, top - bottom)

    @property
    def label(self) -> str:
        """The loop's size, place and layers, for a message."""
        size = f"{self.size.real:.4g} by {self.size.imag:.4g}"
        return f"the contour of {size} at {place(self.centre)} {on_layers(self.pieces)}"

    @cached_property
    def oval(self) -> Oval | None:
        """The circle or the ellipse that the whole loop lies on, or None."""
        first = self.pieces[0].stands_for
        if isinstance(first, Oval) and all(self._on(p.stands_for, first) for p in self.pieces):
            return first
        if not self.sweeps.all():
            return None
        chords = np.roll(self.vertices, -1) - self.vertices
        centres = self.vertices + chords / 2 + 0.5j * chords / np.tan(self.sweeps / 2)
        centre = centres[np.abs(self.sweeps).argmax()]
        radii = np.abs(self.vertices - centre)
        if max(np.abs(centres - centre).max(), np.ptp(radii)) < min(self.gap, radii[0] / 500):
            return Oval(complex(centre), float(radii.mean()), 1.0)
        return None

    def _on(self, a: Oval | str | None, b: Oval) -> bool:
        if not isinstance(a, Oval):
            return False
        turned = min(abs(a.major - b.major), abs(a.major + b.major))
        apart = max(abs(a.centre - b.centre), turned, abs(a.major) * abs(a.ratio - b.ratio))
        return apart < min(self.gap, abs(a.major) / 500)

    def profile(self, factor: float) -> tuple[Any, Any]:
        """Return the vertices, times `factor`, and their bulges."""
        return xy(self.vertices * factor).tolist(), np.tan(self.sweeps / 4).tolist()

    def hole(self, factor: float) -> dict[str, Any]:
        """Return the keys of a geometry file's hole, with lengths times `factor`."""
        if self.oval is None:
            vertices, bulges = self.profile(factor)
            return {"shape": "profile", "vertices": vertices, "bulges": bulges}
        middle, major, ratio = self.oval
        *centre, length = (
            round(value * factor, 9) + 0.0 for value in (middle.real, middle.imag, 2 * abs(major))
        )
        if ratio > 1 - 1e-6:
            return {"shape": "circle", "center": centre, "diameter": length}
        axes = [length, length * ratio]
        angle = math.degrees(cmath.phase(major))
        return {"shape": "ellipse", "center": centre, "axes": axes, "angle": angle}
