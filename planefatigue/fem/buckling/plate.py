"""The bending stiffness and the geometric stiffness of a supported web, as weak forms."""

from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy.sparse
from skfem import Basis, BilinearForm, MeshTri1

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.buckling.element import KirchhoffTriangle
from planefatigue.fem.buckling.supports import free_motions
from planefatigue.fem.compiled.assembly import Shapes, hooke
from planefatigue.fem.membrane.forms import plane_stress_work
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.meshing.mesh import Mesh


@BilinearForm
def bending(u: Any, v: Any, w: Any) -> Array:
    """A thin plate. The fields u and v are slopes, so their strains are curvatures."""
    return w.rigidity * plane_stress_work(u, v, w.nu)


@BilinearForm
def geometric(u: Any, v: Any, w: Any) -> Array:
    """The work that the running loads N release as the plate deflects."""
    return -((w.N[0] * u[0] + w.N[2] * u[1]) * v[0] + (w.N[2] * u[0] + w.N[1] * u[1]) * v[1])


def _straightened(mesh: Mesh) -> MeshTri1:
    """Straight triangles, with the nodes on each curve moved out so that it keeps its area."""
    corners = mesh.nodes[: mesh.corner_count] - mesh.nodes[0]
    for curve in mesh.curves:
        first, middle, last = curve.sides.T
        bulge = (mesh.nodes[middle] - (mesh.nodes[first] + mesh.nodes[last]) / 2) / 3
        corners[first] += bulge
        corners[last] += bulge
    points = xy(corners).T
    triangles = mesh.elements[:, :3].T
    return MeshTri1(np.ascontiguousarray(points), np.ascontiguousarray(triangles), sort_t=False)


class Plate:
    """A state x buckles at the factor f that makes `stiffness - f x . softening` singular."""

    def __init__(self, solution: UnitSolution) -> None:
        self.solution = solution
        mesh = solution.mesh
        basis = Basis(_straightened(mesh), KirchhoffTriangle(), intorder=4, disable_doflocs=True)
        thickness = mesh.panel.thickness * mesh.gauge[:, None] * np.ones(basis.dx.shape)
        self._basis = basis
        self._free = free_motions(mesh)
        self._elastic = {"rigidity": solution.E * thickness**3 / 12, "nu": solution.nu}
        strain = Shapes(mesh, basis.X, basis.W).strain(solution.displacement)
        running = thickness[..., None, None] * (hooke(solution.E, solution.nu) @ strain)
        self._running = np.ascontiguousarray(running.transpose(3, 2, 0, 1))  # load, component, ...

    def _supported(self, form: BilinearForm, **values: Any) -> Any:
        whole = form.assemble(self._basis, **values)
        return scipy.sparse.csr_matrix(self._free.T @ whole @ self._free)

    @cached_property
    def stiffness(self) -> Any:
        """The bending stiffness."""
        return self._supported(bending, **self._elastic)

    @cached_property
    def softening(self) -> list[Any]:
        """The geometric stiffness of each unit load, with its sign turned."""
        return [self._supported(geometric, N=N) for N in self._running]

    def usage(self, mode: Array, state: Array) -> float:
        """One over the factor that this mode gives this state: Rayleigh's quotient."""
        u = self._basis.interpolate(self._free @ mode)
        dx = self._basis.dx
        released = geometric.form(u, u, SimpleNamespace(N=np.tensordot(state, self._running, 1)))
        stored = bending.form(u, u, SimpleNamespace(**self._elastic))
        return float(np.sum(released * dx) / np.sum(stored * dx))

    def deflection(self, mode: Array) -> Array:
        """A mode's w at the corner nodes, with its largest value 1."""
        w = (self._free @ mode)[::3]
        return w / w[np.abs(w).argmax()]

    def wave_number(self, mode: Array) -> float:
        """The root mean square of a mode's curvature over that of its slope, in 1/mm."""
        slope = self._basis.interpolate(self._free @ mode)
        dx = self._basis.dx
        return float(np.sqrt(np.sum(slope.grad**2 * dx) / np.sum(np.asarray(slope) ** 2 * dx)))
