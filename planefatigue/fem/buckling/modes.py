"""The least buckling factor of one state exactly, and of many states from a few modes.

(stiffness - factor * softening(state)) mode = 0
"""

from functools import partial
from typing import Protocol, Self

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.fem.compiled.triples import BlockPattern, Cholesky

_MAX_STARTING_LOADS = 7  # unit loads that give the first shapes of the basis
_STARTING_SHARE = 0.1  # of the largest effect: a load with less gives none
_SHAPES_PER_LOAD = 4  # first shapes from each of these loads
_SINGULAR = "the plate's stiffness matrix is singular. Try another mesh."
_ROUGH = 0.3  # of a random shape in the first guess of a mode, so that no mode is missed
_INVERSE_ITERATIONS = 3  # that turn random vectors into the first shapes


class Buckles(Protocol):
    """A bay's `Plate`, or the `JoinedPlates` of a frame. `Plate` explains each name."""

    pattern: BlockPattern
    stiffness: Array
    effects: Array

    def yielded(self, eta: Array) -> Array: ...
    def softening(self, state: Array) -> Array: ...
    def envelope(self, states: Array) -> Array: ...
    def projected(self, first: Array, second: Array) -> Array: ...
    def strain_energies(self, mode: Array) -> Array: ...
    def work_per_load(self, mode: Array) -> Array: ...


def first_mode_usage(reduced: Array, state: Array) -> Array:
    """Give the usage per load of a state's first mode, in a basis with these `Modes.reduced`."""
    shape = np.linalg.eigh(np.tensordot(state, reduced, 1))[1][:, -1]
    return np.asarray(reduced @ shape @ shape)


