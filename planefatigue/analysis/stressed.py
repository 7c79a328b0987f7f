"""Where finite elements end and fatigue begins: a solved panel as stress histories."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.fatigue.gradient import relative_gradient
from planefatigue.fatigue.stresses import Stresses
from planefatigue.fem.edges import Edge
from planefatigue.fem.elastic import UnitSolution, solve_unit_loads
from planefatigue.fem.mesh import mesh_panel
from planefatigue.fem.sizing import Density, spacing
from planefatigue.model.material import Material
from planefatigue.model.panel import Panel

_EVEN_POINTS = 360
_PER_ELEMENT = 3  # edge points, at least: damage peaks are narrower than stress peaks

EdgePoints = dict[int, Array]  # positions s, by the hole's index


class StressedPanel:
    """A panel with its unit solutions. It serves every load case and method."""

    def __init__(self, panel: Panel, material: Material, solution: UnitSolution) -> None:
        self.panel, self.material, self.solution = panel, material, solution

    @classmethod
    def solve(cls, panel: Panel, material: Material, density: Density) -> "StressedPanel":
        """Mesh and solve a panel."""
        progress.tell("Mesh and stresses", 0, 2)
        mesh = mesh_panel(panel, density)
        progress.tell("Mesh and stresses", 1, 2)
        solution = solve_unit_loads(mesh, panel.thickness, material.E, material.nu)
        progress.tell("Mesh and stresses", 2, 2)
        return cls(panel, material, solution)

    @cached_property
    def edge_points(self) -> EdgePoints:
        """Even steps of s on each hole, divided further where the mesh is fine."""
        return dict(enumerate(map(_sample, self.solution.edges)))

    def on_edges(self, points: EdgePoints, loads: Array) -> Stresses:
        """The histories at these points under these loads, with their relative gradients."""
        edges = self.solution.edges
        parts = [edges[i].at(edges[i].contour.arc_of(s)) for i, s in points.items()]
        stress, normal, tangential = (np.concatenate(part) for part in zip(*parts, strict=True))
        stresses = Stresses(stress, loads, slopes=np.stack([normal, tangential], axis=1))
        return replace(stresses, slopes=None, gradient=relative_gradient(stresses))


def _sample(edge: Edge) -> Array:
    contour, rim = edge.contour, edge.rim
    s = np.arange(_EVEN_POINTS) / _EVEN_POINTS
    if (
        not len(contour.breaks)
        and spacing(contour, rim.arc).min() > _PER_ELEMENT * contour.perimeter / _EVEN_POINTS
    ):
        return s
    size = spacing(contour, rim.arc) / contour.perimeter
    for _ in range(12):
        step = np.diff(s, append=1.0)
        wanted = np.interp(s + step / 2, contour.s_of(rim.middle_arc), size, period=1.0)
        coarse = step * _PER_ELEMENT > wanted
        if not coarse.any():
            break
        s = np.sort(np.append(s, (s + step / 2)[coarse]))
    return s
