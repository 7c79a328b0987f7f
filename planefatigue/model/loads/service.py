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
        """The life in passes. A first pass that uses up the allowed damage by itself decides it."""
        if first_pass is not None and first_pass >= self.allowed_damage:
            damage = max(damage, first_pass)
        return self.allowed_damage / damage / self.scatter_factor if damage > 0 else math.inf

    def in_hours(self, passes: float) -> float | None:
        """Passes as flight hours, if the hours of a pass are known."""
        return None if self.hours is None else passes * self.hours


class Requirements(Service):
    """What a panel must reach: a life, if one is given, and `ultimate_factor` times the loads."""

    required_hours: Positive | None = None
    required_passes: Positive | None = None
    ultimate_factor: Annotated[Number, Field(ge=1)] = 1.5

    @model_validator(mode="after")
    def _one_life(self) -> Self:
        if self.required_hours and self.required_passes:
            raise InputError("both required_hours and required_passes are given. Keep one.")
        return self

    @property
    def required(self) -> float | None:
        """The required life in passes."""
        if self.required_hours is None:
            return self.required_passes
        if self.hours is None:
            raise InputError(
                "required_hours needs the flight hours of one pass. Give hours in the load file "
                "or --hours, or give the required life in passes."
            )
        return self.required_hours / self.hours

    def overridden(self, **changes: float | None) -> Self:
        """`replace`, in which a required life takes the place of one in the other unit."""
        lives = dict.fromkeys(("required_hours", "required_passes"))
        if not changes:
            return self
        return self.replace(**(lives if lives.keys() & changes.keys() else {}) | changes)
