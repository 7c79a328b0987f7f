"""The normal stress on a plane, by which a uniaxial method rates plane stress."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planefatigue.base.arrays import Array, along
from planefatigue.fatigue.stresses.histories import Stresses, principal_direction

_TO_TENSOR = np.array([1, 1, 2**0.5])  # weights of xx, yy and xy that no turn of the axes changes
_STEP = np.radians(15)  # between the planes that are tried first
_CLOSER = np.radians([-4, -1.5, 1.5, 4])


def principal_angle(stresses: Stresses) -> Array:
    """Give the principal direction of the stress that varies most at each point."""
    unit = _TO_TENSOR[:, None] * stresses.unit
    spread = unit @ stresses.path.scatter @ unit.swapaxes(1, 2)
    return np.angle(principal_direction(*(np.linalg.eigh(spread)[1][:, :, -1] / _TO_TENSOR).T))


def on_planes(stresses: Stresses, angles: Array) -> Stresses:
    """The uniaxial histories along these angles (point, plane), point by point."""
    factors = along(np.exp(1j * angles))
    residual = stresses.residual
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
    """Find each point's most damaged plane, and its damage.

    Twelve planes are tried first. The damage often has two peaks of nearly the same height, so the
    top of each is then tried, and last the planes close to the higher one.
    """
    points = np.arange(len(stresses))[:, None]

    def rated(angles: Array) -> Array:
        return damage(on_planes(stresses, angles)).reshape(angles.shape)

    def best_of(angles: Array, found: Array) -> tuple[Array, Array]:
        best = found.argmax(axis=1)[:, None]
        return angles[points, best], found[points, best]

    angles = principal_angle(stresses)[:, None] + _STEP * np.arange(12)
    found = rated(angles)
    tops = _two_tops(angles, found)
    angle, most = best_of(np.hstack([angles, tops]), np.hstack([found, rated(tops)]))
    closer = angle + _CLOSER
    angle, most = best_of(np.hstack([angle, closer]), np.hstack([most, rated(closer)]))
    return on_planes(stresses, angle), most[:, 0]


def _two_tops(angles: Array, damage: Array) -> Array:
    """Estimate the angles (point, 2) of the two highest peaks, by a parabola through each."""
    level = damage**0.2  # about in proportion to the stress
    before = np.roll(level, 1, axis=1)
    after = np.roll(level, -1, axis=1)
    bend = np.maximum(2 * level - before - after, 1e-300)
    shift = np.clip((after - before) / (2 * bend), -0.5, 0.5)
    is_peak = (level >= before) & (level >= after)
    height = np.where(is_peak, level + bend * shift**2 / 2, level / 2)
    highest = np.argsort(-height, axis=1, kind="stable")[:, :2]
    return np.take_along_axis(angles + _STEP * shift, highest, axis=1)
