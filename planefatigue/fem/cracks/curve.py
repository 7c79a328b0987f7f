"""K against crack length: solved at a few lengths, and interpolated between them."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.fem.cracks.path import Cracks

_LOG_STEP = 0.6  # between solved lengths, in ln(length / remaining ligament)
_MIN_LENGTHS = 4  # for a cubic spline
# Extra lengths where the path passes a hole, in multiples of the gap.
_NEAR_HOLE = np.array([-4, -2, -1, 0, 1, 2, 4])
_SPLINE_TOLERANCE = 0.004  # a length is added where two interpolations of K differ by this share


class IntensityCurve:
    """K (length, tip, mode, load) at solved `lengths` of the shortest crack, and between them.

    The lengths run up to `stop`, or to the first at which K (tip, load) is `enough`.
    """

    def __init__(
        self,
        cracks: Cracks,
        stop: float,
        intensities: Callable[[Cracks], Array],
        enough: Callable[[Array], bool] = lambda _: False,
    ) -> None:
        self.cracks = cracks
        self._edge = cracks.limit(1.0)
        self._step = cracks.last_step  # K changes quickly just beyond a step too
        solved = dict[float, Array]()
        start = cracks.shortest
        ends = self._stretched(np.array([start, max(stop, start)]))
        wanted = np.linspace(ends[0], ends[1], max(int(np.ptp(ends) / _LOG_STEP) + 2, 5))
        for path, length in cracks.tips:
            for at, gap, _ in path.passed:
                near = at + gap * _NEAR_HOLE - length + start
                useful = (near > start) & (near < stop) & (gap < at / 3)
                for t in self._stretched(near[useful]):
                    if np.abs(wanted - t).min() > 0.01:
                        wanted = np.append(wanted, t)

        def solve(t: float) -> Array:
            solved[t] = intensities(cracks.grown(float(self._length(np.array(t)))))
            return solved[t][:, 0]

        wanted = np.sort(wanted) if np.ptp(ends) > 1e-6 else ends[:1]
        for t in progress.tracked("Cracked panel", wanted.tolist(), len(wanted)):
            if enough(solve(t)):
                break
        for attempt in range(6):
            known = np.array(sorted(solved))
            self.lengths = self._length(known)
            self.K = np.array([solved[t] for t in known.tolist()])
            wanted = self._fitted(known, self.K / self._trend(self.lengths))
            if attempt == 5 or not len(wanted):
                break
            for t in wanted.tolist():
                solve(t)
        self.settled = not len(wanted)
        self.stop = max(stop, start) if known[-1] == ends[1] else float(self.lengths[-1])

    def _fitted(self, known: Array, smooth: Array) -> Array:
        """Fit the spline, and return the points that it still needs."""
        if len(known) == 1:
            self._spline = CubicSpline(known + np.arange(2), np.repeat(smooth, 2, axis=0))
            return known[:0]
        self._spline = CubicSpline(known, smooth)
        middles = (known[1:] + known[:-1]) / 2
        if len(known) < _MIN_LENGTHS:
            return middles
        error = np.abs(self._spline(middles) - PchipInterpolator(known, smooth)(middles))[:, :, 0]
        # Running loads, their gradients, forces and the residual stress have different units.
        scale = np.repeat(np.abs(smooth).max(axis=(0, 2))[None], len(middles), axis=0)
        scale[..., :3] = np.abs(smooth[1:, :, 0, :3]).max(axis=-1, keepdims=True)
        return middles[(error > _SPLINE_TOLERANCE * scale).any(axis=(1, 2))]

    def _stretched(self, length: Array) -> Array:
        """Map a length to log(way behind the tip / way ahead), in which the spline is fitted."""
        return np.log((length - self._step) / (self._edge - length))

    def _length(self, stretched: Array) -> Array:
        """Undo `_stretched`."""
        return self._step + (self._edge - self._step) / (1 + np.exp(-stretched))

    def _trend(self, length: Array) -> Array:
        """Return sqrt(a / (1 - a / ligament)). K is divided by this trend before the fit."""
        cracks = self.cracks
        tip_lengths = length[..., None] + np.array(cracks.lengths) - cracks.shortest
        ligament_share = 1 - tip_lengths / [path.ligament for path in cracks.paths]
        return np.sqrt(tip_lengths / ligament_share)[..., None, None]

    def __call__(self, length: Array | float) -> Array:
        length = np.asarray(length)
        return self._spline(self._stretched(length)) * self._trend(length)
