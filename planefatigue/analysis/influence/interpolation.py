"""A value that is costly at each edge point but smooth along the edge, from as few as will do."""

from collections.abc import Callable

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses

_NEAR_PEAK = 0.98
_RUN, _SHARE = 64, 24  # a sample is every 24th run of 64 states
_TOLERANCE = 5e-4  # of a prediction from half of the points that are then used


def interpolated(
    exact: Callable[[Array], Array], edges: list[Array], peaks: Array | None = None, first: int = 8
) -> Array:
    """`exact(indices)` at all points, which are the rising positions s of each edge in turn.

    Points that are `first` apart predict those midway. Where that fails, it is done again between
    these, and so on.
    If only the `peaks` matter, the tolerance is a share of the edge's largest value; and the points
    near that value, or near any point of that mask, are all exact. Values may have columns.
    """
    from scipy.interpolate import CubicSpline

    ends = np.cumsum([0, *map(len, edges)])
    index = np.concatenate([np.arange(len(s)) for s in edges])
    values = np.empty(0)
    known = np.zeros(len(index), bool)
    doubtful = np.ones(len(index), bool)
    needed = known.copy() if peaks is None else peaks
    for stride in (first >> k for k in range(first.bit_length())):
        new = np.flatnonzero(
            ((doubtful & (index % stride == 0)) | (needed & (stride < first))) & ~known
        )
        if not len(new):
            continue
        found = exact(new)
        missed = np.zeros(len(index), bool)
        values = values if len(values) else np.zeros((len(index), *found.shape[1:]))
        error = np.abs(values[new] - found)
        values[new] = found
        known[new] = True
        scale = np.abs(values)
        if peaks is not None:
            scale = np.repeat(np.maximum.reduceat(scale, ends[:-1]), np.diff(ends), axis=0)
            needed = np.any((values > _NEAR_PEAK * scale).reshape(len(index), -1), axis=1)
        missed[new] = (error > _TOLERANCE * scale[new]).reshape(len(new), -1).any(axis=1) | (
            stride == first
        )
        for s, start, end in zip(edges, ends, ends[1:], strict=False):
            own = values[start:end]
            have = known[start:end]
            at = np.append(s[have], s[0] + 1)
            given = np.concatenate([own[have], own[:1]])
            own[~have] = CubicSpline(at, given, bc_type="periodic")(s[~have])
            kept = np.flatnonzero(have)  # a spline does not follow the kink where a value starts
            starts = (own[kept] > 0) != np.roll(own[kept] > 0, 1, axis=0)
            missed[start + kept[starts.reshape(len(kept), -1).any(axis=1)]] = True
            shifts = range(-2 * stride, 2 * stride + 1)
            doubtful[start:end] = np.any([np.roll(missed[start:end], k) for k in shifts], axis=0)
        needed = needed if stride < first or peaks is None else peaks
    return np.maximum(values, 0)


def long_gradient(sloped: Stresses, edges: list[Array]) -> Array:
    """The relative gradient all round these edges, under a long history.

    A sample of the history gives nearly the same at every point. Only the ratio of the two is then
    interpolated, which needs far fewer points.
    """
    kept = np.arange(len(sloped.loads)) % (_SHARE * _RUN) < _RUN
    rough = relative_gradient(sloped.under(sloped.loads[kept]))
    if not rough.all():
        return interpolated(lambda some: relative_gradient(sloped[some]), edges)

    def ratio(some: Array) -> Array:
        """The power tightens the tolerance. The second column draws points to sharp peaks."""
        return np.c_[(relative_gradient(sloped[some]) / rough[some]) ** 4, rough[some] ** 0.02]

    return rough * interpolated(ratio, edges, first=32)[:, 0] ** 0.25
