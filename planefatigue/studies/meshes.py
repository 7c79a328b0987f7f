"""The mesh that a worker keeps, to move it for the next variant."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from planefatigue.base.errors import ComputationError, InputError
from planefatigue.fem.compiled.assembly import StiffnessSystem
from planefatigue.fem.membrane.perturbation import perturbed
from planefatigue.fem.membrane.solution import UnitSolution, compiled, solve_unit_loads
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.meshing.morph import Morph, nudged
from planefatigue.model.geometry.design import Design
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material, given
from planefatigue.studies.study import Task

_KEPT = 4


class Factorised(NamedTuple):
    """A solution, with the factors that serve for the panels next to it."""

    solution: UnitSolution
    system: StiffnessSystem
    morph: Morph
    remeshed: bool

    def beside(self, panel: Panel) -> UnitSolution | None:
        """The solution of a panel that differs very little, if it has the same kind of mesh."""
        # Rings take up a move of their edge. Without them, the whole mesh must follow it.
        density = self.morph.density
        mesh = (not density.rings and self.morph.fit(panel)) or nudged(
            self.solution.mesh, panel, density
        )
        return None if mesh is None else perturbed(self.solution, self.system, mesh)


class Meshes:
    """What `solve` gives depends on its task alone, never on what was solved before."""

    def __init__(self, density: Callable[[Panel], Density]) -> None:
        self._density = density
        self._kept: dict[str, tuple[Morph, StiffnessSystem] | None] = {}

    def _keep(self, key: str, panel: Callable[[], Panel]) -> tuple[Morph, StiffnessSystem]:
        density = self._density(base := panel())
        mesh = mesh_panel(base, density)
        self._kept = dict(list(self._kept.items())[-_KEPT + 1 :])
        self._kept[key] = kept = Morph(mesh, density), StiffnessSystem(mesh)
        return kept

    def solve(self, design: Design, task: Task, panel: Panel, loads: Sequence[str]) -> Factorised:
        """On the mesh of the task's base if that fits, or else on the panel's own."""
        kept, mesh, key = None, None, repr((task.design, task.base))
        if task.base is not None:
            try:
                kept = (
                    self._kept.pop(key)
                    if key in self._kept
                    else self._keep(key, lambda: design.panel(task.base))
                )
            except (InputError, ComputationError):
                kept = None
            self._kept[key] = kept
            mesh = kept[0].fit(panel) if kept else None
        remeshed = mesh is None
        if mesh is None or kept is None:
            kept = self._keep(repr((task.design, task.values)), lambda: panel)
            mesh = kept[0].mesh
        material = given(design.material)
        solution = solve_unit_loads(mesh, material.E, material.nu, loads, compiled(kept[1]))
        return Factorised(solution, kept[1], kept[0], remeshed)

    def follow(self, panel: Panel, material: Material, loads: Sequence[str]) -> UnitSolution:
        """On the last mesh for as long as it fits. Unlike `solve`, this depends on the order."""
        kept = self._kept.get("last")
        mesh = kept[0].fit(panel) if kept else None
        if mesh is None or kept is None:
            kept = self._keep("last", lambda: panel)
            mesh = kept[0].mesh
        return solve_unit_loads(mesh, material.E, material.nu, loads, compiled(kept[1]))
