"""Meshes that are kept, to move them for the next variant."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

from planefatigue.analysis.work import LoadedPanel, Meshed, Meshes, MeshRule
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.recent import Recent
from planefatigue.fem.compiled.assembly import StiffnessSystem
from planefatigue.fem.membrane.perturbation import perturbed
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.solvers import compiled, solve_unit_loads
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.fem.meshing.morph import Morph, nudged
from planefatigue.model.geometry.panel import Panel

T = TypeVar("T")


class MeshStore:
    """What a study keeps of one bay: its latest meshes, and what a frame made of them."""

    def __init__(self) -> None:
        self.meshes = Recent[tuple[Morph, StiffnessSystem]](12)
        self.remembered = Recent[Any](3)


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

    def _kept(self, panel: Panel, density: Density) -> tuple[Morph, StiffnessSystem]:
        def make() -> tuple[Morph, StiffnessSystem]:
            mesh = mesh_panel(panel, density)
            return Morph(mesh, density), StiffnessSystem(mesh)

        return self._store.meshes.get((panel, density), make)

    def remembered(self, panel: Panel, make: Callable[[], T]) -> T:
        key = panel, None if self._base == panel else self._base
        return cast(T, self._store.remembered.get(key, make))

    def mesh(self, purpose: str, panel: Panel, rule: MeshRule) -> Meshed:
        return self._moved(purpose, panel, rule)[:2]

    def _moved(
        self, purpose: str, given: Panel, rule: MeshRule
    ) -> tuple[Mesh, StiffnessSystem, Morph]:
        panel, density = rule(given)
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
        return mesh, system, morph

    def solve(self, purpose: str, problem: LoadedPanel, rule: MeshRule) -> UnitSolution:
        mesh, system, morph = self._moved(purpose, problem.panel, rule)
        material = problem.material
        solver = compiled(system)
        solution = solve_unit_loads(mesh, material.E, material.nu, problem.unit_loads, solver)
        self.solved[purpose] = _Factorised(solution, system, morph)
        return solution


class NudgedMeshes(Meshes):
    """Solves panels that differ very little from `panel`, on the meshes that `moving` gave that."""

    def __init__(self, moving: MovingMeshes, panel: Panel) -> None:
        super().__init__()
        self._moving = moving
        self._panel = panel

    def remembered(self, panel: Panel, make: Callable[[], T]) -> T:
        return self._moving.remembered(panel, make) if panel == self._panel else make()

    def mesh(self, purpose: str, panel: Panel, rule: MeshRule) -> Meshed:
        wanted, _ = rule(panel)
        if wanted.treated:
            return super().mesh(purpose, panel, rule)
        solved = self._moving.solved[purpose]
        return _following(solved, wanted, throughout=True), solved.system

    def solve(self, purpose: str, problem: LoadedPanel, rule: MeshRule) -> UnitSolution:
        panel, _ = rule(problem.panel)
        if panel.treated:
            return super().solve(purpose, problem, rule)
        solution, system, morph = solved = self._moving.solved[purpose]
        same_loads = problem.unit_loads is solution.loads
        # Rings take up a move of their edge. Without them, the whole mesh must follow it.
        mesh = _following(solved, panel, throughout=not (same_loads and morph.density.rings))
        if same_loads and not panel.bends:  # the factors are those of a flat web
            return perturbed(solution, system, mesh)
        return solve_unit_loads(mesh, solution.E, solution.nu, problem.unit_loads, compiled(system))


def _following(solved: _Factorised, panel: Panel, throughout: bool) -> Mesh:
    """Move a mesh onto a panel that differs very little: `throughout`, or only at its edges."""
    mesh = solved.morph.fit(panel) if throughout else None
    mesh = mesh or nudged(solved.solution.mesh, panel, solved.morph.density)
    if mesh is None:
        raise ComputationError("the mesh cannot follow this change of the design.")
    return mesh
