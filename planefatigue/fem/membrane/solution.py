"""The unit load cases of a panel, from one factorisation."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse.linalg import splu

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.fem.compiled.assembly import Shapes, System, held_unknowns, hooke, unit_forces
from planefatigue.fem.membrane.edge_stress import Edge
from planefatigue.fem.membrane.forms import assemble, membrane, vector_basis
from planefatigue.fem.membrane.nodal import nodal_slopes, nodal_values
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.loads.sequence import COMPONENTS


@dataclass(frozen=True, eq=False)
class UnitSolution:
    """Displacements (node, 2, load) in mm per unit of each of `loads`, and what follows."""

    mesh: Mesh
    displacement: Array
    E: float
    nu: float
    loads: tuple[str, ...] = COMPONENTS

    @cached_property
    def edges(self) -> list[Edge]:
        """The edge influence of each hole."""
        return [Edge(nodes, self.displacement, self.E) for nodes in self.mesh.edges[:-1]]

    def _averaged(self, part: Mesh) -> Array:
        strain = Shapes(part).strain(self.displacement)
        return nodal_values(part, hooke(self.E, self.nu) @ strain)

    @cached_property
    def outline_stress(self) -> Array:
        """`stress` at the outline's corner nodes alone, which costs next to nothing."""
        mesh, corners = self.mesh, self.mesh.edges[-1].corners
        beside = mesh.elements[np.isin(mesh.elements[:, :3], corners).any(axis=1)]
        return self._averaged(replace(mesh, elements=beside))[corners]

    @cached_property
    def slopes(self) -> Array:
        """d/dx and d/dy of the nodal stress: (node, 2, component, load)."""
        return nodal_slopes(self.mesh, self.stress)

    @cached_property
    def stress(self) -> Array:
        """Nodal stress (node, component, load), with the edge influence on the hole edges."""
        stress = self._averaged(self.mesh)
        for edge in self.edges:
            arc = edge.nodes.node_arc
            tensor = uniaxial(edge.contour.at(arc).tangent)
            stress[edge.nodes.nodes] = tensor[:, :, None] * edge.at(arc).stress[:, None, :]
        return stress


def uniaxial(direction: Array) -> Array:
    """The components xx, yy and xy of a unit stress along each complex direction."""
    x, y = direction.real, direction.imag
    return np.stack([x * x, y * y, x * y], axis=-1)


def solve_unit_loads(
    mesh: Mesh, thickness: float, E: float, nu: float, system: System | None = None
) -> UnitSolution:
    """Solve for unit Nxx, Nyy and Nxy. A `system` of the same elements saves its ordering."""
    system = system or System(mesh)
    system.factorise(Shapes(mesh), hooke(E, nu), spring=E)
    force = unit_forces(mesh) / thickness
    displacement = system.solve(force)
    reaction = E * np.abs(displacement.reshape(-1, 3)[system.held]).max()
    if not reaction <= 1e-5 * np.abs(force).sum():
        raise ComputationError("the elastic solution is not in equilibrium. Try another mesh.")
    return UnitSolution(mesh, displacement, E, nu)


def solve_by_forms(mesh: Mesh, thickness: float, E: float, nu: float) -> UnitSolution:
    """The same, by scikit-fem and SuperLU. It shares no matrix code with the compiled path."""
    stiffness = assemble(membrane, vector_basis(mesh), mesh, E=E, nu=nu, thickness=thickness)
    force = unit_forces(mesh).reshape(-1, 3)
    free, displacement = np.delete(np.arange(len(force)), held_unknowns(mesh)), 0 * force
    factors = splu(
        stiffness[free][:, free].tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}
    )
    displacement[free] = factors.solve(force[free])
    return UnitSolution(mesh, displacement.reshape(len(mesh.nodes), 2, -1), E, nu)
