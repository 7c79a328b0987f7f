"""The pairs of states that do a hot spot's damage, under the numbers that the user gave them."""

from typing import NamedTuple

import numpy as np

from planefatigue.analysis.point.explain import Explanation
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.load_path import LoadPath

_INTEGRATING = "endurance"  # the method that adds up damage along each step between two states


class StatePair(NamedTuple):
    """Equal cycles, or equal steps, between two rows of a history. The rows are of the first one.

    `stresses` are those of the two rows in MPa. `damage` is that of all `repeats` in one pass.
    """

    rows: tuple[int, int]
    stresses: tuple[float, float]
    repeats: int
    damage: float


def state_positions(path: LoadPath) -> Array:
    """Give each row of a path the number of its state, counted from 1.

    A row that was inserted between two states gets a number between theirs, such as 12.5.
    """
    if path.state is None:
        return np.arange(1.0, len(path.loads) + 1)
    starts = np.flatnonzero(np.diff(path.state, prepend=-1))
    lengths = np.diff(starts, append=len(path.state))
    step = np.arange(len(path.state)) - np.repeat(starts, lengths) + 1
    positions = path.state + step / np.repeat(lengths, lengths)
    if starts[-1] and path.state[-1] == 0:  # these rows lead from the last state back to the first
        closing = slice(starts[-1], None)
        positions[closing] = path.state.max() + 1 + step[closing] / (lengths[-1] + 1)
    return positions


def damaging_pairs(explanation: Explanation, most: int) -> list[StatePair]:
    """List the cycles of a counted method, or the steps of `endurance`, that do the most damage.

    A cycle runs from its valley to its peak. Any other method has no pairs.
    """
    if not explanation.by_state.any():
        return []
    if explanation.cycles and explanation.cycle_rows is not None:
        cycles = explanation.cycles
        valleys = explanation.cycle_rows.sum(axis=1).astype(int) - cycles.state
        rows = np.column_stack([valleys, cycles.state])
        survival_factor = explanation.by_state.sum() / cycles.damage.sum()
        return _merged(rows, cycles.low, cycles.high, cycles.damage * survival_factor, most)
    if explanation.method != _INTEGRATING:
        return []
    path = explanation.point.path
    stress = explanation.normal.histories()[0]
    ends = np.flatnonzero(state_positions(path) % 1 == 0)
    damage = path.by_user_state(explanation.by_state)
    rows = np.column_stack([np.roll(ends, 1), ends])[damage > 0]
    return _merged(rows, stress[rows[:, 0]], stress[rows[:, 1]], damage[damage > 0], most)


def _merged(rows: Array, start: Array, end: Array, damage: Array, most: int) -> list[StatePair]:
    """Join the pairs that have the same two stresses, and keep those with the most damage."""
    kinds, kind, repeats = np.unique(start + 1j * end, return_inverse=True, return_counts=True)
    totals = np.bincount(kind, damage)
    pairs = []
    for k in np.argsort(-totals, kind="stable")[:most]:
        if totals[k]:
            alike = rows[kind == k]
            first, second = alike[alike[:, 1].argmin()].tolist()
            stresses = (float(kinds[k].real), float(kinds[k].imag))
            pairs.append(StatePair((first, second), stresses, int(repeats[k]), float(totals[k])))
    return pairs
