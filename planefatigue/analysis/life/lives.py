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
from planefatigue.model.geometry.shapes import Circle


def ratings_of(problem: Problem, solved: SolvedPanel) -> list[Rating]:
    """List each case by each method and by the second opinion.

    A treated panel has them all again with its holes open, and credited with their tested gains.
    """
    methods = dict(problem.methods)
    if second := next(filter(None, map(second_method, problem.methods.values())), None):
        methods.setdefault(SECOND, second)
    treated = (hole for hole in problem.panel.holes if isinstance(hole, Circle) and hole.treated)
    tested = {str(hole.name): hole.tested_gain for hole in treated}
    return [
        Rating(faces, case, name, method, problem.loads, gains)
        for panel, gains in ((solved, {}), (solved.untreated, tested))
        if panel
        for case, path in problem.states.paths.items()
        for faces in [tuple(face.influence(path) for face in panel.faces)]
        for name, method in methods.items()
    ]


class Lives:
    """The life by each rating. Each dict has the index of the rating as its key.

    `asked` are the lives by the problem's own methods, and `second` those by the second opinion.
    The verdict rests on `counted`. It has the lives asked for, and the second opinions if no method
    was named. For a treated panel, it also has each of these with open holes and the tested gains.
    `field` and `curves` are as for `Rating.life`, and apply to the lives that a report shows.
    """

    def __init__(
        self, problem: Problem, ratings: Sequence[Rating], field: bool | None, curves: bool
    ) -> None:
        self.asked: dict[int, Life] = {}
        self.second: dict[int, Life] = {}
        self.counted: dict[int, Life] = {}
        counts = set(problem.methods)
        if not problem.method_named_by:
            counts.add(SECOND)
        alone = not any(x.name == SECOND and SECOND in counts for x in ratings)
        computed = {(x.case, x.name): k for k, x in enumerate(ratings) if not x.gains}
        found = {}
        for k in computed.values():
            asked = ratings[k].name in problem.methods
            found[k] = ratings[k].life(field, curves) if asked else ratings[k].life()
        for k, rating in enumerate(ratings):
            if rating.gains and rating.name in counts:
                self.counted[k] = warned(rating.life(), rating, alone)
                own = computed[rating.case, rating.name]
                plain = replace(rating, gains={}).life()
                found[own] = replace(found[own], untreated=Untreated.of(found[own], plain))
        for k, life in found.items():
            life = warned(life, ratings[k], alone)
            if second_method(ratings[k].method):
                other = found[computed[life.case, SECOND]]
                life = _with_opinion(life, other, problem if alone else None)
            if life.method in problem.methods:
                self.asked[k] = life
            else:
                self.second[k] = life
            if life.method in counts:
                self.counted[k] = life
        self.counted = dict(sorted(self.counted.items()))
        self.governing_index = max(self.counted, key=lambda k: self.counted[k].severity)
        if curves and self.governing_index not in self.asked:
            self._add_curves(self.governing_index, ratings[self.governing_index])
        self.results = tuple(self.asked.values())
        self.governing = self.counted[self.governing_index]

    def _add_curves(self, k: int, rating: Rating) -> None:
        """Give one counted life the exact damage along each of its edges."""
        detailed = rating.life(curves=True)
        self.counted[k] = replace(self.counted[k], holes=detailed.holes, edges=detailed.edges)
        if k in self.second:
            self.second[k] = self.counted[k]

    @property
    def reported(self) -> list[Life]:
        """The lives whose warnings are shown: those asked for, and the one that governs."""
        return [*self.results, self.governing]


def _with_opinion(life: Life, other: Life, problem: Problem | None) -> Life:
    """Add the second opinion to a life. Give the problem if its verdict leaves that opinion out."""
    opinion = SecondOpinion(SECOND, other.life_passes, other.life_hours)
    doubts = opinion_warnings(life.life_passes, opinion, problem.required_passes) if problem else ()
    return replace(life, second_opinion=opinion, warnings=(*life.warnings, *doubts))
