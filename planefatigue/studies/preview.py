"""Quick lives of a panel that changes a little at a time, as under a mouse."""

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.life.assess import assess
from planefatigue.analysis.life.results import Life
from planefatigue.analysis.method_choice import set_up
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.studies.meshes import Meshes


class Preview:
    """One mesh follows the panels, which must have the same parts and no treated hole."""

    def __init__(self, material: Material, loads: Loads, method: str | None) -> None:
        self._material, self._loads = material, loads
        self._methods = set_up(method, material, None)
        self._meshes = Meshes(lambda _: Density.named("normal"))

    def lives(self, panel: Panel) -> list[Life]:
        """The life in each case, with its edges. There is no mesh check, and no warning."""
        loads = self._loads.with_forces(panel.force_names, panel.contour.centroid)
        solution = self._meshes.follow(panel, self._material, loads.names)
        solved = SolvedPanel(self._material, solution)
        return [
            life
            for case in loads.cases
            for life in assess(solved.influence(loads.states(case)), loads, case, self._methods)
        ]
