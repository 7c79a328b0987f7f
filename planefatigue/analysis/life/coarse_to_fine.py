"""The damage along edges of one kind, rated exactly at as few points as will do.

Points about 20 degrees apart, and the peaks of stress, are bounded first (`fatigue/ceiling.py`).
Those whose bound can matter are rated. Between them the damage is interpolated, which is an
estimate and no bound: so each peak that could be the highest is climbed until it and both its
neighbours are exact, and a curve is refined until its points are predicted well. Under a long
history, a thinned one gives the curve its shape, and only the ratio of the two is interpolated.
"""

import numpy as np

from planefatigue.analysis.influence.edge_samples import EdgeSamples, local_peaks
from planefatigue.analysis.point.damage import finite_damage
from planefatigue.base.arrays import Array
from planefatigue.fatigue.method import Method

_POWER = 0.2  # of the damage: about in proportion to the stress, and so smooth along an edge
_BOUND_MATTERS = 0.5  # of the damage to beat: room for the rise between two coarse points
_RIVAL = 0.65  # of the damage to beat: an interpolated peak this high may be the true one
_PLOTTED = 0.007  # of the panel's worst damage: a curve is refined where it is above this
_FAINT = 1e-4  # of the largest damage under a thinned history: it keeps the shape above zero
_CHECKS = 2  # good predictions that end the halving: a kink can leave one right by chance
_PREDICTED = 0.007  # the error in damage up to which a middle was predicted well


def interpolated(s: Array, known: Array, values: Array) -> Array:
    """Interpolate round a closed edge, by cubics through the four nearest `known` points."""
    x = s[known]
    y = values[known]
    if len(x) < 4:
        return np.interp(s, x, y, period=1)
    x = np.concatenate([x[-2:] - 1, x, x[:2] + 1])
    y = np.concatenate([y[-2:], y, y[:2]])
    first = np.diff(y) / np.diff(x)
    second = np.diff(first) / (x[2:] - x[:-2])
    third = np.diff(second) / (x[3:] - x[:-3])
    k = np.searchsorted(x, s, side="right") - 1  # Newton's form, from the two ends of the interval
    inner = second[k - 1] + (s - x[k - 1]) * third[k - 1]
    return y[k] + (s - x[k]) * (first[k] + (s - x[k + 1]) * inner)


