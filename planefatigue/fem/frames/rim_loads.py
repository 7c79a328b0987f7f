"""The loads on one bay of a frame, in a form that does not depend on its mesh.

A load is a list of *amounts*: four for the linear traction on each segment of the rim, one for the
force at each bar end, and one for each pattern of forces inside the bay.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from planefatigue.base.arrays import Array, xy
from planefatigue.base.cores import cached_property
from planefatigue.fem.compiled.assembly import Shapes
from planefatigue.fem.membrane.stiffeners import Bars
from planefatigue.fem.membrane.tractions import SHAPE, SidePoints
from planefatigue.fem.membrane.unit_loads import Forces, Loaded, UnitLoad
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.frames.bay import Bay
from planefatigue.model.frames.layout import BarBending, InnerLoads
from planefatigue.model.geometry.boundary import Boundary
from planefatigue.model.geometry.framing import Bar
from planefatigue.model.geometry.panel import Panel

_PER_SEGMENT = 4  # amounts: the mean and the slope of the traction, each in x and y
_SPREAD_RADIUS = 0.6  # of a force inside a bay, in element sizes of the global model


def segment_shapes(fractions: Array) -> Array:
    """Give the displacement (..., 3) along a segment, for one at its start, end and middle.

    A fraction is complex, (z - start) / (end - start), so a segment with a bend can move rigidly.
    """
    return np.stack([1 - fractions, fractions, 4 * fractions * (1 - fractions)], axis=-1)


class _OnMesh(NamedTuple):
    """The complex forces per unit of each amount: at the nodes, and on each side of the mesh."""

    mesh: Mesh
    nodal: Any
    on_sides: Any


class RimBasis:
    """Turns the amounts of a bay's load into forces. The first `joined` amounts are on its rim."""

    def __init__(self, bay: Bay, inner: InnerLoads) -> None:
        self.bay = bay
        self.inner = inner
        self._starts, _, self._ends = np.array(bay.rim.segments).T
        self._bar_ends = np.array(bay.rim.bar_ends, complex).reshape(-1, 2)
        self._on_segments = _PER_SEGMENT * len(self._starts)
        self.joined = self._on_segments + len(self._bar_ends)
        self.count = self.joined + inner.patterns.shape[1]
        self._last: _OnMesh | None = None

    @cached_property
    def _arcs(self) -> Array:
        contour = self.bay.contour
        return contour.locate(self._starts) % contour.perimeter

    def _along(self, sides: Array) -> tuple[Array, Array, Array]:
        """Integrate along straight sides (side, 3) of the rim.

        Returns each side's segment; the fractions of that at the quadrature points; and the force
        (side, point, amount) at each of them.
        """
        contour = self.bay.contour
        order = np.argsort(self._arcs)
        arcs = contour.locate(sides[:, 1]) % contour.perimeter
        segment = order[np.searchsorted(self._arcs[order], arcs) - 1]
        points = SidePoints.through(sides)
        chords = (self._ends - self._starts)[segment, None]
        fractions = (points.at - self._starts[segment, None]) / chords
        mean = np.abs(points.step / chords)
        slope = mean * (2 * fractions - 1)
        return segment, fractions, np.stack([mean, 1j * mean, slope, 1j * slope], axis=-1)

    @cached_property
    def work(self) -> Array:
        """The work (amount, unknown, direction) of the rim's amounts on the skeleton's unknowns.

        The unknowns are the three of each segment, and then the one at each bar end.
        """
        boundary = self.bay.boundary
        assert isinstance(boundary, Boundary)
        pieces = zip(boundary.pieces, boundary.side, strict=True)
        ends = np.array([piece.ends for piece, side in pieces if side >= 0])
        segment, fractions, forces = self._along(ends @ [[1, 0.5, 0], [0, 0.5, 1]])
        count = len(self._starts)
        work = np.zeros((self.joined, 3 * count + len(self._bar_ends)), complex)
        rows = _PER_SEGMENT * segment[:, None, None] + np.arange(_PER_SEGMENT)[:, None]
        columns = 3 * segment[:, None, None] + np.arange(3)
        np.add.at(work, (rows, columns), forces.swapaxes(1, 2) @ segment_shapes(fractions).conj())
        work[self._on_segments :, 3 * count :] = np.diag(self._bar_ends[:, 1])
        return xy(work)

    @cached_property
    def resultants(self) -> Array:
        """Each amount's force in x and y, and its moment over the bay's width: (3, amount)."""
        points = np.column_stack([self._starts, self._ends, self._ends]).ravel()
        points = np.append(points, self._bar_ends[:, 0])
        rigid = self._rigid(points)
        rigid[:, 2 : 3 * len(self._starts) : 3] = 0  # a rigid motion does not bend a segment
        on_rim = np.einsum("mud,aud->ma", xy(rigid), self.work)
        inside = (self._rigid(self.inner.points).conj() @ self.inner.patterns).real
        return np.hstack([on_rim, inside])

    def _rigid(self, points: Array) -> Array:
        """Give the three rigid motions (3, point) of some points."""
        turning = 1j * (points - self.bay.contour.centroid) / self.bay.width
        return np.stack([np.ones(len(points)), np.full(len(points), 1j), turning])

    def on_mesh(self, mesh: Mesh) -> _OnMesh:
        """Work out the forces of every amount on a mesh of the bay."""
        if self._last is None or self._last.mesh is not mesh:
            loaded = np.flatnonzero(mesh.side_numbers >= 0)
            sides = mesh.boundary.sides[loaded]
            segment, _, forces = self._along(mesh.nodes[sides])
            amounts = _PER_SEGMENT * segment[:, None] + np.arange(_PER_SEGMENT)
            outline = mesh.boundary.corners
            nearest = np.abs(mesh.nodes[outline] - self._bar_ends[:, :1]).argmin(axis=1)
            size = len(mesh.nodes), self.joined
            nodal = _sparse(SHAPE.T @ forces, sides[:, :, None], amounts[:, None], size)
            at_ends = np.arange(self._on_segments, self.joined)
            nodal += _sparse(self._bar_ends[:, 1], outline[nearest], at_ends, size)
            nodal = scipy.sparse.hstack([nodal, self._inside(mesh)]).tocsc()
            size = len(mesh.side_numbers), self.count
            on_sides = _sparse(forces.sum(axis=1), loaded[:, None], amounts, size)
            self._last = _OnMesh(mesh, nodal, on_sides)
        return self._last

    def _inside(self, mesh: Mesh) -> Any:
        """Spread the patterns over the web near their points, with the same sums and moments."""
        inner = self.inner
        nodal = np.zeros((len(mesh.nodes), inner.patterns.shape[1]), complex)
        if not nodal.size:
            return scipy.sparse.csc_matrix(nodal)
        shapes = Shapes(mesh)
        points = (mesh.nodes[mesh.elements] @ shapes.values.T).ravel()
        forces = np.zeros((len(points), nodal.shape[1]), complex)
        for at, spacing, pattern in zip(inner.points, inner.spacing, inner.patterns, strict=True):
            share = (
                shapes.area.ravel()
                / (1 + np.abs((points - at) / (_SPREAD_RADIUS * spacing)) ** 4) ** 2
            )
            share /= share.sum()
            arms = points - share @ points
            moment = ((at - share @ points).conjugate() * pattern).imag
            turning = 1j * share * arms / (share @ np.abs(arms) ** 2)
            forces += np.outer(share, pattern) + np.outer(turning, moment)
        np.add.at(nodal, mesh.elements, shapes.values.T @ forces.reshape(len(mesh.elements), 3, -1))
        return scipy.sparse.csc_matrix(nodal)


