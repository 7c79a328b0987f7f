"""The plastic limit load, by linear matching (Ponter and Carter, 1997).

Each step is a linear solution of an incompressible sheet, whose modulus at each point would bring
the last step's strain to yield. Each solution is a mechanism, which bounds the factor from above.
Its stresses balance the load, which bounds the factor from below.

    upper bound = yield strength * integral (effective strain rate) / work of the load
    lower bound = yield strength / largest von Mises stress

The moduli can differ by so much that rounding spoils a solution. It is still a mechanism, but its
stresses no longer balance the load. Each stress field is therefore checked before it is used.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.cores import cached_property
from planefatigue.fem.compiled.assembly import Shapes, StiffnessSystem, hooke
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.stiffeners import Bars
from planefatigue.fem.plastic.bearing import forces_past_the_bores
from planefatigue.model.geometry.framing import in_zones
from planefatigue.model.geometry.panel import Panel

_INCOMPRESSIBLE = hooke(1.0, 0.5)
_EFFECTIVE = np.linalg.cholesky(_INCOMPRESSIBLE).T.copy()
_MIX_SHARES = (0.0, 0.1, 0.25, 0.5, 0.75, 1.0)  # of a new stress field, mixed with the best so far
_TARGET_STRESS_RATIO = 0.75  # softening aims to bring a point's stress to this share of its limit
_MIN_EXCESS = 0.8  # limits how much one step can stiffen a point with a low stress
_SOFTENING_POWER = 1.3  # the modulus is divided by the excess stress to this power
_MIN_RATE_RATIO = 1e-5  # the least strain rate of any point, as a share of the mean
_EXTRAPOLATION_POWER = 0.6  # the last change of modulus is applied again, to this power
_IN_ZONE = 3.0  # times the strength, where a fitting is: a mechanism then goes round that zone
_UNBALANCED = 1e-3  # the share of the nodal forces that a stress field may leave out of balance


class Mechanism(NamedTuple):
    """A collapse mechanism. `rate` is by element, and `usage` is 1 / factor per unit load.

    The state that was solved has a collapse factor of at least 1 / `most`.
    """

    rate: Array
    usage: Array
    most: float
    velocity: Array


def _plastic_areas(panel: Panel) -> list[float]:
    """Give the area of a bar on its line that yields under the same force as each bar does.

    Nothing outside the web takes the moment of an upright on one face, so a part of it must yield
    the other way, as a pad's does.
    """
    areas = [bar.area / bar.section.taper for bar in panel.bars]
    for k in range(len(panel.stiffeners), len(areas)):
        section = panel.bars[k].section
        offset = 2 * abs(section.centroid.imag) / np.ptp(section.box.imag)
        areas[k] *= np.hypot(offset, 1) - offset
    return areas


class RigidPlastic:
    """A von Mises web and its stiffeners, all of one yield `strength`.

    Unless `bores_crush`, a fastener's force is carried past its bore (see `bearing.py`).
    """

    def __init__(self, solution: UnitSolution, strength: float, bores_crush: bool = True) -> None:
        self.mesh = mesh = solution.mesh
        self._axial = solution.bars
        self._strength = strength
        self._shapes = shapes = Shapes(mesh)
        gauges = mesh.panel.plastic_thicknesses / mesh.panel.thickness
        shapes.volume = shapes.area * gauges[mesh.region, None]
        points = mesh.nodes[mesh.elements] @ shapes.values.T
        shapes.volume[in_zones(mesh.panel.framing.zones, points)] *= _IN_ZONE
        areas = [area / mesh.panel.thickness for area in _plastic_areas(mesh.panel)]
        self._bars = bars = Bars(mesh, areas) if areas else None
        self._volume = np.append(shapes.volume, bars.value * bars.length if bars else [])
        forces = solution.forces.nodal if bores_crush else forces_past_the_bores(solution, shapes)
        self._forces = forces / mesh.panel.thickness

    @cached_property
    def _system(self) -> StiffnessSystem:
        return StiffnessSystem(self.mesh)

    def usage(self, velocity: Array) -> Array:
        """Give one over the factor of each unit load in a mechanism: work over dissipation."""
        dissipation = self._volume @ np.linalg.norm(self._rates(velocity), axis=1)
        return np.tensordot(velocity, self._forces, 2) / (self._strength * dissipation)

    def safe_stress(self, modulus: Array | None) -> Array | None:
        """Give a stress (point, 3, load) that balances each unit load, for a modulus at each point.

        Its length at a point is the von Mises stress over the yield strength. There is none if
        rounding has spoilt the balance.
        """
        modulus = np.ones(len(self._volume)) if modulus is None else modulus
        self._factorise(modulus)
        velocity = self._system.solve(self._forces)
        stress = self._rates(velocity) * modulus[:, None, None]
        # Rounding that spoils the balance of one load also spoils that of a mix of them all.
        sizes = np.abs(self._forces).sum(axis=(0, 1))
        mix = np.random.default_rng(0).uniform(1, 2, len(sizes)) / np.where(sizes, sizes, 1)
        if self._balances(stress @ mix, velocity @ mix, self._forces @ mix, len(sizes)):
            return stress / self._strength
        return None

    def _balances(self, stress: Array, velocity: Array, force: Array, parts: int = 1) -> bool:
        """Tell whether the stress (point, 3) of the latest solution balances its nodal forces.

        If those are a mix of equal `parts`, the error must be small beside any one of them.
        """
        volume = self._shapes.volume
        in_web = stress[: volume.size].reshape(*volume.shape, 3) @ _EFFECTIVE
        left = force - self._shapes.forces(in_web)
        if self._bars:
            left -= (self._axial @ velocity.ravel()).reshape(left.shape)
        return bool(parts * np.abs(left).sum() <= _UNBALANCED * np.abs(force).sum())

    def softened(self, modulus: Array | None, excess: Array) -> Array:
        """Lower the modulus where the stress is too high. `excess` is the stress over its limit."""
        step = np.maximum(excess / _TARGET_STRESS_RATIO, _MIN_EXCESS) ** -_SOFTENING_POWER
        return step if modulus is None else modulus * step

    def _factorise(self, modulus: Array) -> None:
        """Assemble the sheet with this modulus at each point of the web, and then of the bars."""
        shapes = self._shapes
        size = shapes.volume.size
        web = modulus[:size].reshape(*shapes.volume.shape, 1, 1) * _INCOMPRESSIBLE
        if bars := self._bars:
            self._axial = bars.matrix(bars.value * modulus[size:].reshape(bars.value.shape))
        self._system.factorise(shapes, web, 1.0, self._axial)

    def _rates(self, velocity: Array) -> Array:
        """Give the strain rate (point, 3, ...), in axes where its length is the effective rate."""
        web = self._shapes.strain(velocity, _EFFECTIVE).reshape(-1, 3, *velocity.shape[2:])
        if not self._bars:
            return web
        axial = np.zeros((self._bars.length.size, *web.shape[1:]))
        axial[:, 0] = self._bars.strain(velocity).reshape(axial[:, 0].shape)
        return np.concatenate([web, axial])

    def mechanisms(self, state: Array) -> Iterator[Mechanism]:
        """Yield ever better mechanisms for one state, without end."""
        volume = self._volume
        force = self._forces @ state
        rate = last_rate = np.ones(len(volume))
        stress = None
        while True:
            modulus = (last_rate / rate) ** _EXTRAPOLATION_POWER / rate
            self._factorise(modulus)
            velocity = self._system.solve(force)
            strain = self._rates(velocity)
            if self._balances(new := modulus[:, None] * strain, velocity, force):
                stress = _lowest_mix(stress, new)
            peak = np.inf if stress is None else np.linalg.norm(stress, axis=1).max()
            effective = np.linalg.norm(strain, axis=1)
            dissipation = volume @ effective
            last_rate = rate
            rate = np.maximum(effective * volume.sum() / dissipation, _MIN_RATE_RATIO)
            work = np.tensordot(velocity, self._forces, 2)
            yield Mechanism(
                rate=effective[: self._shapes.volume.size].reshape(-1, 3).mean(axis=1),
                usage=work / (self._strength * dissipation),
                most=float(peak / self._strength),
                velocity=velocity,
            )


def _lowest_mix(old: Array | None, new: Array) -> Array:
    """Mix two stress fields (point, 3) that balance one load, so that the peak stress is least."""
    if old is None:
        return new
    change = new - old
    constant, linear, square = (
        np.einsum("pi,pi->p", *pair) for pair in ((old, old), (old, change), (change, change))
    )
    peaks = [(constant + share * (2 * linear + share * square)).max() for share in _MIX_SHARES]
    return old + _MIX_SHARES[np.argmin(peaks)] * change