class Modes:
    """A growing basis of modes. Its buckling factors are never below the exact ones.

    The methods work with the *usage* of a state: one over its factor, or at most 0 if it is stable.
    `sizes` has the largest size of each unit load. The loads that matter most start the basis.
    """

    def __init__(self, plate: Buckles, sizes: Array) -> None:
        self.plate = plate
        self._stiffness = plate.stiffness
        self._times = plate.pattern.times
        self._sizes = sizes
        self._plain: Cholesky | None = None
        self._shifted = Cholesky(plate.pattern)
        self._spare = [self._shifted]  # which no thread is using
        self.basis = np.empty((3 * plate.pattern.count, 0))
        self.reduced = np.empty((len(sizes), 0, 0))
        self._random = np.random.default_rng(0)

    def started(self) -> Self:
        """Give the basis its first shapes, which a search of the states needs."""
        if self._plain is None:
            self._plain = Cholesky(self.plate.pattern)
            if not self._plain.factorise(self.plate.stiffness):
                raise ComputationError(_SINGULAR)
            self.add(self._first_shapes(self._plain, self._sizes))
        return self

    def _first_shapes(self, plain: Cholesky, sizes: Array) -> Array:
        effect = sizes * self.plate.effects
        leading = np.sort(np.argsort(-effect, kind="stable")[:_MAX_STARTING_LOADS])
        leading = leading[effect[leading] > _STARTING_SHARE * effect.max()]
        softening = [self.plate.softening(state) for state in np.eye(len(sizes))[leading]]
        shapes = self._random.standard_normal((len(self.basis), len(leading) * _SHAPES_PER_LOAD))
        for _ in range(_INVERSE_ITERATIONS):
            blocks = np.split(shapes, len(leading), axis=1)
            forces = list(map(self._times, softening, blocks))
            shapes = plain.solve(np.hstack(forces))
        return shapes

    def add(self, vectors: Array) -> None:
        """Widen the basis. It is kept orthonormal in the bending energy."""
        forces = self._times(self._stiffness, vectors)
        scale = 1 / np.sqrt(np.einsum("ij,ij->j", vectors, forces) + 1e-300)
        known = self.basis.T @ forces * scale
        energy, mix = np.linalg.eigh(vectors.T @ forces * np.outer(scale, scale) - known.T @ known)
        mix = mix[:, energy > 1e-6] / np.sqrt(energy[energy > 1e-6])
        if not mix.size:
            return
        new = vectors @ (scale[:, None] * mix) - self.basis @ (known @ mix)
        old = self.basis.shape[1]
        self.basis = np.hstack([self.basis, new])
        self.reduced = np.pad(self.reduced, ((0, 0), (0, new.shape[1]), (0, new.shape[1])))
        self.reduced[:, :, old:] = self.plate.projected(self.basis, new)
        self.reduced[:, old:] = self.reduced[:, :, old:].swapaxes(1, 2)

    def use(self, stiffness: Array) -> None:
        """Work with another stiffness from now on, such as that of a plate that has yielded."""
        if stiffness is self._stiffness:
            return
        self._stiffness = stiffness
        energy, mix = np.linalg.eigh(self.basis.T @ self._times(stiffness, self.basis))
        mix /= np.sqrt(energy)
        self.basis = self.basis @ mix
        self.reduced = mix.T @ self.reduced @ mix

    def usage_per_load(self, mode: Array) -> Array:
        """Give Rayleigh's quotient w' G w / w' K w of a mode w, for each unit load."""
        return self.plate.work_per_load(mode) / (mode @ self._times(self._stiffness, mode))

    def shapes(self, states: Array) -> Array:
        """Give each state's first mode (state, mode of the basis)."""
        return np.linalg.eigh(np.tensordot(states, self.reduced, 1))[1][:, :, -1]

    def per_load(self, shapes: Array) -> Array:
        """Give the usage (shape, load) that each shape alone gives per unit of each load."""
        return np.einsum("ksi,si->sk", shapes @ self.reduced, shapes)

    def estimate(self, state: Array) -> Array:
        """Give the usage per load of one state's first mode."""
        return first_mode_usage(self.reduced, state)

    def improve(self, states: Array, shapes: Array) -> None:
        """Add one inverse iteration of each state's first mode to the basis."""
        modes = shapes @ self.basis.T
        forces = [
            self._times(self.plate.softening(x), mode)
            for x, mode in zip(states, modes, strict=True)
        ]
        assert self._plain
        self.add(self._plain.solve(np.column_stack(forces)))

    def stable(self, state: Array, stiffness: Array | None = None) -> bool:
        """Tell whether the plate is stable in this state: its matrix is then positive definite.

        A `stiffness` replaces the one in use.
        """
        stiffness = self._stiffness if stiffness is None else stiffness
        return self._shifted.factorise(stiffness - self.plate.softening(state))

    def test(self, state: Array, stiffness: Array | None = None) -> bool:
        """Tell whether the plate is `stable`, in a way that several threads can use at once."""
        stiffness = self._stiffness if stiffness is None else stiffness
        try:
            factors = self._spare.pop()
        except IndexError:
            factors = Cholesky(self.plate.pattern)
        stable = factors.factorise(stiffness - self.plate.softening(state))
        self._spare.append(factors)
        return stable

    def exact(self, state: Array, above: float) -> tuple[float, Array]:
        """Find the factor and mode of a state whose factor is `above` or less. Keep the mode."""
        shift = 0.95 * above
        step = 0.8
        while not self.stable(shift * state):
            if not shift:
                raise ComputationError(_SINGULAR)
            shift *= step
            step *= step
        softening = self.plate.softening(state)
        size = len(self.basis)
        operator = partial(LinearOperator, (size, size), dtype=float)
        rough = self._shifted.solve(self._times(softening, self._random.standard_normal(size)))
        known = self.basis @ self.shapes(state[None])[0] if self.basis.size else rough
        start = known / np.linalg.norm(known) + _ROUGH * rough / np.linalg.norm(rough)
        try:
            values, modes = eigsh(
                operator(partial(self._times, softening)),
                1,
                operator(partial(self._times, self._stiffness - shift * softening)),
                which="LA",
                v0=start,
                ncv=min(10, size - 1),
                tol=1e-4,
                Minv=operator(self._shifted.solve),
            )
        except ArpackNoConvergence:
            raise ComputationError(
                "the buckling modes did not converge. Try another mesh preset."
            ) from None
        self.add(modes)
        return float(shift + 1 / values[-1]), modes[:, -1]
