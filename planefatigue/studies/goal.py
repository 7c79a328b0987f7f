"""What a study is after, and how that orders its variants."""

import math
from typing import Annotated, Literal

from pydantic import Field

from planefatigue.model.checked import Checked, Positive
from planefatigue.studies.variant import Variant

AIM = "aim"  # the key of the objective among a variant's slopes; the others are the checks' names
LIFE_POWER = 0.2  # a life to this power is about in proportion to the load that it allows
PENALTY = 10  # on a shortfall, against the objective


class Goal(Checked):
    """The longest life, or the least mass, among the designs with no negative margin.

    `required` is the life in passes and `min_buckling` the factor that the margins are against,
    for the record. A search keeps the margin `reserve` in hand, by check, so that its best design
    still passes on a finer mesh. With `worst_case`, it must pass there throughout its tolerances.
    """

    minimize: Literal["mass"] | None = None
    required: Positive | None = None
    min_buckling: Annotated[Positive, Field(le=1000)] | None = None
    worst_case: bool = False
    reserve: dict[str, float] = {}

    def excesses(self, variant: Variant) -> dict[str, float]:
        """Give, for each check, about the share by which the loads are too high for it."""
        return {
            m.check: self.reserve.get(m.check, 0.0) - math.log1p(max(m.margin, -0.9999))
            for m in variant.margins
            if m.margin is not None and (m.fails or not m.bound)
        }

    def shortfall(self, variant: Variant) -> float:
        """Give about the share by which the loads must fall for a variant to pass every check."""
        return max([0.0, *self.excesses(variant).values()]) if variant.ok else math.inf

    def objective(self, variant: Variant) -> tuple[bool, float]:
        """Say whether a life is limited, if life is the aim; and give a logarithm to make small."""
        if not variant.ok:
            return True, math.inf
        if self.minimize:
            return False, math.log(variant.mass or variant.volume or 1e-30)
        passes = -variant.rank[0]
        if passes == math.inf:
            return False, math.log(variant.stress_range or 1e-30)
        return True, -LIFE_POWER * math.log(passes or 1e-30)

    def rank(self, variant: Variant) -> tuple[float, bool, float]:
        """Smaller is better. Every variant that passes comes before any that does not."""
        return self.shortfall(variant), *self.objective(variant)

    def merit(self, variant: Variant) -> float:
        """Give what a descent makes small. It may cross a limit a little on its way."""
        limited, value = self.objective(variant)
        return 100 * limited + value + PENALTY * self.shortfall(variant)
