"""The nominal stress at one notch: as a history, or as a block spectrum."""

from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import InstanceOf, field_validator, model_validator

from planefatigue.base.arrays import Array, signal
from planefatigue.base.errors import InputError
from planefatigue.model.checked import Checked
from planefatigue.model.loads.sequence import Flights
from planefatigue.model.provenance import Provenance


class History(NamedTuple):
    """One column of a table, with the flight type of each row if the table names it."""

    values: Array
    flights: Flights | None = None
    provenance: Provenance = Provenance()


class Blocks(Checked):
    """A block spectrum of nominal stress. Its levels are applied in order.

    Args:
        min: The lowest stress of each level's cycle, in MPa.
        max: The highest stress of each level's cycle, in MPa.
        cycles: The number of cycles of each level in one pass.
        provenance: The files, notes and warnings of the spectrum. A reader sets this.

    Raises:
        InputError: The three columns differ in length or are not finite, a min is above its max, a
            count is negative, or no level has any cycles.
    """

    min: InstanceOf[np.ndarray]
    max: InstanceOf[np.ndarray]
    cycles: InstanceOf[np.ndarray]
    provenance: InstanceOf[Provenance] = Provenance()

    @field_validator("min", "max", "cycles", mode="before")
    @classmethod
    def _column(cls, value: Any) -> Array:
        return signal(value, "it")

    @model_validator(mode="after")
    def _levels(self) -> Self:
        if not len(self.min) == len(self.max) == len(self.cycles):
            raise InputError("min, max and cycles differ in length. Give each once per level.")
        for wrong, fault in (
            (self.min > self.max, "its min above its max"),
            (self.cycles < 0, "negative cycles"),
        ):
            if wrong.any():
                raise InputError(f"level {wrong.argmax() + 1} has {fault}. Check its columns.")
        if not self.cycles.any():
            raise InputError("no level has any cycles. Give at least one.")
        return self
