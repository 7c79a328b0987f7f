"""The normal stress on a plane, by which a uniaxial method rates plane stress."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planefatigue.base.arrays import Array, along
from planefatigue.fatigue.stresses.histories import Stresses, principal_direction

_TO_TENSOR = np.array([1, 1, 2**0.5])  # with these weights, the norm of xx, yy, xy is invariant
_PLANES = 24  # on a half turn, of which every fourth is tried first
_ANGLE_STEP = np.pi / _PLANES
# Planes are compared by the fifth root of their damage, which is about proportional to stress.
# Each later round has a gap in steps, and a factor. It tries the planes that are this gap away
# from each plane that is within this factor of the best so far.
_ROUNDS = ((2, 1.15), (1, 1.04))
_NEAR_PEAK_FACTOR = 1.02  # the top of each peak within this factor of the best is tried
_THINNED_NEAR_PEAK_FACTOR = 1.1  # the same, where the damage is that of a thinned history
_MAX_MISFIT = 1.6  # the factor on damage within which a thinned history must be right


def principal_angle(stresses: Stresses) -> Array:
    """Give the principal direction of the stress that varies most at each point."""
    unit = _TO_TENSOR[:, None] * stresses.unit
    spread = unit @ stresses.path.scatter @ unit.swapaxes(1, 2)
    return np.angle(principal_direction(*(np.linalg.eigh(spread)[1][:, :, -1] / _TO_TENSOR).T))


def on_planes(stresses: Stresses, angles: Array) -> Stresses:
    """Give the uniaxial histories along these angles (point, plane). The gradient is kept."""
    factors = along(np.exp(1j * angles))
    residual = stresses.residual
    gradient = stresses.gradient
    return replace(
        stresses,
        unit=(factors @ stresses.unit).reshape(angles.size, -1),
        residual=None if residual is None else (factors @ residual[..., None]).ravel(),
        slopes=None,
        gradient=None if gradient is None else np.repeat(gradient, angles.shape[1]),
    )


def _tops(by_plane: Array, factor: float) -> tuple[Array, Array]:
    """Find the peaks of damage (point, plane) that are within `factor` of each point's highest.

    Return the point of each peak, and its angle in steps, from a parabola through three planes.
    """
    level = by_plane**0.2
    rise = level - np.roll(level, 1, axis=1)
    fall = level - np.roll(level, -1, axis=1)
    high = factor * level > np.nanmax(level, axis=1, keepdims=True)
    points, steps = np.nonzero((rise > 0) & (fall >= 0) & high)
    return points, steps + ((rise - fall) / (2 * (rise + fall) + 1e-300))[points, steps]


def on_likely_planes(stresses: Stresses, damage: Callable[[Stresses], Array]) -> Array:
    """Rate a long history only on the planes on which a thinned one does the most damage.

    The result is never too high, but it is not proved to be the largest. It is NaN where the
    thinned history predicted it badly, and so may have chosen the wrong plane.
    """
    path = stresses.path
    assert path.thinned is not None
    angles = principal_angle(stresses)[:, None] + _ANGLE_STEP * np.arange(_PLANES)
    planes = on_planes(stresses, angles)
    left_out = len(path.loads) / len(path.runs) - 1
    typical = damage(planes.under(path.loads[path.runs]))
    guess = (damage(planes.under(path.thinned)) + left_out * typical).reshape(angles.shape)
    points, tops = _tops(guess, _THINNED_NEAR_PEAK_FACTOR)
    largest = np.zeros(len(stresses))
    if len(points):
        chosen = on_planes(stresses[points], (angles[points, 0] + _ANGLE_STEP * tops)[:, None])
        np.maximum.at(largest, points, damage(chosen))
    expected = guess.max(axis=1)
    trusted = (largest < _MAX_MISFIT * expected) & (expected < _MAX_MISFIT * largest)
    return np.where(trusted, largest, np.nan)


def critical_planes(
    stresses: Stresses, damage: Callable[[Stresses], Array]
) -> tuple[Stresses, Array]:
    """Find each point's most damaged plane, and its damage.

    Planes 30 degrees apart are tried first, and the gaps are halved wherever the damage could be
    largest. It often has two peaks of nearly the same height, so the top of each is tried last.
    """
    start = principal_angle(stresses)
    by_plane = np.full((len(stresses), _PLANES), np.nan)

    def rated(points: Array, steps: Array) -> Array:
        return damage(on_planes(stresses[points], (start[points] + _ANGLE_STEP * steps)[:, None]))

    first = start[:, None] + _ANGLE_STEP * np.arange(0, _PLANES, 4)
    by_plane[:, ::4] = damage(on_planes(stresses, first)).reshape(first.shape)
    for gap, room in _ROUNDS:
        beside = np.maximum(np.roll(by_plane, gap, axis=1), np.roll(by_plane, -gap, axis=1))
        promising = room**5 * beside > np.nanmax(by_plane, axis=1, keepdims=True)
        points, steps = np.nonzero(np.isnan(by_plane) & promising)
        if len(points):
            by_plane[points, steps] = rated(points, steps)
    best = np.nanargmax(by_plane, axis=1).astype(float)
    most = np.nanmax(by_plane, axis=1)
    points, tops = _tops(by_plane, _NEAR_PEAK_FACTOR)
    if len(points):
        for point, top, at_top in zip(points, tops, rated(points, tops), strict=True):
            if at_top > most[point]:
                best[point] = top
                most[point] = at_top
    return on_planes(stresses, (start + _ANGLE_STEP * best)[:, None]), most
