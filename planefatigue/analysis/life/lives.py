"""All the lives of a problem: which are reported, which are second opinions, and which count."""

from collections.abc import Sequence
from dataclasses import replace

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import Life, Untreated
from planefatigue.analysis.life.second_opinion import (
    SECOND,
    SecondOpinion,
    opinion_warnings,
    second_method,
)
from planefatigue.analysis.life.warnings import warned
from planefatigue.analysis.problem import Problem


def ratings_of(problem: Problem, solved: SolvedPanel) -> list[Rating]:
    """List each case by each method and by the second opinion; then the same with open holes."""
    methods = dict(problem.methods)
    if second := next(filter(None, map(second_method, problem.methods.values())), None):
        methods.setdefault(SECOND, second)
    return [
        Rating(influence, case, name, method, problem.loads)
        for panel in filter(None, (solved, solved.untreated))
        for case, path in problem.states.paths.items()
        for influence in [panel.influence(path)]
        for name, method in methods.items()
    ]


class Lives:
    """The life by each rating. The dicts have the index of the rating as their key.

    `asked` are the lives by the problem's own methods, and `counted` those that the verdict rests
    on. `reported` are those whose warnings are shown.
    """

    def __init__(self, problem: Problem, ratings: Sequence[Rating], field: bool | None) -> None:
        own: dict[tuple[str, str], tuple[int, Life]] = {}
        for k, rating in enumerate(ratings):
            key = rating.case, rating.name
            if key not in own:
                own[key] = k, rating.life(field if rating.name in problem.methods else False)
            elif rating.name in problem.methods:
                treated, life = own[key]
                own[key] = treated, replace(life, untreated=Untreated.of(life, rating.life()))
        self.asked: dict[int, Life] = {}
        for (case, name), (k, life) in own.items():
            if name in problem.methods:
                life = warned(life, ratings[k])
                if second_method(ratings[k].method):
                    other = own[case, SECOND][1]
                    opinion = SecondOpinion(SECOND, other.life_passes, other.life_hours)
                    doubts = opinion_warnings(life.life_passes, opinion, problem.required_passes)
                    life = replace(life, second_opinion=opinion, warnings=(*life.warnings, *doubts))
                self.asked[k] = life
        self.results = tuple(self.asked.values())
        self.counted = self.asked
        self.reported = self.results
