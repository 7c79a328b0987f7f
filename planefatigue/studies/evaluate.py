"""The assessment of one variant, as a worker does it, and its slopes for a search.

A slope comes from the variant's own meshes, and only the places that could become the worst are
rated again. A *row* is a logarithm, and then its change for one step of each variable. The rows of
one kind are measured from the worst of them, which is 0.
"""

from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache, partial
from typing import Any

import numpy as np

from planefatigue.analysis.problem import Problem
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.recent import Recent
from planefatigue.model.geometry.design import Geometry
from planefatigue.studies.frame_trial import FrameTrials
from planefatigue.studies.goal import AIM
from planefatigue.studies.study import Study, Task
from planefatigue.studies.trial import PanelTrials, Trial
from planefatigue.studies.variant import Variant

_AFRESH = 40  # times the step, where a new mesh is needed: its noise must not swamp the difference


class Evaluator:
    """Assesses a study's tasks. It keeps the meshes and the bound loads from one to the next."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._trials = Recent[PanelTrials | FrameTrials](2)
        self._bases = Recent[Geometry](2)

    def evaluate(self, task: Task) -> dict[str, Any]:
        """Give the fields of a task's `Variant`."""
        try:
            variant = self.variant(task)
        except (InputError, ComputationError) as error:
            return {"status": str(error)}
        return {k: v for k, v in asdict(variant).items() if k not in ("name", "values", "design")}

    def variant(self, task: Task) -> Variant:
        """Assess a task, and add its slopes if they are wanted."""
        geometry = self.study.designs[task.design].panel(task.values)
        trials = self._trials.get(task.design, partial(self._new_trials, task))
        trial = trials.trial(geometry, self._base(task))
        if task.steps and self.study.goal.merit(trial.variant) < task.beat:
            return replace(trial.variant, slopes=self._slopes(task, trial, geometry))
        return trial.variant

    def _new_trials(self, task: Task) -> PanelTrials | FrameTrials:
        design = self.study.designs[task.design]
        problem = self.study.problem(task.design, {} if design.layout else task.values)
        return PanelTrials(problem) if isinstance(problem, Problem) else FrameTrials(problem)

    def _base(self, task: Task) -> Geometry | None:
        """Build the design whose meshes a task takes, if it has one that can be made."""
        if task.base is None:
            return None
        make = partial(self.study.designs[task.design].panel, task.base)
        try:
            return self._bases.get((task.design, *task.base.items()), make)
        except InputError:
            return None

    def _slopes(self, task: Task, trial: Trial, geometry: Geometry) -> dict[str, list[list[float]]]:
        """Give the rows of the aim and of each check. A step that cannot be taken has no slope."""
        assert task.steps
        design = self.study.designs[task.design]
        followed = trial.followed(life_is_aim=not self.study.goal.minimize)
        analysed = cache(trial.here)

        @cache
        def here(k: int) -> Array:
            return np.log(followed[k].measure(analysed(followed[k].part)))

        changes: dict[Hashable, dict[int, Array]] = defaultdict(dict)  # by measure and variable
        steps = progress.tracked("Slopes", task.steps.items(), len(task.steps))
        for column, (name, step) in enumerate(steps):
            for taken in np.array([1, -1]) * (_AFRESH if geometry.treated else 1):
                with suppress(InputError, ComputationError):
                    other = design.panel(task.values | {name: task.values[name] + taken * step})
                    near = trial.near(other)
                    found: dict[Hashable, Array] = {
                        k: np.log(one.measure(near[one.part])) - here(k)
                        for k, one in enumerate(followed)
                        if one.part in near
                    }
                    found["volume"] = np.log([other.volume / geometry.volume])
                    for key, change in found.items():
                        changes[key][column] = change / taken
                    break
        rows: dict[str, list[list[float]]] = defaultdict(list)
        for k, one in enumerate(followed):
            levels = here(k) if changes[k] else np.zeros(1)
            levels = one.level + levels - levels.max(initial=-np.inf)
            rows[one.kind] += _rows(levels, changes[k], len(task.steps))
        if self.study.goal.minimize:
            rows[AIM] = _rows(np.zeros(1), changes["volume"], len(task.steps))
        return {AIM: [], **rows}


def _rows(levels: Array, changes: dict[int, Array], count: int) -> list[list[float]]:
    columns = (changes.get(column, np.zeros(len(levels))) for column in range(count))
    return list(np.column_stack([levels, *columns]).tolist())
