"""Rainflow cycles for users, and which flight types do a hot spot's damage."""

from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.model.loads.sequence import Flights


class Cycles(NamedTuple):
    """Rainflow cycles, with one entry for each. A half cycle has a count of 0.5."""

    range: Array
    mean: Array
    count: Array  # type: ignore[assignment]

    def merged(self) -> "Cycles":
        """Join equal cycles into one entry, with the largest range first. Nothing is binned."""
        kinds, kind = np.unique(-self.range + 1j * self.mean, return_inverse=True)
        return Cycles(-kinds.real, kinds.imag, np.bincount(kind, self.count, len(kinds)))


def damage_by_flight(by_state: Array, flights: Flights) -> dict[str, float]:
    """Add up the damage of each flight type, in the order of their names."""
    totals = np.bincount(flights.of_state, by_state, len(flights.names))
    by_name = dict(zip(flights.names, totals.tolist(), strict=True))
    # Numbers sort by their length first, so that flight 10 comes after flight 9.
    names = sorted(by_name, key=lambda name: (len(name) if name.isdecimal() else 0, name))
    return {name: by_name[name] for name in names}
