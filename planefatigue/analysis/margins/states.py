"""The load states of all cases, and the few of them that can be critical.

The states that a panel can bear form a convex set, so only the corners of a history's convex hull
can be the worst.
"""

import numpy as np

from planefatigue.analysis.influence.reversal import weights
from planefatigue.base.arrays import Array
from planefatigue.base.hull import corner_rows, outer_rows, whitened
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads


class States:
    """`loads` (state, unit case) of every case in turn, with the states that a force inserts."""

    def __init__(self, panel: Panel, loads: Loads) -> None:
        parts = [weights(panel, loads.states(case)) for case in loads.cases]
        self.loads = parts[0].loads if len(parts) == 1 else np.concatenate([p.loads for p in parts])
        self._cases = [
            (case.name, part.state) for case, part in zip(loads.cases, parts, strict=True)
        ]
        self._starts = np.cumsum([0] + [len(part.loads) for part in parts])

    def place(self, row: int) -> tuple[str, int]:
        """The case of a row, and its state counted from 1."""
        case = int(np.searchsorted(self._starts, row, side="right")) - 1
        (name, state), own = self._cases[case], row - int(self._starts[case])
        return name, 1 + (own if state is None else int(state[own]))

    def furthest(self, directions: Array) -> Array:
        """The row that reaches furthest in each direction (direction, unit case)."""
        return np.array([(self.loads @ direction).argmax() for direction in directions], int)

    def outermost(self) -> tuple[Array, bool]:
        """Rows that are not zero, and whether they are sure to include every corner of the hull.

        With more than three independent loads, most states are corners. Those furthest from the
        mean are then given, and a search must go on from them by `furthest`.
        """
        loads, corners = self.loads, corner_rows(self.loads)
        rows = outer_rows(whitened(loads))[0] if corners is None else corners
        rows = rows[np.unique(loads[rows], axis=0, return_index=True)[1]]
        return np.sort(rows[loads[rows].any(axis=1)]), corners is not None
