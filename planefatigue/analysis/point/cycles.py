"""Rainflow cycles for users, and which flight types do a hot spot's damage."""

from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.model.loads.sequence import Flights


class Cycles(NamedTuple):
    """One entry per cycle, or per half cycle, which has a count of 0.5."""

    range: Array
    mean: Array
    count: Array  # type: ignore[assignment]

    def merged(self) -> "Cycles":
        """Equal cycles as one entry, the largest range first. Nothing is binned."""
        kinds, kind = np.unique(-self.range + 1j * self.mean, return_inverse=True)
        return Cycles(-kinds.real, kinds.imag, np.bincount(kind, self.count, len(kinds)))


def damage_by_flight(by_state: Array, flights: Flights) -> dict[str, float]:
    """The damage of each flight type, in the order of their names."""
    totals = np.bincount(flights.of_state, by_state, len(flights.names))
    return dict(
        sorted(
            zip(flights.names, totals.tolist(), strict=True),
            key=lambda item: (len(item[0]) if item[0].isdecimal() else 0, item[0]),
        )
    )
