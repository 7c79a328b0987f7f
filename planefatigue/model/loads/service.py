"""How the damage of a pass becomes a life, and what a panel is required to reach."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from planefatigue.base.errors import InputError
from planefatigue.model.checked import Checked, Number, Positive


class Service(Checked):
    """How the damage of one pass becomes a life."""

    hours: Positive | None = None
    allowed_damage: Positive = 1.0
    scatter_factor: Positive = 1.0

    def life(self, damage: float, first_pass: float | None = None) -> float:
        """Convert the Miner sum of one repeated pass to a life in passes, over the scatter factor.

        If the sum of the first pass reaches `allowed_damage`, the larger of the two sums decides.
        """
        if first_pass is not None and first_pass >= self.allowed_damage:
            damage = max(damage, first_pass)
        return self.allowed_damage / damage / self.scatter_factor if damage > 0 else math.inf

    def in_hours(self, passes: float) -> float | None:
        """Convert passes to flight hours. Return None if the hours of a pass are not known."""
        return None if self.hours is None else passes * self.hours


class Requirements(Service):
    """What a panel must reach: a life, if one is given, and `ultimate_factor` times the loads."""

    required_hours: Positive | None = None
    required_passes: Positive | None = None
    ultimate_factor: Annotated[Number, Field(ge=1)] = 1.5
    min_buckling: Annotated[Positive, Field(le=1000)] | None = None
    fitting_factor: Annotated[Number, Field(ge=1)] = 1.15  # 14 CFR 25.625
    limit_factor: Annotated[Number, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _one_life(self) -> Self:
        if self.required_hours and self.required_passes:
            raise InputError("both required_hours and required_passes are given. Keep one.")
        return self

    @property
    def required(self) -> float | None:
        """The required life in passes, or None if no life is required."""
        if self.required_hours is None:
            return self.required_passes
        if self.hours is None:
            raise InputError(
                "required_hours needs the flight hours of one pass. Give hours in the load file "
                "or --hours, or give the required life in passes."
            )
        return self.required_hours / self.hours

    def overridden(self, **changes: float | None) -> Self:
        """Change some fields. A new required life replaces the old one, in either unit."""
        if not changes:
            return self
        no_lives = dict.fromkeys(("required_hours", "required_passes"))
        if no_lives.keys() & changes.keys():
            changes = no_lives | changes
        return self.replace(**changes)
