"""Curved second-order triangles, and the nodes along the panel's curves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.cores import cached_property
from planefatigue.fem.meshing.density import spacing
from planefatigue.model.geometry.boundary import Boundary
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.panel import Panel


@dataclass(frozen=True, eq=False)
class EdgeNodes:
    """The nodes along one curve: corners at the arc lengths `arc`, and a midside after each.

    A curve that does not close ends at the node `last`.
    """

    contour: Contour
    arc: Array
    corners: Array
    midsides: Array
    last: int | None = None

    @property
    def middle_arc(self) -> Array:
        """The arc lengths of the midside nodes."""
        return self.arc + spacing(self.contour, self.arc) / 2

    @cached_property
    def middle_points(self) -> Array:
        """Where the midside nodes are."""
        return self.contour.at(self.middle_arc).point

    @property
    def sides(self) -> Array:
        """The first, middle and last node of each element's side."""
        ends = np.append(self.corners[1:], self.corners[0] if self.last is None else self.last)
        return np.column_stack([self.corners, self.midsides, ends])

    @property
    def nodes(self) -> Array:
        """Corner and midside nodes, in order along the curve."""
        nodes = np.column_stack([self.corners, self.midsides]).ravel()
        return nodes if self.last is None else np.append(nodes, self.last)

    @property
    def node_arc(self) -> Array:
        """The arc lengths of `nodes`."""
        arc = np.column_stack([self.arc, self.middle_arc]).ravel()
        return arc if self.last is None else np.append(arc, self.contour.perimeter)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Complex node positions, corners first, and counter-clockwise six-node elements.

    An element lists its corners and then the midsides 01, 12 and 20, as scikit-fem and VTK do.
    `curves` has the nodes on each of the panel's contours, and `region` says which pad each
    element is on.
    """

    panel: Panel
    nodes: Array
    elements: Array
    curves: tuple[EdgeNodes, ...]
    region: Array

    @cached_property
    def corner_count(self) -> int:
        """How many nodes are element corners."""
        return int(self.elements[:, :3].max()) + 1

    @property
    def gauge(self) -> Array:
        """Each element's thickness over the web's."""
        return (self.panel.thicknesses / self.panel.thickness)[self.region]

    @property
    def boundary(self) -> EdgeNodes:
        """The nodes on the outline and the cut-outs."""
        return self.curves[-1]

    @cached_property
    def side_numbers(self) -> Array:
        """The side of the outline that each element of `boundary` is on, or -1 on a cut-out."""
        contour = self.boundary.contour
        arc = self.boundary.middle_arc
        if isinstance(contour, Boundary):
            return contour.side[contour.piece_at(arc)]
        starts = np.array([side.start for side in self.panel.sides])
        order = np.argsort(starts)
        return order[np.searchsorted(starts[order], arc % contour.perimeter) - 1]

    @cached_property
    def cuts(self) -> list[EdgeNodes]:
        """The nodes on each cut-out's edge."""
        whole = self.boundary
        cuts = []
        for number, edge in enumerate(self.panel.cuts):
            assert isinstance(whole.contour, Boundary)
            on_cut = whole.contour.cutout[whole.contour.piece_at(whole.middle_arc)] == number
            first, middle, last = whole.sides[on_cut][::-1].T
            arc = np.append(0, np.cumsum(spacing(whole.contour, whole.arc)[on_cut][::-1]))[:-1]
            cuts.append(EdgeNodes(edge.contour, arc, last, middle, int(first[-1])))
        return cuts

    @cached_property
    def edges(self) -> list[EdgeNodes]:
        """The nodes on each of the panel's rated edges."""
        holes = len(self.panel.holes)
        steps = self.curves[holes : holes + len(self.panel.steps)]
        return [*self.curves[:holes], *self.cuts, *steps] or [self.boundary]

    @property
    def uprights(self) -> tuple[EdgeNodes, ...]:
        """The nodes on each upright."""
        return self.curves[-1 - len(self.panel.uprights) : -1]

    def part(self, chosen: Array) -> "Mesh":
        """Give the mesh with only the chosen elements. It keeps all the nodes."""
        return replace(self, elements=self.elements[chosen], region=self.region[chosen])

    def around(self, nodes: Array) -> "Mesh":
        """Give the elements that touch any of these nodes, with all the nodes."""
        marked = np.zeros(len(self.nodes), bool)
        marked[nodes] = True
        return self.part(np.count_nonzero(marked[self.elements], axis=1) > 0)

    def with_corners(self, panel: Panel, corners: Array, curves: Sequence[EdgeNodes]) -> "Mesh":
        """Move the corner nodes to these positions, and put the midside nodes on the curves."""
        nodes = np.empty(len(self.nodes), complex)
        nodes[: len(corners)] = corners
        ends = corners[self.elements[:, :3]]
        nodes[self.elements[:, 3:]] = (ends + np.roll(ends, -1, axis=1)) / 2
        for curve in curves:
            nodes[curve.midsides] = curve.middle_points
        return replace(self, panel=panel, nodes=nodes, curves=tuple(curves))


def doubled_areas(corners: Array) -> Array:
    """Twice the signed area of each triangle of complex corners."""
    return ((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag
