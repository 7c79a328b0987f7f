"""An oversize elastic disc in a round hole: frictionless, free to float, and free to let go.

The disc needs no mesh. A pressure cos(n theta) on a disc of radius a moves its edge inwards by
a/E (2n - 1 + nu)/(n^2 - 1) cos(n theta); n = 1 is the free translation. The contact forces are
those that close every gap that would be negative, and none that is open.
"""

import numpy as np
from scipy.linalg import cho_factor, cho_solve, cholesky, solve_triangular
from scipy.optimize import nnls

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import ComputationError
from planefatigue.fem.meshing.density import spacing
from planefatigue.fem.meshing.mesh import EdgeNodes

_TRANSLATION_COMPLIANCE = 1e6  # relative to the other modes: large, so that the disc floats


class Disc:
    """A pin or a mandrel in a hole that is `gauge` times as thick as the web."""

    def __init__(self, edge: EdgeNodes, E: float, nu: float, gauge: float = 1.0) -> None:
        self.nodes = edge.nodes
        self.radius = edge.contour.perimeter / (2 * np.pi)
        self.normal = xy(edge.contour.at(edge.node_arc).outward)
        side = spacing(edge.contour, edge.arc)
        self.length = np.column_stack([(side + np.roll(side, 1)) / 6, 2 * side / 3]).ravel()
        # Waves shorter than the elements resolve share one local compliance.
        n = np.arange(max(int(edge.contour.perimeter / side.max() / 2), 3))
        waves = (2 * n - 1 + nu) / np.where(n == 1, 1, n * n - 1)
        local = waves[-1] / 2
        waves[1] = _TRANSLATION_COMPLIANCE
        waves = (waves - local) / (np.where(n, 1, 2) * np.pi * self.radius)
        modes = np.exp(1j * np.outer(edge.node_arc / self.radius, n))
        compliance = ((modes * waves) @ modes.conj().T).real + np.diag(local / self.length)
        self._compliance = compliance * self.radius / (E * gauge)
        self._gauge = gauge
        self._root = cholesky(self._compliance)

    def forces(self, displacement: Array, oversize: float) -> Array:
        """Solve for the outward force on each node, with a disc too large by this share."""
        overlap = oversize * self.radius - (displacement[self.nodes] * self.normal).sum(axis=1)
        if not np.isfinite(overlap).all():
            return overlap
        forces = cho_solve((self._root, False), overlap, check_finite=False)
        if forces.min() >= 0:
            return forces
        try:
            target = solve_triangular(self._root, overlap, trans="T")
            return nnls(self._root, target, maxiter=50 * len(overlap))[0]
        except RuntimeError:
            raise ComputationError("the contact of a pin did not converge.") from None

    def stiffness(self, forces: Array) -> Array:
        """Give the tangent stiffness (node, node, 2, 2) of the contact that has these forces."""
        closed = np.flatnonzero(forces > 0)
        radial = np.zeros((len(forces), len(forces)))
        if len(closed):
            both = np.ix_(closed, closed)
            radial[both] = cho_solve(cho_factor(self._compliance[both]), np.eye(len(closed)))
        return np.einsum("ij,ia,jb->ijab", radial, self.normal, self.normal)

    def pressure(self, forces: Array) -> float:
        """The mean contact pressure."""
        return float(forces.sum() / self.length.sum() / self._gauge)
