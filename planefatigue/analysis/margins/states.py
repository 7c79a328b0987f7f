"""The load states of all cases, as the static checks take them."""

import numpy as np

from planefatigue.analysis.influence.reversal import weights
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
