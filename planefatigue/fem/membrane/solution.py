"""The displacements of a panel under its unit loads, and the stresses that follow from them."""

from dataclasses import dataclass, field
from functools import partial
from itertools import starmap
from typing import Any

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.cores import cached_property
from planefatigue.fem.compiled.assembly import Shapes, hooke
from planefatigue.fem.membrane.edge_stress import EdgeStress, FreeEdge, LoadedBore, NodalEdge
from planefatigue.fem.membrane.nodal import nodal_slopes, nodal_values, uniaxial
from planefatigue.fem.membrane.stiffeners import Bars, BarStress
from planefatigue.fem.membrane.unit_loads import Forces, UnitLoad
from planefatigue.fem.meshing.mesh import EdgeNodes, Mesh
from planefatigue.fem.meshing.web import unrated
from planefatigue.fem.offset.fillets import Concentration, concentration
from planefatigue.model.geometry.edges import Edge
from planefatigue.model.geometry.framing import Bar
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.parts import ASSUMED_FILLET


@dataclass(frozen=True, eq=False)
class UnitSolution:
    """The displacements (node, 2, load) in mm per unit of each of `loads`, and their stresses."""

    mesh: Mesh
    displacement: Array
    E: float
    nu: float
    loads: tuple[UnitLoad, ...]
    forces: Forces
    bars: Any  # the stiffeners' matrix, per unit of the web's thickness
    face: str | None = field(default=None, kw_only=True)  # None where both faces are alike

    @property
    def faces(self) -> tuple["UnitSolution", ...]:
        """One solution for each face if the web bends, and otherwise only this solution."""
        return (self,)

    @cached_property
    def _free(self) -> list[FreeEdge]:
        """The stress along the edge of each hole and each cut-out."""
        panel = self.mesh.panel
        loaded = {force.hole for force in self.mesh.panel.forces}
        return [
            LoadedBore(
                nodes,
                u,
                self.E,
                self.nu,
                partial(_radial, panel, self.loads, i, self._bore_factor(i)),
            )
            if edge.name in loaded
            else FreeEdge(nodes, u, self.E)
            for i, (edge, nodes) in enumerate(zip(panel.edges, self.mesh.edges, strict=True))
            if i < len(panel.holes) + len(panel.cutouts)
            for u in [self._displacement_at(nodes)]
        ]

    def _displacement_at(self, edge: EdgeNodes) -> Array:
        """Give the nodal displacements from which the stress along this hole or cut-out follows."""
        return self.displacement

    def _bore_factor(self, hole: int) -> float:
        """Give the stress on a loaded bore, in MPa per N/mm of the fastener's pressure."""
        panel = self.mesh.panel
        return -1 / panel.thickness_at(panel.holes[hole].contour.centroid)

    @cached_property
    def edges(self) -> list[EdgeStress]:
        """The stress per unit load along each of the panel's rated edges."""
        every = zip(self.mesh.panel.edges, self.mesh.edges, strict=True)
        return [*self._free, *starmap(self._step, list(every)[len(self._free) :])]

    @cached_property
    def near_steps(self) -> tuple[Array, Array]:
        """The nodal stress and its slopes. They are valid only on the edges that are not free."""
        mesh = self.mesh
        # Only two layers of elements enter the stress and its slopes at these nodes.
        first = mesh.around(np.concatenate([x.nodes for x in mesh.edges[len(self._free) :]]))
        stress = self.with_free_edges(self.averaged(mesh.around(first.elements)))
        return stress, nodal_slopes(first, stress)

    def _concentration(self, edge: Edge) -> Concentration:
        """Give the stress concentration of a step: as it is given, or else from its fillet."""
        pad = edge.pad
        if pad and not pad.step_kt:
            thin, thick = sorted([pad.thickness, self.mesh.panel.thickness])
            radius = pad.fillet_radius or ASSUMED_FILLET
            return concentration(thin, thick, radius, pad.face != "both")
        given = pad.step_kt if pad and pad.step_kt else 1.0
        return Concentration(given, given)

    def _step(self, edge: Edge, nodes: EdgeNodes) -> NodalEdge:
        """Give the stress along a step or an outline."""
        return NodalEdge(nodes, *self.near_steps, self._concentration(edge).tension)

    @cached_property
    def stiffeners(self) -> list[BarStress]:
        """The stresses of each of the panel's bars."""
        return [self._in_bar(bar) for bar in self.mesh.panel.bars]

    def _in_bar(self, bar: Bar) -> BarStress:
        panel = self.mesh.panel
        elements = Bars(self.mesh, [float(other is bar) for other in panel.bars])
        on_line = (bar.E or self.E) * elements.strain(self.displacement)
        on_line = elements.taken_at(self.loads[0].bending_steps(bar), on_line)
        slope = np.zeros(on_line.shape, complex)
        shift = np.zeros(on_line.shape)
        for k, load in enumerate(self.loads if bar.section.fibres else ()):
            slope[..., k], shift[..., k] = load.bending(panel, bar, elements, self.nu)
        return BarStress(bar, elements, on_line, slope, shift)

    def element_stress(self, part: Mesh, shapes: Shapes) -> Array:
        """Give the stress (element, point, 3, load) at the points of `shapes`, on `part`."""
        return shapes.strain(self.displacement, hooke(self.E, self.nu))

    @cached_property
    def mean_loads(self) -> Array:
        """Nxx, Nyy and Nxy (3, load) in N/mm, as means over the outline with its holes."""
        mesh = self.mesh
        shapes = Shapes(mesh)
        volume = shapes.area * mesh.panel.thickness * mesh.gauge[:, None]
        total = np.tensordot(volume, self.element_stress(mesh, shapes), 2)
        return np.asarray(total / mesh.panel.contour.polygon.area)

    def averaged(self, part: Mesh) -> Array:
        """Average the stress of the elements of `part` at their nodes."""
        return nodal_values(part, self.element_stress(part, Shapes(part)))

    @cached_property
    def outline_stress(self) -> Array:
        """The stress at the outline's rated corner nodes. It is much quicker than `stress`."""
        mesh = self.mesh
        corners = self.mesh.boundary.corners
        if mesh.cuts:
            corners = corners[mesh.side_numbers >= 0]
        corners = corners[~unrated(mesh, corners)]
        return self.averaged(mesh.around(corners))[corners]

    @cached_property
    def slopes(self) -> Array:
        """The slopes d/dx and d/dy of the nodal stress: (node, 2, component, load)."""
        return nodal_slopes(self.mesh, self.stress)

    @cached_property
    def stress(self) -> Array:
        """The nodal stress (node, component, load), with the edge stress on holes and cut-outs."""
        return self.with_free_edges(self.averaged(self.mesh))

    def with_free_edges(self, stress: Array) -> Array:
        """Write the more exact stress of the holes and cut-outs over that of their nodes."""
        for edge in self._free:
            if not stress[edge.nodes.nodes].any():
                continue  # none of its elements was averaged
            inner = slice(None) if edge.contour.closed else slice(1, -1)
            arc = edge.nodes.node_arc[inner]
            unit = edge.rated(arc)[0]
            if unit.ndim == 2:
                unit = uniaxial(edge.contour.at(arc).tangent)[:, :, None] * unit[:, None, :]
            stress[edge.nodes.nodes[inner]] = unit
        return stress


def _radial(
    panel: Panel, loads: tuple[UnitLoad, ...], hole: int, factor: float, outward: Array
) -> Array:
    """Give the radial stress (..., load) where a bore has these outward normals."""
    return factor * np.stack([load.on_bore(panel, hole, outward) for load in loads], axis=-1)
