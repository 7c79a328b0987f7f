"""The stiffness and the stress of a panel's stiffeners."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.membrane.tractions import side_shapes
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.boundary import Boundary
from planefatigue.model.geometry.parts import Stiffener

_SHAPE, _SLOPE = side_shapes(0.5 + np.array([-0.5, 0.5]) / 3**0.5)


def _elements(mesh: Mesh, per_side: Array) -> tuple[Array, Array, Array]:
    """List the three-node bars on the sides whose value is not zero, and the value of each bar.

    A bar's first, middle and last point are each midway between two nodes, which are usually the
    same node. Across a cut-out, a bar is straight, and its middle follows its ends.
    """
    boundary = mesh.boundary.contour
    assert isinstance(boundary, Boundary)
    values = np.append(per_side, 0)[mesh.side_numbers]
    first = second = mesh.boundary.sides[values > 0]
    values = values[values > 0]
    for gap in {gap.cutout: gap for gap in boundary.gaps}.values():
        if per_side[gap.side]:
            a, b = mesh.cuts[gap.cutout].nodes[[0, -1]]
            first = np.vstack([first, [a, a, b]])
            second = np.vstack([second, [a, b, b]])
            values = np.append(values, per_side[gap.side])
    return first, second, values


class Bars:
    """The bars of a panel's stiffeners. `value` is the total area, or EA, of each bar.

    They are integrated at two Gauss points each, and tested equal to the weak form `forms.bar`.
    """

    def __init__(self, mesh: Mesh, values: Sequence[float]) -> None:
        panel = mesh.panel
        per_side = np.zeros(len(panel.sides))
        for stiffener, value in zip(panel.stiffeners, values, strict=True):
            per_side[panel.side_numbers(stiffener.sides)] += value
        first, second, totals = _elements(mesh, per_side)
        nodes = (mesh.nodes[first] + mesh.nodes[second]) / 2
        tangent = (nodes - nodes[:, :1]) @ _SLOPE.T  # bar, point
        self.points = nodes @ _SHAPE.T
        self.length = np.abs(tangent) / 2
        self.value = totals[:, None] * np.ones(self.length.shape)
        # The strain at each point, per unit of x and of y at each of the six nodes that move it.
        shares = np.tile(_SLOPE / 2, 2) / tangent.conj()[..., None]
        unknowns = 2 * np.hstack([first, second])[:, None, :, None] + np.arange(2)
        columns = np.broadcast_to(unknowns, (*shares.shape, 2)).ravel()
        self._strain = scipy.sparse.csr_matrix(
            (xy(shares).ravel(), columns, 12 * np.arange(tangent.size + 1)),
            (tangent.size, 2 * len(mesh.nodes)),
        )

    def strain(self, displacement: Array) -> Array:
        """Give the axial strain (bar, point, ...) of displacements (node, 2, ...)."""
        strain = self._strain @ displacement.reshape(2 * len(displacement), -1)
        return strain.reshape(*self.length.shape, *displacement.shape[2:])

    def matrix(self, EA: Array) -> Any:
        """Assemble the sparse matrix, with the unknowns in the order of the mesh's nodes."""
        weighted = self._strain.copy()
        weighted.data *= np.repeat(EA * self.length, 12)
        return (self._strain.T @ weighted).tocsr()


def stiffener_matrix(mesh: Mesh, E: float, areas: Sequence[float] | None = None) -> Any:
    """Assemble the stiffeners' elastic matrix, in N/mm. `areas` overrides their areas."""
    stiffeners = mesh.panel.stiffeners
    if not stiffeners:
        return scipy.sparse.csr_matrix((2 * len(mesh.nodes),) * 2)
    areas = areas or [stiffener.area for stiffener in stiffeners]
    bars = Bars(mesh, [(bar.E or E) * area for bar, area in zip(stiffeners, areas, strict=True)])
    return bars.matrix(bars.value)


def axial_stress(mesh: Mesh, displacement: Array, bar: Stiffener, E: float) -> tuple[Array, Array]:
    """Give points along one stiffener, and its stress (point, load) there. `E` is the web's."""
    bars = Bars(mesh, [float(other.name == bar.name) for other in mesh.panel.stiffeners])
    stress = (bar.E or E) * bars.strain(displacement)
    return bars.points.ravel(), stress.reshape(bars.points.size, -1)
