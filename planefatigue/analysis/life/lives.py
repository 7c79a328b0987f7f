"""The one list of a bay's lives: which ones are rated, and which of them count."""

from collections.abc import Sequence
from dataclasses import replace

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.remarks import with_remarks
from planefatigue.analysis.life.results import Life, Untreated
from planefatigue.analysis.life.second_opinion import SECOND, opinion_remarks, with_second
from planefatigue.analysis.problem import Problem
from planefatigue.model.geometry.shapes import Circle


def ratings_of(problem: Problem, solved: SolvedPanel) -> list[Rating]:
    """List each case by each method that was asked for, and then by the second opinion.

    The second opinion counts unless a method was named. A treated panel has each rating that counts
    once more, with its holes open and credited with their tested gains.
    """
    treated = (hole for hole in problem.panel.holes if isinstance(hole, Circle) and hole.treated)
    tested_gains = {str(hole.name): hole.tested_gain for hole in treated}
    methods = with_second(problem.methods)
    ratings = []
    for panel, gains in ((solved, {}), (solved.untreated, tested_gains)):
        for case, path in problem.states.paths.items() if panel else ():
            assert panel
            faces = tuple(face.influence(path) for face in panel.faces)
            for name, method in methods.items():
                counts = name in problem.methods or not problem.method_named_by
                asked = name in problem.methods and not gains
                if counts or not gains:
                    ratings.append(
                        Rating(faces, case, name, method, problem.loads, gains, counts, asked)
                    )
    return sorted(ratings, key=lambda rating: (bool(rating.gains), not rating.asked))


def lives_of(
    problem: Problem, ratings: Sequence[Rating], field: bool | None, curves: bool, far: float
) -> list[Life]:
    """Find the life by each rating. `field`, `curves` and `far` are as for `Rating.life`.

    Of a life that does not count, only the worst point is sought.
    """
    lives = [
        rating.life(field if rating.asked else bool(field), curves, far=far)
        if rating.counts
        else rating.life()
        for rating in ratings
    ]
    computed = {(life.case, life.method): k for k, life in enumerate(lives) if not life.gains}
    for opened in (rating for rating in ratings if rating.gains):
        k = computed[opened.case, opened.name]
        uncredited = replace(opened, gains={}).life()
        lives[k] = replace(lives[k], untreated=Untreated.of(lives[k], uncredited))
    alone = not any(life.method == SECOND and life.counts for life in lives)
    lives = [with_remarks(life, rating, alone) for life, rating in zip(lives, ratings, strict=True)]
    opinions = {life.case: life.life_passes for life in lives if not life.counts}
    for k, life in enumerate(lives):
        if life.asked and life.case in opinions:
            doubts = opinion_remarks(
                life.life_passes, opinions[life.case], problem.loads, problem.required_passes
            )
            lives[k] = replace(life, remarks=(*life.remarks, *doubts))
    return lives