class DamageCurves:
    """The `damage` and `first_pass` of some edges' points by one method. Some are `exact`."""

    def __init__(self, samples: EdgeSamples, method: Method, factor: float) -> None:
        self.samples = samples
        self._method = method
        self._factor = factor
        count = len(samples.stresses)
        self.damage = np.zeros(count)
        self.first_pass: Array | None = None
        self.exact = np.zeros(count, bool)
        self._plotted = np.zeros(count, bool)  # exact, or near enough to be drawn
        self._known = np.zeros(count, bool)  # plotted, or estimated from its bound
        self._bound = np.zeros(count)
        self._shape = np.ones(count)  # what the damage is divided by, to be interpolated

    def rate(self, points: Array) -> None:
        """Rate these points exactly, unless they have been."""
        points = np.unique(points[~self.exact[points]])
        if not len(points):
            return
        settled, first_pass = finite_damage(self.samples.at(points, self._factor), self._method)
        self.damage[points] = settled
        self.exact[points] = self._plotted[points] = self._known[points] = True
        if first_pass is not None:
            if self.first_pass is None:
                self.first_pass = np.zeros(len(self.exact))
            self.first_pass[points] = first_pass

    def _plot(self, points: Array) -> None:
        """Rate points that cannot govern, and are only drawn. Under a long history, roughly."""
        if self.samples.thinned is None:
            self.rate(points)
            return
        points = points[~self._plotted[points]]
        if len(points):
            stresses = self.samples.at(points, self._factor)
            self.damage[points] = self._method.suited_to(stresses).for_plotting(stresses)
            self._plotted[points] = self._known[points] = True

    def worst(self, span: slice = slice(None)) -> float:
        """Give the largest exact damage of some points."""
        return float(self.damage[span].max(where=self.exact[span], initial=0))

    def start(self, required: Array, least: float) -> None:
        """Bound the coarse points. Rate the `required` ones, and the likeliest of each edge.

        An edge whose damage cannot reach `least` is not rated.
        """
        samples = self.samples
        self._bound[samples.coarse] = samples.ceiling.damage(self._method, self._factor)
        extremes = samples.extremes(self._factor)
        points = list(required)
        for span in samples.spans.values():
            if 0 < self._bound[span].max() < np.inf:
                if self._bound[span].max() >= _BOUND_MATTERS * least:
                    points.append(span.start + self._bound[span].argmax())
            else:  # the likeliest are the points of the largest stress and of the largest range
                measures = np.abs(extremes[span]).max(axis=1), np.ptp(extremes[span], axis=1)
                points += [span.start + measure.argmax() for measure in measures]
        self.rate(np.array(points, int))

    def finish(self, worst: float, curves: bool) -> None:
        """Find every peak that could reach `worst`, the panel's largest damage so far.

        With `curves`, find each edge's own peak too, and its damage wherever that is plotted.
        """
        samples = self.samples
        coarse = samples.coarse
        least = np.full(len(self.exact), _BOUND_MATTERS * worst)
        for span in samples.spans.values() if curves else ():
            least[span] = min(_BOUND_MATTERS * self.worst(span), _PLOTTED * worst)
        self.rate(coarse[self._bound[coarse] > least[coarse]])
        worst = max(worst, self.worst())
        for span in samples.spans.values():
            # Where the bound rules a point out, the damage is taken to follow the bound.
            own = coarse[(coarse >= span.start) & (coarse < span.stop) & ~self.exact[coarse]]
            share = self.worst(span) / (self._bound[span].max() or 1)
            self.damage[own] = self._bound[own] * min(share, 1)
            self._known[own] = True
        thinned = samples.thinned if curves else None
        if thinned is not None:
            rough = finite_damage(thinned.scaled(self._factor), self._method).settled
            self._shape = rough + _FAINT * (rough.max() or 1)
        self._interpolate()
        if curves:
            self._refine(_PLOTTED * worst)
        while len(points := self._unclimbed(None if curves else worst)):
            self.rate(points)
            worst = max(worst, self.worst())
            self._interpolate()
        for span in samples.spans.values():
            np.minimum(self.damage[span], self.worst(span), out=self.damage[span])

    def _interpolate(self) -> None:
        for edge, span in self.samples.spans.items():
            known = self._known[span]
            shape = self._shape[span]
            level = interpolated(
                self.samples.points[edge], known, (self.damage[span] / shape) ** _POWER
            )
            self.damage[span][~known] = (shape * np.maximum(level, 0) ** (1 / _POWER))[~known]

    def _refine(self, least: float) -> None:
        """Halve each plotted gap, until its middle is predicted well several times running."""
        doubt = np.full(len(self.exact), _CHECKS)  # how often each point's gap must still be halved
        while True:
            wanted = []
            for span in self.samples.spans.values():
                count = span.stop - span.start
                starts = np.flatnonzero(self._known[span])
                ends = np.append(starts[1:], starts[0] + count)
                gaps = span.start + np.array([starts, (starts + ends) // 2, ends]) % count
                plotted = self.damage[gaps].max(axis=0) > least
                width = ends - starts
                narrower = np.minimum(np.roll(width, 1), np.roll(width, -1))
                uneven = width > 2 * narrower  # a cubic through uneven points swings
                wanted.append(gaps[:, plotted & (uneven | (doubt[gaps[1]] > 0))].ravel())
            points = np.unique(np.concatenate(wanted))
            points = points[~self._plotted[points]]
            if not len(points):
                return
            before = self.damage.copy()
            known = self._known.copy()
            self._plot(points)
            error = np.abs(before - self.damage) / np.maximum(self.damage, least + 1e-300)
            left = np.where(error > _PREDICTED, _CHECKS, doubt - 1)
            for span in self.samples.spans.values():
                # Every point of a gap that was halved takes the doubt of its middle.
                gap = np.cumsum(known[span]) % known[span].sum()
                halved = np.full(gap.max() + 1, -1)
                new = self._known[span] & ~known[span]
                halved[gap[new]] = left[span][new]
                doubt[span] = np.where(halved[gap] < 0, doubt[span], halved[gap])
            self._interpolate()

    def _unclimbed(self, worst: float | None) -> Array:
        """List the points that are not exact at the peaks near `worst`, or near each edge's own."""
        found = []
        for span in self.samples.spans.values():
            damage = self.damage[span]
            least = _RIVAL * (self.worst(span) if worst is None else worst)
            peaks = np.flatnonzero(local_peaks(damage) & (damage > least))
            found.append(span.start + (peaks[:, None] + [-1, 0, 1]).ravel() % len(damage))
        points = np.concatenate(found)
        return points[~self.exact[points]]
