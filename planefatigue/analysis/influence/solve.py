"""Mesh and solve a panel. This is the only place that asks how its holes are treated."""

from collections.abc import Sequence

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.influence.pinned import PinnedPanel
from planefatigue.analysis.influence.treated import WorkedPanel
from planefatigue.base import progress
from planefatigue.fem.membrane.solution import Solver, solve_unit_loads
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import COMPONENTS
from planefatigue.model.material import Material
from planefatigue.model.options import Options


def solve_panel(
    panel: Panel,
    material: Material,
    density: Density,
    options: Options | None = None,
    loads: Sequence[str] = COMPONENTS,
    solver: Solver | None = None,
) -> SolvedPanel:
    """Mesh a panel, solve it for a unit of each of the `loads`, and treat its holes."""
    progress.tell("Mesh and stresses", 0, 2)
    mesh = mesh_panel(panel, density)
    progress.tell("Mesh and stresses", 1, 2)
    solution = solve_unit_loads(mesh, material.E, material.nu, loads, solver)
    progress.tell("Mesh and stresses", 2, 2)
    if not panel.treated:
        return SolvedPanel(material, solution)
    kind = PinnedPanel if panel.pinned else WorkedPanel
    return kind(material, solution, options or Options())
