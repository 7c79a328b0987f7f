"""The mechanics of the web in its own plane, as weak forms that scikit-fem assembles.

Node i has the unknowns 2i (x) and 2i + 1 (y), here as in the compiled path.
"""

from typing import Any

import numpy as np
import scipy.sparse
from skfem import Basis, BilinearForm, ElementTriP2, ElementVector, MeshTri2

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.meshing.mesh import Mesh


def strain(u: Any) -> tuple[Array, Array, Array]:
    """Give the strains xx and yy, and the engineering shear strain."""
    return u.grad[0, 0], u.grad[1, 1], u.grad[0, 1] + u.grad[1, 0]


def plane_stress_work(u: Any, v: Any, nu: float) -> Array:
    """Multiply the stress of u by the strain of v, for a modulus of 1."""
    (xx, yy, shear) = strain(u)
    (vxx, vyy, vshear) = strain(v)
    work = (xx + nu * yy) * vxx + (yy + nu * xx) * vyy + (1 - nu) / 2 * shear * vshear
    return work / (1 - nu**2)


@BilinearForm
def membrane(u: Any, v: Any, w: Any) -> Array:
    """Give the stiffness of a sheet in plane stress."""
    return w.E * w.thickness * plane_stress_work(u, v, w.nu)


@BilinearForm
def bar(u: Any, v: Any, w: Any) -> Array:
    """Give the stiffness of a bar on the curve x(r). `w.tangent` is dx/dr; u and v depend on r."""
    stretch, v_stretch = (np.sum(w.tangent * x.grad[:, 0], axis=0) for x in (u, v))
    return w.EA * stretch * v_stretch / np.linalg.norm(w.tangent, axis=0) ** 3


def vector_basis(mesh: Mesh, order: int = 2) -> Basis:
    """Build second-order vectors on the curved elements, with quadrature of this order."""
    nodes = xy(mesh.nodes - mesh.nodes[0]).T  # a far origin would cost digits
    curved = MeshTri2(np.ascontiguousarray(nodes), np.ascontiguousarray(mesh.elements.T))
    return Basis(curved, ElementVector(ElementTriP2()), intorder=order)


def assemble(form: BilinearForm, basis: Basis, mesh: Mesh, **values: Any) -> Any:
    """Assemble a form's sparse matrix, with the unknowns in the order of the mesh's nodes."""
    theirs = np.empty((len(mesh.nodes), 2), int)
    theirs[mesh.elements] = basis.element_dofs.T.reshape(-1, 6, 2)
    matrix = scipy.sparse.csr_matrix(form.assemble(basis, **values))
    return matrix[theirs.ravel()][:, theirs.ravel()]
