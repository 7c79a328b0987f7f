"""A cheap upper bound on the damage of a pass, which tells a search where not to look.

No cycle is larger than the one between the least and the largest stress. A smaller cycle does less
damage than that one, by the square of its range at least, since fatigue curves are steeper than
that. And each cycle runs between two states of its own, so the squares of all the ranges add up to
at most twice the squares of the stresses about their mean. Together:

    damage <= damage of the largest cycle * 2 sum (stress - mean)^2 / (largest range)^2

Plane stress is bounded on eight planes. That does not bound a multiaxial method, whose path can be
longer than any plane shows, so such a method has no ceiling in plane stress.
"""

import numpy as np

from planefatigue.base.arrays import Array, along
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath

# Give the normal stress on each plane from xx, yy and xy.
_PLANE_FACTORS = along(np.exp(1j * np.pi * np.arange(8) / 8))
_BETWEEN_PLANES = 1.05  # a factor on the stress, which covers the planes between the eight
_ONE_CYCLE = np.eye(2)


class Ceiling:
    """Each point's largest cycle, and the number of such cycles that bounds a pass's damage."""

    def __init__(self, stresses: Stresses) -> None:
        self._count = len(stresses)
        self._gradient = relative_gradient(stresses)
        self._plane = not stresses.uniaxial
        unit = stresses.unit
        residual = stresses.residual
        if self._plane:
            signals = _BETWEEN_PLANES * _PLANE_FACTORS
            unit = (signals @ unit).reshape(-1, unit.shape[2])
            residual = None if residual is None else (residual @ signals.T).ravel()
        self._service = Stresses(unit, stresses.path).extremes
        self._residual = 0.0 if residual is None else residual[:, None]
        squares = np.einsum("pi,pi->p", unit @ stresses.path.scatter, unit)
        largest = np.ptp(self._service, axis=1)
        self._cycles = np.maximum(2 * squares / np.maximum(largest**2, 1e-300), 1)

    def damage(self, method: Method, factor: float) -> Array:
        """Bound each point's damage by a method, under a factor on the loads."""
        if self._plane and method.multiaxial:
            return np.full(self._count, np.inf)
        ends = factor * self._service + self._residual
        gradient = np.repeat(self._gradient, len(ends) // self._count)
        largest = Stresses(ends, LoadPath(_ONE_CYCLE), gradient=gradient)
        bound = np.nan_to_num(method.damage(largest).settled * self._cycles, nan=np.inf)
        return bound.reshape(self._count, -1).max(axis=1)
