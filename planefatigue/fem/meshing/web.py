"""The nodes between the edges: whose they are, and which of them a sharp corner spoils."""

import numpy as np
from scipy.spatial import cKDTree

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.fem.meshing.sizing import Density
from planefatigue.model.geometry.panel import Panel


def singular_corners(panel: Panel) -> tuple[Array, float]:
    """The outline's sharp re-entrant corners, and how far from them no point is rated."""
    arc, turn = panel.contour.corners()
    return panel.contour.at(arc[turn < 0]).point, Density().largest(panel) / 4


def concave(panel: Panel) -> bool:
    """Whether the outline bends inwards anywhere."""
    outline = panel.contour.polygon
    return bool(outline.convex_hull.area > outline.area * (1 + 1e-9))


class Web:
    """Per node of a mesh: the nearest `hole`, and whether it is `on_hole` or `singular`."""

    def __init__(self, panel: Panel, mesh: Mesh) -> None:
        self.mesh = mesh
        edges = [edge.nodes for edge in mesh.edges[:-1]]
        owner = np.repeat(np.arange(len(edges)), list(map(len, edges)))
        distance, nearest = cKDTree(xy(mesh.nodes[np.concatenate(edges)])).query(xy(mesh.nodes))
        self.hole, self.on_hole = owner[nearest], distance == 0
        corners, reach = singular_corners(panel)
        self.singular = np.zeros(len(mesh.nodes), bool)
        for corner in corners:
            self.singular |= np.abs(mesh.nodes - corner) < reach

    def peaks(self, value: Array) -> Array:
        """The corner nodes, off the holes, with a positive value that no neighbour passes.

        The slopes up to a hole's edge or a singular corner therefore have none.
        """
        triangles, count = self.mesh.elements[:, :3], self.mesh.corner_count
        around = np.zeros(count)
        np.maximum.at(around, triangles, value[triangles].max(axis=1)[:, None])
        free = ~(self.on_hole | self.singular)[:count]
        return np.flatnonzero(free & (value[:count] >= around) & (around > 0))

    def near(self, nodes: Array) -> Array:
        """The nodes of the elements that touch these, less those on holes and singular ones."""
        elements = self.mesh.elements
        near = np.unique(elements[np.isin(elements[:, :3], nodes).any(axis=1)])
        return near[~(self.on_hole | self.singular)[near]]
