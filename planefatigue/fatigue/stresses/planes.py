"""The normal stress on a plane, by which a uniaxial method rates plane stress."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planefatigue.base.arrays import Array, along
from planefatigue.fatigue.stresses.histories import Stresses, principal_direction

_SEARCH = (np.radians(np.arange(0, 180, 15)), np.radians([0, -6, -3, 3, 6]))


def principal_angle(stresses: Stresses) -> Array:
    """The direction in which the largest change of load strains each point most."""
    loads = stresses.applied
    ends = [0]
    for _ in range(2):
        ends.append(int(np.argmax(sum((column - column[ends[-1]]) ** 2 for column in loads.T))))
    change = stresses.unit @ (stresses.loads[ends[2]] - stresses.loads[ends[1]])
    return np.angle(principal_direction(*change.T))


def on_planes(stresses: Stresses, angles: Array) -> Stresses:
    """The uniaxial histories along these angles (point, plane), point by point."""
    factors, residual = along(np.exp(1j * angles)), stresses.residual
    return replace(
        stresses,
        unit=(factors @ stresses.unit).reshape(angles.size, -1),
        residual=None if residual is None else (factors @ residual[..., None]).ravel(),
        slopes=None,
        gradient=None,
    )


def critical_planes(
    stresses: Stresses, damage: Callable[[Stresses], Array]
) -> tuple[Stresses, Array]:
    """Each point's most damaged plane, to within 1.5 degrees, and its damage."""
    best = principal_angle(stresses)
    for offsets in _SEARCH:
        found = damage(on_planes(stresses, best[:, None] + offsets)).reshape(len(best), -1)
        best = best + offsets[found.argmax(axis=1)]
    return on_planes(stresses, best[:, None]), found.max(axis=1)
