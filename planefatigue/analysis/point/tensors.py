"""Damage of any stress history at one point, with no panel."""

from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, announce
from planefatigue.fatigue.counting.rainflow import count_repeating
from planefatigue.fatigue.endurance.surface import EnduranceMethod
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.multiaxial.criteria import MANY_CYCLES, Criterion, one_cycle
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import collinear


class TensorDamage(NamedTuple):
    """The settled damage of one pass and, for the endurance model, that of the first."""

    damage: float
    damage_first_pass: float | None


def rate_tensors(history: Array, method: str, ready: Method, gradient: float) -> TensorDamage:
    """The damage of a history (state, component) by the method of that name."""
    if history.ndim > 2 or history.size // len(history) not in (1, 3, 6):
        raise InputError("give one column of stress, or xx, yy, xy, or xx, yy, zz, xy, yz, zx.")
    if not 0 <= gradient < np.inf:
        raise InputError(f"the gradient is {gradient}. Give zero or more, in 1/mm.")
    history = history.reshape(len(history), -1)
    if isinstance(ready, EnduranceMethod):
        point = Stresses(np.eye(history.shape[1])[None], np.ascontiguousarray(history))
        first, settled = ready.tensor(point, np.array([gradient]))[0]
        return TensorDamage(float(settled), float(first))
    if not isinstance(ready, Criterion):
        raise InputError(f"the method '{method}' is for uniaxial stress. Use analyze_point.")
    cycles = _cycles(history)
    if cycles.shape[1] > 2 and not one_cycle(history):
        announce([f"The history is taken as one cycle, but seems to have more: {MANY_CYCLES}"])
    return TensorDamage(float(ready.of_cycles(cycles).sum()), None)


def _cycles(history: Array) -> Array:
    line = collinear(history, 1e-6)
    if line is None:
        return history[None]
    found = count_repeating(line.signal[None])
    return history[found.cycle_states()]
