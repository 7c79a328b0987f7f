"""Fit constants by maximum likelihood, with a log-normal Miner sum for each test.

    r = ln(life * damage of one pass),    s = the scatter of r
    cost = sum over failures (ln s + r^2 / (2 s^2)) - sum over run-outs ln Phi(-r / s)

Without run-outs this is Bautin's least squares. A run-out adds the chance of lasting longer.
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
_LEAST_EFFECT = 1e-4  # the tests cannot determine a constant that moves the residuals less
_ROUGH_STEPS = 12  # of the search from each start
_FINAL_STEPS = 200  # of the search from each of the three best starts


class Estimate(NamedTuple):
    """The most likely constants `x`, in the scaled form in which they are sought.

    `scatter` is the standard deviation of the residuals, and `half_widths` are those of the 95%
    intervals. Both are NaN if there are no more failures than constants, or if the tests do not
    respond to some constants. `unseen` has the indices of those constants.
    """

    x: Array
    scatter: float
    half_widths: Array
    unseen: list[int]
    cost: float  # minus the log-likelihood


def _deviance(residual: Array, runout: Array, scatter: float) -> Array:
    """Change each run-out's residual so that its square enters the cost as a failure's does."""
    return np.where(runout, scatter * np.sqrt(-2 * log_ndtr(-residual / scatter)), residual)


def _likeliest_scatter(residual: Array, runout: Array) -> tuple[float, float]:
    """Return the most likely scatter of these residuals, and minus its log-likelihood."""

    def cost(log_scatter: float) -> float:
        squares = np.sum(_deviance(residual, runout, np.exp(log_scatter)) ** 2)
        return float(np.sum(~runout) * log_scatter + squares / np.exp(2 * log_scatter) / 2)

    minimum = minimize_scalar(cost, bounds=(np.log(_LEAST_SCATTER), 4))
    return float(np.exp(minimum.x)), float(minimum.fun)


def _descend(
    residuals: Residuals, x: Array, bounds: Array, runout: Array, steps: int
) -> tuple[float, Array]:
    """Improve the constants `x` and the scatter in turn. Return the cost and the constants."""
    scatter = 0.5
    cost = np.inf
    for _ in range(20 if runout.any() else 1):
        x = least_squares(
            lambda x, s: _deviance(residuals(x), runout, s),
            x,
            bounds=bounds,
            args=(scatter,),
            jac=lambda x, s: _slopes(lambda y: _deviance(residuals(y), runout, s), x, bounds),
            max_nfev=steps,
            ftol=1e-10,
        ).x
        before = scatter
        scatter, cost = _likeliest_scatter(residuals(x), runout)
        if abs(scatter / before - 1) < 1e-3:
            break
    return cost, x


def _slopes(function: Residuals, x: Array, bounds: Array) -> Array:
    """Take central differences, with a step well above the rounding of a settled damage sum."""
    columns = []
    for step in 1e-4 * np.eye(len(x)):
        low = np.clip(x - step, *bounds)
        high = np.clip(x + step, *bounds)
        columns.append((function(high) - function(low)) / np.sum(high - low))
    return np.column_stack(columns)


def estimate(
    residuals: Residuals, starts: Sequence[Array], bounds: Array, runout: Array
) -> Estimate:
    """Find the most likely constants, which must be scaled to be of order one.

    The search takes a few steps from every start, and then finishes the three best.
    """
    inside = [np.clip(x, bounds[0] + 1e-6, bounds[1] - 1e-6) for x in starts]
    rough = [
        _descend(residuals, x, bounds, runout, _ROUGH_STEPS)
        for x in progress.tracked("Fitting", inside, len(inside))
    ]
    best = sorted(rough, key=lambda result: result[0])[:3]
    finished = [_descend(residuals, x, bounds, runout, _FINAL_STEPS) for _, x in best]
    cost, x = min(finished, key=lambda result: result[0])
    residual = residuals(x)
    jacobian = _slopes(residuals, x, bounds)
    scatter = _likeliest_scatter(residual, runout)[0]
    degrees_of_freedom = int(np.sum(~runout)) - len(x)
    unseen = _unseen(jacobian[~runout])
    if unseen or degrees_of_freedom < 1:
        return Estimate(x, np.nan, np.full(len(x), np.nan), unseen, cost)
    # Half-width = t(0.975) s sqrt(diag (J' W J)^-1). A failure has W = 1, and a run-out has less.
    z = residual / scatter
    hazard = np.exp(-z * z / 2 - np.log(2 * np.pi) / 2 - log_ndtr(-z))
    weights = np.sqrt(np.where(runout, np.maximum(hazard * (hazard - z), 0), 1))
    scatter *= np.sqrt(1 + len(x) / degrees_of_freedom)
    unit_errors = np.linalg.norm(np.linalg.pinv(jacobian * weights[:, None]), axis=1)
    half_widths = stdtrit(degrees_of_freedom, 0.975) * scatter * unit_errors
    return Estimate(x, scatter, half_widths, [], cost)


def _unseen(jacobian: Array) -> list[int]:
    """List the constants that do not affect the tests, or only as earlier constants do."""
    seen: list[int] = []
    for i, column in enumerate(jacobian.T):
        others = jacobian[:, seen]
        new_effect = column - others @ np.linalg.lstsq(others, column)[0] if seen else column
        if np.linalg.norm(new_effect) > _LEAST_EFFECT * max(float(np.linalg.norm(column)), 1):
            seen.append(i)
    return [i for i in range(jacobian.shape[1]) if i not in seen]
