"""Curved second-order triangles: structured rings at the holes, and gmsh's mesh between them.

The stress and its gradient are read from the edge displacements, which are only as smooth as the
elements beside the edge are regular. Hence the rings.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.fem.meshing.sizing import Density, edge_nodes, plastic_zones, spacing
from planefatigue.fem.meshing.triangulate import triangulate
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.panel import Panel

_RING_DEPTHS = (0.7, 1.6)  # of each ring of nodes, in local element sizes


@dataclass(frozen=True, eq=False)
class EdgeNodes:
    """The nodes along one edge: corners at the arc lengths `arc`, and a midside after each."""

    contour: Contour
    arc: Array
    corners: Array
    midsides: Array

    @property
    def middle_arc(self) -> Array:
        """The arc lengths of the midside nodes."""
        return self.arc + spacing(self.contour, self.arc) / 2

    @property
    def nodes(self) -> Array:
        """Corner and midside nodes, in order round the edge."""
        return np.column_stack([self.corners, self.midsides]).ravel()

    @property
    def node_arc(self) -> Array:
        """The arc lengths of `nodes`."""
        return np.column_stack([self.arc, self.middle_arc]).ravel()


@dataclass(frozen=True, eq=False)
class Mesh:
    """Complex node positions, corners first, and counter-clockwise six-node elements.

    An element lists its corners and then the midsides 01, 12 and 20, as scikit-fem and VTK do.
    `edges` has each hole's edge and, last, the outline.
    """

    nodes: Array
    elements: Array
    edges: tuple[EdgeNodes, ...]

    @cached_property
    def corner_count(self) -> int:
        """How many nodes are element corners."""
        return int(self.elements[:, :3].max()) + 1

    def with_corners(self, corners: Array, edges: tuple[EdgeNodes, ...]) -> "Mesh":
        """The same elements on these corner positions, with midsides on the curved edges."""
        nodes = np.empty(len(self.nodes), complex)
        nodes[: len(corners)] = corners
        ends = corners[self.elements[:, :3]]
        nodes[self.elements[:, 3:]] = (ends + np.roll(ends, -1, axis=1)) / 2
        for edge in edges:
            nodes[edge.midsides] = edge.contour.at(edge.middle_arc).point
        return replace(self, nodes=nodes, edges=edges)


def doubled_areas(corners: Array) -> Array:
    """Twice the signed area of each triangle of complex corners."""
    return ((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag


def ring_points(contour: Contour, arc: Array) -> Array:
    """The edge's nodes, then each ring's, staggered by half a step so that the rows interlock."""
    rows, size = [contour.at(arc).point], spacing(contour, arc)
    for depth in _RING_DEPTHS:
        arc = arc + spacing(contour, arc) / 2
        frame = contour.at(arc)
        rows.append(frame.point + depth * size * frame.outward)
        size = (size + np.roll(size, -1)) / 2
    return np.array(rows)


def _ring_triangles(rows: Array) -> Array:
    inner, outer = rows[:-1], rows[1:]
    ahead = np.roll(inner, -1, axis=1)
    pointing_out = np.stack([inner, outer, ahead], axis=-1)
    pointing_in = np.stack([outer, np.roll(outer, -1, axis=1), ahead], axis=-1)
    return np.concatenate([pointing_out, pointing_in]).reshape(-1, 3)


def own_frame(panel: Panel) -> tuple[complex, complex]:
    """An origin and a direction that move and turn with the panel: on its longest side."""
    outline = panel.contour
    if not len(outline.breaks):
        return outline.centroid, 1 + 0j
    start = outline.at(outline.breaks).point
    side = np.roll(start, -1) - start
    near = np.abs(start - panel.holes[0].contour.centroid)
    best = np.lexsort(np.round([near / outline.perimeter, -np.abs(side) / outline.perimeter], 9))[0]
    return start[best], side[best] / abs(side[best])


def fill(
    panel: Panel, density: Density, points: Array, loops: list[Array], seam: Array | None = None
) -> tuple[Array, Array]:
    """All corner positions and gmsh's triangles; `loops` are the holes' and, last, the outline's.

    gmsh is given rounded coordinates in the panel's own frame, so that moving or turning a panel,
    or listing it from another corner, gives the same mesh.
    """
    origin, direction = own_frame(panel)
    local = (points - origin) / direction
    shortest = min(
        np.abs(np.diff(local[loop])).min() for loop in loops + ([] if seam is None else [seam])
    )
    grid = 2.0 ** np.floor(np.log2(shortest / 300))
    local = np.round(local / grid) * grid + 0.0
    loops = [np.roll(loop, -np.lexsort([local[loop].real, local[loop].imag])[0]) for loop in loops]
    order = np.concatenate([loops[-1], *loops[:-1]] + ([] if seam is None else [seam[1:]]))
    rank = np.empty(len(points), int)
    rank[order] = np.arange(len(order))
    largest = float(f"{density.largest(panel):.5g}")
    inner, triangles = triangulate(
        local[order],
        [rank[loop] for loop in (loops[-1], *loops[:-1])],
        largest,
        density.slope,
        None if seam is None else rank[seam],
        [
            (np.round((centre - origin) / direction / grid) * grid, radius, size)
            for centre, radius, size in plastic_zones(panel, density)
        ],
    )
    triangles = np.append(order, len(points) + np.arange(len(inner)))[triangles]
    corners = np.append(points, origin + direction * inner)
    if doubled_areas(corners[triangles]).sum() < 0:
        triangles = triangles[:, ::-1]
    return corners, triangles


def second_order(
    corners: Array, triangles: Array, loops: list[tuple[Contour, Array, Array]]
) -> Mesh:
    """Add the midside nodes. `loops` has the contour, arc lengths and corner nodes of each edge."""
    if doubled_areas(corners[triangles]).min() <= 0:
        raise ComputationError("the mesh has an inverted element. Try another mesh preset.")

    def key(a: Array, b: Array) -> Array:
        return np.minimum(a, b).astype(np.int64) * len(corners) + np.maximum(a, b)

    sides, midside = np.unique(key(triangles, np.roll(triangles, -1, axis=1)), return_inverse=True)
    elements = np.hstack([triangles, len(corners) + midside.reshape(-1, 3)])
    edges = tuple(
        EdgeNodes(
            contour, arc, ids, len(corners) + np.searchsorted(sides, key(ids, np.roll(ids, -1)))
        )
        for contour, arc, ids in loops
    )
    return Mesh(np.empty(len(corners) + len(sides)), elements, edges).with_corners(corners, edges)


def mesh_panel(panel: Panel, density: Density) -> Mesh:
    """Mesh a panel."""
    arcs = edge_nodes(panel, density, float(np.angle(own_frame(panel)[1])))
    contours = panel.contours
    blocks = [ring_points(c, arc) for c, arc in zip(contours[:-1], arcs, strict=False)]
    blocks.append(panel.contour.at(arcs[-1]).point[None])
    starts = np.cumsum([0] + [block.size for block in blocks])
    rows = [s + np.arange(b.size).reshape(b.shape) for s, b in zip(starts, blocks, strict=False)]
    points = np.concatenate([block.ravel() for block in blocks])
    corners, triangles = fill(panel, density, points, [row[-1] for row in rows])
    triangles = np.concatenate([_ring_triangles(row) for row in rows[:-1]] + [triangles])
    edges = [(c, arc, row[0]) for c, arc, row in zip(contours, arcs, rows, strict=True)]
    return second_order(corners, triangles, edges)
