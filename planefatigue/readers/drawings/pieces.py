"""The pieces that edges are made of. Points are complex numbers, in the drawing's coordinates."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import listed


class Oval(NamedTuple):
    """An ellipse or a circle: its centre, its major semi-axis as a vector, and minor over major."""

    centre: complex
    major: complex
    ratio: float


class EdgePiece(NamedTuple):
    """A line, an arc, or the tangent arcs that stand for an ellipse or a spline.

    Arc i runs from `points[i]` to the next point, and turns by `sweeps[i]` radians.
    """

    points: Array
    sweeps: Array
    layer: str
    stands_for: Oval | str | None = None

    @property
    def start(self) -> complex:
        """The first point."""
        return complex(self.points[0])

    @property
    def end(self) -> complex:
        """The last point."""
        return complex(self.points[-1])

    @property
    def lengths(self) -> Array:
        """The length of each arc."""
        return np.abs(np.diff(self.points)) / np.sinc(self.sweeps / math.tau)

    def reversed(self) -> "EdgePiece":
        """Return the same piece, from its other end."""
        return self._replace(points=self.points[::-1], sweeps=-self.sweeps[::-1])

    def at(self, fraction: float) -> complex:
        """Return the point at this fraction of the length."""
        ends = np.append(0, np.cumsum(self.lengths))
        position = float(np.interp(fraction * ends[-1], ends, np.arange(len(ends))))
        i = min(int(position), len(self.sweeps) - 1)
        part = position - i
        half = self.sweeps[i] / 2
        scale = math.sin(part * half) / math.sin(half) if half else part
        chord = self.points[i + 1] - self.points[i]
        return complex(self.points[i] + chord * scale * cmath.exp(1j * (part - 1) * half))


def on_layers(pieces: list[EdgePiece]) -> str:
    """Name the layers of some pieces for a message, as in "on the layer 'CUT'"."""
    names = sorted({f"'{piece.layer}'" for piece in pieces})
    noun = "layers" if len(names) > 1 else "layer"
    return f"on the {noun} {listed(names, 4)}"
