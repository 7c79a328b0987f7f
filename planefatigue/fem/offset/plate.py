"""A shear-deformable (Reissner-Mindlin) plate whose regions are offset from the web's mid-plane.

Each node has the displacement u in that plane, the rotation beta and the deflection w, all of
second order. The strain at the level z is that of u + z beta. A region of thickness T with its
mid-plane at e stores T C(strain at e) + T³/12 C(strain of beta) + 5/6 G T |grad w + beta|².

Elements that are far wider than the plate is thick would lock in shear. Their shear stiffness is
therefore reduced as by Lyly, Stenberg and Vihinen (1993). The reduction vanishes in a fine mesh.
"""

from typing import Any

import numpy as np
import qdldl
import scipy.sparse

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.fem.buckling.supports import held_sides
from planefatigue.fem.compiled.assembly import held_unknowns
from planefatigue.fem.membrane.forms import membrane, vector_basis
from planefatigue.fem.meshing.mesh import Mesh, doubled_areas

_SHEAR_FACTOR = 5 / 6
_LOCKING_FACTOR = 0.05  # alpha in the shear stiffness 5/6 G T T² / (T² + alpha size²)
_UNKNOWNS = 5  # of a node: u, beta and w


def _shear_strains(basis: Any) -> Array:
    """Give grad w + beta (element, point, direction, node, unknown) per unit of beta and of w."""
    scalar = [function[0] for function in basis.basis[::2]]
    values = np.stack([shape[0] for shape in scalar], axis=-1)
    strains = np.zeros((*values.shape[:2], 2, 6, 3))
    for direction in (0, 1):
        strains[:, :, direction, :, direction] = values
        strains[:, :, direction, :, 2] = np.stack([x.grad[0, direction] for x in scalar], axis=-1)
    return strains


def _element_matrices(mesh: Mesh, E: float, nu: float) -> Array:
    """Give each element's stiffness (element, node, unknown, node, unknown)."""
    count = len(mesh.elements)
    thickness = mesh.panel.thicknesses[mesh.region]
    offset = mesh.panel.offsets[mesh.region]
    sheet = membrane.elemental(vector_basis(mesh), E=1.0, nu=nu, thickness=1.0).tolocal()
    sheet = (E * thickness)[:, None, None, None, None] * sheet.reshape(count, 6, 2, 6, 2)
    matrices = np.zeros((count, 6, _UNKNOWNS, 6, _UNKNOWNS))
    matrices[:, :, :2, :, :2] = sheet
    matrices[:, :, :2, :, 2:4] = matrices[:, :, 2:4, :, :2] = (sheet.T * offset).T
    matrices[:, :, 2:4, :, 2:4] = (sheet.T * (offset**2 + thickness**2 / 12)).T

    basis = vector_basis(mesh, order=4)
    size_squared = doubled_areas(mesh.nodes[mesh.elements[:, :3]])
    eased = thickness**2 / (thickness**2 + _LOCKING_FACTOR * size_squared)
    stiffness = _SHEAR_FACTOR * E / (2 * (1 + nu)) * thickness * eased
    strains = _shear_strains(basis) * np.sqrt(stiffness[:, None] * basis.dx)[..., None, None, None]
    strains = strains.reshape(count, -1, 18)
    matrices[:, :, 2:, :, 2:] += (strains.swapaxes(1, 2) @ strains).reshape(count, 6, 3, 6, 3)
    return matrices


def _held(mesh: Mesh) -> Array:
    """Mark the unknowns (node, unknown) that the supports hold, and three that stop sliding."""
    supported, clamped = held_sides(mesh)
    sides = mesh.boundary.sides
    held = np.zeros((len(mesh.nodes), _UNKNOWNS), bool)
    held[np.divmod(held_unknowns(mesh), 2)] = True
    held[sides[clamped], 2:4] = True
    held[sides[supported], 4] = True
    return held


def solve_plate(mesh: Mesh, E: float, nu: float, bars: Any, force: Array) -> tuple[Array, ...]:
    """Solve for forces (node, 2, load) in N. They and the `bars` act in the web's mid-plane.

    Return the displacement and the rotation (node, 2, load), and the deflection (node, load).
    """
    free = ~_held(mesh)
    number = np.where(free, np.cumsum(free).reshape(free.shape) - 1, -1).astype(np.int32)
    unknowns = number[mesh.elements].reshape(len(mesh.elements), -1)
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
    values = _element_matrices(mesh, E, nu).reshape(rows.shape)
    bars = bars.tocoo()
    in_plane = number[:, :2].ravel()

    def upper(values: Array, rows: Array, columns: Array) -> Any:
        kept = (rows >= 0) & (rows <= columns) & (values != 0)
        places = rows[kept], columns[kept]
        return scipy.sparse.csc_matrix((values[kept], places), (free.sum(),) * 2)

    matrix = upper(values, rows, columns) + upper(bars.data, in_plane[bars.row], in_plane[bars.col])
    factors = qdldl.Solver(matrix, upper=True)
    motion = np.zeros((*free.shape, force.shape[2]))
    motion[:, :2] = force
    solved = np.column_stack([factors.solve(np.ascontiguousarray(x)) for x in motion[free].T])
    if not np.isfinite(solved).all():
        raise ComputationError("the bending of the plate has no solution. Try another mesh.")
    motion[~free] = 0
    motion[free] = solved
    return motion[:, :2].copy(), motion[:, 2:4].copy(), motion[:, 4].copy()
