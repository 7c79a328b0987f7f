"""The worst that is known of a structure so far. A bay that is far from it needs only bounds."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from planefatigue.analysis.margins.margin import Margin

CLEAR_FACTOR = 2.0  # times the required factor: any more need only be a bound
_FAR_IN_LIFE = 100  # times the shortest life: a longer one is plotted only roughly
_ABOVE_LEAST = 1.05  # so that a bound stays above the least margin on a finer mesh


class Known(NamedTuple):
    """The shortest `life` in passes, and the least margin of each check."""

    life: float = math.inf
    margins: Mapping[str, float] = {}

    @property
    def far_life(self) -> float:
        """The life above which a point cannot govern, and is of little interest."""
        return _FAR_IN_LIFE * self.life or math.inf

    def clear(self, check: str) -> float:
        """Give the factor, over that required, above which a check needs only a bound."""
        return max(CLEAR_FACTOR, _ABOVE_LEAST * (1 + self.margins.get(check, math.inf)))

    def with_bay(self, life: float, margins: Iterable[Margin]) -> "Known":
        """Add what one more bay has shown."""
        least = dict(self.margins)
        for margin in margins:
            least[margin.check] = min(margin.rank, least.get(margin.check, math.inf))
        return Known(min(self.life, life), least)
