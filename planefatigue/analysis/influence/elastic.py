"""Where finite elements end and fatigue begins: a solved panel as stress histories."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from planefatigue.analysis.influence.interpolation import interpolated
from planefatigue.analysis.influence.treated import Treated, hoop_on_edge, on_edge
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fem.membrane.edge_stress import Edge
from planefatigue.fem.membrane.solution import UnitSolution, solve_unit_loads
from planefatigue.fem.meshing.mesh import mesh_panel
from planefatigue.fem.meshing.sizing import Density, spacing
from planefatigue.fem.meshing.web import Web
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material
from planefatigue.model.options import Options

_EVEN_POINTS = 360
_PER_ELEMENT = 3  # edge points, at least: damage peaks are narrower than stress peaks
_LONG = 20_000  # states, above which the gradient is interpolated along the edge

EdgePoints = dict[int, Array]  # positions s, by the hole's index


class StressedPanel:
    """A panel with its unit solutions. It serves every load case and method."""

    def __init__(
        self,
        panel: Panel,
        material: Material,
        solution: UnitSolution,
        options: Options | None = None,
    ) -> None:
        self.panel, self.material, self.solution = panel, material, solution
        self.treated = (
            Treated(panel, material, options or Options(), solution) if panel.treated else None
        )

    @classmethod
    def solve(
        cls, panel: Panel, material: Material, density: Density, options: Options | None = None
    ) -> "StressedPanel":
        """Mesh and solve a panel, and treat its holes."""
        progress.tell("Mesh and stresses", 0, 2)
        mesh = mesh_panel(panel, density)
        progress.tell("Mesh and stresses", 1, 2)
        solution = solve_unit_loads(mesh, panel.thickness, material.E, material.nu)
        progress.tell("Mesh and stresses", 2, 2)
        return cls(panel, material, solution, options)

    @cached_property
    def untreated(self) -> "StressedPanel":
        """The same panel with open holes."""
        return StressedPanel(self.panel.untreated(), self.material, self.solution)

    @cached_property
    def web(self) -> Web:
        """The points off the edges."""
        return Web(self.panel, self.solution.mesh)

    @cached_property
    def edge_points(self) -> EdgePoints:
        """Even steps of s on each hole, divided further where the mesh is fine."""
        return dict(enumerate(map(_sample, self.solution.edges)))

    def on_edges(self, points: EdgePoints, loads: Array) -> Stresses:
        """The histories at these points, with their gradients. The holes are solved alike."""
        edges, treated = self.solution.edges, self.treated
        arcs = {i: edges[i].contour.arc_of(s) for i, s in points.items()}
        if all(map(self.solved_plastically, points)):
            return self._on_bores(arcs, loads)
        parts = [edges[i].at(arc) for i, arc in arcs.items()]
        stress, normal, tangential = (np.concatenate(part) for part in zip(*parts, strict=True))
        stresses = Stresses(stress, loads, slopes=np.stack([normal, tangential], axis=1))
        whole = all(s is self.edge_points[i] for i, s in points.items())
        if whole and len(stresses.envelope) > _LONG:
            sloped = stresses
            gradient = interpolated(
                lambda some: relative_gradient(sloped[some]), [*points.values()]
            )
        else:
            gradient = relative_gradient(stresses)
        stresses = replace(stresses, slopes=None, gradient=gradient)
        if treated is None:
            return stresses
        residual = np.concatenate(
            [hoop_on_edge(edges[i].rim, treated.residual, arc) for i, arc in arcs.items()]
        )
        if not self.panel.pinned:
            return replace(stresses, residual=residual)
        steps, _, _, by_pins, _ = treated.cycle(loads)
        hoop = np.concatenate([hoop_on_edge(edges[i].rim, by_pins, arc) for i, arc in arcs.items()])
        return Stresses(
            stress @ steps.T + hoop, np.eye(len(steps)), residual, None, gradient, steps
        )

    def solved_plastically(self, hole: int) -> bool:
        """Whether a hole's stresses are those of the elastic-plastic load cycle."""
        return self.panel.pinned and self.panel.holes[hole].treated

    def _on_bores(self, arcs: EdgePoints, loads: Array) -> Stresses:
        """A pin's bore is not free, so it has full tensors."""
        parts = []
        for i, arc in arcs.items():
            rim = self.solution.mesh.edges[i]
            bore = self.in_field(rim.nodes, loads)
            assert bore.residual is not None
            parts.append(
                [on_edge(rim, v, arc) for v in (bore.unit, bore.residual, relative_gradient(bore))]
            )
        unit, residual, gradient = map(np.concatenate, zip(*parts, strict=True))
        return replace(bore, unit=unit, residual=residual, slopes=None, gradient=gradient)

    def in_field(self, nodes: Array, loads: Array) -> Stresses:
        """The histories at these nodes."""
        residual = self.treated.residual[nodes] if self.treated else None
        if self.treated and self.panel.pinned:
            steps, added, slopes, *_ = self.treated.cycle(loads)
            return Stresses(added[nodes], np.eye(len(steps)), residual, slopes[nodes], driver=steps)
        return Stresses(self.solution.stress[nodes], loads, residual, self.solution.slopes[nodes])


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
