"""The stiffness and the stress of a panel's stiffeners."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.membrane.tractions import side_shapes
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.boundary import Boundary
from planefatigue.model.geometry.framing import Bar, Zone

_SHAPE, _SLOPE = side_shapes(0.5 + np.array([-0.5, 0.5]) / 3**0.5)


def _elements(mesh: Mesh, used: Array) -> tuple[Array, Array, Array]:
    """List the three-node bars on the panel's lines that are `used`, and the line of each bar.

    A bar's first, middle and last point are each midway between two nodes, which are usually the
    same node. Across a cut-out, a bar is straight, and its middle follows its ends. A bar that ends
    in a cut-out stops at the edge of that.
    """
    boundary = mesh.boundary.contour
    assert isinstance(boundary, Boundary)
    numbers = enumerate(mesh.uprights, len(mesh.panel.sides))
    lines = np.concatenate([mesh.side_numbers, *(np.full(len(x.arc), k) for k, x in numbers)])
    kept = (lines >= 0) & used[lines]
    first = second = np.vstack([curve.sides for curve in (mesh.boundary, *mesh.uprights)])[kept]
    lines = lines[kept]
    for gap in {gap.cutout: gap for gap in boundary.gaps}.values():
        if all(used[other.side] for other in boundary.gaps if other.cutout == gap.cutout):
            a, b = mesh.cuts[gap.cutout].nodes[[0, -1]]
            first = np.vstack([first, [a, a, b]])
            second = np.vstack([second, [a, b, b]])
            lines = np.append(lines, gap.side)
    return first, second, lines


class Bars:
    """The elements of a panel's bars. `value` is the total area, or EA, of each element.

    They are integrated at two Gauss points each, and tested equal to the weak form `forms.bar`.
    """

    def __init__(self, mesh: Mesh, values: Sequence[float]) -> None:
        panel = mesh.panel
        per_line = np.zeros(len(panel.sides) + len(panel.uprights))
        for bar, value in zip(panel.bars, values, strict=True):
            per_line[list(bar.lines)] += value
        first, second, self.lines = _elements(mesh, per_line > 0)
        self.ends = first[:, [0, 2]]
        nodes = (mesh.nodes[first] + mesh.nodes[second]) / 2
        tangent = (nodes - nodes[:, :1]) @ _SLOPE.T  # bar, point
        self.points = nodes @ _SHAPE.T
        self.length = np.abs(tangent) / 2
        self.direction = tangent / np.abs(tangent)
        self.value = per_line[self.lines, None] * np.ones(self.length.shape)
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

    def taken_at(self, places: Array, values: Array) -> Array:
        """Give the two points beside each place the `values` (bar, point, load) at that place.

        A peak of stress there then does not depend on where the mesh has its points.
        """
        points = self.points.ravel()
        flat = values.reshape(len(points), -1)
        taken = flat.copy()
        for place in places.tolist():
            nearest = np.abs(points - place).argmin()
            beyond = ((points - place) * (points[nearest] - place).conjugate()).real < 0
            other = np.where(beyond, np.abs(points - place), np.inf).argmin()
            near, far = np.abs(points[[nearest, other]] - place)
            if beyond.any() and near + far < 2 * self.length.flat[[nearest, other]].max():
                taken[[nearest, other]] = (far * flat[nearest] + near * flat[other]) / (near + far)
        return taken.reshape(values.shape)

    def matrix(self, EA: Array) -> Any:
        """Assemble the sparse matrix, with the unknowns in the order of the mesh's nodes."""
        weighted = self._strain.copy()
        weighted.data *= np.repeat(EA * self.length, 12)
        return (self._strain.T @ weighted).tocsr()


def stiffener_matrix(mesh: Mesh, E: float, areas: Sequence[float] | None = None) -> Any:
    """Assemble the elastic matrix of a panel's bars, in N/mm. `areas` overrides their areas."""
    members = mesh.panel.bars
    areas = areas or [bar.area for bar in members]
    if not any(areas):
        return scipy.sparse.csr_matrix((2 * len(mesh.nodes),) * 2)
    bars = Bars(mesh, [(bar.E or E) * area for bar, area in zip(members, areas, strict=True)])
    return bars.matrix(bars.value)


class BarStress(NamedTuple):
    """The stresses of one bar per unit load, at the two Gauss points of each of its `elements`.

    `on_line` (element, point, load) is from the web's strain. Bending adds `shift` to it, and has
    the `slope` d/dy + i d/dz.
    """

    bar: Bar
    elements: Bars
    on_line: Array
    slope: Array
    shift: Array

    def at(self, fibres: Array) -> tuple[Array, Array]:
        """Give the points, and the stress (point, load) of the weakest section, at some fibres."""
        if not self.slope.any():
            fibres = fibres[:1]
        bending = (self.slope * fibres.conj()[:, None, None, None]).real
        stress = self.bar.section.taper * self.on_line + self.shift + bending
        points = np.tile(self.elements.points.ravel(), len(fibres))
        return points, stress.reshape(len(points), -1)

    def nominal(self, zones: Iterable[Zone]) -> "BarStress":
        """Give each point in a fitting's zone the mean strain within one radius, and no bending.

        That leaves out the peaks which a point force gives, and keeps the bar's axial load.
        """
        points = self.elements.points.ravel()
        radii = np.zeros(len(points))
        for centre, radius in zones:
            radii[np.abs(points - centre) < radius] = radius
        if not len(inside := np.flatnonzero(radii)):
            return self
        near = np.abs(points[inside, None] - points) < radii[inside, None]
        weights = near * self.elements.length.ravel()
        on_line = self.on_line.reshape(len(points), -1).copy()
        on_line[inside] = weights @ on_line / weights.sum(axis=1, keepdims=True)
        outside = (radii == 0).reshape(*self.on_line.shape[:2], 1)
        slope, shift = self.slope * outside, self.shift * outside
        return self._replace(on_line=on_line.reshape(slope.shape), slope=slope, shift=shift)

    @property
    def at_fibres(self) -> tuple[Array, Array]:
        """The points and the stresses of `at`, for the corners of the section."""
        return self.at(self.bar.section.box)
