"""What a study is after, and how that orders its variants."""

import math
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from planefatigue.model.checked import Checked, Positive

if TYPE_CHECKING:
    from planefatigue.studies.study import Variant

LIFE_POWER = 0.2  # a life to this power is about in proportion to the load that it allows
PENALTY = 10  # on a shortfall, against the objective


class Goal(Checked):
    """The longest life, or the least mass, among the designs that meet the limits.

    `required` is a life in passes, and `min_buckling` a factor; None leaves either one out. If
    there is any limit or mass is minimised, the fasteners must also pass in bearing.
    """

    minimize: Literal["mass"] | None = None
    required: Positive | None = None
    min_buckling: Annotated[Positive, Field(le=1000)] | None = None

    @property
    def limited(self) -> bool:
        """Whether a design can fall short."""
        return bool(self.minimize or self.required or self.min_buckling)

    def shortfall(self, variant: "Variant") -> float:
        """By about what share the loads must fall for a variant to meet the limits."""
        if not variant.ok:
            return math.inf
        life = min(max(variant.life_passes or 0.0, 1e-30), 1e300)
        factor = min(variant.buckling_factor or math.inf, 1e300)
        return max(
            0.0,
            LIFE_POWER * math.log((self.required or 1e-30) / life) if self.required else 0.0,
            math.log(self.min_buckling / factor) if self.min_buckling else 0.0,
            -math.log1p(max(variant.bearing_margin or 0.0, -0.999)) if self.limited else 0.0,
        )

    def objective(self, variant: "Variant") -> tuple[bool, float]:
        """Whether a life is limited, if life is the aim; and a logarithm to make small."""
        if not variant.ok:
            return True, math.inf
        if self.minimize:
            return False, math.log(variant.mass or variant.volume or 1e-30)
        if variant.life_passes == math.inf:
            return False, math.log(variant.stress_range or 1e-30)
        return True, -LIFE_POWER * math.log(variant.life_passes or 1e-30)

    def rank(self, variant: "Variant") -> tuple[float, bool, float]:
        """Smaller is better. Every variant that meets the limits comes before any that does not."""
        return self.shortfall(variant), *self.objective(variant)

    def merit(self, variant: "Variant") -> float:
        """What a descent makes small. It may cross a limit a little on its way."""
        limited, value = self.objective(variant)
        return 100 * limited + value + PENALTY * self.shortfall(variant)
