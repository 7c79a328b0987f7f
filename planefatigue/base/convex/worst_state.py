"""The worst of many load states for one check, with a proof that no other state is worse.

Each state that is solved gives two things. Its mode or mechanism gives a lower bound on the usage
of every state, which shows where to look next. Its usage gives upper bounds, which rule other
states out (see `cover.py`). The search ends when every state is solved or ruled out.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.convex.cover import Cover
from planefatigue.base.convex.hull import row_sums

_EXTRA_TRIES_FACTOR = 10  # on `tries`, while it is not known whether the check passes
_RENEWAL_GROWTH = 1.3  # all bounds are renewed when the count of solved states grows by this


class UsageBounds(NamedTuple):
    """The bounds on usage that follow from solving one state.

    Any loads x have a usage of at least `plane @ x`, and this state has one of at most `most`.
    `shape` is the mode or the mechanism.
    """

    plane: Array
    most: float
    shape: Any = None


class Worst(NamedTuple):
    """The worst row that was found, if any is above the floor, with its usage and its shape.

    No row has a usage above `proven`. `tried` is the number of rows that were solved.
    """

    row: int | None
    usage: float
    shape: Any
    proven: float
    tried: int


@dataclass(frozen=True, kw_only=True)
class StateSearch:
    """How one check is searched. A usage is one over a factor on the loads.

    `solve(state, worst)` must either find the state's usage, or prove that it is below `worst`.
    States with a usage below `floor` are of no interest. A state is ruled out when it is proved to
    be within `tolerance` of the worst, and to pass if the worst does. After `tries` states, the
    search goes on only to settle whether any state is above the `allowed` usage. `symmetric` says
    that reversed loads have the same usage.
    """

    stage: str
    solve: Callable[[Array, float], UsageBounds]
    floor: float
    allowed: float
    tolerance: float
    tries: int
    symmetric: bool = False

    def run(self, loads: Array, likely: Sequence[int] = ()) -> Worst:
        """Search the rows of `loads` (state, unit load). The `likely` rows are solved first."""
        worst = Worst(None, self.floor, None, 0.0, 0)
        pending = _Pending(loads)
        first = list(likely)
        while len(pending.rows):
            progress.tell(self.stage, worst.tried, worst.tried + min(len(pending.rows), self.tries))
            enough = self._enough(worst)
            if first:
                row = first.pop(0)
                if row not in pending:
                    continue
            else:
                if pending.wants_cover:
                    self._cover(pending)
                candidate = pending.next_row(enough, worst.tried)
                if candidate is None or self._exhausted(worst):
                    break
                row = candidate
            trial = self.solve(loads[row], worst.usage)
            worst = self._with_trial(worst, row, loads[row], trial)
            for way in self._ways:
                pending.learn(way * loads[row], trial._replace(plane=way * trial.plane))
        proven = max(worst.proven, pending.ruled_out, pending.upper.max(initial=0))
        return worst._replace(proven=float(proven))

    def above_floor(self, loads: Array) -> Array:
        """List the rows that are not proved to be below the floor. Of equal rows, one is listed."""
        pending = _Pending(loads)
        above: list[int] = []
        for tried in range(self.tries):
            if pending.wants_cover:
                self._cover(pending)
            above += pending.taken_above(self.floor)
            if not len(pending.rows) or (row := pending.next_row(self.floor, tried)) is None:
                break
            trial = self.solve(loads[row], self.floor)
            above += [row] if trial.most > self.floor else []
            pending.learn(loads[row], trial)
        return np.append(pending.rows, above).astype(int)

    @property
    def _ways(self) -> tuple[int, ...]:
        return (1, -1) if self.symmetric else (1,)

    def _enough(self, worst: Worst) -> float:
        """Give the usage below which a state is ruled out, and so need not be solved."""
        close = worst.usage * (1 + self.tolerance) if worst.row is not None else self.floor
        if worst.usage > self.allowed:
            return close
        return min(close, self.allowed) if worst.tried < self.tries else self.allowed

    def _exhausted(self, worst: Worst) -> bool:
        limit = self.tries if worst.usage > self.allowed else _EXTRA_TRIES_FACTOR * self.tries
        return worst.tried >= limit

    def _with_trial(self, worst: Worst, row: int, state: Array, trial: UsageBounds) -> Worst:
        worst = worst._replace(tried=worst.tried + 1, proven=max(worst.proven, trial.most))
        usage = float(trial.plane @ state)
        if usage <= worst.usage:
            return worst
        return worst._replace(row=row, usage=usage, shape=trial.shape)

    def _cover(self, pending: "_Pending") -> None:
        """Bound each unit load alone, in each direction that some state has."""
        usage = np.full(pending.directions.shape, np.inf)
        for side, k in np.argwhere(pending.directions):
            if self.symmetric and usage[side, k] < np.inf:
                continue
            trial = self.solve(pending.unit_state(k) * (1, -1)[side], np.inf)
            usage[slice(None) if self.symmetric else side, k] = trial.most
            for way in self._ways:
                pending.raise_lower(way * trial.plane)
        pending.start_cover(Cover(*usage))


class _Pending:
    """The distinct rows that are neither solved nor ruled out, with bounds on their usage."""

    def __init__(self, loads: Array) -> None:
        self._loads = loads
        low = loads.min(axis=0)
        high = loads.max(axis=0)
        size = np.maximum(high, -low)
        self._used = np.flatnonzero(size)
        self._size = size[self._used]
        self.directions = np.array([high > 0, low < 0])[:, self._used]
        self._sum = partial(row_sums, sizes=size)
        self._sums, self.rows = np.unique(self._sum(loads), return_index=True)
        self._lower = np.zeros(len(self.rows))
        self.upper = np.full(len(self.rows), np.inf)
        self._states = loads[self.rows]
        self._keep(np.count_nonzero(self._states, axis=1) > 0)
        self.ruled_out = 0.0  # the largest bound of any row that was ruled out
        self._cover: Cover | None = None
        self._solved: list[tuple[Array, float]] = []
        self._renewed = -1.0

    def _keep(self, kept: Array) -> None:
        self.rows = self.rows[kept]
        self._sums = self._sums[kept]
        self._states = self._states[kept]
        self._lower = self._lower[kept]
        self.upper = self.upper[kept]

    def _scaled(self, states: Array) -> Array:
        return states[..., self._used] / self._size

    def __contains__(self, row: int) -> bool:
        return bool(np.any(self._sums == self._sum(self._loads[[row]])))

    @property
    def wants_cover(self) -> bool:
        """Whether solving each unit load alone is less work than solving every row."""
        return self._cover is None and len(self.rows) > self.directions.sum()

    def unit_state(self, k: int) -> Array:
        """Give the state in which one of the loads in use acts alone, at its largest size."""
        state = np.zeros(self._loads.shape[1])
        state[self._used[k]] = self._size[k]
        return state

    def start_cover(self, cover: Cover) -> None:
        """Bound the rows by this cover from now on."""
        self._cover = cover
        for state, usage in self._solved:
            cover.add(state, usage)

    def raise_lower(self, plane: Array) -> None:
        """Use a mode or a mechanism as a lower bound."""
        np.maximum(self._lower, self._states @ plane, out=self._lower)

    def learn(self, state: Array, trial: UsageBounds) -> None:
        """Take a solved state off the list, and use it to bound the others."""
        self._keep(self._sums != self._sum(state[None]))
        self.raise_lower(trial.plane)
        self._solved.append((self._scaled(state), trial.most))
        if self._cover:
            self._cover.add(*self._solved[-1])

    def taken_above(self, usage: float) -> list[int]:
        """Take the rows that are known to be above a usage off the list."""
        above = self._lower > usage
        rows = self.rows[above].tolist()
        self._keep(~above)
        return list(rows)

    def _renew(self, some: slice | Array, enough: float) -> None:
        if self._cover:
            bounds = self._cover.bounds(self._scaled(self._states[some]), enough)
            self.upper[some] = np.minimum(self.upper[some], bounds)
        safe = self.upper <= enough
        self.ruled_out = max(self.ruled_out, self.upper[safe].max(initial=0))
        self._keep(~safe)

    def next_row(self, enough: float, tried: int) -> int | None:
        """Choose a row that may be above `enough`, or None if every row is proved to be below."""
        if self._lower.max() > enough:
            return int(self.rows[self._lower.argmax()])
        if tried > _RENEWAL_GROWTH * self._renewed:
            self._renewed = tried
            self._renew(slice(None), enough)
        batch = 8
        while len(self.rows):
            # The largest bounds may be out of date, so they are renewed before one is chosen.
            largest = np.lexsort([-self._lower, -self.upper])[:batch]
            rows = self.rows[largest]
            self._renew(largest, enough)
            left = np.flatnonzero(np.isin(self.rows, rows))
            if len(left):
                return int(self.rows[left[self._lower[left].argmax()]])
            batch *= 4
        return None
