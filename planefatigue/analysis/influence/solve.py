"""Mesh and solve a panel. This is the only place that asks how its holes are treated."""

from collections.abc import Callable

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.influence.pinned import PinnedPanel
from planefatigue.analysis.influence.treated import WorkedPanel
from planefatigue.base import progress
from planefatigue.fem.membrane.solution import UnitSolution, solve_unit_loads
from planefatigue.fem.meshing.mesh import mesh_panel
from planefatigue.fem.meshing.sizing import Density
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material
from planefatigue.model.options import Options


def solve_panel(
    panel: Panel,
    material: Material,
    density: Density,
    options: Options | None = None,
    solver: Callable[..., UnitSolution] = solve_unit_loads,
) -> SolvedPanel:
    """Mesh a panel, solve its unit loads by `solver`, and treat its holes."""
    progress.tell("Mesh and stresses", 0, 2)
    mesh = mesh_panel(panel, density)
    progress.tell("Mesh and stresses", 1, 2)
    solution = solver(mesh, panel.thickness, material.E, material.nu)
    progress.tell("Mesh and stresses", 2, 2)
    if not panel.treated:
        return SolvedPanel(panel, material, solution)
    kind = PinnedPanel if panel.pinned else WorkedPanel
    return kind(panel, material, solution, options or Options())
