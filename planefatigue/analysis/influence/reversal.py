"""From the user's loads to the weights of the unit cases.

A fastener force that reverses bears on the other half of its hole. So max(P, 0) and max(-P, 0) are
two loads, and a state is inserted wherever P passes zero: the stresses are linear between states.
"""

import weakref
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import COMPONENTS


class Weights(NamedTuple):
    """The fields `loads`, `mix` and `state` of `Stresses`."""

    loads: Array
    mix: Array | None
    state: Array | None


# Kept while the states live, so that the mesh check of a long history needs no second copy.
_known: dict[int, tuple[Panel, Weights]] = {}


def _with_zero_crossings(states: Array, first_force: int) -> tuple[Array, Array | None]:
    forces = states[:, first_force:]
    following = np.roll(forces, -1, axis=0)
    row, column = np.nonzero(np.sign(forces) * np.sign(following) < 0)
    if not len(row):
        return states, None
    share = forces[row, column] / (forces[row, column] - following[row, column])
    order = np.lexsort([share, row])
    row, column, share = row[order], column[order], share[order]
    after = (row + 1) % len(states)
    between = states[row] + share[:, None] * (states[after] - states[row])
    between[np.arange(len(row)), first_force + column] = 0.0
    state = np.insert(np.arange(len(states)), row + 1, after)
    return np.insert(states, row + 1, between, axis=0), state


def split(panel: Panel, states: Array) -> Array:
    """States with each force as its two unit cases, and nothing inserted."""
    first = states.shape[1] - len(panel.force_names)
    loads = np.repeat(states, [1] * first + [2] * len(panel.force_names), axis=1)
    loads[:, first + 1 :: 2] *= -1
    np.maximum(loads[:, first:], 0, out=loads[:, first:])
    return loads


def _mix(panel: Panel, count: int) -> Array:
    """From the unit cases to the loads, each in about the N/mm that would stress as much."""
    first = count - len(panel.force_names)
    width = 2 * panel.contour.polygon.area / panel.contour.perimeter
    bores = {f.name: panel.holes[panel.hole_names.index(f.hole)].contour for f in panel.forces}
    per_newton = [1 / bores[name].perimeter for name in panel.force_names]
    scale = [1.0] * len(COMPONENTS) + [width] * (first - len(COMPONENTS)) + per_newton
    mix = np.repeat(np.diag(scale), [1] * first + [2] * len(per_newton), axis=0)
    mix[first + 1 :: 2] *= -1
    return mix


def weights(panel: Panel, states: Array) -> Weights:
    """`states` has the running loads, and then the panel's forces."""
    if states.shape[1] == len(COMPONENTS):
        return Weights(states, None, None)
    kept = _known.get(id(states))
    if kept is None or kept[0] is not panel:
        rows, state = _with_zero_crossings(states, states.shape[1] - len(panel.force_names))
        if kept is None:
            weakref.finalize(states, _known.pop, id(states), None)
        mix = _mix(panel, states.shape[1])
        _known[id(states)] = kept = panel, Weights(split(panel, rows), mix, state)
    return kept[1]
