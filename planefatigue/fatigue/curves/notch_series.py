"""One S-N surface over the stress gradient, from handbook curves at several notch radii.

Each curve gives a local strength, Kt times its net stress, at a gradient of 2.5 / root radius. At
one life and stress ratio, the logarithm of that strength is taken against the square root of the
gradient in two ways: by a least-squares line, and from curve to curve. The lower strength
is used. The line stops one unusually strong curve from raising the strength alone. The
interpolation from curve to curve stops the strength from being above that of a tested curve.

Both are weighted means of the curves' logarithms, so both keep the handbook's form: the life is a
function of Smax (1 - R)^A3, with the weighted mean of A3. That function is tabulated.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import kernel
from planefatigue.model.material import MPA, HandbookCurve

EDGE_NOTCH = 2.5  # the relative gradient of von Mises stress at an edge notch, times its radius
KNEE = 7.0  # log10 of the life past which the curves are not followed
_LOG_LIVES = np.linspace(0, KNEE, 281)
_TABLE_GRADIENTS = 96  # rows of the table
_TABLE_STRESSES = 1024  # columns of the table
_LN10 = float(np.log(10))


def gradient_of(curve: HandbookCurve) -> float:
    """The relative stress gradient in the curve's specimen, in 1/mm."""
    return EDGE_NOTCH / curve.root_radius if curve.root_radius else 0.0


def log_strength(curve: HandbookCurve, log_life: Array) -> Array:
    """Return ln of the local Smax (1 - R)^A3, in MPa, at these values of log10 life."""
    nominal = 10 ** ((curve.A1 - log_life) / curve.A2) + curve.A4
    return np.log(curve.Kt * MPA[curve.unit] * nominal)


class Reading(NamedTuple):
    """How one cycle's life follows from the curves.

    At that `life`, each curve has a local strength in MPa, and a weight. `strength` is their
    weighted geometric mean, and `exponent` the weighted mean of A3. The cycle's Smax (1 - R)^A3,
    which is its `equivalent` stress, equals `strength`.
    """

    life: float
    peak: float
    ratio: float
    gradient: float
    curves: list[tuple[HandbookCurve, float, float, float]]  # with gradient, strength and weight
    exponent: float
    strength: float
    equivalent: float


class NotchSeries:
    """The surface of a smooth curve and of at least one notched one."""

    def __init__(self, curves: tuple[HandbookCurve, ...]) -> None:
        self.curves = curves
        tested = np.sqrt([gradient_of(curve) for curve in curves])
        strengths = np.array([log_strength(curve, _LOG_LIVES) for curve in curves])
        self.steepest = float(tested.max() ** 2)
        self._roots = np.unique([*np.linspace(0, tested.max(), _TABLE_GRADIENTS), *tested])
        slope, start = np.polyfit(tested, np.eye(len(curves)), 1)
        weights = np.array(
            [start + self._roots[:, None] * slope, _between(tested, strengths, self._roots)]
        )
        self._weights = weights
        self._exponents = np.clip(weights @ [curve.A3 for curve in curves], 0.01, 0.99)
        rows = weights @ strengths
        self._stresses = np.linspace(rows.min() - 0.05, rows.max() + 0.05, _TABLE_STRESSES)
        self._table = np.array([[_inverted(row, self._stresses) for row in way] for way in rows])

    def damage(self, peak: Array, size: Array, gradient: Array, ends: Array) -> Array:
        """Return 1/N of cycles that have a positive `peak` and a positive range `size`, in MPa.

        The cycles of point p end before the index `ends[p]`.
        """
        row = np.interp(np.sqrt(gradient), self._roots, np.arange(len(self._roots)))
        logs = _look_up(
            self._table, self._exponents, self._stresses, row, ends, np.log(peak), np.log(size)
        )
        return np.exp(logs, out=logs)

    def reading(self, peak: float, size: float, gradient: float) -> Reading | None:
        """Show how a cycle's life follows from the curves, or give None if it is off their ends."""
        damage = self.damage(
            np.array([peak]), np.array([size]), np.array([gradient]), np.array([1])
        )
        log_life = -np.log10(damage)
        if not 0 <= log_life[0] <= KNEE:
            return None
        logs = np.array([log_strength(curve, log_life)[0] for curve in self.curves])
        root = np.sqrt(gradient)
        ways = np.array([[np.interp(root, self._roots, w) for w in way.T] for way in self._weights])
        exponents = np.array([np.interp(root, self._roots, way) for way in self._exponents])
        equivalents = peak * (size / peak) ** exponents
        strengths = np.exp(ways @ logs)
        lower = np.argmin(strengths / equivalents)
        rows = zip(self.curves, np.exp(logs), ways[lower], strict=True)
        return Reading(
            life=float(1 / damage[0]),
            peak=peak,
            ratio=1 - size / peak,
            gradient=gradient,
            curves=[(curve, gradient_of(curve), mpa, weight) for curve, mpa, weight in rows],
            exponent=float(exponents[lower]),
            strength=float(strengths[lower]),
            equivalent=float(equivalents[lower]),
        )

    def misfit(self) -> float:
        """Measure how far the surface is from its curves, as a root mean square of log10 life.

        The lives that are compared run from 1e4 to 1e6 cycles, at R = -1 and R = 0.
        """
        lives = np.tile([4.0, 5.0, 6.0], 2)
        errors = []
        span = np.repeat([2.0, 1.0], 3)  # 1 - R
        for curve in self.curves:
            peak = np.exp(log_strength(curve, lives)) / span**curve.A3
            damage = self.damage(peak, peak * span, np.array([gradient_of(curve)]), np.array([6]))
            errors.append(np.log10(damage) + lives)
        return float(np.sqrt(np.mean(np.square(errors))))


