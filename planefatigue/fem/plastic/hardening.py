"""Von Mises plasticity in plane stress, with kinematic hardening that follows a given curve.

The material is an overlay (Besseling): layers that share one deviatoric strain, each elastic up to
its own limit and then perfectly plastic. Their sum passes through the points of the curve, and
reverses by Masing's rule with material memory, as the notch methods assume. Each layer returns
radially, and the strain through the thickness is iterated until its stress is zero.
"""

from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import inlined, kernel

_R2 = 2**-0.5
_R6 = 6**-0.5
# From the strains xx, yy, engineering xy and zz to orthonormal deviatoric coordinates.
_DEVIATOR = np.array([[_R2, -_R2, 0, 0], [-_R6, -_R6, 0, 2 * _R6], [0, 0, _R2, 0]])
_TRACE = np.array([1.0, 1.0, 0.0, 1.0])
_LEAST_SLOPE = 1e-6  # of the elastic one: keeps the tangent regular where there is no hardening


class Layers(NamedTuple):
    """Layer i yields at the deviatoric strain `limits[i]`, and has the stiffness `moduli[i]`.

    `beyond[i]` is the stiffness of layer i and all after it. The last layer never yields.
    """

    limits: Array
    moduli: Array
    beyond: Array
    bulk: float

    @classmethod
    def through(cls, plastic_strain: Array, stress: Array, E: float, nu: float) -> "Layers":
        """Fit layers to a concave stress-strain curve, whose first point is first yield."""
        shear = E / (2 * (1 + nu))
        strain = stress / (3 * shear) + plastic_strain
        slopes = np.diff(stress, prepend=0) / np.diff(strain, prepend=0)
        beyond = np.maximum(slopes * 2 / 3, _LEAST_SLOPE * shear)
        limits = np.append(1.5**0.5 * strain[:-1], np.inf)
        return cls(limits, -np.diff(beyond, append=0), beyond, E / (3 * (1 - 2 * nu)))


class Memory(NamedTuple):
    """Per point: each layer's plastic strain, and how many layers have ever yielded."""

    slip: Array
    depth: Array

    @classmethod
    def virgin(cls, points: int, layers: Layers) -> "Memory":
        """Material that has never yielded."""
        return cls(np.zeros((points, len(layers.limits), 3)), np.zeros(points, np.int64))


@inlined
def _deviatoric(
    layers: Layers, memory: Memory, p: int, e: Array, s: Array, h: Array, commit: bool
) -> None:
    """Write the deviatoric stress `s` and its tangent `h` at the deviatoric strain `e`.

    s = sum over layers (modulus z min(1, limit / |z|)),    z = e - slip
    """
    s[:] = 0.0
    h[:] = 0.0
    secant = 0.0
    for i in range(len(layers.limits)):
        slip = memory.slip[p, i]
        z = (e[0] - slip[0], e[1] - slip[1], e[2] - slip[2])
        size = np.sqrt(z[0] * z[0] + z[1] * z[1] + z[2] * z[2])
        share = min(layers.limits[i] / size, 1.0) if size > 0 else 1.0
        last = share == 1.0 and i >= memory.depth[p]
        modulus = layers.beyond[i] if last else layers.moduli[i] * share
        secant += modulus
        for a in range(3):
            s[a] += modulus * z[a]
        if last:
            break
        if share < 1.0:
            softening = modulus / (size * size)
            for a in range(3):
                for b in range(3):
                    h[a, b] -= softening * z[a] * z[b]
                if commit:
                    slip[a] += (1.0 - share) * z[a]
            if commit:
                memory.depth[p] = max(memory.depth[p], i + 1)
    for a in range(3):
        h[a, a] += secant


@kernel
def respond(layers: Layers, memory: Memory, strain: Array, commit: bool) -> tuple[Array, Array]:
    """Give the stress (point, 3) and its tangent at these strains. `commit` updates `memory`.

    A point whose iteration fails gets NaN, so that no step can converge on it.
    """
    stress = np.empty((len(strain), 3))
    tangent = np.empty((len(strain), 3, 3))
    e = np.empty(3)
    s = np.empty(3)
    h = np.empty((3, 3))
    full = np.empty((4, 4))
    bulk = layers.bulk
    stiffest = layers.bulk + layers.beyond[0] * 2 / 3
    for p in range(len(strain)):
        in_plane = strain[p, 0] + strain[p, 1]
        zz = -in_plane * (bulk - layers.beyond[0] / 3) / stiffest
        e[0] = _R2 * (strain[p, 0] - strain[p, 1])
        e[2] = _R2 * strain[p, 2]
        pressure = np.nan
        for iteration in range(200):
            e[1] = _R6 * (2 * zz - in_plane)
            _deviatoric(layers, memory, p, e, s, h, False)
            stress_zz = 2 * _R6 * s[1] + bulk * (in_plane + zz)
            if abs(stress_zz) <= 1e-14 * bulk * (abs(e[0]) + abs(e[1]) + abs(e[2])):
                pressure = bulk * (in_plane + zz)
                break
            zz -= stress_zz / (bulk + h[1, 1] * 2 / 3 if iteration < 10 else stiffest)
        if commit:
            _deviatoric(layers, memory, p, e, s, h, True)
        for a in range(4):
            row = (
                _DEVIATOR[0, a] * h[0, 0] + _DEVIATOR[1, a] * h[1, 0] + _DEVIATOR[2, a] * h[2, 0],
                _DEVIATOR[0, a] * h[0, 1] + _DEVIATOR[1, a] * h[1, 1] + _DEVIATOR[2, a] * h[2, 1],
                _DEVIATOR[0, a] * h[0, 2] + _DEVIATOR[1, a] * h[1, 2] + _DEVIATOR[2, a] * h[2, 2],
            )
            for b in range(4):
                full[a, b] = bulk * _TRACE[a] * _TRACE[b]
                for k in range(3):
                    full[a, b] += row[k] * _DEVIATOR[k, b]
        for a in range(3):
            stress[p, a] = pressure * _TRACE[a]
            for b in range(3):
                stress[p, a] += _DEVIATOR[b, a] * s[b]
                tangent[p, a, b] = full[a, b] - full[a, 3] * full[3, b] / full[3, 3]
    return stress, tangent
