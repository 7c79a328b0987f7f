"""The assessment of one variant, as a worker does it, and its slopes for a search."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any

from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.recent import Recent
from planefatigue.model.geometry.design import Geometry
from planefatigue.studies.study import Study, Task
from planefatigue.studies.trials.slopes import slopes_of
from planefatigue.studies.trials.trial import Trial, Trials
from planefatigue.studies.variant import Variant


class Evaluator:
    """Assesses a study's tasks. It keeps the meshes and the bound loads from one to the next."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._trials = Recent[Trials](2)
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
        trial = trials.trial(geometry, self._built(task.design, task.base))
        if task.steps and self.study.goal.merit(trial.variant) < task.beat:
            return replace(trial.variant, slopes=self._slopes(task, trial, geometry))
        return trial.variant

    def _new_trials(self, task: Task) -> Trials:
        structure = self.study.structure(task.design, task.values)
        if self.study.searches:
            return Trials(structure, self._built(task.design, {}))
        return Trials(structure, settle=True)

    def _built(self, design: int, values: dict[str, float] | None) -> Geometry | None:
        """Build a design with these values. Give None without values, or if it cannot be made."""
        if values is None:
            return None
        make = partial(self.study.designs[design].panel, values)
        try:
            return self._bases.get((design, *values.items()), make)
        except InputError:
            return None

    def _slopes(self, task: Task, trial: Trial, geometry: Geometry) -> dict[str, list[list[float]]]:
        """Give the rows of the aim and of each check. A step that cannot be taken has no slope."""
        assert task.steps
        design = self.study.designs[task.design]

        def stepped(name: str, step: float, taken: float) -> Geometry:
            return design.panel(task.values | {name: task.values[name] + taken * step})

        variables = [partial(stepped, name, step) for name, step in task.steps.items()]
        return slopes_of(trial, geometry, variables, life_is_aim=not self.study.goal.minimize)
