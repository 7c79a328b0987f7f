"""Root finding that reports a failure, and tables that make repeated roots cheap."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import kernel
from planefatigue.base.errors import ComputationError

_SHIFT = 52 - 7  # a double's exponent and first seven bits name its cell: 128 cells an octave
_NODES = (1 - np.cos(np.pi * (np.arange(4) + 0.5) / 4)) / 2  # Chebyshev's points in a cell


def solve(
    what: str, residual: Callable[..., Array], low: Array, high: Array, *given: Array
) -> Array:
    """Find the root of `residual(x, *given)` between each `low` and `high`. `what` names it."""
    from scipy.optimize.elementwise import find_root

    with np.errstate(all="ignore"):
        result = find_root(
            residual, (low, high), args=given, tolerances={"xatol": 1e-14, "xrtol": 1e-13}
        )
    if not np.all(result.success):
        raise ComputationError(
            f"{what} did not converge. Check the material's constants and the loads."
        )
    return np.asarray(result.x)


class Lookup:
    """A smooth function of x >= 0 that is zero at zero, as cubics between 2**low and 2**high.

    Outside that range the function itself is called. The error is below 1e-6 up to a 25th power.
    """

    def __init__(self, function: Callable[[Array], Array], low: int, high: int) -> None:
        self._function = function
        self._first, last = np.array([2.0**low, 2.0**high]).view(np.int64) >> _SHIFT
        edges = (np.arange(self._first, last + 1) << _SHIFT).view(np.float64)
        values = function(edges[:-1, None] + np.diff(edges)[:, None] * _NODES)
        self._cubics = np.ascontiguousarray(np.linalg.solve(np.vander(_NODES), values.T).T)

    def __call__(self, x: Array) -> Array:
        values, missed = _interpolate(x.view(np.int64), self._first, self._cubics)
        if missed:
            outside = np.isnan(values)
            values[outside] = self._function(x[outside])
        return values


@kernel
def _interpolate(bits: Array, first: int, cubics: Array) -> tuple[Array, bool]:
    values = np.empty(len(bits))
    missed = False
    for i in range(len(bits)):
        cell = (bits[i] >> _SHIFT) - first
        if 0 <= cell < len(cubics):
            t = (bits[i] & ((1 << _SHIFT) - 1)) * 2.0**-_SHIFT
            values[i] = (
                (cubics[cell, 0] * t + cubics[cell, 1]) * t + cubics[cell, 2]
            ) * t + cubics[cell, 3]
        elif bits[i] <= 0:
            values[i] = 0.0
        else:
            values[i] = np.nan
            missed = True
    return values, missed


@lru_cache(maxsize=16)
def power_sum_inverse(p: float, q: float) -> Lookup:
    """Tabulate the root u of u**p + u**q = x against x. Both p and q are positive."""

    def exact(total: Array) -> Array:
        # The bracket: neither term is above the total, and one is at least half of it.
        log = np.log(total)
        low, high = (np.minimum(bound / p, bound / q) for bound in (log - 0.7, log + 0.01))
        root = solve(
            "the strain-life equation", lambda x, y: np.logaddexp(p * x, q * x) - y, low, high, log
        )
        return np.exp(np.minimum(root, 600.0))

    return Lookup(exact, -36, 12)
