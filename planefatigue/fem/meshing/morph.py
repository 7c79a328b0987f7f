"""Move the nodes of one mesh to fit a panel that differs a little from the meshed one.

That saves meshing and ordering, and it makes results smooth in the geometry: a new mesh changes
damage by a few parts in a thousand, which would swamp the differences that an optimiser needs.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import splu

from planefatigue.base.arrays import Array
from planefatigue.base.cores import cached_property
from planefatigue.fem.meshing.density import Density, spacing
from planefatigue.fem.meshing.generate import lay_out
from planefatigue.fem.meshing.mesh import EdgeNodes, Mesh, doubled_areas
from planefatigue.model.geometry.boundary import Boundary
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.panel import Panel

_MAX_DISTORTION = 1.45  # an element's largest stretch over its least
_MAX_COARSENING = 1.12  # the growth of an edge element's angle, or of any size under `max_size`
_MAX_GROWTH = 1.8  # of any element's size, if there is no `max_size`


class Morph:
    """A mesh that can be moved onto similar panels.

    The nodes of the edges and rings go to the new contours. The other nodes follow as if on
    springs, which are stiffest in small elements.
    """

    def __init__(self, mesh: Mesh, density: Density) -> None:
        self.mesh = mesh
        self.density = density
        self._fixed = int(mesh.boundary.corners.max()) + 1  # edges and rings are numbered first
        self._corners = mesh.nodes[mesh.elements[:, :3]]
        self._areas = doubled_areas(self._corners)

    @cached_property
    def _springs(self) -> tuple[Any, Any]:
        """The pull of the fixed nodes on the others, and the factors of the others' stiffness."""
        triangles = self.mesh.elements[:, :3]
        count = self.mesh.corner_count
        sides = np.roll(self._corners, -1, axis=1) - np.roll(self._corners, 1, axis=1)
        blocks = (sides[:, :, None] * sides[:, None, :].conj()).real
        blocks = blocks / self._areas[:, None, None] ** 1.6
        places = np.repeat(triangles, 3, axis=1).ravel(), np.tile(triangles, 3).ravel()
        laplace = scipy.sparse.csr_matrix((blocks.ravel(), places), (count, count))[self._fixed :]
        return laplace[:, : self._fixed], splu(laplace[:, self._fixed :].tocsc())

    def fit(self, panel: Panel) -> Mesh | None:
        """Move the mesh onto this panel. Return None if the result would be worse than a new mesh.

        The fine zones round treated holes would not follow, so such a panel is meshed afresh.
        """
        if self.mesh.corner_count <= self._fixed:
            return None
        placed = _placed(self.mesh, panel, self.density)
        if placed is None:
            return None
        given, curves = placed
        pull, solver = self._springs
        force = pull @ (self.mesh.nodes[: self._fixed] - given)
        shift = solver.solve(np.column_stack([force.real, force.imag])) @ [1, 1j]
        corners = np.append(given, self.mesh.nodes[self._fixed : self.mesh.corner_count] + shift)
        if not self._sound(corners[self.mesh.elements[:, :3]]):
            return None
        return self.mesh.with_corners(panel, corners, curves)

    def _sound(self, corners: Array) -> bool:
        # Each element maps as z -> a z + b conj(z), with stretches |a| + |b| and |a| - |b|.
        u, v = (self._corners[:, 1:] - self._corners[:, :1]).T
        p, q = (corners[:, 1:] - corners[:, :1]).T
        a = np.abs(p * v.conj() - q * u.conj())
        b = np.abs(q * u - p * v)
        grown = (a + b) / (2 * self._areas)
        return bool(
            np.all(a + b < _MAX_DISTORTION * (a - b))
            and grown.max() < (_MAX_COARSENING if self.density.max_size else _MAX_GROWTH)
        )


def nudged(mesh: Mesh, panel: Panel, density: Density) -> Mesh | None:
    """Fit the mesh to a panel that differs by far less than an element. Inner nodes do not move."""
    if not (placed := _placed(mesh, panel, density)):
        return None
    given, curves = placed
    corners = np.append(given, mesh.nodes[len(given) : mesh.corner_count])
    return mesh.with_corners(panel, corners, curves)


def _placed(mesh: Mesh, panel: Panel, density: Density) -> tuple[Array, list[EdgeNodes]] | None:
    """Place the nodes of the curves and rings on another panel. Return None if they do not fit."""
    if _plan(panel) != _plan(mesh.panel) or panel.treated:
        return None
    curves = list(filter(None, map(_moved, mesh.curves, panel.contours)))
    if len(curves) < len(mesh.curves):
        return None
    layout = lay_out(panel, [curve.arc for curve in curves], density.rings)
    if any(c.corners[0] != chain[0] for c, chain in zip(curves, layout.chains, strict=True)):
        return None
    return layout.points, curves


def _plan(panel: Panel) -> list[object]:
    """List what two panels must have in common for one mesh to serve both."""
    outer = panel.boundary
    order = [outer.side.tolist(), outer.cutout.tolist()] if isinstance(outer, Boundary) else []
    return [len(panel.holes), len(panel.uprights), [edge.name for edge in panel.steps], order]


def _moved(edge: EdgeNodes, contour: Contour) -> EdgeNodes | None:
    """Put an edge's nodes at the same fractions of each span of another contour, if that works."""
    if (old := edge.contour) is contour:
        return edge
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
    return moved if now.max() <= _MAX_COARSENING * was.max() else None
