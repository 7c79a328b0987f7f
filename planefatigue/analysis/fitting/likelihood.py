"""Constants by maximum likelihood, where the logarithm of each test's Miner sum is normal.

Without run-outs that is Bautin's least squares. A run-out adds the chance of lasting longer.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares, minimize_scalar
from scipy.special import log_ndtr, stdtrit

from planefatigue.base import progress
from planefatigue.base.arrays import Array

Residuals = Callable[[Array], Array]
_LEAST_SCATTER = 1e-4
_BLIND = 1e-4  # a constant whose unit change moves the residuals less than this is not seen


class Estimate(NamedTuple):
    """`scatter` is the standard deviation of the residuals; `margins` are 95% half-widths.

    Both are NaN if there are no more failures than constants.
    """

    x: Array
    scatter: float
    margins: Array
    unseen: list[int]
    cost: float  # minus the log-likelihood


def _deviance(r: Array, runout: Array, scatter: float) -> Array:
    return np.where(runout, scatter * np.sqrt(-2 * log_ndtr(-r / scatter)), r)


def _likeliest_scatter(r: Array, runout: Array) -> tuple[float, float]:
    """The scatter, and minus the log-likelihood at it."""

    def cost(log: float) -> float:
        return float(
            np.sum(~runout) * log
            + np.sum(_deviance(r, runout, np.exp(log)) ** 2) / np.exp(2 * log) / 2
        )

    found = minimize_scalar(cost, bounds=(np.log(_LEAST_SCATTER), 4))
    return float(np.exp(found.x)), float(found.fun)


def _descend(
    residuals: Residuals, x: Array, bounds: Array, runout: Array, steps: int
) -> tuple[float, Array]:
    scatter = 0.5
    cost = np.inf
    for _ in range(20 if runout.any() else 1):
        x = least_squares(
            lambda x, s: _deviance(residuals(x), runout, s),
            x,
            bounds=bounds,
            args=(scatter,),
            jac=lambda x, s: slopes(lambda y: _deviance(residuals(y), runout, s), x, bounds),
            max_nfev=steps,
            ftol=1e-10,
        ).x
        before = scatter
        (scatter, cost) = _likeliest_scatter(residuals(x), runout)
        if abs(scatter / before - 1) < 1e-3:
            break
    return cost, x


def slopes(function: Residuals, x: Array, bounds: Array) -> Array:
    """Central differences, with a step well above the rounding of a settled damage sum."""
    columns = []
    for step in 1e-4 * np.eye(len(x)):
        low = np.clip(x - step, *bounds)
        high = np.clip(x + step, *bounds)
        columns.append((function(high) - function(low)) / np.sum(high - low))
    return np.column_stack(columns)


def estimate(
    residuals: Residuals, starts: Sequence[Array], bounds: Array, runout: Array
) -> Estimate:
    """Descend a little from every start, and all the way from the best. `x` is of order one."""
    inside = [np.clip(x, bounds[0] + 1e-6, bounds[1] - 1e-6) for x in starts]
    rough = [
        _descend(residuals, x, bounds, runout, 12)
        for x in progress.tracked("Fitting", inside, len(inside))
    ]
    best = sorted(rough, key=lambda found: found[0])[:3]
    cost, x = min(
        (_descend(residuals, x, bounds, runout, 200) for _, x in best), key=lambda found: found[0]
    )
    r = residuals(x)
    jacobian = slopes(residuals, x, bounds)
    scatter = _likeliest_scatter(r, runout)[0]
    spare = int(np.sum(~runout)) - len(x)
    unseen = _unseen(jacobian[~runout])
    if unseen or spare < 1:
        return Estimate(x, np.nan, np.full(len(x), np.nan), unseen, cost)
    z = r / scatter
    hazard = np.exp(-z * z / 2 - np.log(2 * np.pi) / 2 - log_ndtr(-z))
    weights = np.sqrt(np.where(runout, np.maximum(hazard * (hazard - z), 0), 1))
    scatter *= np.sqrt(1 + len(x) / spare)
    spread = np.linalg.norm(np.linalg.pinv(jacobian * weights[:, None]), axis=1)
    return Estimate(x, scatter, stdtrit(spare, 0.975) * scatter * spread, [], cost)


def _unseen(jacobian: Array) -> list[int]:
    """The constants whose effect on the tests is that of earlier ones, or none."""
    seen: list[int] = []
    for i, column in enumerate(jacobian.T):
        others = jacobian[:, seen]
        left = column - others @ np.linalg.lstsq(others, column)[0] if seen else column
        if np.linalg.norm(left) > _BLIND * max(float(np.linalg.norm(column)), 1):
            seen.append(i)
    return [i for i in range(jacobian.shape[1]) if i not in seen]