def _sparse(values: Array, rows: Array, columns: Array, size: tuple[int, int]) -> Any:
    places = (np.broadcast_to(x, values.shape).ravel() for x in (rows, columns))
    return scipy.sparse.csc_matrix((values.ravel(), tuple(places)), size)


class ModelField(NamedTuple):
    """The global model's `running` loads (element, 3) at `centres`, from the bay's centroid.

    `bending` has that of its bars, with one slope at each point.
    """

    centres: Array
    running: Array
    bending: dict[str, BarBending]


@dataclass(frozen=True)
class RimLoad(UnitLoad):
    """A load that the rest of a frame puts on one bay: a subcase, or a mix of subcases."""

    basis: RimBasis = field(compare=False, repr=False)
    amounts: Array = field(compare=False, repr=False)
    modelled: ModelField | None = field(default=None, compare=False, repr=False)
    unit = ""

    def severity(self, panel: Panel) -> float:
        return float(np.abs(self.modelled.running).max()) if self.modelled else 0.0

    def plain(self, at: Array) -> Array:
        """Give the running loads of the global model's nearest element."""
        if self.modelled is None:
            return np.zeros((*at.shape, 3))
        nearest = np.abs(at[..., None] - self.modelled.centres).argmin(axis=-1)
        return np.asarray(self.modelled.running[nearest])

    def bending(self, panel: Panel, bar: Bar, elements: Bars, nu: float) -> tuple[Array, Array]:
        """Give the bending of the global model's bar, at the nearest end of one of its elements."""
        if self.modelled is None or bar.modelled_as not in self.modelled.bending:
            return np.zeros(elements.points.shape), np.zeros(elements.points.shape)
        points, slopes, shifts, _ = self.modelled.bending[bar.modelled_as]
        nearest = np.abs(elements.points[..., None] - points).argmin(axis=-1)
        lateral, normal = bar.more_bending
        slope = lateral * slopes[nearest].real + 1j * normal * slopes[nearest].imag
        return slope, shifts[nearest]

    def bending_steps(self, bar: Bar) -> Array:
        """Give the middles of the global model's elements."""
        if self.modelled is None or bar.modelled_as not in self.modelled.bending:
            return super().bending_steps(bar)
        return np.asarray(self.modelled.bending[bar.modelled_as].points.reshape(-1, 2).mean(axis=1))

    def forces(self, loaded: Loaded) -> Forces:
        _, nodal, on_sides = self.basis.on_mesh(loaded.mesh)
        return Forces(nodal @ self.amounts, on_sides @ self.amounts, np.zeros((), complex))
