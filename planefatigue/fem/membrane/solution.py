"""The unit load cases of a panel, from one factorisation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.fem.compiled.assembly import Shapes, StiffnessSystem, held_unknowns, hooke
from planefatigue.fem.membrane.edge_stress import EdgeStress, FreeEdge, LoadedBore, NodalEdge
from planefatigue.fem.membrane.forms import assemble, membrane, vector_basis
from planefatigue.fem.membrane.nodal import nodal_slopes, nodal_values, uniaxial
from planefatigue.fem.membrane.stiffeners import axial_stress, stiffener_matrix
from planefatigue.fem.membrane.unit_loads import UNIFORM, Forces, UnitLoad, applied_forces
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.fem.meshing.web import unrated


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

    @cached_property
    def _free(self) -> list[FreeEdge]:
        """The stress along the edge of each hole and each cut-out."""
        panel = self.mesh.panel
        loaded = {force.hole for force in self.mesh.panel.forces}
        return [
            LoadedBore(nodes, self.displacement, self.E, self.nu, partial(self._radial, i))
            if edge.name in loaded
            else FreeEdge(nodes, self.displacement, self.E)
            for i, (edge, nodes) in enumerate(zip(panel.edges, self.mesh.edges, strict=True))
            if i < len(panel.holes) + len(panel.cutouts)
        ]

    def _radial(self, hole: int, outward: Array) -> Array:
        panel = self.mesh.panel
        thickness = panel.thickness_at(panel.holes[hole].contour.centroid)
        pressure = [load.on_bore(panel, hole, outward) for load in self.loads]
        return -np.stack(pressure, axis=-1) / thickness

    @cached_property
    def edges(self) -> list[EdgeStress]:
        """The stress per unit load along each of the panel's rated edges."""
        mesh = self.mesh
        rest = list(zip(mesh.panel.edges, mesh.edges, strict=True))[len(self._free) :]
        if not rest:
            return [*self._free]
        # Only two layers of elements enter the stress and its slopes at these nodes.
        first = mesh.around(np.concatenate([nodes.nodes for _, nodes in rest]))
        stress = self._with_free_edges(self.averaged(mesh.around(first.elements)))
        slopes = nodal_slopes(first, stress)
        steps = (NodalEdge(nodes, stress, slopes, edge.kt or 1.0) for edge, nodes in rest)
        return [*self._free, *steps]

    @cached_property
    def stiffeners(self) -> list[tuple[Array, Array]]:
        """Each stiffener's points, and its axial stress (point, load) there."""
        bars = self.mesh.panel.stiffeners
        return [axial_stress(self.mesh, self.displacement, bar, self.E) for bar in bars]

    def averaged(self, part: Mesh) -> Array:
        """Average the stress of the elements of `part` at their nodes."""
        return nodal_values(part, Shapes(part).strain(self.displacement, hooke(self.E, self.nu)))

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
        return self._with_free_edges(self.averaged(self.mesh))

    def _with_free_edges(self, stress: Array) -> Array:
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


Solver = Callable[[Mesh, float, float, Any, Array], Array]


def compiled(system: StiffnessSystem | None = None) -> Solver:
    """Make the fast solver. Give a `system` of the same elements to reuse its ordering."""

    def solve(mesh: Mesh, E: float, nu: float, bars: Any, force: Array) -> Array:
        own = system or StiffnessSystem(mesh)
        own.factorise(Shapes(mesh), hooke(E, nu), E, bars)
        displacement = own.solve(force)
        reaction = E * np.abs(displacement.reshape(-1, force.shape[2])[own.held]).max(axis=0)
        if not np.all(reaction <= 1e-5 * np.abs(force).sum(axis=(0, 1))):
            raise ComputationError("the elastic solution is not in equilibrium. Try another mesh.")
        return displacement

    return solve


def by_forms(mesh: Mesh, E: float, nu: float, bars: Any, force: Array) -> Array:
    """Solve with scikit-fem and SuperLU, which share no matrix code with the compiled solver."""
    basis = vector_basis(mesh)
    gauge = mesh.gauge[:, None] * np.ones(basis.dx.shape)
    stiffness = assemble(membrane, basis, mesh, E=E, nu=nu, thickness=gauge) + bars
    flat = force.reshape(-1, force.shape[2])
    free = np.delete(np.arange(len(flat)), held_unknowns(mesh))
    displacement = np.zeros_like(flat)
    factors = splu(
        stiffness[free][:, free].tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}
    )
    displacement[free] = factors.solve(flat[free])
    return displacement.reshape(force.shape)


def solve_unit_loads(
    mesh: Mesh,
    E: float,
    nu: float,
    loads: Sequence[UnitLoad] = UNIFORM,
    solver: Solver | None = None,
) -> UnitSolution:
    """Solve a mesh for each of these unit loads."""
    thickness = mesh.panel.thickness
    bars = stiffener_matrix(mesh, E)
    forces = applied_forces(mesh, loads, bars, E, nu)
    displacement = (solver or compiled())(mesh, E, nu, bars / thickness, forces.nodal / thickness)
    return UnitSolution(mesh, displacement, E, nu, tuple(loads), forces, bars / thickness)
