"""What the user calls the states and the flights of a pass. No calculation depends on these."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array


class StateNames(NamedTuple):
    """The distinct names of a pass's states, and the index of each state's name.

    A state that has no name has the empty one.
    """

    names: tuple[str, ...]
    of_state: Array

    @classmethod
    def of(cls, texts: Sequence[str]) -> "StateNames":
        """Index a column that has one name for each state."""
        index: dict[str, int] = {}
        of_state = np.array([index.setdefault(text, len(index)) for text in texts])
        return cls(tuple(index), of_state)


class FlightType(NamedTuple):
    """One flight of a duty cycle: its repeats in a pass, and the states and hours of one repeat."""

    name: str
    repeat: int
    states: int
    hours: float | None
