"""How fine a mesh is: the presets, and the regions that need more."""

from dataclasses import dataclass

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.shapes import Circle

PRESETS = {"coarse": 0.65, "normal": 1.0, "fine": 1.6}
FINER = 1.5  # the step of the mesh check
_FIELD_SLOPE = 0.36  # the growth of the element size per mm from an edge, at fineness 1
_OUT_OF_FOCUS = 0.42  # the fineness of edges outside the focus: 20 elements round a circle
_PLASTIC_ZONE_SIZE = 0.2  # the element size there, in radii of the hole
_SIZE_MARGIN = 0.75  # on the maximum size, since gmsh makes some sides a third too long


@dataclass(frozen=True)
class Density:
    """How fine a mesh is: a factor on every element count, and the largest size in mm.

    With a `focus`, only those edges have that fineness, and the others are coarse.
    """

    fineness: float = 1.0
    max_size: float | None = None
    focus: frozenset[int] | None = None
    rings: bool = True  # of regular elements round each hole, which edge stresses need

    @classmethod
    def named(cls, preset: str, max_size: float | None = None) -> "Density":
        """Return the density of one of the presets."""
        if preset not in PRESETS:
            raise InputError(f"unknown mesh '{preset}'. {choose_from(preset, PRESETS)}")
        if max_size is not None and not 0 < max_size < np.inf:
            raise InputError(f"the maximum element size is {max_size}. Give a positive length.")
        return cls(PRESETS[preset], max_size)

    def finer(self, focus: frozenset[int] | None = None) -> "Density":
        """The density that the mesh check compares with."""
        return Density(self.fineness * FINER, self.max_size and self.max_size / FINER, focus)

    def at_edge(self, edge: int) -> float:
        """The fineness of one edge."""
        return self.fineness if self.focus is None or edge in self.focus else _OUT_OF_FOCUS

    @property
    def slope(self) -> float:
        """The growth of the element size per mm from an edge."""
        return float(_FIELD_SLOPE / self.fineness**0.5)

    def largest(self, panel: Panel) -> float:
        """The largest element size in this panel."""
        width = 4 * panel.contour.polygon.area / panel.contour.perimeter
        return float(min(width / (5 * self.fineness), _SIZE_MARGIN * (self.max_size or np.inf)))


def spacing(contour: Contour, arc: Array) -> Array:
    """The distance from each node to the next."""
    return np.concatenate((arc[1:], arc[:1] + contour.perimeter)) - arc


def plastic_zones(panel: Panel, density: Density) -> list[tuple[complex, float, float]]:
    """The centre, radius and element size of the region that each treated hole yields.

    The residual stress has a sharp tensile peak where that region ends, and cracks start there.
    """
    zones = []
    for i, hole in enumerate(panel.holes):
        if isinstance(hole, Circle) and (oversize := hole.cold_work or hole.interference):
            radius = hole.diameter / 2
            size = min(_PLASTIC_ZONE_SIZE * radius / density.at_edge(i), density.largest(panel))
            zones.append((hole.contour.centroid, radius * (1.6 + 30 * oversize), size))
    return zones
