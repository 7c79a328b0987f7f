"""The unit solutions of panels very near a solved one, with no new factorisation.

Only the nodes on the curves and their rings move. The elements that they touch leave a small force
out of balance, and one substitution with the old factors gives the displacement that removes it.
The error is of second order, so finite differences give the derivatives of the mesh's solution.
"""

from dataclasses import replace

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fem.compiled.assembly import Shapes, StiffnessSystem, hooke
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.stiffeners import stiffener_matrix
from planefatigue.fem.membrane.unit_loads import applied_forces
from planefatigue.fem.meshing.mesh import Mesh


def _internal(part: Mesh, solution: UnitSolution) -> Array:
    """Find the forces (node, 2, load) with which some elements resist the displacements."""
    shapes = Shapes(part)
    stress = hooke(solution.E, solution.nu) @ shapes.strain(solution.displacement)
    return np.stack([shapes.forces(field.copy()) for field in np.moveaxis(stress, -1, 0)], axis=-1)


def perturbed(solution: UnitSolution, system: StiffnessSystem, mesh: Mesh) -> UnitSolution:
    """Solve a slightly moved `mesh` with the same elements, by the old factors in `system`."""
    old = solution.mesh
    u = solution.displacement
    E = solution.E
    moved = np.abs(mesh.nodes - old.nodes) > 1e-13 * mesh.boundary.contour.perimeter
    changed = moved[mesh.elements].any(axis=1) | (mesh.gauge != old.gauge)
    bars = stiffener_matrix(mesh, E)
    forces = applied_forces(mesh, solution.loads, bars, E, solution.nu)
    bars = bars / mesh.panel.thickness
    left = forces.nodal / mesh.panel.thickness - solution.forces.nodal / old.panel.thickness
    if bars.nnz:
        left -= ((bars - solution.bars) @ u.reshape(-1, u.shape[2])).reshape(u.shape)
    if changed.any():
        left += _internal(old.part(changed), solution) - _internal(mesh.part(changed), solution)
    return replace(
        solution, mesh=mesh, displacement=u + system.solve(left), forces=forces, bars=bars
    )
