"""The nodes between the edges: the nearest edge of each, and those too near a sharp corner."""

import numpy as np
from scipy.spatial import cKDTree

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.framing import in_zones
from planefatigue.model.geometry.panel import Panel


def singular_corners(panel: Panel) -> tuple[Array, float]:
    """Return the outline's sharp re-entrant corners, and the unrated radius round them."""
    corners = panel.contour.at(panel.inward_corners(panel.contour)).point
    return corners, Density().largest(panel) / 4


def unrated(mesh: Mesh, nodes: Array) -> Array:
    """Whether each of these nodes is beside a point at which a plane model has no finite stress.

    These are sharp re-entrant corners, the ends of cut-outs, steps and stiffeners, and fittings.
    """
    panel = mesh.panel
    corners, reach = singular_corners(panel)
    zones = [(corner, reach) for corner in corners]
    for edge in (*panel.cuts, *panel.steps):
        if edge.singular:
            radii = np.maximum(edge.reaches, reach) if edge.site == "step" else edge.reaches
            zones += zip(edge.contour.at(np.array(edge.singular)).point, radii, strict=True)
    for bar in panel.stiffeners:
        for side in panel.side_numbers(bar.sides):
            zones += [(end, reach) for end in panel.sides[side].ends]
    for line in panel.upright_lines:
        zones += [(end, reach) for end in line.at(np.array([0, line.perimeter])).point]
    return in_zones([*zones, *panel.framing.zones], mesh.nodes[nodes])


class Web:
    """Relates each node of a mesh to the rated edges.

    For each node, `edge` is the nearest rated edge and `on_edge` says whether the node is on it.
    `singular` marks the nodes that are not rated, since the stress near them has no finite value.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.singular = unrated(mesh, np.arange(len(mesh.nodes)))
        edges = []
        for edge, nodes in zip(mesh.panel.edges, mesh.edges, strict=True):
            rated = edge.rates(nodes.contour.s_of(nodes.node_arc))
            self.singular[nodes.nodes[~rated]] = True
            edges.append(nodes.nodes[rated])
        owner = np.repeat(np.arange(len(edges)), list(map(len, edges)))
        distance, nearest = cKDTree(xy(mesh.nodes[np.concatenate(edges)])).query(xy(mesh.nodes))
        self.edge = owner[nearest]
        self.on_edge = distance == 0

    def peaks(self, value: Array) -> Array:
        """Find the corner nodes, off the edges, at which a positive value has a local maximum.

        A value that keeps rising up to an edge or a singular corner has no such peak.
        """
        triangles = self.mesh.elements[:, :3]
        count = self.mesh.corner_count
        around = np.zeros(count)
        np.maximum.at(around, triangles, value[triangles].max(axis=1)[:, None])
        free = ~(self.on_edge | self.singular)[:count]
        return np.flatnonzero(free & (value[:count] >= around) & (around > 0))

    def near(self, nodes: Array) -> Array:
        """List the nodes of the elements that touch these nodes, without edge or singular nodes."""
        elements = self.mesh.elements
        near = np.unique(elements[np.isin(elements[:, :3], nodes).any(axis=1)])
        return near[~(self.on_edge | self.singular)[near]]
