"""The flexibility of one bay: how its rim moves under the loads on it."""

import numpy as np
from scipy.linalg import cho_solve, cholesky, null_space

from planefatigue.base.arrays import Array, xy
from planefatigue.base.cores import cached_property
from planefatigue.fem.compiled.assembly import StiffnessSystem
from planefatigue.fem.frames.rim_loads import RimBasis
from planefatigue.fem.membrane.solvers import compliance
from planefatigue.fem.meshing.mesh import Mesh

_RIDGE = 1e-10  # share added to the diagonal, since two amounts may be nearly the same load


class Flexibility:
    """A bay's response to every load that is in balance, on one mesh.

    The columns of `balanced` (amount, load) are those loads. The first `free` are on the rim alone.
    Each of the others is one inner pattern, reacted on the rim. `root` is the Cholesky factor of
    the flexibility matrix, so |root @ weights| is the energy norm of the bay's stress.
    """

    def __init__(
        self, basis: RimBasis, mesh: Mesh, E: float, nu: float, system: StiffnessSystem | None
    ) -> None:
        self.basis = basis
        on_rim, inside = np.split(basis.resultants, [basis.joined], axis=1)
        rim_alone = null_space(on_rim)
        self.free = free = rim_alone.shape[1]
        self.balanced = np.block(
            [
                [rim_alone, -np.linalg.pinv(on_rim) @ inside],
                [np.zeros((inside.shape[1], free)), np.eye(inside.shape[1])],
            ]
        )
        nodal = basis.on_mesh(mesh).nodal.tocsr()
        loaded = np.flatnonzero(np.diff(nodal.indptr))
        forces = xy(nodal[loaded] @ self.balanced).swapaxes(1, 2)
        matrix = compliance(mesh, E, nu, loaded, forces, system)
        matrix = (matrix + matrix.T) / 2 + _RIDGE * np.diag(np.diag(matrix))
        self.root = cholesky(matrix)
        factors = self.root[:free, :free], False
        self._work = self.balanced[: basis.joined].T @ basis.work.reshape(basis.joined, -1)
        self._per_motion = cho_solve(factors, self._work[:free])
        patterns = basis.inner.amounts
        self._clamped = np.vstack([-cho_solve(factors, matrix[:free, free:]) @ patterns, patterns])

    @cached_property
    def stiffness(self) -> Array:
        """The forces on the skeleton's unknowns at the rim, per unit of their displacement."""
        return np.asarray(self._work[: self.free].T @ self._per_motion)

    @property
    def from_inside(self) -> Array:
        """The forces (unknown, subcase) that the loads inside the bay put on a rim that is held."""
        return np.asarray(-self._work.T @ self._clamped)

    def loads(self, motion: Array) -> Array:
        """Give the weights (balanced load, subcase) that go with the motion of the rim."""
        weights = self._clamped.copy()
        weights[: self.free] += self._per_motion @ motion
        return weights
