"""How each measure of a design changes with small steps of its variables.

A slope comes from the design's own meshes, and only the places that could become the worst are
rated again. A *row* is a logarithm, and then its change for one step of each variable. The rows of
one kind are measured from the worst of them, which is 0.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import cache

import numpy as np

from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.model.geometry.design import Geometry
from planefatigue.studies.goal import AIM
from planefatigue.studies.trials.trial import Trial

_AFRESH = 40  # times the step, where a new mesh is needed: its noise must not swamp the difference
Stepped = Callable[[float], Geometry]  # gives the design after some steps of one variable


def slopes_of(
    trial: Trial, geometry: Geometry, variables: Sequence[Stepped], life_is_aim: bool
) -> dict[str, list[list[float]]]:
    """Give the rows of each check, and of the life or else the mass as the aim.

    A variable whose step cannot be taken either way has no slope.
    """
    followed = trial.followed(life_is_aim)
    analysed = cache(trial.here)

    @cache
    def here(k: int) -> Array:
        return np.log(followed[k].measure(analysed(followed[k].bay)))

    changes: dict[Hashable, dict[int, Array]] = defaultdict(dict)  # by measure and variable
    for column, stepped in enumerate(progress.tracked("Slopes", variables, len(variables))):
        for taken in np.array([1, -1]) * (_AFRESH if geometry.treated else 1):
            with suppress(InputError, ComputationError):
                other = stepped(taken)
                near = trial.near(other)
                moved: dict[Hashable, Array] = {
                    k: np.log(place.measure(near[place.bay])) - here(k)
                    for k, place in enumerate(followed)
                    if place.bay in near
                }
                if not life_is_aim:
                    moved["volume"] = np.log([other.volume / geometry.volume])
                for key, change in moved.items():
                    changes[key][column] = change / taken
                break
    rows: dict[str, list[list[float]]] = defaultdict(list)
    for k, place in enumerate(followed):
        levels = here(k) if changes[k] else np.zeros(1)
        levels = place.level + levels - levels.max(initial=-np.inf)
        rows[place.kind] += _rows(levels, changes[k], len(variables))
    if not life_is_aim:
        rows[AIM] = _rows(np.zeros(1), changes["volume"], len(variables))
    return {AIM: [], **rows}


def _rows(levels: Array, changes: dict[int, Array], count: int) -> list[list[float]]:
    columns = (changes.get(column, np.zeros(len(levels))) for column in range(count))
    return list(np.column_stack([levels, *columns]).tolist())
