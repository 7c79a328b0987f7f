"""Find the damage along edges of one kind, with exact ratings at as few points as possible.

First, the damage is bounded at points about 20 degrees apart and at the peaks of stress (see
`fatigue/ceiling.py`). The points with a high bound are then rated, and the damage between them is
interpolated.

Interpolation gives an estimate, not a bound. So at each peak that could be the highest, points are
rated until the peak and both its neighbours are exact. A plotted curve is refined until the
interpolation predicts new points well.

For a long history, a short sample of it (the thinned history) gives the shape of the curve. Only
the ratio of the true damage to that shape is interpolated.
"""

import numpy as np

from planefatigue.analysis.influence.edge_samples import EdgeSamples, local_peaks
from planefatigue.analysis.point.damage import finite_damage
from planefatigue.base.arrays import Array
from planefatigue.fatigue.method import Method

_SMOOTHING_POWER = 0.2  # damage to this power is about proportional to stress, and so is smooth
_MIN_BOUND_RATIO = 0.5  # of the worst damage: leaves room for a peak between two coarse points
_NEAR_PEAK_RATIO = 0.65  # an interpolated peak above this share of the worst may be the true worst
PLOTTED_RATIO = 0.007  # a curve is refined above this share of the panel's worst damage
_SHAPE_FLOOR = 1e-4  # this share of its largest value is added to the shape, to keep it above zero
_GOOD_PREDICTIONS = 2  # in a row end the halving of a gap: at a kink, one can be good by chance
_PREDICTION_TOLERANCE = 0.007  # the largest relative error in damage of a good prediction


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
        """Bound the coarse points. Rate the `required` ones, and each edge's likely worst point.

        An edge whose damage cannot reach `least` is not rated.
        """
        samples = self.samples
        self._bound[samples.coarse] = samples.ceiling.damage(self._method, self._factor)
        extremes = samples.extremes(self._factor)
        points = list(required)
        for span in samples.spans.values():
            if 0 < self._bound[span].max() < np.inf:
                if self._bound[span].max() >= _MIN_BOUND_RATIO * least:
                    points.append(span.start + self._bound[span].argmax())
            else:  # with no useful bound, rate the points of largest stress and of largest range
                measures = np.abs(extremes[span]).max(axis=1), np.ptp(extremes[span], axis=1)
                points += [span.start + measure.argmax() for measure in measures]
        self.rate(np.array(points, int))

    def finish(self, worst: float, curves: bool, faint: float = 0.0) -> None:
        """Find every peak that could reach `worst`, the panel's largest damage so far.

        With `curves`, find each edge's own peak too, and its damage wherever that is plotted.
        A damage below `faint` is not plotted exactly.
        """
        samples = self.samples
        coarse = samples.coarse
        plotted = max(PLOTTED_RATIO * worst, faint)
        least = np.full(len(self.exact), _MIN_BOUND_RATIO * worst)
        for span in samples.spans.values() if curves else ():
            least[span] = min(_MIN_BOUND_RATIO * self.worst(span), plotted)
        self.rate(coarse[self._bound[coarse] > least[coarse]])
        worst = max(worst, self.worst())
        for span in samples.spans.values():
            # A point that its bound rules out is not rated. Its damage is scaled from the bound.
            ruled_out = coarse[(coarse >= span.start) & (coarse < span.stop) & ~self.exact[coarse]]
            share = self.worst(span) / (self._bound[span].max() or 1)
            self.damage[ruled_out] = self._bound[ruled_out] * min(share, 1)
            self._known[ruled_out] = True
        drawn = curves and worst >= faint
        thinned = samples.thinned if drawn else None
        if thinned is not None:
            rough = finite_damage(thinned.scaled(self._factor), self._method).settled
            self._shape = rough + _SHAPE_FLOOR * (rough.max() or 1)
        self._interpolate()
        if drawn:
            self._refine(max(PLOTTED_RATIO * worst, faint))
        while len(points := self._unrated_peaks(None if curves else worst)):
            self.rate(points)
            worst = max(worst, self.worst())
            self._interpolate()
        for span in samples.spans.values():
            np.minimum(self.damage[span], self.worst(span), out=self.damage[span])

    def _interpolate(self) -> None:
        for edge, span in self.samples.spans.items():
            known = self._known[span]
            shape = self._shape[span]
            level = (self.damage[span] / shape) ** _SMOOTHING_POWER
            level = np.maximum(interpolated(self.samples.points[edge], known, level), 0)
            self.damage[span][~known] = (shape * level ** (1 / _SMOOTHING_POWER))[~known]

    def _refine(self, least: float) -> None:
        """Halve each gap with damage above `least`, until its middles are predicted well."""
        halvings = np.full(len(self.exact), _GOOD_PREDICTIONS)  # still due for each point's gap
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
                wanted.append(gaps[:, plotted & (uneven | (halvings[gaps[1]] > 0))].ravel())
            points = np.unique(np.concatenate(wanted))
            points = points[~self._plotted[points]]
            if not len(points):
                return
            before = self.damage.copy()
            known = self._known.copy()
            self._plot(points)
            error = np.abs(before - self.damage) / np.maximum(self.damage, least + 1e-300)
            left = np.where(error > _PREDICTION_TOLERANCE, _GOOD_PREDICTIONS, halvings - 1)
            for span in self.samples.spans.values():
                # Both halves of a gap need as many more halvings as its middle point showed.
                gap = np.cumsum(known[span]) % known[span].sum()
                halved = np.full(gap.max() + 1, -1)
                new = self._known[span] & ~known[span]
                halved[gap[new]] = left[span][new]
                halvings[span] = np.where(halved[gap] < 0, halvings[span], halved[gap])
            self._interpolate()

    def _unrated_peaks(self, worst: float | None) -> Array:
        """List the unrated points at and beside the peaks that are close to `worst`.

        If `worst` is None, each peak is compared with the worst damage of its edge.
        """
        near_peaks = []
        for span in self.samples.spans.values():
            damage = self.damage[span]
            least = _NEAR_PEAK_RATIO * (self.worst(span) if worst is None else worst)
            peaks = np.flatnonzero(local_peaks(damage) & (damage > least))
            near_peaks.append(span.start + (peaks[:, None] + [-1, 0, 1]).ravel() % len(damage))
        points = np.concatenate(near_peaks)
        return points[~self.exact[points]]