@lru_cache(maxsize=8)
def notch_series(curves: tuple[HandbookCurve, ...]) -> NotchSeries:
    """Build the surface of these curves. It is cached, since a study needs it for every variant."""
    return NotchSeries(curves)


def _between(tested: Array, strengths: Array, roots: Array) -> Array:
    """Return the weights (root, curve) that interpolate from one curve to the next.

    Of two curves with the same notch radius, only the weaker is used.
    """
    order = np.lexsort((strengths.mean(axis=1), tested))
    kept = order[np.unique(tested[order], return_index=True)[1]]
    return np.column_stack([np.interp(roots, tested[kept], kept == i) for i in range(len(tested))])


def _inverted(strength: Array, stresses: Array) -> Array:
    """Turn ln strength at each life into ln damage at each of these values of ln stress.

    Past the knee the line has Haibach's exponent 2k - 1, where k is the mean from 1e4 to 1e6
    cycles. The curve's exponent at the knee is used instead, if that gives more damage.
    """
    damage = -_LN10 * _LOG_LIVES
    # A line through curves that cross may rise with life. Make it fall, with k at most 100.
    strength = np.minimum.accumulate(strength - damage / 100) + damage / 100
    exponents = np.diff(damage) / np.diff(strength)
    k = 2 * _LN10 / np.subtract(*np.interp([4, 6], _LOG_LIVES, strength))
    below = np.minimum(stresses - strength[-1], 0)
    above = np.maximum(stresses - strength[0], 0)
    return (
        np.interp(stresses, strength[::-1], damage[::-1])
        + min(max(2 * k - 1, k), exponents[-1]) * below
        + exponents[0] * above
    )


@kernel
def _look_up(
    table: Array,
    exponents: Array,
    stresses: Array,
    rows: Array,
    ends: Array,
    log_peak: Array,
    log_size: Array,
) -> Array:
    """Look up the log damage in the tables of both interpolations, and keep the larger.

    The look-up is bilinear, and continues in a straight line past the ends of a table.
    """
    out = np.full(len(log_peak), -np.inf)
    first = stresses[0]
    scale = 1 / (stresses[1] - stresses[0])
    last = len(stresses) - 2.0
    for p in range(len(ends)):
        i = min(int(rows[p]), table.shape[1] - 2)
        u = rows[p] - i
        for way in range(2):
            near = table[way, i]
            far = table[way, i + 1]
            exponent = exponents[way, i] + u * (exponents[way, i + 1] - exponents[way, i])
            for k in range(np.uint64(ends[p - 1] if p else 0), np.uint64(ends[p])):
                x = (log_peak[k] + exponent * (log_size[k] - log_peak[k]) - first) * scale
                j = np.uint64(min(x if x > 0 else 0.0, last))
                j1 = j + np.uint64(1)
                low = near[j] + u * (far[j] - near[j])
                high = near[j1] + u * (far[j1] - near[j1])
                out[k] = max(out[k], min(low + (x - j) * (high - low), 200.0))
    return out
