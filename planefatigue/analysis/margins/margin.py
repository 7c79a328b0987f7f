"""A margin of safety."""

import math
from typing import NamedTuple

from planefatigue.base.summary import factor_text, rounded_down
from planefatigue.model.loads.sequence import Loads

MARGIN_HEADS = ("Check", "Where", "Load factor", "Required", "Margin")


class Margin(NamedTuple):
    """The loads times `factor` just meet one check, in its worst `case` and `state` (from 1).

    `check` is "fatigue", "buckling", "collapse", "bearing", "stiffener", "crippling" or "column".
    `margin` is factor / required - 1. Both are None where the factor is too large to matter.
    `place` names a hole or another part, and `method` the damage method. With `bound`, the factor
    is only proved to be at least that. In a frame, `bay` names the bay, and `subcase` loads it most
    in that state.
    """

    check: str
    case: str | None
    state: int | None
    factor: float | None
    required: float
    margin: float | None
    place: str | None = None
    method: str | None = None
    bound: bool = False
    bay: str | None = None
    subcase: int | None = None

    @classmethod
    def of(
        cls,
        check: str,
        required: float,
        factor: float | None = None,
        case: str | None = None,
        state: int | None = None,
        place: str | None = None,
        *,
        method: str | None = None,
        bound: bool = False,
    ) -> "Margin":
        """Work out the margin of a factor."""
        margin = None if factor is None else factor / required - 1
        return cls(check, case, state, factor, required, margin, place, method, bound)

    @property
    def fails(self) -> bool:
        """Whether the margin is negative."""
        return self.margin is not None and self.margin < 0

    @property
    def rank(self) -> float:
        """The margin, which is infinite where the factor is too large to matter."""
        return math.inf if self.margin is None else self.margin

    def proven_to(self, least: float) -> "Margin":
        """Withdraw a pass if the other states are only proved to reach the factor `least`."""
        if self.fails or least >= self.required:
            return self
        return Margin.of(self.check, self.required, least, bound=True)

    def cells(self, loads: Loads | None = None) -> tuple[str, str, str, str, str]:
        """Write a row under `MARGIN_HEADS`. It is rounded down, so that a fail never reads 0.

        With `loads`, the state also has its name and its flight.
        """
        case = self.case and f"case '{self.case}'"
        state = None
        if self.state:
            label = loads.state_label(self.state, self.case) if loads else f"{self.state:,}"
            state = f"state {label}"
        where = ", ".join(filter(None, (self.place, case, state, self.method))) or "every state"
        if self.bay and self.factor is not None:
            where = f"bay {self.bay}, {where}"
        at_least = "at least " if self.bound else ""
        factor = "large" if self.factor is None else at_least + factor_text(self.factor)
        margin = "large" if self.margin is None else f"{at_least}{rounded_down(self.margin):+,.2f}"
        required = f"{self.required:.3f}".removesuffix("0")
        return self.check.capitalize(), where, factor, required, margin
