"""Smooth nodal fields from values at the quadrature points."""

import numpy as np
import scipy.sparse

from planefatigue.base.arrays import Array
from planefatigue.fem.compiled.assembly import NODES, POINTS, Shapes
from planefatigue.fem.meshing.mesh import Mesh

# The plane through the three quadrature points, evaluated at the six nodes.
_EXTRAPOLATE = np.vstack([np.ones(6), NODES]).T @ np.linalg.inv(np.vstack([np.ones(3), POINTS]).T)


def nodal_values(mesh: Mesh, values: Array) -> Array:
    """Values (element, point, ...) carried to the nodes and averaged there: (node, ...)."""
    at_nodes = _EXTRAPOLATE @ values.reshape(len(values), 3, -1)
    nodes = mesh.elements.ravel()
    share = 1 / np.bincount(nodes)[nodes]
    mean = scipy.sparse.csc_matrix((share, nodes, np.arange(len(nodes) + 1)))
    return np.reshape(mean @ at_nodes.reshape(len(nodes), -1), (-1, *values.shape[2:]))


def largest_principal(stress: Array) -> Array:
    """The first principal stress of components (..., 3)."""
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    return (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)


def von_mises(stress: Array) -> Array:
    """The von Mises stress of components (..., 3)."""
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    return np.sqrt(xx * xx - xx * yy + yy * yy + 3 * xy * xy)


def nodal_slopes(mesh: Mesh, values: Array) -> Array:
    """d/dx and d/dy of nodal values (node, ...), as (node, 2, ...)."""
    return nodal_values(mesh, Shapes(mesh).derivatives(values))
