"""One fatigue test, as `fit` takes it."""

from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import InstanceOf, field_validator, model_validator

from planefatigue.base import limits
from planefatigue.base.arrays import Array, signal
from planefatigue.base.errors import InputError
from planefatigue.model.checked import Checked, Name, NotNegative, Number, Positive
from planefatigue.model.loads.histories import Blocks


class StressUnit(NamedTuple):
    """The unit that a table of tests was written in, and its size in MPa."""

    name: str = "MPa"
    size: float = 1.0


class FatigueTest(Checked):
    """The result of one fatigue test.

    Args:
        history: One pass of nominal stress, in MPa once it is scaled: an array or `Blocks`. At
            constant amplitude it is [max, min], and a pass is one cycle.
        life: The number of passes that the specimen lasted.
        scale: The factor on the history.
        kt: The specimen's stress concentration factor.
        gradient: The relative stress gradient at the notch, in 1/mm.
        runout: Whether the test was stopped before the specimen failed.
        specimen: The specimen's name in the report.

    Raises:
        InputError: A key or a value is wrong, the stress does not vary, or a block has a part of a
            cycle.
    """

    history: InstanceOf[np.ndarray]
    life: Positive
    scale: Number = 1.0
    kt: Positive = 1.0
    gradient: NotNegative | None = None
    runout: bool = False
    specimen: Name | None = None

    @field_validator("history", mode="before")
    @classmethod
    def _written_out(cls, value: Any) -> Array:
        if not isinstance(value, Blocks):
            return signal(value, "it", copy=False)
        limits.check(2 * value.cycles.sum(), limits.STATES, "states", "Shorten the block.")
        if np.any(value.cycles % 1):
            raise InputError("a level has a part of a cycle. Lengthen the block.")
        levels = np.column_stack([value.min, value.max])
        return np.repeat(levels, value.cycles.astype(int), axis=0).ravel()

    @model_validator(mode="after")
    def _cycles(self) -> Self:
        if not np.ptp(self.history) * self.scale:
            raise InputError("its stress does not vary. Check max, min and scale.")
        return self
