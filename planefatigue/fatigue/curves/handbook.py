"""S-N curves in the equivalent-stress form of MIL-HDBK-5 and MMPDS.

log N = A1 - A2 log(Smax (1 - R)^A3 - A4)
"""

from collections.abc import Iterator

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.counting.miner import CountedMethod
from planefatigue.fatigue.counting.rainflow import Reversals
from planefatigue.fatigue.scatter import pooled
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.material import MPA, Material
from planefatigue.model.options import Options

_SHORTEST_LIFE = 1e3  # cycles: the handbook's figures start about here


def short_life_remarks(by_cycle: Array) -> Iterator[Remark]:
    """Warn if a cycle has a shorter life than the handbook's figures show."""
    if by_cycle.max(initial=0) * _SHORTEST_LIFE > 1:
        yield Remark(
            "short-cycle-life",
            f"one cycle has a life below {_SHORTEST_LIFE:,.0f} cycles, where handbook curves are "
            "extrapolated.",
        )


class Handbook(CountedMethod):
    """The life by one handbook curve. The local stress is divided by the curve's own Kt."""

    needs = ("handbook",)
    limit = "the curve's fatigue limit, which a spectrum's larger cycles or corrosion may remove"

    def __init__(self, material: Material, options: Options) -> None:
        super().__init__(material, options)
        curves = {curve.name: curve for curve in material.handbook or ()}
        name = options.sn_curve or next(iter(curves))
        if name not in curves:
            raise InputError(
                f"'{material.name}' has no S-N curve '{name}'. {choose_from('', curves)}"
            )
        self.curve = curves[name]
        self.kt = self.curve.Kt
        self.scatter = pooled([self.curve])

    def rate(self, reversals: Reversals) -> Array:
        curve = self.curve
        low, high = reversals.span(reversals.value)
        equivalent = np.maximum(high, 0) ** (1 - curve.A3) * (high - low) ** curve.A3
        equivalent /= curve.Kt * MPA[curve.unit] * self.options.surface_factor
        return np.maximum(equivalent - curve.A4, 0) ** curve.A2 / 10**curve.A1

    def choices(self) -> dict[str, object]:
        stress = "local" if self.kt == 1 else f"nominal, for Kt = {self.kt:g}"
        return super().choices() | {"sn_curve": self.curve.name, "curve_stress": stress}

    def remarks(self, point: Stresses, damage: float) -> Iterator[Remark]:
        yield from self.specimen_remarks()
        yield from short_life_remarks(self.cycles(point).damage)
        yield from self.compression_remarks(point)
