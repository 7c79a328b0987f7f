"""The plastic limit load, by linear matching (Ponter and Carter, 1997).

Each step is a linear solution of an incompressible sheet, whose modulus at each point would bring
the last step's strain to yield. Each solution is a mechanism, so its factor is an upper bound.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fem.compiled.assembly import Shapes, System, hooke
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.stiffeners import Bars

_INCOMPRESSIBLE = hooke(1.0, 0.5)
_RIGID = 1e-5  # of the mean strain rate: the least that a point is given
_HASTE = 0.6  # the power of the last change of modulus that is applied again


class Mechanism(NamedTuple):
    """A way to collapse: its strain rate by element, and one over its factor per unit load."""

    rate: Array
    usage: Array


class RigidPlastic:
    """A von Mises web and its stiffeners, all of one yield `strength`."""

    def __init__(self, solution: UnitSolution, strength: float) -> None:
        mesh, self._solution, self._strength = solution.mesh, solution, strength
        self._shapes, self._system = Shapes(mesh), System(mesh)
        areas = [stiffener.area / mesh.panel.thickness for stiffener in mesh.panel.stiffeners]
        self._bars = Bars(mesh, areas) if areas else None
        self._forces = solution.forces.nodal / mesh.panel.thickness

    def mechanisms(self, state: Array) -> Iterator[Mechanism]:
        """Ever better mechanisms for one state, without end."""
        shapes, bars, size = self._shapes, self._bars, self._shapes.volume.size
        volume = np.append(shapes.volume, bars.value * bars.length if bars else [])
        force, rate, last = self._forces @ state, np.ones(len(volume)), None
        while True:
            modulus = 1 / rate if last is None else (last / rate) ** _HASTE / rate
            web = modulus[:size].reshape(*shapes.volume.shape, 1, 1) * _INCOMPRESSIBLE
            axial = (
                bars.matrix(bars.value * modulus[size:].reshape(bars.value.shape))
                if bars
                else self._solution.bars
            )
            self._system.factorise(shapes, web, 1.0, axial)
            velocity = self._system.solve(force)
            strain = shapes.strain(velocity)
            effective = np.sqrt(np.sum(strain * (strain @ _INCOMPRESSIBLE), axis=2))
            last, rate = rate, np.append(effective, np.abs(bars.strain(velocity)) if bars else [])
            dissipation = volume @ rate
            rate = np.maximum(rate * volume.sum() / dissipation, _RIGID)
            work = np.tensordot(velocity, self._forces, 2)
            yield Mechanism(effective.mean(axis=1), work / (self._strength * dissipation))
