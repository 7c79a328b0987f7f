"""The least buckling factor of one state exactly, and of many states from a few modes.

(stiffness - factor * softening(state)) mode = 0
"""

from functools import partial

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.compiled.triples import Cholesky

_MAX_STARTING_LOADS = 7  # unit loads that give the first shapes of the basis
_SHAPES_PER_LOAD = 4  # first shapes from each of these loads
_INVERSE_ITERATIONS = 3  # that turn random vectors into the first shapes


class Modes:
    """A growing basis of modes. Its buckling factors are never below the exact ones.

    The methods work with the *usage* of a state: one over its factor, or at most 0 if it is stable.
    `sizes` has the largest size of each unit load. The loads that matter most start the basis.
    """

    def __init__(self, plate: Plate, sizes: Array) -> None:
        self.plate = plate
        self._stiffness = plate.stiffness
        self._times = plate.pattern.times
        self._plain = Cholesky(plate.pattern)
        self._shifted = Cholesky(plate.pattern)
        if not self._plain.factorise(plate.stiffness):
            raise ComputationError("the plate's stiffness matrix is singular. Try another mesh.")
        self.basis = np.empty((3 * plate.pattern.count, 0))
        self.reduced = np.empty((len(plate.softening), 0, 0))
        self._random = np.random.default_rng(0)
        self.add(self._first_shapes(sizes))

    def _first_shapes(self, sizes: Array) -> Array:
        softening = self.plate.softening
        effect = sizes * np.sqrt(np.einsum("kpc,kpc->k", softening, softening))
        leading = np.sort(np.argsort(-effect, kind="stable")[:_MAX_STARTING_LOADS])
        leading = leading[effect[leading] > 0]
        shapes = self._random.standard_normal((len(self.basis), len(leading) * _SHAPES_PER_LOAD))
        for _ in range(_INVERSE_ITERATIONS):
            blocks = np.split(shapes, len(leading), axis=1)
            forces = [self._times(softening[k], x) for k, x in zip(leading, blocks, strict=True)]
            shapes = self._plain.solve(np.hstack(forces))
        return shapes

    def _softening(self, state: Array) -> Array:
        return np.tensordot(state, self.plate.softening, 1)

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
        for reduced, softening in zip(self.reduced, self.plate.softening, strict=True):
            reduced[:, old:] = self.basis.T @ self._times(softening, new)
            reduced[old:] = reduced[:, old:].T

    def use(self, stiffness: Array) -> None:
        """Work with another stiffness from now on, such as that of a plate that has yielded."""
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

    def improve(self, states: Array, shapes: Array) -> None:
        """Add one inverse iteration of each state's first mode to the basis."""
        modes = shapes @ self.basis.T
        forces = [
            self._times(self._softening(x), mode) for x, mode in zip(states, modes, strict=True)
        ]
        self.add(self._plain.solve(np.column_stack(forces)))

    def stable(self, state: Array) -> bool:
        """Tell whether the plate is stable in this state: its matrix is then positive definite."""
        return self._shifted.factorise(self._stiffness - self._softening(state))

    def exact(self, state: Array, above: float) -> tuple[float, Array]:
        """Find the factor and mode of a state whose factor is `above` or less. Keep the mode."""
        shift = 0.95 * above
        while not self.stable(shift * state):
            shift *= 0.8
        softening = self._softening(state)
        size = len(self.basis)
        operator = partial(LinearOperator, (size, size), dtype=float)
        start = self._shifted.solve(self._times(softening, self._random.standard_normal(size)))
        try:
            values, modes = eigsh(
                operator(partial(self._times, softening)),
                1,
                operator(partial(self._times, self._stiffness - shift * softening)),
                which="LA",
                v0=start,
                ncv=min(10, size - 1),
                tol=1e-6,
                Minv=operator(self._shifted.solve),
            )
        except ArpackNoConvergence:
            raise ComputationError(
                "the buckling modes did not converge. Try another mesh preset."
            ) from None
        self.add(modes)
        return float(shift + 1 / values[-1]), modes[:, -1]
