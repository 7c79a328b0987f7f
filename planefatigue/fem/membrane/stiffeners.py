"""The stiffness and the stress of a panel's stiffeners."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse
from skfem import Basis, ElementLineP2, ElementVector, MeshLine1

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.membrane.forms import bar
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.boundary import Boundary
from planefatigue.model.geometry.parts import Stiffener


def _elements(mesh: Mesh, per_side: Array) -> tuple[Any, Array]:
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
            first = np.vstack([first, [a, a, b]])
            second = np.vstack([second, [a, b, b]])
            values = np.append(values, per_side[gap.side])
    places = np.tile(np.arange(first.size), 2), np.append(first, second)
    shape = first.size, len(mesh.nodes)
    return scipy.sparse.csr_matrix((np.full(2 * first.size, 0.5), places), shape), values


class Bars:
    """The bars of a panel's stiffeners. `value` is each one's sum of a value per stiffener."""

    def __init__(self, mesh: Mesh, values: Sequence[float]) -> None:
        panel = mesh.panel
        per_side = np.zeros(len(mesh.panel.sides))
        for stiffener, value in zip(panel.stiffeners, values, strict=True):
            per_side[panel.side_numbers(stiffener.sides)] += value
        points, found = _elements(mesh, per_side)
        ends = np.arange(2 * len(found))
        line = MeshLine1(ends[None].astype(float), np.ascontiguousarray(ends.reshape(-1, 2).T))
        self._basis = basis = Basis(line, ElementVector(ElementLineP2(), 2), intorder=2)
        theirs = basis.element_dofs.T.reshape(-1, 3, 2)[:, [0, 2, 1]].ravel()
        self._gather = scipy.sparse.kron(points, scipy.sparse.identity(2), "csr")[
            np.argsort(theirs)
        ]
        self._tangent = self._slope(xy(mesh.nodes - mesh.nodes[0]))
        self.length = basis.dx * np.linalg.norm(self._tangent, axis=0)  # bar, point
        self.value = found[:, None] * np.ones(self.length.shape)

    def _slope(self, nodal: Array) -> Array:
        return self._basis.interpolate(self._gather @ nodal.ravel()).grad[:, 0]

    def strain(self, displacement: Array) -> Array:
        """The axial strain (bar, point) of displacements (node, 2)."""
        stretch = np.sum(self._tangent * self._slope(displacement), axis=0)
        return stretch / np.sum(self._tangent**2, axis=0)

    def matrix(self, EA: Array) -> Any:
        """The sparse matrix, with the unknowns in the order of the mesh's nodes."""
        stiffness = bar.assemble(self._basis, tangent=self._tangent, EA=EA)
        return scipy.sparse.csr_matrix(self._gather.T @ stiffness @ self._gather)


def stiffener_matrix(mesh: Mesh, E: float, areas: Sequence[float] | None = None) -> Any:
    """Assemble the stiffeners' elastic matrix, in N/mm. Any `areas` replace their own."""
    stiffeners = mesh.panel.stiffeners
    if not stiffeners:
        return scipy.sparse.csr_matrix((2 * len(mesh.nodes),) * 2)
    areas = areas or [stiffener.area for stiffener in stiffeners]
    bars = Bars(mesh, [(bar.E or E) * area for bar, area in zip(stiffeners, areas, strict=True)])
    return bars.matrix(bars.value)


def axial_stress(mesh: Mesh, displacement: Array, bar: Stiffener, E: float) -> tuple[Array, Array]:
    """Give points along one stiffener, and its stress (point, load) there. `E` is the web's."""
    on_side = np.zeros(len(mesh.panel.sides))
    on_side[mesh.panel.side_numbers(bar.sides)] = 1
    gather, _ = _elements(mesh, on_side)
    nodes = (gather @ mesh.nodes).reshape(-1, 3)
    moves = (gather @ (displacement[:, 0] + 1j * displacement[:, 1])).reshape(len(nodes), 3, -1)
    at = 0.5 + np.array([-0.5, 0.5]) / 3**0.5  # the Gauss points, where the strain is best
    shape = np.column_stack([(1 - at) * (1 - 2 * at), 4 * at * (1 - at), at * (2 * at - 1)])
    slope = np.column_stack([4 * at - 3, 4 - 8 * at, 4 * at - 1])
    tangent = (nodes - nodes[:, :1]) @ slope.T
    strain = (slope @ moves / tangent[..., None]).real
    return (nodes @ shape.T).ravel(), (bar.E or E) * strain.reshape(-1, moves.shape[2])
