"""Making a mesh: structured rings at the holes, and gmsh's triangles between them.

The stress and its gradient are read from the edge displacements, which are only as smooth as the
elements beside the edge are regular. Hence the rings.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.fem.meshing.density import Density, plastic_zones, spacing
from planefatigue.fem.meshing.edge_nodes import edge_nodes
from planefatigue.fem.meshing.mesh import EdgeNodes, Mesh, doubled_areas
from planefatigue.fem.meshing.triangulate import triangulate
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.panel import Panel

_RING_DEPTHS = (0.7, 1.6)  # of each ring of nodes, in local element sizes


@lru_cache(maxsize=64)  # from one variant to the next, most holes stay as they are
def _ring_points(contour: Contour, arcs: bytes) -> Array:
    """Place the edge's nodes, and then each ring's. Each row is shifted by half an element."""
    arc = np.frombuffer(arcs)
    rows = [contour.at(arc).point]
    size = spacing(contour, arc)
    for depth in _RING_DEPTHS:
        arc = arc + spacing(contour, arc) / 2
        frame = contour.at(arc)
        rows.append(frame.point + depth * size * frame.outward)
        size = (size + np.roll(size, -1)) / 2
    return np.array(rows)


def _ring_triangles(rows: Array) -> Array:
    inner = rows[:-1]
    outer = rows[1:]
    ahead = np.roll(inner, -1, axis=1)
    pointing_out = np.stack([inner, outer, ahead], axis=-1)
    pointing_in = np.stack([outer, np.roll(outer, -1, axis=1), ahead], axis=-1)
    return np.concatenate([pointing_out, pointing_in]).reshape(-1, 3)


def _local_axes(panel: Panel) -> tuple[complex, complex]:
    """Choose an origin and a direction on the longest side, which move and turn with the panel."""
    outline = panel.contour
    if not len(outline.breaks):
        return outline.centroid, 1 + 0j
    start = outline.at(outline.breaks).point
    side = np.roll(start, -1) - start
    reference = panel.edges[0].contour.centroid if panel.holes else complex(*panel.outline[0])
    distance = np.abs(start - reference) / outline.perimeter
    length = np.abs(side) / outline.perimeter
    # Of equally long sides, take the one that starts nearest to the reference point.
    best = np.lexsort(np.round([distance, -length], 9))[0]
    return start[best], side[best] / abs(side[best])


class FixedNodes(NamedTuple):
    """The corner nodes that are fixed before gmsh is called.

    `chains` has the nodes on each of the panel's contours, including both ends of an open contour.
    gmsh fills the space between the `loops`, of which the last is the boundary. It puts element
    sides along the `seams`.
    """

    points: Array
    arcs: list[Array]
    chains: list[Array]
    loops: list[Array]
    seams: list[Array]
    triangles: list[Array]


def lay_out(panel: Panel, arcs: list[Array], rings: bool = True) -> FixedNodes:
    """Number the nodes at these arc lengths of the panel's contours, and those of the rings."""
    contours = panel.contours
    holes = len(panel.holes)
    blocks = []
    for i, (contour, arc) in enumerate(zip(contours, arcs, strict=True)):
        if rings and i < holes:
            blocks.append(_ring_points(contour, arc.tobytes()))
        else:
            new_arc = arc if contour.closed else arc[1:]
            blocks.append(contour.at(new_arc).point[None])
    starts = np.cumsum([0] + [block.size for block in blocks])
    rows = [s + np.arange(b.size).reshape(b.shape) for s, b in zip(starts, blocks, strict=False)]
    chains = [row[0] for row in rows]
    seams = []
    for i, step in enumerate(contours[holes:-1], holes):
        if not step.closed:
            ends = step.at(np.array([0, step.perimeter])).point
            first, last = chains[-1][np.abs(blocks[-1] - ends[:, None]).argmin(axis=1)]
            chains[i] = np.r_[first, chains[i], last]
        seams.append(np.append(chains[i], chains[i][0]) if step.closed else chains[i])
    return FixedNodes(
        np.concatenate([block.ravel() for block in blocks]),
        arcs,
        chains,
        [row[-1] for row in (*rows[:holes], rows[-1])],
        seams,
        [_ring_triangles(row) for row in rows[:holes]],
    )


def _fill(panel: Panel, density: Density, layout: FixedNodes) -> tuple[Array, Array]:
    """Fill the web with gmsh. Return the positions of all corner nodes, and the new triangles.

    gmsh is given rounded coordinates in the panel's local axes, so that moving or turning a panel,
    or listing it from another corner, gives the same mesh.
    """
    origin, direction = _local_axes(panel)
    points = layout.points
    seams = layout.seams
    local = (points - origin) / direction
    shortest = min(np.abs(np.diff(local[chain])).min() for chain in layout.loops + seams)
    grid = 2.0 ** np.floor(np.log2(shortest / 300))
    local = np.round(local / grid) * grid + 0.0
    loops = [np.roll(x, -np.lexsort([local[x].real, local[x].imag])[0]) for x in layout.loops]
    order = np.concatenate([loops[-1], *loops[:-1], *seams])
    order = order[np.sort(np.unique(order, return_index=True)[1])]
    rank = np.empty(len(points), int)
    rank[order] = np.arange(len(order))
    largest = float(f"{density.largest(panel):.5g}")
    inner, triangles = triangulate(
        local[order],
        [rank[loop] for loop in (loops[-1], *loops[:-1])],
        largest,
        density.slope,
        [rank[seam] for seam in seams],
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


def filled(panel: Panel, density: Density, layout: FixedNodes) -> Mesh:
    """Build the second-order mesh on these fixed nodes."""
    corners, triangles = _fill(panel, density, layout)
    triangles = np.concatenate([*layout.triangles, triangles])
    if doubled_areas(corners[triangles]).min() <= 0:
        raise ComputationError("the mesh has an inverted element. Try another mesh preset.")

    def key(a: Array, b: Array) -> Array:
        return np.minimum(a, b).astype(np.int64) * len(corners) + np.maximum(a, b)

    sides, midside = np.unique(key(triangles, np.roll(triangles, -1, axis=1)), return_inverse=True)
    elements = np.hstack([triangles, len(corners) + midside.reshape(-1, 3)])
    curves = []
    for contour, arc, chain in zip(panel.contours, layout.arcs, layout.chains, strict=True):
        starts = chain[: len(arc)]
        ends = np.roll(chain, -1)[: len(arc)]
        midsides = len(corners) + np.searchsorted(sides, key(starts, ends))
        last = None if contour.closed else int(chain[-1])
        curves.append(EdgeNodes(contour, arc, starts, midsides, last))
    mesh = Mesh(panel, np.empty(len(corners) + len(sides)), elements, (), np.empty(0))
    mesh = mesh.with_corners(panel, corners, curves)
    centres = mesh.nodes[elements] @ np.repeat([-1 / 9, 4 / 9], 3)
    return replace(mesh, region=panel.region_at(centres))


def node_arcs(
    panel: Panel, density: Density, spots: tuple[Array, Array] | None = None
) -> list[Array]:
    """The arc lengths of the corner nodes on each contour. `spots` are points with their sizes."""
    return edge_nodes(panel, density, float(np.angle(_local_axes(panel)[1])), spots)


def mesh_panel(panel: Panel, density: Density) -> Mesh:
    """Mesh a panel."""
    return filled(panel, density, lay_out(panel, node_arcs(panel, density), density.rings))
