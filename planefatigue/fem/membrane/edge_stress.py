"""Hoop stress and its gradient round a hole, per unit of each load.

A free edge needs only its displacements u(s). With t the tangent, n the normal into the material
and kappa the curvature:

    hoop stress       sigma = E t . du/ds
    rotation          omega = -n . du/ds
    first invariant   dI1/dn = E d(omega)/ds, since I1 and E omega are conjugate harmonics
    von Mises         d(sigma_vM)/dn = sign(sigma) (dI1/dn - 1.5 kappa sigma)

u(s) is a quintic spline through the corner nodes. Midside nodes are less accurate, and would
spoil the second derivative. Where the curvature jumps, so does u'', and the spline is cut there.
"""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_interp_spline

from planefatigue.base.arrays import Array
from planefatigue.fem.meshing.mesh import EdgeNodes


class HoopStress(NamedTuple):
    """Per point and unit load: hoop stress, and its von Mises slopes into and along the edge."""

    stress: Array
    normal_slope: Array
    tangential_slope: Array


class Edge:
    """One hole's edge influence as a function of arc length."""

    def __init__(self, nodes: EdgeNodes, displacement: Array, E: float) -> None:
        self.nodes, self.contour = nodes, nodes.contour
        perimeter = self.contour.perimeter
        arc = np.append(nodes.arc, nodes.arc[0] + perimeter)
        u = displacement[np.append(nodes.corners, nodes.corners[0])]
        u, self._loads = E * (u - u[0]), u.shape[2]
        cuts = np.searchsorted(arc, self.contour.breaks - 1e-9 * perimeter)
        if len(cuts):
            ends = np.append(cuts[1:], len(arc) - 1) + 1
            self._splines = [
                make_interp_spline(arc[a:b], u[a:b], k=5, check_finite=False)
                for a, b in zip(cuts, ends, strict=True)
            ]
            self._starts = arc[cuts]
        else:
            # Overlapping the ends closes the spline to rounding, far faster than a periodic solve.
            i = np.arange(-30, len(arc) + 30)
            turns, i = np.divmod(i, len(nodes.arc))
            self._splines = [
                make_interp_spline(arc[i] + turns * perimeter, u[i], k=5, check_finite=False)
            ]
            self._starts = arc[:1]

    def at(self, arc: Array) -> HoopStress:
        """The influence at these arc lengths."""
        arc = self._starts[0] + (arc - self._starts[0]) % self.contour.perimeter
        span = np.searchsorted(self._starts, arc, side="right") - 1
        slope, bend = np.empty((2, len(arc), 2, self._loads))
        for i, spline in enumerate(self._splines):
            here = span == i
            slope[here], bend[here] = spline(arc[here], 1), spline(arc[here], 2)
        frame = self.contour.at(arc)
        along, kappa = frame.tangent.conj()[:, None], frame.curvature[:, None]
        # sigma + i E omega, and its derivative along the edge
        first = along * (slope[:, 0] + 1j * slope[:, 1])
        second = along * (bend[:, 0] + 1j * bend[:, 1]) - 1j * kappa * first
        return HoopStress(first.real, second.imag - 1.5 * kappa * first.real, second.real)
