"""The analysis of one variant, as a worker does it."""

from typing import Any

import numpy as np

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.influence.solve import solve_panel
from planefatigue.analysis.life.assess import assess
from planefatigue.analysis.life.results import EdgeDamage, shortest
from planefatigue.analysis.life.warnings import labelled, panel_warnings, warned
from planefatigue.analysis.method_choice import set_up
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.fem.compiled.assembly import System
from planefatigue.fem.membrane.solution import compiled, solve_unit_loads
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.meshing.morph import Morph
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import given
from planefatigue.studies.study import Study, Task

_SECTORS = 8
_OF_WORST = ("damage", "life_passes", "life_hours", "critical_hole", "case", "method")


class Evaluator:
    """Analyses a study's tasks. It keeps the last base mesh, to move it for the next task."""

    def __init__(self, study: Study) -> None:
        self.study, settings = study, study.settings
        self._density = Density.named(settings.mesh, settings.max_size)
        self._kept: tuple[object, Morph | None, System | None] = (None, None, None)

    def evaluate(self, task: Task) -> dict[str, Any]:
        """The fields of a task's `Variant`."""
        settings = self.study.settings
        try:
            panel = self.study.designs[task.design].panel(task.values)
            loads = self.study.loads.with_forces(panel.force_names, panel.contour.centroid)
            solved = self._solve(task, panel, loads.names)
            methods = set_up(settings.methods, solved.material, settings.options)
            lives = [
                life
                for case in loads.cases
                for life in assess(solved.influence(loads.states(case)), loads, case, methods)
            ]
        except (InputError, ComputationError) as error:
            return {"status": str(error)}
        worst, edges = shortest(lives), [edge for life in lives for edge in life.edges]
        worst, density = (
            warned(worst, methods[worst.method], solved, loads),
            solved.material.density,
        )
        off_edge = [life.damage * (life.hot_spot.s is None) for life in lives]
        return {key: getattr(worst, key) for key in _OF_WORST} | {
            "max_stress": max(float(edge.max_stress.max()) for edge in edges),
            "stress_range": max(float((edge.max_stress - edge.min_stress).max()) for edge in edges),
            "mass": density and density * panel.volume * 1e-9,
            "volume": panel.volume,
            "warnings": [*panel_warnings(solved), *labelled(worst)],
            "sectors": _sectors(edges, off_edge) if task.sectors else None,
        }

    def _solve(self, task: Task, panel: Panel, loads: tuple[str, ...]) -> SolvedPanel:
        """The result depends on the task alone, never on what this worker solved before."""
        design, settings = self.study.designs[task.design], self.study.settings
        material, key = given(design.material), (task.design, task.base)
        if task.base is not None and self._kept[0] != key:
            try:
                base = mesh_panel(design.panel(task.base), self._density)
                self._kept = key, Morph(base, self._density), System(base)
            except (InputError, ComputationError):
                self._kept = key, None, None
        _, morph, system = self._kept
        mesh = morph.fit(panel) if morph and task.base is not None else None
        if mesh is None:
            return solve_panel(panel, material, self._density, settings.options, loads)
        solution = solve_unit_loads(mesh, material.E, material.nu, loads, compiled(system))
        return SolvedPanel(material, solution)


def _sectors(edges: list[EdgeDamage], off_edge: list[float]) -> list[list[float]]:
    """The worst of each eighth of each edge, and off it. Unlike their maximum, each is smooth."""
    found = np.zeros((2, len(edges), _SECTORS))
    for i, edge in enumerate(edges):
        sector = np.round(edge.s * _SECTORS).astype(int) % _SECTORS
        np.maximum.at(found[0, i], sector, edge.damage)
        np.maximum.at(found[1, i], sector, edge.max_stress - edge.min_stress)
    return [[*found[0].ravel().tolist(), *off_edge], found[1].ravel().tolist()]
