"""The search: a Latin hypercube, and then descents from the best designs, two at a time."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from planefatigue.studies.optimisation.descent import allowed_near, descend
from planefatigue.studies.optimisation.space import Space
from planefatigue.studies.running.runner import Runner
from planefatigue.studies.study import Task
from planefatigue.studies.variant import Variant

_DRAWS = 40  # rounds of sampling before a space is taken to be empty
_TOGETHER = 2  # descents; a fixed number, so that the result does not depend on the workers
_WORTHWHILE = 0.004  # a gain in merit, about 2% in life, for which more descents are tried

Descent = Generator[Task, Variant, None]


class Search:
    """A search for the best design. `tried` has every design that was analysed, in order."""

    def __init__(self, space: Space, runner: Runner, budget: int, seed: int) -> None:
        self.space = space
        self._runner = runner
        self._budget = budget
        self._random = np.random.default_rng(seed)
        self.goal = runner.study.goal
        self.tried = list[Variant]()

    @property
    def left(self) -> int:
        """The number of analyses that are left in the budget."""
        return self._budget - len(self.tried)

    @property
    def best(self) -> Variant:
        """The best design so far."""
        return min(self.tried, key=self.goal.rank)

    def _least(self) -> float:
        return min(map(self.goal.merit, self.tried))

    def _analyse(self, tasks: list[Task]) -> list[Variant]:
        try:
            return self._runner.run(tasks[: self.left], "Search", len(self.tried), self._budget)
        finally:  # a search that is stopped keeps what it has analysed
            for variant in self._runner.latest:
                self.tried.append(replace(variant, name=str(len(self.tried) + 1), slopes=None))

    def _sample(self, start: dict[str, float], count: int) -> list[dict[str, float]]:
        """Draw allowed designs over the ranges that the user gave. Shapes stay as they start."""
        from scipy.stats import qmc

        size = len(self.space.chosen)
        shapes = self.space.point(start)[size:]
        designs: list[dict[str, float]] = []
        for _ in range(_DRAWS if size else 0):
            if len(designs) >= count:
                break
            draws = qmc.LatinHypercube(size, rng=self._random).random(max(count, 8))
            values = (self.space.values(np.append(draw, shapes)) for draw in draws)
            designs += filter(self.space.allows, values)
        return designs[:count]

    def descend(self, starts: list[dict[str, float]]) -> None:
        """Descend from each of these designs, until its descent ends or the budget is spent."""
        descents = [descend(self.space, self.goal, values, self._least) for values in starts]
        waiting: dict[Descent, Task] = {descent: next(descent) for descent in descents}
        while waiting and self.left:
            for descent, variant in zip(
                [*waiting], self._analyse([*waiting.values()]), strict=False
            ):
                try:
                    waiting[descent] = descent.send(variant)
                except StopIteration:
                    del waiting[descent]

    def run(self, start: dict[str, float]) -> None:
        """Search until more descents stop paying, or the budget is spent."""
        near = allowed_near(self.space, start)
        count = max(self._budget // 30, min(self._budget // 3, 6))
        others = self._sample(near or start, count)
        if near and self._budget <= 1:
            others = []  # the only analysis goes to the given design
        sampled = self._analyse([Task(0, values, {}) for values in others])
        ranked = sorted((v for v in sampled if v.ok), key=self.goal.merit)
        starts = ([near] if near else []) + [variant.values for variant in ranked]
        before = np.inf
        while starts and self.left:
            self.descend(starts[:_TOGETHER])
            starts = starts[_TOGETHER:]
            best = self._least()
            if not best < before - _WORTHWHILE:
                break
            before = best
