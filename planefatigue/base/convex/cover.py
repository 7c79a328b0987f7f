"""Upper bounds on the usage of many load states, from the usage of a few.

The *usage* of a state is one over its factor. For buckling and for collapse, the usage of a sum of
loads is at most the sum of their usages. So a state that is a mix of known loads, with shares that
are not negative, has at most the same mix of their usages. The simplex method finds the best mix:

    usage(x) <= min sum(share_i usage_i),  where sum(share_i load_i) = x and share_i >= 0
"""

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import kernel

_PIVOTS_PER_LOAD = 8  # the search may stop early, since every mix that it tries is a bound


class Cover:
    """The loads whose usage is known. They start with each unit load alone.

    `forwards` and `backwards` give the usage of plus and minus one of each unit load. Either may be
    infinite if no state has that load with that sign.
    """

    def __init__(self, forwards: Array, backwards: Array) -> None:
        unit = np.eye(len(forwards))
        self._loads = np.vstack([unit, -unit])
        self._usage = np.concatenate([forwards, backwards])

    def add(self, state: Array, usage: float) -> None:
        """Record that a state has at most this usage."""
        size = np.linalg.norm(state)
        self._loads = np.vstack([self._loads, state / size])
        self._usage = np.append(self._usage, usage / size)

    def bounds(self, states: Array, enough: float) -> Array:
        """Bound the usage of each state. A bound that is below `enough` is not improved."""
        return _least_mixes(self._loads, self._usage, np.ascontiguousarray(states), enough)


@kernel
def _least_mixes(known: Array, usage: Array, states: Array, enough: float) -> Array:
    """Bound the usage of each state by the simplex method, starting from the unit loads."""
    size = states.shape[1]
    bounds = np.empty(len(states))
    inverse = np.empty((size, size))  # of the matrix of the loads in the mix
    share = np.empty(size)
    cost = np.empty(size)
    price = np.empty(size)
    column = np.empty(size)
    for s in range(len(states)):
        bound = 0.0
        for i in range(size):
            backwards = states[s, i] < 0 or usage[i] == np.inf
            for j in range(size):
                inverse[i, j] = 0.0
            inverse[i, i] = -1.0 if backwards else 1.0
            share[i] = abs(states[s, i])
            cost[i] = usage[i + size] if backwards else usage[i]
            bound += share[i] * cost[i]
        for _ in range(_PIVOTS_PER_LOAD * size):
            if bound <= enough:
                break
            entering = _most_saving(known, usage, inverse, cost, price)
            if entering < 0:
                break
            leaving = _exchange(known[entering], inverse, share, column)
            if leaving < 0:
                break
            cost[leaving] = usage[entering]
            bound = 0.0
            for i in range(size):
                bound += share[i] * cost[i]
        bounds[s] = bound
    return bounds


@kernel
def _most_saving(known: Array, usage: Array, inverse: Array, cost: Array, price: Array) -> int:
    """Choose the known load that lowers the bound fastest, or -1 if none lowers it."""
    size = len(cost)
    scale = 0.0
    for j in range(size):
        price[j] = 0.0
        for i in range(size):
            price[j] += cost[i] * inverse[i, j]
        scale = max(scale, cost[j])
    best = -1
    most = 1e-9 * scale
    for k in range(len(known)):
        saving = -usage[k]
        for j in range(size):
            saving += price[j] * known[k, j]
        if saving > most:
            best = k
            most = saving
    return best


@kernel
def _exchange(load: Array, inverse: Array, share: Array, column: Array) -> int:
    """Bring `load` into the mix: one simplex pivot. Return the index that it replaces, or -1."""
    size = len(share)
    leaving = -1
    amount = np.inf
    for i in range(size):
        column[i] = 0.0
        for j in range(size):
            column[i] += inverse[i, j] * load[j]
        if column[i] > 1e-7 and share[i] < amount * column[i]:
            leaving = i
            amount = share[i] / column[i]
    if leaving < 0:
        return leaving
    for j in range(size):
        inverse[leaving, j] /= column[leaving]
    for i in range(size):
        if i != leaving:
            share[i] = max(share[i] - amount * column[i], 0.0)
            for j in range(size):
                inverse[i, j] -= column[i] * inverse[leaving, j]
    share[leaving] = amount
    return leaving
