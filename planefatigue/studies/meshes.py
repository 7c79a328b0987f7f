"""Meshes that are kept, to move them for the next variant."""

from collections import OrderedDict
from typing import NamedTuple

from planefatigue.analysis.work import Loading, Meshes, MeshRule
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.fem.compiled.assembly import StiffnessSystem
from planefatigue.fem.membrane.perturbation import perturbed
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.solvers import compiled, solve_unit_loads
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.meshing.morph import Morph, nudged
from planefatigue.model.geometry.panel import Panel

_KEPT = 12  # meshes of all purposes

MeshStore = OrderedDict[tuple[Panel, Density], tuple[Morph, StiffnessSystem]]


class _Factorised(NamedTuple):
    """A solution, with the factors that serve for the panels next to it."""

    solution: UnitSolution
    system: StiffnessSystem
    morph: Morph


class MovingMeshes(Meshes):
    """Moves the meshes of the panel `base` if they fit, and else makes the panel's own.

    A solution depends on the problem and on `base` alone, never on what the `store` holds.
    """

    def __init__(self, store: MeshStore, base: Panel | None) -> None:
        self._store = store
        self._base = base
        self.solved: dict[str, _Factorised] = {}
        self.remeshed = False

    def _kept(self, panel: Panel, density: Density) -> tuple[Morph, StiffnessSystem]:
        key = panel, density
        if key not in self._store:
            mesh = mesh_panel(panel, density)
            self._store[key] = Morph(mesh, density), StiffnessSystem(mesh)
        self._store.move_to_end(key)
        if len(self._store) > _KEPT:
            self._store.popitem(last=False)
        return self._store[key]

    def solve(self, purpose: str, problem: Loading, rule: MeshRule) -> UnitSolution:
        panel, density = rule(problem.panel)
        mesh = None
        if self._base is not None and not panel.treated:
            try:
                morph, system = self._kept(*rule(self._base))
                mesh = morph.fit(panel)
            except (InputError, ComputationError):  # the base itself cannot be meshed
                self._base = None
        if mesh is None:
            morph, system = self._kept(panel, density)
            mesh = morph.mesh
            self.remeshed |= purpose == "membrane" and panel != self._base
        material = problem.material
        solver = compiled(system)
        solution = solve_unit_loads(mesh, material.E, material.nu, problem.unit_loads, solver)
        self.solved[purpose] = _Factorised(solution, system, morph)
        return solution


class NudgedMeshes(Meshes):
    """Solves panels that differ very little from one that `moving` has solved, on its factors."""

    def __init__(self, moving: MovingMeshes) -> None:
        super().__init__()
        self._solved = moving.solved

    def solve(self, purpose: str, problem: Loading, rule: MeshRule) -> UnitSolution:
        panel, _ = rule(problem.panel)
        if panel.treated:
            return super().solve(purpose, problem, rule)
        solution, system, morph = self._solved[purpose]
        # Rings take up a move of their edge. Without them, the whole mesh must follow it.
        mesh = None if morph.density.rings else morph.fit(panel)
        mesh = mesh or nudged(solution.mesh, panel, morph.density)
        if mesh is None:
            raise ComputationError("the mesh cannot follow this change of the design.")
        if panel.bends:  # the factors are those of a flat web
            return solve_unit_loads(mesh, solution.E, solution.nu, solution.loads)
        return perturbed(solution, system, mesh)


class FollowingMeshes(Meshes):
    """Moves the meshes that `moving` has used onto a panel that differs very little."""

    def __init__(self, moving: Meshes) -> None:
        super().__init__()
        assert isinstance(moving, MovingMeshes)
        self._solved = moving.solved

    def solve(self, purpose: str, problem: Loading, rule: MeshRule) -> UnitSolution:
        panel, _ = rule(problem.panel)
        if panel.treated:
            return super().solve(purpose, problem, rule)
        solution, system, morph = self._solved[purpose]
        mesh = morph.fit(panel) or nudged(solution.mesh, panel, morph.density)
        if mesh is None:
            raise ComputationError("the mesh cannot follow this change of the design.")
        material = problem.material
        return solve_unit_loads(mesh, material.E, material.nu, problem.unit_loads, compiled(system))
