"""The stress and its gradient along each rated edge, per unit of each load.

A free edge needs only its displacements u(s). With t the tangent, n the normal into the material
and kappa the curvature:

    hoop stress       sigma = E t . du/ds
    rotation          omega = -n . du/ds
    first invariant   dI1/dn = E d(omega)/ds, since I1 and E omega are conjugate harmonics
    von Mises         d(sigma_vM)/dn = sign(sigma) (dI1/dn - 1.5 kappa sigma)

u(s) is a quintic spline through the corner nodes. Midside nodes are less accurate, and would
spoil the second derivative. Where the curvature jumps, so does u'', and the spline is cut there.
A cut-out has no rings of regular elements, so its spline is a least-squares fit to all its nodes.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline, make_lsq_spline

from planefatigue.base.arrays import Array
from planefatigue.base.cores import cached_property
from planefatigue.fem.membrane.nodal import hoop_on_edge, on_edge, uniaxial
from planefatigue.fem.meshing.mesh import EdgeNodes

_MAX_CACHED_NODES = 100  # an edge with at most this many nodes uses a cached spline basis
_NODES_PER_KNOT = 5  # of a cut-out's least-squares spline


def _interpolated(arc: Array, u: Array) -> BSpline:
    return make_interp_spline(arc, u, k=5, check_finite=False)


def _periodic(arc: Array, u: Array) -> BSpline:
    """Fit a closed spline by overlapping its ends, which is far faster than a periodic solve."""
    turns, i = np.divmod(np.arange(-30, len(arc) + 30), len(u))
    return _interpolated(arc[i] + turns * (arc[-1] - arc[0]), u[i])


@lru_cache(maxsize=64)  # holes of one shape share it, and so do the variants of a study
def _periodic_basis(fractions: bytes) -> BSpline:
    arc = np.frombuffer(fractions)
    return _periodic(arc, np.eye(len(arc) - 1))


def _smoothed(arc: Array, u: Array) -> BSpline:
    """Fit a least-squares spline to displacements that are less regular than a ring's."""
    knots = np.r_[
        [arc[0]] * 5,
        arc[np.linspace(0, len(arc) - 1, max(len(arc) // _NODES_PER_KNOT, 2)).astype(int)],
        [arc[-1]] * 5,
    ]
    return make_lsq_spline(arc, u, knots, k=5, check_finite=False)


class FreeEdge:
    """The stress per unit load along a hole's or a cut-out's edge, by arc length."""

    def __init__(self, nodes: EdgeNodes, displacement: Array, E: float) -> None:
        self.nodes = nodes
        self.contour = nodes.contour
        self._displacement = displacement
        self._E = E

    @cached_property
    def _splines(self) -> tuple[Array, list[BSpline]]:
        """The arc length at which each spline of E u starts, and the splines."""
        nodes = self.nodes
        perimeter = self.contour.perimeter
        closed = self.contour.closed
        arc = np.append(nodes.arc, nodes.arc[0] + perimeter) if closed else nodes.node_arc
        u = self._displacement[
            np.append(nodes.corners, nodes.corners[0]) if closed else nodes.nodes
        ]
        u = self._E * (u - u[0])
        cuts = np.searchsorted(arc, self.contour.breaks - 1e-8 * perimeter)
        if len(cuts):
            ends = np.append(cuts[1:], len(arc) - 1) + 1
            fit = _interpolated if closed else _smoothed
            return arc[cuts], [fit(arc[a:b], u[a:b]) for a, b in zip(cuts, ends, strict=True)]
        if len(arc) > _MAX_CACHED_NODES:
            return arc[:1], [_periodic(arc, u[:-1])]
        unit = _periodic_basis(((arc - arc[0]) / perimeter).round(13).tobytes())
        spline = BSpline.construct_fast(
            arc[0] + perimeter * unit.t, np.tensordot(unit.c, u[:-1], 1), 5
        )
        return arc[:1], [spline]

    def _derivatives(self, arc: Array) -> tuple[Array, Array, Array]:
        """Give E (strain + i omega) along the edge, its derivative, and the curvature."""
        starts, splines = self._splines
        arc = starts[0] + (arc - starts[0]) % self.contour.perimeter
        span = np.searchsorted(starts, arc, side="right") - 1
        slope, bend = np.empty((2, len(arc), 2, self._displacement.shape[2]))
        for i, spline in enumerate(splines):
            here = span == i
            slope[here] = spline(arc[here], 1)
            bend[here] = spline(arc[here], 2)
        frame = self.contour.at(arc)
        along = frame.tangent.conj()[:, None]
        kappa = frame.curvature[:, None]
        first = along * (slope[:, 0] + 1j * slope[:, 1])
        second = along * (bend[:, 0] + 1j * bend[:, 1]) - 1j * kappa * first
        return first, second, kappa

    def rated(self, arc: Array) -> tuple[Array, Array]:
        """Give the hoop stress per unit load, and its von Mises slopes into and along the edge."""
        first, second, kappa = self._derivatives(arc)
        normal_slope = second.imag - 1.5 * kappa * first.real
        return first.real, np.stack([normal_slope, second.real], axis=1)

    def hoop(self, arc: Array) -> Array:
        """Give the stress along the edge (point, load)."""
        return self._derivatives(arc)[0].real

    def of_nodal(self, stress: Array, arc: Array) -> Array:
        """Read a nodal stress (node, component, ...) on the edge, in the form of `rated`."""
        return hoop_on_edge(self.nodes, stress, arc)


class LoadedBore(FreeEdge):
    """A hole that a fastener bears on. `radial(normal)` is the stress that it puts there.

    E t . du/ds is then the hoop stress less nu times the radial stress. With no friction, the
    radial stress grows into the material as kappa (hoop - radial).
    """

    def __init__(
        self,
        nodes: EdgeNodes,
        displacement: Array,
        E: float,
        nu: float,
        radial: Callable[[Array], Array],
    ) -> None:
        super().__init__(nodes, displacement, E)
        self._nu = nu
        self._radial = radial
        # The strain contains the term (1 - nu) radial, which has a kink where contact ends. A
        # spline rounds the kink off. So `hoop` subtracts the rounded term, and adds the exact one.
        turns, i = np.divmod(np.arange(-30, len(nodes.arc) + 31), len(nodes.arc))
        arc = nodes.arc[i] + turns * self.contour.perimeter
        inside = arc[:-1, None] + np.diff(arc)[:, None] * (np.arange(16) + 0.5) / 16
        means = radial(self.contour.at(inside).outward).mean(axis=1)
        self._rounded = _interpolated(arc[1:], np.cumsum(means * np.diff(arc)[:, None], axis=0))

    def hoop(self, arc: Array) -> Array:
        start = self.nodes.arc[0]
        rounded = self._rounded(start + (arc - start) % self.contour.perimeter, 1)
        radial = self._radial(self.contour.at(arc).outward)
        return super().hoop(arc) - (1 - self._nu) * rounded + radial

    def rated(self, arc: Array) -> tuple[Array, Array]:
        _, second, kappa = self._derivatives(arc)
        normal = self.contour.at(arc).outward
        radial = self._radial(normal)
        turn = np.exp(1e-6j)
        around = kappa * (self._radial(normal * turn) - self._radial(normal / turn)) / 2e-6
        hoop = self.hoop(arc)
        inward = kappa * (hoop - radial)

        def tensor(hoop: Array, radial: Array) -> Array:
            along_edge = uniaxial(1j * normal)[..., None] * hoop[:, None]
            return along_edge + uniaxial(normal)[..., None] * radial[:, None]

        slopes = (
            tensor(second.imag - inward, inward),
            tensor(second.real + self._nu * around, around),
        )
        return tensor(hoop, radial), np.stack(slopes, axis=1)

    def of_nodal(self, stress: Array, arc: Array) -> Array:
        direction = uniaxial(self.contour.at(arc).tangent)
        return np.einsum("pc,p...->pc...", direction, super().of_nodal(stress, arc))


class NodalEdge:
    """A step or an outline, which is not free: its stress is that of its nodes, times `kt`."""

    def __init__(self, nodes: EdgeNodes, stress: Array, slopes: Array, kt: float) -> None:
        self.nodes = nodes
        self.contour = nodes.contour
        self._kt = kt
        self._stress = stress
        self._slopes = slopes

    def hoop(self, arc: Array) -> Array:
        """Give the stress along the edge (point, load)."""
        return self._kt * hoop_on_edge(self.nodes, self._stress, arc)

    def rated(self, arc: Array) -> tuple[Array, Array]:
        """Give the plane stress per unit load, and its slopes in x and y."""
        return self.of_nodal(self._stress, arc), self.of_nodal(self._slopes, arc)

    def of_nodal(self, stress: Array, arc: Array) -> Array:
        """Read a nodal field on the edge, in the form of `rated`."""
        return self._kt * on_edge(self.nodes, stress[self.nodes.nodes], arc)


EdgeStress = FreeEdge | NodalEdge
