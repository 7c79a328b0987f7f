"""Solve a mesh for its unit loads, from one factorisation."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.fem.compiled.assembly import Shapes, StiffnessSystem, held_unknowns, hooke
from planefatigue.fem.membrane.forms import assemble, membrane, vector_basis
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.stiffeners import stiffener_matrix
from planefatigue.fem.membrane.unit_loads import UNIFORM, UnitLoad, applied_forces
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.fem.offset.plate import solve_plate
from planefatigue.fem.offset.solution import BentSolution

Solver = Callable[[Mesh, float, float, Any, Array], Array]


def compiled(system: StiffnessSystem | None = None) -> Solver:
    """Make the fast solver. Give a `system` of the same elements to reuse its ordering."""

    def solve(mesh: Mesh, E: float, nu: float, bars: Any, force: Array) -> Array:
        equations = system or StiffnessSystem(mesh)
        equations.factorise(Shapes(mesh), hooke(E, nu), E, bars)
        displacement = equations.solve(force)
        reaction = E * np.abs(displacement.reshape(-1, force.shape[2])[equations.held]).max(axis=0)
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
    """Solve a mesh for each of these unit loads. `solver` serves a web that stays flat."""
    thickness = mesh.panel.thickness
    bars = stiffener_matrix(mesh, E)
    forces = applied_forces(mesh, loads, bars, E, nu)
    if mesh.panel.bends:
        displacement, rotation, deflection = solve_plate(mesh, E, nu, bars, forces.nodal)
        flat = mesh, displacement, E, nu, tuple(loads), forces, bars / thickness
        return BentSolution(*flat, rotation, deflection)
    displacement = (solver or compiled())(mesh, E, nu, bars / thickness, forces.nodal / thickness)
    return UnitSolution(mesh, displacement, E, nu, tuple(loads), forces, bars / thickness)


def compliance(
    mesh: Mesh, E: float, nu: float, nodes: Array, force: Array, system: StiffnessSystem | None
) -> Array:
    """Give the work (load, load) that balanced forces (node, 2, load) on some nodes do."""
    thickness = mesh.panel.thickness
    bars = stiffener_matrix(mesh, E)
    if mesh.panel.bends:
        nodal = np.zeros((len(mesh.nodes), *force.shape[1:]))
        nodal[nodes] = force
        displacement, _, _ = solve_plate(mesh, E, nu, bars, nodal)
        return np.tensordot(force, displacement[nodes], ([0, 1], [0, 1]))
    equations = system or StiffnessSystem(mesh)
    equations.factorise(Shapes(mesh), hooke(E, nu), E, bars / thickness)
    return equations.compliance(nodes, force) / thickness
