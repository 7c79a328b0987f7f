"""Handbook curves at the stress gradient of each point: `notch_series.py` has the surface."""

from collections.abc import Iterator

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import kernel
from planefatigue.base.cores import cached_property
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.counting.compression import SENSITIVITY, compressive
from planefatigue.fatigue.counting.miner import CountedMethod
from planefatigue.fatigue.counting.rainflow import Reversals
from planefatigue.fatigue.curves.handbook import short_life_remarks
from planefatigue.fatigue.curves.notch_series import KNEE, Reading, notch_series
from planefatigue.fatigue.scatter import Scatter, pooled
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.material import HandbookCurve, Material
from planefatigue.model.options import Options

_TINY_STRESS = 1e-30  # MPa: keeps the logarithm of a stress finite


def _series(material: Material) -> tuple[HandbookCurve, ...]:
    """Choose the first smooth curve and all with a notch radius, or none if either is missing."""
    smooth = [curve for curve in material.handbook or () if curve.Kt == 1]
    notched = [curve for curve in material.handbook or () if curve.root_radius]
    return (smooth[0], *notched) if smooth and notched else ()


@kernel
def _as_tested(low: Array, high: Array, sensitivity: float, scale: float) -> tuple[Array, Array]:
    """Return the peak and the range at which each cycle is read from the curves.

    A cycle with a tensile mean keeps its peak. Any other becomes a fully reversed cycle, with the
    amplitude of `compression.reversed_amplitude`.
    """
    peak = np.empty(len(low))
    size = np.empty(len(low))
    for k in range(len(low)):
        amplitude = (high[k] - low[k]) / 2
        mean = (high[k] + low[k]) / 2
        amplitude += sensitivity * max(min(mean, 0.0), -amplitude)
        peak[k] = (high[k] if mean > 0 else amplitude) * scale + _TINY_STRESS
        size[k] = amplitude * (2 * scale) + _TINY_STRESS
    return peak, size


class Notched(CountedMethod):
    """The life by handbook curves, interpolated to the stress gradient of each point.

    Every cycle does damage. No gradient gets more credit than the sharpest tested notch.
    """

    needs = ("handbook",)
    graded = True
    on_maximum = False
    limit = "stresses too small for their damage to be computed"

    def __init__(self, material: Material, options: Options) -> None:
        super().__init__(material, options)
        self.series = notch_series(_series(material))
        # The credit for compression is at most what the smooth curve loses from R = -1 to R = 0.
        self.sensitivity = min(SENSITIVITY, 2 ** (1 - self.series.curves[0].A3) - 1)

    @classmethod
    def lacks(cls, material: Material, options: Options) -> list[str]:
        return [] if _series(material) else ["notch_series"]

    @cached_property
    def scatter(self) -> Scatter | None:
        return pooled(self.series.curves, self.series.misfit())

    def rate(self, reversals: Reversals) -> Array:
        return self.rate_at(reversals, None)

    def rate_at(self, reversals: Reversals, gradient: Array | None) -> Array:
        peak, size = self._as_tested(*reversals.span(reversals.value))
        gradient = np.zeros(len(reversals.ends)) if gradient is None else gradient
        return self.series.damage(peak, size, gradient, reversals.ends)

    def _as_tested(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Give the peak and the range, in MPa, at which cycles are read from the curves."""
        return _as_tested(low, high, self.sensitivity, 1 / self.options.surface_factor)

    def reading(self, low: float, high: float, gradient: float) -> Reading | None:
        """Show how the life of the cycle from `low` to `high` follows from the curves."""
        peak, size = self._as_tested(np.array([low]), np.array([high]))
        return self.series.reading(float(peak[0]), float(size[0]), gradient)

    def choices(self) -> dict[str, object]:
        return super().choices() | {
            "sn_curves": ", ".join(curve.name for curve in self.series.curves),
            "compression_sensitivity": round(self.sensitivity, 3),
        }

    def remarks(self, point: Stresses, damage: float) -> Iterator[Remark]:
        gradient = relative_gradient(point)[0]
        curves = self.material.handbook or ()
        unused = [curve.name for curve in curves if curve.Kt > 1 and not curve.root_radius]
        if unused:
            yield Remark(
                "curve-left-out",
                f"the curve {listed(unused)} is left out, since it has no root_radius.",
            )
        if not damage:
            return
        if gradient > 1.1 * self.series.steepest:
            yield Remark(
                "untested-gradient",
                f"the stress gradient is {gradient:.3g}/mm, and the sharpest tested notch has "
                f"{self.series.steepest:.3g}/mm. It gets the credit of that notch, which may "
                "still be too much.",
            )
        if point.plastic:
            yield Remark(
                "yielded-stress",
                "the curves are for elastic local stress, and this stress has already been "
                "lowered by yield. The life may be too long.",
            )
        low, high, _, by_cycle = self.cycles(point)
        counts = self.repeats(point)
        yield from short_life_remarks(by_cycle)
        shares = by_cycle * counts / max(by_cycle @ counts, 1e-300)
        if (share := shares[by_cycle < 10**-KNEE].sum()) > 0.5:
            yield Remark(
                "long-cycle-lives",
                f"{share:.0%} of the damage is from cycles with lives above 10 million, where "
                "the curves are continued by an assumed slope.",
            )
        if (share := shares[compressive(low, high)].sum()) > 0.5:
            yield Remark(
                "compressive-mean",
                f"{share:.0%} of the damage is from cycles with a compressive mean. The rule "
                "for them was set on ten smooth 7075-T651 tests, and is assumed for notches "
                "and for other alloys.",
            )
