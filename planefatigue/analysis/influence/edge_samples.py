"""The stresses at all points of some edges in one case, shared by all methods and factors."""

from dataclasses import replace

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.cores import cached_property
from planefatigue.fatigue.ceiling import Ceiling
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses

EdgePoints = dict[int, Array]  # positions s, by the edge's index

_MIN_PEAK_RATIO = 0.7  # a stress peak above this share of the edge's highest is a coarse point


def local_peaks(value: Array) -> Array:
    """Tell which values are above the one before and not below the next, on a closed curve."""
    wrapped = np.concatenate([value[-1:], value, value[:1]])
    return (value > wrapped[:-2]) & (value >= wrapped[2:])


class EdgeSamples:
    """The `points` of edges of one kind, one after the other, with their `stresses`.

    A point's stress gradient costs about as much as its damage, so it is found when first needed.
    `gradient` is NaN until then. `anchors` marks the points that every search must check.
    """

    def __init__(
        self, points: EdgePoints, stresses: Stresses, gradient: Array, anchors: Array
    ) -> None:
        self.points = points
        self.stresses = stresses
        self.gradient = gradient
        self._anchors = anchors
        ends = np.cumsum([len(s) for s in points.values()]).tolist()
        self.spans = {
            i: slice(end - len(s), end) for (i, s), end in zip(points.items(), ends, strict=True)
        }

    def at(self, some: Array, factor: float) -> Stresses:
        """Give the histories of some points with their gradients, under a factor on the loads."""
        missing = some[np.isnan(self.gradient[some])]
        if len(missing):
            self.gradient[missing] = relative_gradient(self.stresses[missing])
        return replace(self.stresses[some], slopes=None, gradient=self.gradient[some]).scaled(
            factor
        )

    def extremes(self, factor: float) -> Array:
        """Give every point's least and largest stress (point, 2), under a factor on the loads."""
        if self.stresses.residual is None:
            return factor * self.stresses.extremes
        return self.stresses.scaled(factor).extremes

    @cached_property
    def coarse(self) -> Array:
        """The indices of the anchors, and of the peaks of the stress and of its range."""
        chosen = self._anchors.copy()
        low, high = self.stresses.extremes.T
        for measure in (high - low, np.maximum(high, 0) * (high - low)):
            for span in self.spans.values():
                value = measure[span]
                chosen[span] |= local_peaks(value) & (value > _MIN_PEAK_RATIO * value.max())
                chosen[span.start + value.argmax()] = True
        return np.flatnonzero(chosen)

    @cached_property
    def thinned(self) -> Stresses | None:
        """All the points under a short sample of a long history, or None if it is not long."""
        if (loads := self.stresses.path.thinned) is None:
            return None
        stresses = self.stresses.under(loads)
        return replace(stresses, slopes=None, gradient=relative_gradient(stresses))

    @cached_property
    def ceiling(self) -> Ceiling:
        """The bound on the damage of the `coarse` points."""
        return Ceiling(self.at(self.coarse, 1.0))
