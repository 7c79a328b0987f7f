"""A cheap upper bound on the damage of a pass, which tells a search where not to look.

No cycle is larger than the one between the least and the largest stress. A smaller cycle does less
damage than that one, by the square of its range at least, since fatigue curves are steeper than
that. And each cycle runs between two states of its own, so the squares of all the ranges add up to
at most twice the squares of the stresses about their mean. Together:

    damage <= damage of the largest cycle * 2 sum (stress - mean)^2 / (largest range)^2

Plane stress is bounded on eight planes. A multiaxial method follows the whole path, which can be
longer than any plane shows. Its largest cycle is therefore a uniaxial one that spans the smallest
ball round the path, in von Mises stress, at the largest and at the least sum of normal stresses.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array, along
from planefatigue.base.cores import cached_property
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.gradient import MISES, relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath

# Give the normal stress on each plane from xx, yy and xy.
_PLANE_FACTORS = along(np.exp(1j * np.pi * np.arange(8) / 8))
_BETWEEN_PLANES = 1.05  # a factor on the stress, which covers the planes between the eight
_STEEP = 1e6  # per mm
_ONE_CYCLE = np.eye(2)
_NORMAL_SUM = np.array([[1.0, 1.0, 0.0]])
_DIRECTIONS = np.array([x for x in product((0, 1, -1), repeat=3) if x > (0, 0, 0)])
# Give the stress along 13 directions, in the space where its length is the von Mises stress.
_ALONG_DIRECTIONS = _DIRECTIONS / np.linalg.norm(_DIRECTIONS, axis=1, keepdims=True) @ MISES
# A path's diameter is at most 1.13 times its largest range along those. Its smallest ball is at
# most 1.23 times as wide as that (Jung's theorem).
_BALL = 1.13 * 1.23
_MOST_STRAIN = 0.005  # nearer to yield, damage need not rise with the mean stress: no bound


class _Cycles(NamedTuple):
    """The `ends` (point, cycle, 2) of each point's largest cycles, and the `times` of each."""

    ends: Array
    times: Array


class Ceiling:
    """Each point's largest cycle, and the number of such cycles that bounds a pass's damage."""

    def __init__(self, stresses: Stresses) -> None:
        self._stresses = stresses

    @cached_property
    def _gradient(self) -> Array:
        return relative_gradient(self._stresses)

    def _signals(self, factors: Array) -> tuple[Array, Array]:
        """Give the extremes (point, signal, 2) of some sums of components, and their squares."""
        path = self._stresses.path
        unit = factors @ self._stresses.unit.reshape(len(self._stresses), factors.shape[1], -1)
        flat = unit.reshape(-1, unit.shape[2])
        extremes = Stresses(flat, path).extremes.reshape(*unit.shape[:2], 2)
        return extremes, np.einsum("psi,psi->ps", unit @ path.scatter, unit)

    @cached_property
    def _factors(self) -> Array:
        return np.ones((1, 1)) if self._stresses.uniaxial else _BETWEEN_PLANES * _PLANE_FACTORS

    @cached_property
    def _on_planes(self) -> _Cycles:
        extremes, squares = self._signals(self._factors)
        return _Cycles(extremes, _count(squares, np.ptp(extremes, axis=2)))

    @cached_property
    def _round_the_path(self) -> _Cycles:
        extremes, _ = self._signals(_ALONG_DIRECTIONS)
        along_axes, squares = self._signals(MISES)
        least, most = 2 * along_axes[:, 0].T  # of xx + yy
        size = np.maximum(_BALL * np.ptp(extremes, axis=2).max(axis=1), most - least)
        ends = np.array([[most - size, most], [least, least + size]]).transpose(2, 0, 1)
        diameter = np.ptp(extremes, axis=2).max(axis=1, keepdims=True)
        return _Cycles(ends, _count(squares.sum(axis=1, keepdims=True), diameter))

    def damage(self, method: Method, factor: float) -> Array:
        """Bound each point's damage by a method, under a factor on the loads."""
        return self._damage(method, factor, self._gradient)

    def at_any_gradient(self, method: Method) -> Array:
        """Bound each point's damage without its gradient, which takes long to find.

        A small cycle may do most damage at the steepest gradient, and a large one does at none.
        """
        ends = (np.full(len(self._stresses), x) for x in (0.0, _STEEP)[: 1 + method.graded])
        return np.max([self._damage(method, 1.0, gradient) for gradient in ends], axis=0)

    def _damage(self, method: Method, factor: float, gradient: Array) -> Array:
        residual = self._stresses.residual
        whole_path = method.multiaxial and not self._stresses.uniaxial
        cycles = self._round_the_path if whole_path else self._on_planes
        ends = factor * cycles.ends
        if residual is not None:
            factors = _NORMAL_SUM if whole_path else self._factors
            ends += (residual.reshape(len(ends), -1) @ factors.T)[..., None]
        gradient = np.repeat(gradient, ends.shape[1])
        largest = Stresses(ends.reshape(-1, 2), LoadPath(_ONE_CYCLE), gradient=gradient)
        damage = method.damage(largest).settled.reshape(ends.shape[:2])
        if whole_path:
            strained = np.abs(ends).max(axis=2) > _MOST_STRAIN * method.material.E
            damage[strained] = np.inf
        damage[np.isnan(damage)] = np.inf
        return np.asarray((damage * cycles.times).max(axis=1))


def _count(squares: Array, largest: Array) -> Array:
    """Count the cycles of the largest range that bound a pass with these sums of squares."""
    return np.asarray(np.maximum(2 * squares / np.maximum(largest**2, 1e-300), 1))
