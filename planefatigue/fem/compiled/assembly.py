"""Stiffness matrices and force vectors on scikit-fem's second-order triangle.

scikit-fem supplies the element, the quadrature and the curved mapping. The sums over elements are
compiled and go straight into a kept sparsity pattern, because studies and Newton iterations
assemble the same pattern many times. Node i has the unknowns 2i (x) and 2i + 1 (y); stress and
strain are ordered xx, yy, xy, with engineering shear strain.
"""

from typing import Any

import numpy as np
from skfem import ElementTriP2
from skfem.quadrature import get_quadrature

from planefatigue.base.arrays import Array, xy
from planefatigue.base.compiled import kernel, summing_kernel
from planefatigue.base.errors import ComputationError
from planefatigue.fem.compiled.factor import Factor, fill_reducing_rank
from planefatigue.fem.meshing.mesh import Mesh

_ELEMENT = ElementTriP2()
POINTS, _WEIGHTS = get_quadrature(_ELEMENT, 2)
NODES = _ELEMENT.doflocs.T
_IDENTITY = np.eye(3)


def hooke(E: float, nu: float) -> Array:
    """The plane-stress elasticity matrix."""
    return E / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])


class Shapes:
    """Shape functions and their gradients at the same reference points of every element."""

    def __init__(self, mesh: Mesh, points: Array = POINTS, weights: Array = _WEIGHTS) -> None:
        values, slopes = zip(*(_ELEMENT.lbasis(points, i) for i in range(6)), strict=True)
        self.elements = mesh.elements
        self.node_count = len(mesh.nodes)
        self.values = np.array(values).T  # point, shape function
        reference = np.ascontiguousarray(np.array(slopes).transpose(2, 0, 1))
        self.gradients, jacobian = _map(xy(mesh.nodes), mesh.elements, reference)
        self.area = jacobian * weights  # element, point
        self.volume = self.area * mesh.gauge[:, None]  # per unit of the web's thickness
        if points is POINTS and not jacobian.min() > 0:
            raise ComputationError("a curved element folds over. Try a finer mesh.")

    def derivatives(self, nodal: Array) -> Array:
        """d/dx and d/dy of nodal values (node, ...), as (element, point, 2, ...)."""
        values = nodal[self.elements].reshape(len(self.elements), 1, 6, -1)
        slopes = self.gradients.swapaxes(2, 3) @ values
        return slopes.reshape(*slopes.shape[:3], *nodal.shape[1:])

    def strain(self, displacement: Array, matrix: Array = _IDENTITY) -> Array:
        """Give the strain (element, point, 3, ...) of displacements (node, 2, ...).

        Each point's strain is multiplied by `matrix`: that of Hooke's law gives the stress.
        """
        columns = np.ascontiguousarray(displacement).reshape(len(displacement), 2, -1)
        strain = _strain(self.gradients, self.elements, columns, matrix)
        return strain.reshape(*strain.shape[:3], *displacement.shape[2:])

    def forces(self, stress: Array) -> Array:
        """The nodal forces (node, 2) that balance a stress (element, point, 3)."""
        return _forces(self.gradients, self.volume, stress, self.elements, self.node_count)


@summing_kernel
def _strain(gradients: Array, elements: Array, u: Array, matrix: Array) -> Array:
    out = np.empty((len(elements), gradients.shape[1], 3, u.shape[2]))
    local = np.empty((6, 2))
    for e in range(len(elements)):
        for k in range(u.shape[2]):
            for a in range(6):
                local[a, 0], local[a, 1] = u[elements[e, a], 0, k], u[elements[e, a], 1, k]
            for q in range(gradients.shape[1]):
                xx = yy = shear = 0.0
                for a in range(6):
                    x, y = gradients[e, q, a, 0], gradients[e, q, a, 1]
                    xx += x * local[a, 0]
                    yy += y * local[a, 1]
                    shear += y * local[a, 0] + x * local[a, 1]
                for c in range(3):
                    out[e, q, c, k] = matrix[c, 0] * xx + matrix[c, 1] * yy + matrix[c, 2] * shear
    return out


@kernel
def _forces(gradients: Array, area: Array, stress: Array, elements: Array, count: int) -> Array:
    force = np.zeros((count, 2))
    for e in range(len(elements)):
        for q in range(area.shape[1]):
            for a in range(6):
                x = gradients[e, q, a, 0] * area[e, q]
                y = gradients[e, q, a, 1] * area[e, q]
                force[elements[e, a], 0] += x * stress[e, q, 0] + y * stress[e, q, 2]
                force[elements[e, a], 1] += y * stress[e, q, 1] + x * stress[e, q, 2]
    return force


@kernel
def _map(nodes: Array, elements: Array, reference: Array) -> tuple[Array, Array]:
    """Return the shape function gradients and the Jacobian at each point of each element."""
    gradients = np.empty((len(elements), len(reference), 6, 2))
    jacobian = np.empty((len(elements), len(reference)))
    for e in range(len(elements)):
        for q in range(len(reference)):
            xu = xv = yu = yv = 0.0
            for a in range(1, 6):  # relative to node 0, so that far origins cost no digits
                x = nodes[elements[e, a], 0] - nodes[elements[e, 0], 0]
                y = nodes[elements[e, a], 1] - nodes[elements[e, 0], 1]
                xu += x * reference[q, a, 0]
                xv += x * reference[q, a, 1]
                yu += y * reference[q, a, 0]
                yv += y * reference[q, a, 1]
            det = jacobian[e, q] = xu * yv - xv * yu
            for a in range(6):
                gradients[e, q, a, 0] = (reference[q, a, 0] * yv - reference[q, a, 1] * yu) / det
                gradients[e, q, a, 1] = (reference[q, a, 1] * xu - reference[q, a, 0] * xv) / det
    return gradients, jacobian


