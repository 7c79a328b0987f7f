"""One descent from a design: each step solves the linearised problem, held back by a spring.

The worst damage has a kink wherever another point becomes the worst. So a step minimises a bound
that every followed point must stay under. The spring is slackened while the steps gain what they
promise, and stiffened when they do not.
"""

import math
from collections.abc import Callable, Generator

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import nnls

from planefatigue.base.arrays import Array
from planefatigue.studies.goal import AIM, PENALTY, Goal
from planefatigue.studies.optimisation.space import Space
from planefatigue.studies.study import Task
from planefatigue.studies.variant import Variant

_DIFFERENCE = 1e-4  # of each range
_FIRST_STEP = 0.15
_LONGEST_STEP = 0.35
_INSIDE = 0.005  # of a least width or radius: a step aims this far inside, so that it is allowed
_CONVERGED = 1e-4  # a step that promises less, as a share of the load, is not taken
_PATIENCE = 3  # the number of recent steps whose gain is added up
_SLOW = 1.5e-3  # a descent ends when its recent steps gain less than this
_HOPE = 3  # it also ends when this many times that gain would still leave it behind another descent


def _shortest(rows: Array, least: Array) -> Array | None:
    """Find the shortest y with rows @ y >= least, by Lawson and Hanson's least-distance method."""
    matrix = np.vstack([rows.T, least])
    matrix = matrix / (np.linalg.norm(matrix, axis=0) + 1e-300)
    target = np.eye(len(matrix))[-1]
    try:
        left = matrix @ nnls(matrix, target, maxiter=30 * len(least))[0] - target
    except RuntimeError:
        return None
    return -left[:-1] / left[-1] if abs(left[-1]) > 1e-10 else None


class _Around:
    """The limits of the space, linearised at one point."""

    def __init__(self, space: Space, point: Array) -> None:
        self._space = space
        self._point = point
        self._pairs = space.neighbours(point)
        self._root = np.linalg.cholesky(space.metric)
        margins = space.margins(point, self._pairs)
        self._margins = np.empty(0) if margins is None else margins
        self._slopes = np.zeros((len(self._margins), len(point)))
        for k, step in enumerate(np.diag(np.where(point > 0.5, -_DIFFERENCE, _DIFFERENCE))):
            there = space.margins(point + step, self._pairs)
            if there is not None and margins is not None:
                self._slopes[:, k] = (there - margins) / step[k]

    def length(self, slope: Array) -> float:
        """Measure a slope in the space's metric."""
        return float(np.linalg.norm(solve_triangular(self._root, slope, lower=True)))

    def step(self, aims: Array, limits: Array, give: float) -> Array | None:
        """Find the step that most lowers the largest of `aims`, and keeps `limits` below 0."""
        point = self._point
        size = len(self._point)
        margins = self._margins
        scale = math.sqrt(give) * solve_triangular(self._root, np.eye(size), lower=True).T
        for _ in range(4):
            # The unknowns are the scaled step, 1 + the bound on the aims, and 1 + PENALTY x excess.
            blocks = [
                (-aims[:, 1:], [1, 0], 1 + aims[:, 0]),
                (-PENALTY * limits[:, 1:], [0, 1], 1 + PENALTY * limits[:, 0]),
                (np.zeros((1, size)), [0, 1], np.ones(1)),
                (self._slopes, [0, 0], _INSIDE - margins),
                (np.eye(size), [0, 0], -np.minimum(point, _LONGEST_STEP)),
                (-np.eye(size), [0, 0], -np.minimum(1 - point, _LONGEST_STEP)),
            ]
            rows = np.vstack([np.c_[a @ scale, np.tile(b, (len(a), 1))] for a, b, _ in blocks])
            solution = _shortest(rows, np.concatenate([least for _, _, least in blocks]))
            if solution is None:
                return None
            step = scale @ solution[:size]
            there = self._space.margins(point + step, self._pairs)
            if there is None or len(there) != len(margins) or there.min(initial=1) > _INSIDE / 3:
                break
            margins = there - self._slopes @ step  # the limits are curved: aim again
        return step


def allowed_near(space: Space, values: dict[str, float]) -> dict[str, float] | None:
    """Give these values if they are allowed, or else allowed values near them, or else None."""
    none = np.empty((0, 1 + len(space.names)))
    for _ in range(12):
        if space.allows(values):
            return values
        point = np.clip(space.point(values), 0, 1)
        if (step := _Around(space, point).step(none, none, 1.0)) is None:
            return None
        values = space.values(point + step)
    return None


def _rows(variant: Variant, goal: Goal) -> tuple[Array, Array]:
    """Give the aims and the limits of a variant, with slopes per unit of the space."""
    assert variant.slopes
    size = 1 + len(variant.values)
    per_unit = np.r_[1, np.full(size - 1, _DIFFERENCE)]
    rows = {kind: np.reshape(x, (-1, size)) / per_unit for kind, x in variant.slopes.items()}
    level = np.eye(size)[0]
    limits = [
        rows[check] + (excess + _CONVERGED) * level
        for check, excess in goal.excesses(variant).items()
        if check in rows
    ]
    return rows[AIM], np.vstack([np.empty((0, size)), *limits])


def descend(
    space: Space, goal: Goal, values: dict[str, float], best: Callable[[], float]
) -> Generator[Task, Variant, None]:
    """Yield each task, and receive its variant. `best` gives the least merit of any descent."""
    steps = dict(zip(space.names, (_DIFFERENCE * (space.high - space.low)).tolist(), strict=True))
    here = yield Task(0, values, {}, steps)
    base = values if here.remeshed else {}
    give = 0.0
    merits = [goal.merit(here)]
    while here.slopes:
        point = space.point(here.values)
        aims, limits = _rows(here, goal)
        if not len(aims):
            return
        around = _Around(space, point)
        excess = limits[:, 0].max(initial=0)
        give = give or _FIRST_STEP / max(around.length(aims[aims[:, 0].argmax(), 1:]), 1e-3)
        for _ in range(6):
            if (step := around.step(aims, limits, give)) is None:
                return
            change = np.append(1, step)
            promise = PENALTY * (excess - (limits @ change).max(initial=0)) - (aims @ change).max()
            if promise < _CONVERGED:
                return
            if space.allows(values := space.values(point + step)):
                trial = yield Task(0, values, base, steps, merits[-1])
                if (gain := merits[-1] - goal.merit(trial)) > 0:
                    break
            give /= 4
        else:
            return
        if gain > 0.6 * promise:
            give *= 2.5
        elif gain <= 0.25 * promise:
            give *= 0.4
        here = trial
        base = values if trial.remeshed else base
        merits.append(merits[-1] - gain)
        lately = merits[-1 - _PATIENCE] - merits[-1] if len(merits) > _PATIENCE else math.inf
        if lately < _SLOW or merits[-1] - _HOPE * lately > best():
            return
