"""How near every state of the critical case is to buckling, from the modes already found."""

from functools import partial
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.margins.buckling import Buckling
from planefatigue.analysis.states import weights as weights_of
from planefatigue.base.arrays import Array
from planefatigue.fem.membrane.unit_loads import unit_loads_of
from planefatigue.model.loads.sequence import Loads

_MODES = 30
_DIRECTIONS = 48


class Envelope(NamedTuple):
    """The two loads that matter most, in each state and at their `limit` with no other load."""

    states: Array
    usage: Array  # of each state with all its loads: one over its factor
    names: tuple[str, str]
    limit: Array


def envelope(buckling: Buckling, loads: Loads) -> Envelope:
    """Estimate the usage of each state of the critical case, and the limit of two loads."""
    states = loads.static_states(buckling.case)
    reduced = buckling.reduced
    split = partial(
        weights_of, unit_loads_of(buckling.mesh.panel, loads.all_names), loads.all_names
    )
    weights = split(states)
    sizes = np.abs(weights).max(axis=0)
    scaled = reduced * sizes[:, None, None]
    critical = np.linalg.eigh(np.tensordot(buckling.loads, reduced, 1))[1][:, -1:]
    leading = np.linalg.eigh(np.sum(scaled @ scaled, axis=0))[1][:, -_MODES:]
    basis = np.linalg.qr(np.hstack([critical, leading]))[0]
    reduced = basis.T @ reduced @ basis

    def planes(directions: Array) -> Array:
        shapes = np.linalg.eigh(np.tensordot(directions, reduced, 1))[1][:, :, -1]
        return np.einsum("ksi,si->sk", shapes @ reduced, shapes)

    peaks = np.diag(np.abs(states).max(axis=0))
    share = np.abs(np.einsum("i,kij,j->k", critical[:, 0], buckling.reduced, critical[:, 0]))
    # Choose the two loads that act most on the mode in the critical state. Other states break ties.
    acting = split(np.diag(states[buckling.state - 1])) + 1e-6 * split(peaks)
    pair = np.sort(np.argsort(-np.abs(acting) @ share, kind="stable")[:2])
    turn = np.linspace(0, 2 * np.pi, 4 * _DIRECTIONS + 1)
    rays = np.zeros((len(turn), states.shape[1]))
    extent = np.diag(peaks)[pair]
    rays[:, pair] = np.c_[np.cos(turn), np.sin(turn)] * np.where(extent > 0, extent, extent.max())
    outer = np.argsort(-np.sum((weights / (sizes + 1e-100)) ** 2, axis=1))[:_DIRECTIONS]
    known = planes(np.vstack([buckling.loads, weights[outer], split(rays[::4])]))

    def usage(rows: Array) -> Array:
        blocks = np.array_split(rows, len(rows) // 20_000 + 1)
        return np.concatenate([np.maximum((block @ known.T).max(axis=1), 0) for block in blocks])

    along = usage(split(rays))
    limit = rays[:, pair] / np.where(along > 1e-3 * along.max(), along, np.nan)[:, None]
    first, second = (loads.all_names[k] for k in pair)
    return Envelope(states[:, pair], usage(weights), (first, second), limit)
