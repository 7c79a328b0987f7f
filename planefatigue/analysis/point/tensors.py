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
from planefatigue.fatigue.stresses.load_path import LoadPath, collinear


class TensorDamage(NamedTuple):
    """The settled damage of one pass. The endurance model also gives that of the first pass."""

    damage: float
    damage_first_pass: float | None


def rate_tensors(history: Array, name: str, method: Method, gradient: float) -> TensorDamage:
    """Find the damage of a history (state, component). `name` is the name of the `method`."""
    if history.ndim > 2 or history.size // len(history) not in (1, 3, 6):
        raise InputError("give one column of stress, or xx, yy, xy, or xx, yy, zz, xy, yz, zx.")
    if not 0 <= gradient < np.inf:
        raise InputError(f"the gradient is {gradient}. Give zero or more, in 1/mm.")
    history = history.reshape(len(history), -1)
    if isinstance(method, EnduranceMethod):
        point = Stresses(np.eye(history.shape[1])[None], LoadPath(np.ascontiguousarray(history)))
        first, settled = method.tensor(point, np.array([gradient]))[0]
        return TensorDamage(float(settled), float(first))
    if not isinstance(method, Criterion):
        raise InputError(f"the method '{name}' is for uniaxial stress. Use analyze_point.")
    line = collinear(history, 1e-6)
    if line is None:
        cycles = history[None]
    else:
        cycles = history[count_repeating(line.signal[None]).cycle_states()]
    if cycles.shape[1] > 2 and not one_cycle(history):
        announce([f"The history is taken as one cycle, but seems to have more: {MANY_CYCLES}"])
    return TensorDamage(float(method.of_cycles(cycles).sum()), None)