@kernel
def _stiffness(gradients: Array, area: Array, tangent: Array, slots: Array, data: Array) -> None:
    """Add each element's stiffness, the integral of B' D B, to `data` at the places `slots`."""
    block = np.empty((12, 12))
    for e in range(len(gradients)):
        block[:] = 0.0
        for q in range(gradients.shape[1]):
            d = tangent[e, q]
            for a in range(6):
                ax = gradients[e, q, a, 0] * area[e, q]
                ay = gradients[e, q, a, 1] * area[e, q]
                x0 = ax * d[0, 0] + ay * d[2, 0]
                x1 = ax * d[0, 1] + ay * d[2, 1]
                x2 = ax * d[0, 2] + ay * d[2, 2]
                y0 = ay * d[1, 0] + ax * d[2, 0]
                y1 = ay * d[1, 1] + ax * d[2, 1]
                y2 = ay * d[1, 2] + ax * d[2, 2]
                for b in range(a, 6):
                    bx = gradients[e, q, b, 0]
                    by = gradients[e, q, b, 1]
                    block[2 * a, 2 * b] += x0 * bx + x2 * by
                    block[2 * a, 2 * b + 1] += x1 * by + x2 * bx
                    block[2 * a + 1, 2 * b] += y0 * bx + y2 * by
                    block[2 * a + 1, 2 * b + 1] += y1 * by + y2 * bx
        k = 21 * e
        for a in range(6):
            for b in range(a, 6):
                for c in range(4):
                    data[slots[k, c]] += block[2 * a + c // 2, 2 * b + c % 2]
                k += 1


def _pairs(nodes: Array) -> Array:
    """List each pair of nodes within each group once, as an array (2, pair)."""
    sides = np.triu_indices(nodes.shape[-1])
    return np.array([nodes.astype(np.int32)[..., side].ravel() for side in sides])


def _rank(mesh: Mesh, coupled: tuple[Array, ...]) -> Array:
    """Give each node's place in the order of elimination. A midside precedes its two corners."""
    corners, triangles = np.unique(mesh.elements[:, :3], return_inverse=True)
    groups = [np.searchsorted(corners, nodes[np.isin(nodes, corners)]) for nodes in coupled]
    corner_rank = fill_reducing_rank(*np.hstack([_pairs(nodes) for nodes in (triangles, *groups)]))
    key = np.empty(len(mesh.nodes), int)
    ends = corner_rank[triangles]
    key[corners] = 2 * corner_rank + 1
    key[mesh.elements[:, 3:]] = 2 * np.minimum(ends, np.roll(ends, -1, axis=1))
    return np.argsort(np.argsort(key, kind="stable"))


def rigid_supports(points: Array, nodes: Array) -> Array:
    """Choose three unknowns of these nodes that, if held, stop all rigid motion.

    They are x and y of the first node, and the sideways motion of the node furthest from it.
    """
    far = nodes[np.abs(points[nodes] - points[nodes[0]]).argmax()]
    span = points[far] - points[nodes[0]]
    across = int(abs(span.real) > abs(span.imag))
    return np.array([2 * nodes[0], 2 * nodes[0] + 1, 2 * far + across])


def held_unknowns(mesh: Mesh) -> Array:
    """Choose three unknowns of the outline that, if held, stop all rigid motion."""
    return rigid_supports(mesh.nodes, mesh.boundary.corners)


class StiffnessSystem:
    """The stiffness matrix and its factorisation, for one set of elements.

    `coupled` are groups of nodes that also act on each other directly, as through a pin.
    Three springs remove the rigid motions; balanced loads leave them without force.
    """

    def __init__(self, mesh: Mesh, coupled: tuple[Array, ...] = ()) -> None:
        bridges = tuple(cut.nodes[[0, -1]] for cut in mesh.cuts)  # where a stiffener may cross
        pairs = [_pairs(nodes) for nodes in (mesh.elements, *coupled, *bridges)]
        self._factor = Factor(_rank(mesh, coupled + bridges), *np.hstack(pairs))
        self._slots = [self._factor.slots(*pair) for pair in pairs[: 1 + len(coupled)]]
        self.held = held_unknowns(mesh)
        diagonal = self._factor.slots(self.held // 2, self.held // 2)
        self._springs = diagonal[range(3), self.held % 2 * 3]  # the xx or yy entry of each block
        self.solve = self._factor.solve
        self.compliance = self._factor.compliance

    def factorise(
        self,
        shapes: Shapes,
        tangent: Array,
        spring: float,
        bars: Any,
        blocks: tuple[Array, ...] = (),
    ) -> None:
        """Assemble and factorise, per unit of the web's thickness.

        `tangent` is the same or given per point. `bars` is the stiffeners' sparse matrix, and each
        coupled group has a block (node, node, 2, 2).
        """
        data = self._factor.blocks.ravel()
        data[:] = 0.0
        tangent = np.broadcast_to(tangent, (*shapes.area.shape, 3, 3))
        _stiffness(shapes.gradients, shapes.volume, tangent, self._slots[0], data)
        for slots, block in zip(self._slots[1:], blocks, strict=True):
            data[slots] += block[np.triu_indices(len(block))].reshape(-1, 4)
        if bars.nnz:
            sparse = bars.tobsr((2, 2))
            rows = np.repeat(np.arange(len(sparse.indptr) - 1), np.diff(sparse.indptr))
            upper = rows <= sparse.indices
            slots = self._factor.slots(rows[upper], sparse.indices[upper])
            data[slots] += sparse.data[upper].reshape(-1, 4)
        data[self._springs] += spring
        self._factor.factorise()
