"""The least buckling factor of one state exactly, and of many states from a few modes."""

from typing import Any

import numpy as np
import qdldl
import scipy.sparse
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.fem.buckling.plate import Plate

_PER_LOAD = 10  # modes of each unit load that start the basis
_LEADING = 7  # unit loads that start the basis, at most


class Modes:
    """A growing basis of modes. Its factors are never below the plate's own.

    The methods work with the *usage* of a state: one over its factor, or at most 0 if it is stable.
    `sizes` has the largest size of each unit load. The loads that matter most start the basis.
    """

    def __init__(self, plate: Plate, sizes: Array) -> None:
        self.plate = plate
        pattern = sum(map(abs, plate.softening), abs(plate.stiffness))
        upper = scipy.sparse.triu(pattern, format="csc")
        upper.sort_indices()
        at = upper.indices, np.repeat(np.arange(upper.shape[0]), np.diff(upper.indptr))
        self._values = np.array([np.ravel(m[at]) for m in (plate.stiffness, *plate.softening)])
        upper.data = self._values[0].copy()
        self._upper = upper
        self._plain = qdldl.Solver(upper, upper=True)
        self._shifted: Any = None
        self.basis = np.empty((upper.shape[0], 0))
        self.reduced = np.empty((len(plate.softening), 0, 0))
        self._random = np.random.default_rng(0)
        self.add(self._first_modes(sizes))

    def _eigenvectors(
        self, softening: Any, solver: Any, matrix: Any, count: int, which: str, tol: float
    ) -> tuple[Array, Array]:
        size = self._upper.shape[0]
        inverse = LinearOperator((size, size), solver.solve, dtype=float)
        start = solver.solve(self._random.normal(size=size))
        try:
            return eigsh(
                softening,
                min(count, size - 2),
                matrix,
                which=which,
                v0=start,
                tol=tol,
                Minv=inverse,
            )
        except ArpackNoConvergence:
            raise ComputationError(
                "the buckling modes did not converge. Try another mesh preset."
            ) from None

    def _first_modes(self, sizes: Array) -> Array:
        effect = sizes * np.linalg.norm(self._values[1:], axis=1)
        leading = np.sort(np.argsort(-effect, kind="stable")[:_LEADING])
        stiffness = self.plate.stiffness
        found = [
            self._eigenvectors(
                self.plate.softening[k], self._plain, stiffness, _PER_LOAD, "LM", 0.05
            )
            for k in leading[effect[leading] > 0]
        ]
        return np.hstack([modes for _, modes in found])

    def add(self, vectors: Array) -> None:
        """Widen the basis. It is kept orthonormal in the bending energy."""
        stiffness = self.plate.stiffness
        vectors = vectors / np.sqrt(np.sum(vectors * (stiffness @ vectors), axis=0) + 1e-300)
        vectors = vectors - self.basis @ (self.basis.T @ (stiffness @ vectors))
        energy, mix = np.linalg.eigh(vectors.T @ (stiffness @ vectors))
        new = vectors @ (mix[:, energy > 1e-7] / np.sqrt(energy[energy > 1e-7]))
        old = self.basis.shape[1]
        self.basis = np.hstack([self.basis, new])
        self.reduced = np.pad(self.reduced, ((0, 0), (0, new.shape[1]), (0, new.shape[1])))
        for reduced, softening in zip(self.reduced, self.plate.softening, strict=True):
            reduced[:, old:] = self.basis.T @ (softening @ new)
            reduced[old:] = reduced[:, old:].T

    def usage(self, states: Array) -> Array:
        """That of each state (state, load), as far as the basis knows."""
        return np.linalg.eigvalsh(np.tensordot(states, self.reduced, 1))[:, -1]

    def shapes(self, states: Array) -> Array:
        """Each state's first mode (state, mode of the basis)."""
        return np.linalg.eigh(np.tensordot(states, self.reduced, 1))[1][:, :, -1]

    def per_load(self, shapes: Array) -> Array:
        """The usage (shape, load) that each shape alone gives per unit of each load."""
        return np.einsum("ksi,si->sk", shapes @ self.reduced, shapes)

    def improve(self, states: Array) -> None:
        """Add what the first mode of each state lacks, by one inverse iteration."""
        modes = self.basis @ self.shapes(states).T
        forces = sum(one @ modes * x for one, x in zip(self.plate.softening, states.T, strict=True))
        self.add(np.column_stack([self._plain.solve(force) for force in np.transpose(forces)]))

    def stable(self, state: Array) -> bool:
        """Whether the plate is stable in this state: its matrix then has positive pivots only."""
        self._upper.data = self._values[0] - state @ self._values[1:]
        if self._shifted is None:
            self._shifted = qdldl.Solver(self._upper, upper=True)
        else:
            self._shifted.update(self._upper, upper=True)
        return bool(self._shifted.factors()[1].min() > 0)

    def exact(self, state: Array, above: float) -> tuple[float, Array]:
        """Find the factor and mode of a state whose factor is `above` or less. Keep the mode."""
        shift = 0.9 * above
        while not self.stable(shift * state):
            shift *= 0.6
        softening = sum(x * one for x, one in zip(state, self.plate.softening, strict=True))
        matrix = self.plate.stiffness - shift * softening
        values, modes = self._eigenvectors(softening, self._shifted, matrix, 1, "LA", 1e-6)
        self.add(modes)
        return float(shift + 1 / values[-1]), modes[:, -1]

    def plane(self, mode: Array) -> Array:
        """Give the usage of one mode of the plate, per unit of each load."""
        released = np.array([mode @ (one @ mode) for one in self.plate.softening])
        return released / (mode @ (self.plate.stiffness @ mode))
