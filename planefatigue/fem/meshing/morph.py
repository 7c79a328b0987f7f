"""One mesh moved to fit panels that differ a little from its own.

That saves meshing and ordering, and it makes results smooth in the geometry: a new mesh changes
damage by a few parts in a thousand, which would swamp the differences that an optimiser needs.
"""

from dataclasses import replace

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import splu

from planefatigue.base.arrays import Array
from planefatigue.fem.meshing.density import Density, spacing
from planefatigue.fem.meshing.generate import lay_out
from planefatigue.fem.meshing.mesh import EdgeNodes, Mesh, doubled_areas
from planefatigue.model.geometry.boundary import Boundary
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.panel import Panel

_MOST_STRETCH = 1.45  # of any element, one way over the other
_MOST_COARSER = 1.12  # the growth of an edge element's turn, or of the panel under a maximum size


class Morph:
    """The edges and their rings go where they must. The rest follows, small elements stiffest."""

    def __init__(self, mesh: Mesh, density: Density) -> None:
        self.mesh, self._density = mesh, density
        triangles, count = mesh.elements[:, :3], mesh.corner_count
        self._fixed = int(mesh.boundary.corners.max()) + 1  # edges and rings are numbered first
        self._corners = corners = mesh.nodes[triangles]
        self._areas = doubled_areas(corners)
        sides = np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1)
        blocks = (sides[:, :, None] * sides[:, None, :].conj()).real / self._areas[
            :, None, None
        ] ** 1.6
        places = np.repeat(triangles, 3, axis=1).ravel(), np.tile(triangles, 3).ravel()
        laplace = scipy.sparse.csr_matrix((blocks.ravel(), places), (count, count))[self._fixed :]
        self._pull = laplace[:, : self._fixed]
        self._solver = splu(laplace[:, self._fixed :].tocsc()) if count > self._fixed else None

    def fit(self, panel: Panel) -> Mesh | None:
        """The mesh on this panel, or None if it would be worse than a new one.

        The fine zones round treated holes would not follow, so such a panel is meshed afresh.
        """
        contours = panel.contours
        if _plan(panel) != _plan(self.mesh.panel) or self._solver is None or panel.treated:
            return None
        curves = list(filter(None, map(_moved, self.mesh.curves, contours)))
        if len(curves) < len(contours):
            return None
        layout = lay_out(panel, [curve.arc for curve in curves], self._density.rings)
        if any(c.corners[0] != chain[0] for c, chain in zip(curves, layout.chains, strict=True)):
            return None
        given = layout.points
        force = self._pull @ (self.mesh.nodes[: self._fixed] - given)
        shift = self._solver.solve(np.column_stack([force.real, force.imag])) @ [1, 1j]
        corners = np.append(given, self.mesh.nodes[self._fixed : self.mesh.corner_count] + shift)
        return (
            self.mesh.with_corners(panel, corners, curves)
            if self._sound(corners[self.mesh.elements[:, :3]])
            else None
        )

    def _sound(self, corners: Array) -> bool:
        # Each element maps as z -> a z + b conj(z), with stretches |a| + |b| and |a| - |b|.
        (u, v), (p, q) = ((c[:, 1:] - c[:, :1]).T for c in (self._corners, corners))
        a, b = np.abs(p * v.conj() - q * u.conj()), np.abs(q * u - p * v)
        grown = (a + b) / (2 * self._areas)
        return bool(
            np.all(a + b < _MOST_STRETCH * (a - b))
            and grown.max() < (_MOST_COARSER if self._density.max_size else 1.8)
        )


def _plan(panel: Panel) -> list[object]:
    """What two panels must share for one mesh to serve both."""
    outer = panel.boundary
    order = [outer.side.tolist(), outer.cutout.tolist()] if isinstance(outer, Boundary) else []
    return [len(panel.holes), [edge.name for edge in panel.steps], order]


def _moved(edge: EdgeNodes, contour: Contour) -> EdgeNodes | None:
    """The edge's nodes at the same fractions of each span of another contour."""
    old = edge.contour
    if type(old) is not type(contour) or len(old.breaks) != len(contour.breaks):
        return None
    if len(old.breaks):
        if len(old.corners()[0]) != len(contour.corners()[0]):
            return None
        before, after = (np.append(c.breaks, c.breaks[0] + c.perimeter) for c in (old, contour))
        moved = replace(edge, contour=contour, arc=np.interp(edge.arc, before, after))
    else:
        moved = replace(edge, contour=contour, arc=edge.arc * (contour.perimeter / old.perimeter))
    was, now = (
        np.abs(r.contour.at(r.middle_arc).curvature) * spacing(r.contour, r.arc)
        for r in (edge, moved)
    )
    return moved if now.max() <= _MOST_COARSER * was.max() else None
