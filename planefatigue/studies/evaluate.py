"""The assessment of one variant, as a worker does it, and its slopes for a search.

A slope comes from the variant's own factorisation (see `fem.membrane.perturbation`), and only the
places that could become the worst are rated again. A *row* is a logarithm, and then its change for
one step of each variable. The rows of one kind are measured from the worst of them, which is 0.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from planefatigue.analysis.assessment import Assessment, assess
from planefatigue.analysis.life.probes import FAINT, Probes
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.model.geometry.panel import Panel
from planefatigue.studies.goal import AIM, LIFE_POWER
from planefatigue.studies.meshes import MeshStore, MovingMeshes, NudgedMeshes
from planefatigue.studies.study import Study, Task
from planefatigue.studies.variant import Variant

_AFRESH = 40  # times the step, where a new mesh is needed: its noise must not swamp the difference

Measure = Callable[[Analysis], Array]


class Evaluator:
    """Assesses a study's tasks. It keeps the meshes and the bound loads from one to the next."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._store = MeshStore()
        self._problems: dict[int, Problem] = {}
        self._base: tuple[object, Panel | None] = None, None

    def evaluate(self, task: Task) -> dict[str, Any]:
        """Give the fields of a task's `Variant`."""
        try:
            panel = self.study.designs[task.design].panel(task.values)
            last = self._problems.get(task.design)
            problem = (
                last.with_panel(panel) if last else self.study.problem(task.design, task.values)
            )
            self._problems[task.design] = problem
            meshes = MovingMeshes(self._store, self._base_panel(task))
            analysis = Analysis(problem, meshes, curves=False)
            assessment = assess(analysis)
            variant = Variant.of(
                problem.panel, problem.material, analysis.lives.results, assessment
            )
            variant = replace(variant, remeshed=meshes.remeshed)
            if task.steps and self.study.goal.merit(variant) < task.beat:
                slopes = self._slopes(task, analysis, assessment, NudgedMeshes(meshes))
                variant = replace(variant, slopes=slopes)
        except (InputError, ComputationError) as error:
            return {"status": str(error)}
        return {k: v for k, v in asdict(variant).items() if k not in ("name", "values", "design")}

    def _base_panel(self, task: Task) -> Panel | None:
        if self._base[0] != (key := (task.design, task.base)):
            self._base = key, None
            if task.base is not None:
                with suppress(InputError):
                    self._base = key, self.study.designs[task.design].panel(task.base)
        return self._base[1]

    def _aim(self, analysis: Analysis) -> Measure:
        """Give what the search makes small: the volume, or else about the stress at each peak."""
        if self.study.goal.minimize:
            return lambda near: np.array([near.problem.panel.volume])
        probes = Probes(analysis.lives.counted, analysis.problem.settings.held_gradients)
        if probes.by_range:
            return lambda near: probes.damage(near.ratings)
        return lambda near: (probes.damage(near.ratings) + FAINT) ** LIFE_POWER

    def _slopes(
        self, task: Task, analysis: Analysis, assessment: Assessment, meshes: NudgedMeshes
    ) -> dict[str, list[list[float]]]:
        """Give the rows of the aim and of each check. A step that cannot be taken has no slope."""
        assert task.steps
        measures = {name: x.follow for name, x in assessment.findings.items() if x.follow}
        measures[AIM] = self._aim(analysis)
        problem = analysis.problem
        same = analysis if problem.panel.treated else Analysis(problem, meshes)
        here = {kind: np.log(measure(same)) for kind, measure in measures.items()}
        rows = {kind: [level - level.max(initial=-np.inf)] for kind, level in here.items()}
        for name, step in progress.tracked("Slopes", task.steps.items(), len(task.steps)):
            changes = {kind: 0 * level for kind, level in here.items()}
            for taken in np.array([1, -1]) * (_AFRESH if problem.panel.treated else 1):
                values = task.values | {name: task.values[name] + taken * step}
                with suppress(InputError, ComputationError):
                    panel = self.study.designs[task.design].panel(values)
                    near = Analysis(problem.with_panel(panel), meshes)
                    changes = {k: (np.log(f(near)) - here[k]) / taken for k, f in measures.items()}
                    break
            for kind, change in changes.items():
                rows[kind].append(change)
        return {kind: np.column_stack(columns).tolist() for kind, columns in rows.items()}
