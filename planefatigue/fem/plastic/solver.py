"""The elastic-plastic solution: Newton's method in automatic load steps, per unit thickness."""

from collections.abc import Iterator
from copy import copy
from typing import Any, NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.fem.compiled.assembly import Shapes, StiffnessSystem
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.fem.plastic.contact import Disc
from planefatigue.fem.plastic.hardening import Layers, Memory, respond

_TOLERANCE = 1e-8  # the unbalanced force that is accepted, relative to the elements' forces
_MAX_ITERATIONS = 25
_MIN_STEP = 1e-4  # share of the load change: if a step this short fails, the solution stops


class Trial(NamedTuple):
    """One trial displacement, with its stress, tangent, contact forces and unbalanced force."""

    displacement: Array
    stress: Array
    tangent: Array
    contact: list[Array]
    unbalanced: Array


class PlasticPanel:
    """A mesh with its plastic history. The load is nodal `force`, and each disc's `oversize`."""

    def __init__(self, mesh: Mesh, layers: Layers, bars: Any) -> None:
        self.mesh = mesh
        self.layers = layers
        self.shapes = Shapes(mesh)
        self.bars = bars  # the stiffeners' matrix: they stay elastic
        self.memory = Memory.virgin(self.shapes.area.size, layers)
        self.force = np.zeros((len(mesh.nodes), 2))
        self.displacement = np.zeros_like(self.force)
        self.stress = np.zeros((*self.shapes.area.shape, 3))
        self.errors: list[float] = []  # of the last step's iterations
        self._scale = 0.0
        self.insert({})

    def insert(self, discs: dict[int, tuple[float, float]]) -> None:
        """Put discs of these E and nu into the holes, with no oversize, in place of any others."""
        panel = self.mesh.panel
        edges = [self.mesh.edges[i] for i in discs]
        self.discs = [
            Disc(edge, *moduli, panel.thickness_at(edge.contour.centroid) / panel.thickness)
            for edge, moduli in zip(edges, discs.values(), strict=True)
        ]
        self.oversize = np.zeros(len(discs))
        self.contact = [np.zeros(len(disc.nodes)) for disc in self.discs]
        self._system = StiffnessSystem(self.mesh, tuple(edge.nodes for edge in edges))

    def fork(self) -> "PlasticPanel":
        """Make a copy that can be loaded further without changing this panel."""
        other = copy(self)
        other.memory = Memory(*(part.copy() for part in self.memory))
        return other

    def contact_force(self, contact: list[Array]) -> Array:
        """The discs' forces on the nodes."""
        force = np.zeros_like(self.force)
        for disc, forces in zip(self.discs, contact, strict=True):
            force[disc.nodes] = forces[:, None] * disc.normal
        return force

    def advance(self, force: Array, oversize: Array | None = None, steps: int = 1) -> None:
        """Load the panel to this force and oversize, in at least `steps` steps."""
        for _ in self.steps(force, oversize, steps):
            pass

    def steps(self, force: Array, oversize: Array | None, fewest: int) -> Iterator[float]:
        """Go to this load in at least `fewest` steps, and yield the share done after each.

        A step that does not converge is halved.
        """
        start_force = self.force
        start_oversize = self.oversize
        oversize = start_oversize if oversize is None else oversize
        done = 0.0
        step = 1 / fewest
        pace = np.zeros_like(force)
        while done < 1:
            goal = 1.0 if done + step > 1 - 1e-9 else done + step
            before = self.displacement
            step_force = start_force + goal * (force - start_force)
            step_oversize = start_oversize + goal * (oversize - start_oversize)
            guess = before + (goal - done) * pace
            if self._step(step_force, step_oversize, guess):
                pace = (self.displacement - before) / (goal - done)
                done = goal
                step = min(1.5 * step, 1 / fewest)
                yield done
            elif (step := step / 2) < _MIN_STEP:
                raise ComputationError(
                    f"the elastic-plastic solution does not converge beyond {done:.1%} of a load "
                    "step. A ligament or the net section may be yielding through: check the loads, "
                    "the expansion and the edge distances."
                )

    def _balance(self, displacement: Array, force: Array, oversize: Array) -> Trial:
        strain = self.shapes.strain(displacement)
        stress, tangent = respond(self.layers, self.memory, strain.reshape(-1, 3), False)
        stress = stress.reshape(strain.shape)
        contact = [d.forces(displacement, x) for d, x in zip(self.discs, oversize, strict=True)]
        unbalanced = force + self.contact_force(contact) - self.shapes.forces(stress)
        unbalanced -= (self.bars @ displacement.ravel()).reshape(-1, 2)
        held = self._system.held
        unbalanced.flat[held] -= self.layers.bulk * displacement.flat[held]
        return Trial(displacement, stress, tangent.reshape(*strain.shape, 3), contact, unbalanced)

    def _step(self, force: Array, oversize: Array, guess: Array) -> bool:
        """Find the balance at this load and keep it, if Newton's method converges."""
        now = self._balance(guess, force, oversize)
        self.errors = []
        for _ in range(_MAX_ITERATIONS):
            scale = max(self._scale, np.sqrt(np.sum(self.shapes.area[..., None] * now.stress**2)))
            self.errors.append(float(np.linalg.norm(now.unbalanced)) / (scale or 1e-300))
            strain = self.shapes.strain(now.displacement) if self.errors[-1] < _TOLERANCE else None
            if strain is not None and np.abs(strain).max() < 2:  # past that, it has collapsed
                respond(self.layers, self.memory, strain.reshape(-1, 3), True)
                self.displacement = now.displacement
                self.stress = now.stress
                self.force = force
                self.oversize = oversize
                self.contact = now.contact
                self._scale = scale
                return True
            if strain is not None or not np.isfinite(self.errors[-1]):
                break
            blocks = tuple(d.stiffness(f) for d, f in zip(self.discs, now.contact, strict=True))
            self._system.factorise(self.shapes, now.tangent, self.layers.bulk, self.bars, blocks)
            now = self._search(now, self._system.solve(now.unbalanced), force, oversize)
        return False

    def _search(self, now: Trial, change: Array, force: Array, oversize: Array) -> Trial:
        """Apply a Newton change, and shorten it if it goes far past the minimum of the energy."""
        downhill = np.sum(change * now.unbalanced)
        share = 1.0
        for _ in range(12):
            trial = self._balance(now.displacement + share * change, force, oversize)
            slope = np.sum(change * trial.unbalanced)
            if not slope < -0.5 * downhill:
                break
            share *= max(downhill / (downhill - slope), 0.25)
        return trial
