"""The stiffness matrix of a panel's stiffeners."""

from typing import Any

import numpy as np
import scipy.sparse
from skfem import Basis, ElementLineP2, ElementVector, MeshLine1

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.membrane.forms import bar
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.boundary import Boundary


def bar_elements(mesh: Mesh, per_side: Array) -> tuple[Any, Array]:
    """The three-node bars on the sides whose value is not zero, and the value of each bar.

    The matrix gives each bar's first, middle and last point from the mesh's nodes. Across a
    cut-out, a bar is straight, and its middle follows its ends.
    """
    boundary = mesh.boundary.contour
    assert isinstance(boundary, Boundary)
    values = np.append(per_side, 0)[mesh.side_numbers]
    first = second = mesh.boundary.sides[values > 0]
    values = values[values > 0]
    for gap in boundary.gaps:
        if per_side[gap.side]:
            a, b = mesh.cuts[gap.cutout].nodes[[0, -1]]
            first, second = np.vstack([first, [a, a, b]]), np.vstack([second, [a, b, b]])
            values = np.append(values, per_side[gap.side])
    places = np.tile(np.arange(first.size), 2), np.append(first, second)
    shape = first.size, len(mesh.nodes)
    return scipy.sparse.csr_matrix((np.full(2 * first.size, 0.5), places), shape), values


def stiffener_matrix(mesh: Mesh, E: float) -> Any:
    """The sparse matrix in N/mm, with the unknowns in the order of the mesh's nodes."""
    panel, size = mesh.panel, 2 * len(mesh.nodes)
    if not panel.stiffeners:
        return scipy.sparse.csr_matrix((size, size))
    per_side = np.zeros(len(panel.sides))
    for stiffener in panel.stiffeners:
        per_side[panel.side_numbers(stiffener.sides)] += (stiffener.E or E) * stiffener.area
    points, EA = bar_elements(mesh, per_side)
    ends = np.arange(2 * len(EA))
    line = MeshLine1(ends[None].astype(float), np.ascontiguousarray(ends.reshape(-1, 2).T))
    basis = Basis(line, ElementVector(ElementLineP2(), 2), intorder=2)
    theirs = basis.element_dofs.T.reshape(-1, 3, 2)[:, [0, 2, 1]].ravel()
    gather = scipy.sparse.kron(points, scipy.sparse.identity(2), "csr")[np.argsort(theirs)]
    tangent = basis.interpolate(gather @ xy(mesh.nodes - mesh.nodes[0]).ravel()).grad[:, 0]
    stiffness = bar.assemble(basis, tangent=tangent, EA=EA[:, None] * np.ones(basis.dx.shape))
    return scipy.sparse.csr_matrix(gather.T @ stiffness @ gather)
