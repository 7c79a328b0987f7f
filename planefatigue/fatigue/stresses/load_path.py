"""The path that the loads follow in one pass. All points of a panel share it."""

from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.convex.hull import centred_blocks, corner_rows, distinct_rows
from planefatigue.base.cores import cached_property

_FEW_STATES = 1000  # up to this many, using every state is quicker than finding the corners
_MIN_THINNED_ROWS = 20_000  # a history with fewer rows is not thinned
_RUN_COUNT = 60  # evenly spaced runs of rows that a thinned history keeps
_RUN_ROWS = 40  # rows in each run
_OUTERMOST_ROWS = 30  # the most extreme rows, which a thinned history also keeps


class Line(NamedTuple):
    """Loads on one straight line: in state t they are `origin + signal[t] * direction`."""

    signal: Array
    direction: Array
    origin: Array


class Order:
    """The `index` of each state of a pass among its distinct states, which are numbered as met."""

    def __init__(self, index: Array) -> None:
        self.index = index

    @cached_property
    def first(self) -> Array:
        """The first state of the pass that is each distinct state."""
        return np.asarray(np.unique(self.index, return_index=True)[1])

    @cached_property
    def visits(self) -> Array:
        """How often each distinct state occurs."""
        return np.bincount(self.index)

    @cached_property
    def steps(self) -> tuple[Array, Array, Array]:
        """The two ends of each distinct step of the closed pass, and how often it is taken."""
        ends = np.sort([self.index, np.roll(self.index, -1)], axis=0)
        count = len(self.visits)
        keys, times = np.unique(ends[0] * count + ends[1], return_counts=True)
        first, second = np.divmod(keys, count)
        moves = first != second
        return first[moves].astype(np.uint32), second[moves].astype(np.uint32), times[moves]


def collinear(loads: Array, tolerance: float = 1e-13) -> Line | None:
    """Give the loads as one signal, if they leave a line by less than this share of their range."""
    start = loads[:64]  # most histories leave the line within their first states
    if len(loads) > 64 and tolerance < 1e-9 and collinear(start, 1e-6) is None:
        return None
    ranges = [np.ptp(column) for column in loads.T]
    lead = int(np.argmax(ranges))
    signal = np.ascontiguousarray(loads[:, lead])
    low = loads[signal.argmin()]
    high = loads[signal.argmax()]
    direction = (high - low) / (ranges[lead] or 1.0)
    origin = low - low[lead] * direction
    for column, share, offset in zip(loads.T, direction, origin, strict=True):
        if np.abs(column - offset - share * signal).max() > tolerance * ranges[lead]:
            return None
    return Line(signal, direction, origin)


def widened(values: Array, count: int) -> Array:
    """Add loads that are zero to the last axis, until it has `count` of them."""
    missing = count - values.shape[-1]
    if missing <= 0:
        return values
    return np.concatenate([values, np.zeros((*values.shape[:-1], missing))], axis=-1)


class LoadPath:
    """The `loads` (row, load) of one pass, and what is worked out from them once.

    Where rows were inserted between the user's states, `state` gives the state that each row leads
    to. The kernels take three loads at least, so loads that are zero are added to fewer.
    """

    def __init__(self, loads: Array, state: Array | None = None) -> None:
        self.loads = widened(loads, 3)
        self.state = state

    def state_number(self, row: int) -> int:
        """Give the user's state, counted from 1, that a row is or leads to."""
        return 1 + (row if self.state is None else int(self.state[row]))

    def by_user_state(self, values: Array) -> Array:
        """Sum values given per row over the rows that lead to each of the user's states."""
        return values if self.state is None else np.bincount(self.state, values)

    @property
    def table(self) -> tuple[Array, Order | None]:
        """The distinct rows of loads, and their order. None means that they are the pass itself."""
        return self.loads, None

    def __len__(self) -> int:
        rows, order = self.table
        return len(order.index if order else rows)

    def row_of(self, distinct: int) -> int:
        """Give the first row of the pass that has a row of the `table`."""
        order = self.table[1]
        return int(order.first[distinct]) if order else distinct

    @cached_property
    def sizes(self) -> Array:
        """The largest magnitude of each load."""
        return np.array([max(column.max(), -column.min()) for column in self.table[0].T])

    @cached_property
    def scatter(self) -> Array:
        """The sums (load, load) of the products of the loads about their means."""
        rows, order = self.table
        if order is None:
            return np.sum([block.T @ block for block in centred_blocks(rows)], axis=0)
        centred = rows - order.visits @ rows / len(order.index)
        return np.asarray(centred.T * order.visits @ centred)

    @cached_property
    def runs(self) -> Array:
        """The indices of short, evenly spaced runs of rows, which are typical of a long history."""
        count = len(self)
        return np.flatnonzero(np.arange(count) % (count // _RUN_COUNT) < _RUN_ROWS)

    @cached_property
    def thinned(self) -> Array | None:
        """The `runs` of a long history, and its outermost rows; or None if it is not long."""
        if self.work < _MIN_THINNED_ROWS:
            return None
        sizes = np.where(self.sizes > 0, self.sizes, 1)
        metric = np.linalg.pinv(self.scatter / np.outer(sizes, sizes), hermitian=True)
        distances = []
        for block in centred_blocks(self.loads):
            offsets = block / sizes
            distances.append(np.einsum("tk,tk->t", offsets @ metric, offsets))
        outermost = np.argpartition(-np.concatenate(distances), _OUTERMOST_ROWS)[:_OUTERMOST_ROWS]
        return self.loads[np.union1d(self.runs, outermost)]

    @cached_property
    def line(self) -> Line | None:
        """The loads as one signal, if they are on one line to within rounding."""
        rows, order = self.table
        line = collinear(rows)
        return line._replace(signal=line.signal[order.index]) if line and order else line

    @property
    def envelope(self) -> "LoadPath":
        """A path with the same stress extremes and gradient: for proportional loads, its ends."""
        line = self.line
        if line is None or np.abs(line.origin).max() > 1e-13 * np.abs(line.signal).max():
            return self
        return LoadPath(self.loads[[line.signal.argmin(), line.signal.argmax()]])

    @property
    def work(self) -> int:
        """The number of states that it takes to rate a point."""
        return len(self.envelope)

    @cached_property
    def corners(self) -> Array:
        """The corners of the loads' convex hull, where any convex measure of stress peaks."""
        loads = self.table[0]
        if len(loads) <= _FEW_STATES:
            return loads
        rows = corner_rows(loads)
        rows = distinct_rows(loads)[0] if rows is None else rows
        return loads if len(rows) == len(loads) else loads[rows]
