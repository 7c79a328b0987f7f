"""A value that is costly at each edge point but smooth along the edge, from as few as will do."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicSpline

from planefatigue.base.arrays import Array

_TOLERANCE = 5e-4  # of a prediction from half of the points that are then used


def interpolated(exact: Callable[[Array], Array], edges: list[Array]) -> Array:
    """`exact(indices)` at all points, which are the rising positions s of each edge in turn.

    Every eighth point predicts every fourth. Where that fails, every second is found, and so on.
    """
    ends = np.cumsum([0, *map(len, edges)])
    index = np.concatenate([np.arange(len(s)) for s in edges])
    values, known = np.zeros(len(index)), np.zeros(len(index), bool)
    doubtful = np.ones(len(index), bool)
    for stride in (8, 4, 2, 1):
        new = np.flatnonzero(doubtful & ~known & (index % stride == 0))
        if not len(new):
            break
        found, missed = exact(new), np.zeros(len(index), bool)
        missed[new] = ~(np.abs(values[new] - found) < _TOLERANCE * np.abs(found))
        values[new], known[new] = found, True
        for s, start, end in zip(edges, ends, ends[1:], strict=False):
            own, have = values[start:end], known[start:end]
            at, given = np.append(s[have], s[0] + 1), np.append(own[have], own[0])
            own[~have] = CubicSpline(at, given, bc_type="periodic")(s[~have])
            shifts = range(-2 * stride, 2 * stride + 1)
            doubtful[start:end] = np.any([np.roll(missed[start:end], k) for k in shifts], axis=0)
    return values
