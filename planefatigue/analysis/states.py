"""The states of one bay, as weights of the unit loads that the bay is solved for."""

from collections.abc import Sequence

import numpy as np

from planefatigue.analysis.life.results import HotSpot, Life
from planefatigue.analysis.margins.margin import Margin
from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.cores import cached_property
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.fem.membrane.unit_loads import UnitLoad
from planefatigue.model.loads.sequence import Loads


def weights(unit_loads: Sequence[UnitLoad], names: Sequence[str], states: Array) -> Array:
    """Turn states, with a column for each of `names`, into weights (state, unit load)."""
    table = np.zeros((len(states), len(unit_loads)))
    for k, load in enumerate(unit_loads):
        if load.column in names:
            table[:, k] = load.weights(states[:, names.index(load.column)])
    return table


def load_path(unit_loads: Sequence[UnitLoad], names: Sequence[str], states: Array) -> LoadPath:
    """Give the weights of a pass. A row is inserted wherever a one-sided load passes zero.

    The stresses are then linear from each row to the next.
    """
    kinked = np.unique([names.index(load.column) for load in unit_loads if load.one_sided])
    before = states[:, kinked.astype(int)]
    after = np.roll(before, -1, axis=0)
    row, column = np.nonzero(np.sign(before) * np.sign(after) < 0)
    mend = "Shorten the pass, or give fasteners that are loaded together one name."
    size = (len(states) + len(row)) * len(unit_loads)
    limits.check(size, limits.STATE_LOADS, "states times unit loads", mend)
    if not len(row):
        return LoadPath(weights(unit_loads, names, states))
    share = before[row, column] / (before[row, column] - after[row, column])
    order = np.lexsort([share, row])
    row = row[order]
    following = (row + 1) % len(states)
    between = states[row] + share[order, None] * (states[following] - states[row])
    between[np.arange(len(row)), kinked[column[order]]] = 0.0
    rows = np.insert(states, row + 1, between, axis=0)
    state = np.insert(np.arange(len(states)), row + 1, following)
    return LoadPath(weights(unit_loads, names, rows), state)


class States:
    """The `loads` on one bay as weights of its `unit_loads`.

    `paths` has the history of each case, and `limit_states` the rows of each case of limit loads.
    """

    def __init__(
        self,
        loads: Loads,
        unit_loads: tuple[UnitLoad, ...],
        paths: dict[str, LoadPath],
        limit_states: dict[str, Array],
    ) -> None:
        self.loads = loads
        self.unit_loads = unit_loads
        self.paths = paths
        self.limit_states = limit_states

    @cached_property
    def static_path(self) -> LoadPath:
        """The rows of `static`, with their hull."""
        paths = list(self.paths.values())
        factor = self.loads.limit_factor
        if len(paths) == 1 and not (factor or self.limit_states or paths[0].table[1]):
            return paths[0]
        history = [(factor or 1) * path.table[0] for path in paths]
        return LoadPath(np.concatenate([*history, *self.limit_states.values()]))

    @property
    def static(self) -> Array:
        """The weights (row, unit load) of every state that the bay must bear once.

        They are the history's `table` times any limit factor, and then any limit states.
        """
        return self.static_path.loads

    @property
    def ultimate_factors(self) -> Array:
        """The ultimate factor of each row of `static`."""
        factors = np.full(len(self.static), self.loads.ultimate_factor)
        if own := self.loads.limit and self.loads.limit.ultimate_factors:
            of_limit = np.tile(own, len(self.limit_states))
            factors[-len(of_limit) :] = np.nan_to_num(of_limit, nan=self.loads.ultimate_factor)
        return factors

    @cached_property
    def levelled_path(self) -> LoadPath:
        """The rows of `static`, scaled so that the usual ultimate factor gives each its own."""
        if not (self.loads.limit and self.loads.limit.ultimate_factors):
            return self.static_path
        return LoadPath(self.static * (self.ultimate_factors / self.loads.ultimate_factor)[:, None])

    def place(self, row: int) -> tuple[str, int]:
        """Give the case of a row of `static`, and its state counted from 1."""
        limit_paths = {name: LoadPath(rows) for name, rows in self.limit_states.items()}
        for case, path in (self.paths | limit_paths).items():
            count = len(path.table[0])
            if row < count:
                return case, path.state_number(path.row_of(row))
            row -= count
        raise IndexError(row)

    def weights_of(self, other: "States") -> Array:
        """Give the weights (other's load, own load) of the unit loads of the whole structure."""
        return np.eye(len(self.unit_loads))

    def traced_life(self, life: Life) -> Life:
        """Name the subcase behind each hot spot of a life. Running loads have no subcases."""
        return life

    def traced_margin(self, margin: Margin, hot_spot: HotSpot) -> Margin:
        """Name the subcase that loads the bay most in a margin's state, or at its hot spot."""
        return margin

    def forget(self) -> None:
        """Free the long arrays that only this bay needs. They are made again if asked for."""
