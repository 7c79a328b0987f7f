"""Split the damage at one point by state and by cycle, for a report's section on the hot spot."""

from typing import NamedTuple

import numpy as np

from planefatigue.analysis.method_choice import set_up
from planefatigue.base.arrays import Array
from planefatigue.fatigue.counting.miner import CountedMethod, NotchMethod, RatedCycles
from planefatigue.fatigue.counting.notch_rules import NotchRule
from planefatigue.fatigue.counting.rainflow import Reversals, count_repeating
from planefatigue.fatigue.stresses.histories import Stresses, mohr, principal_direction
from planefatigue.fatigue.stresses.planes import on_planes
from planefatigue.model.material import Material
from planefatigue.model.options import Options


class Explanation(NamedTuple):
    """The damage at one point, by state and by cycle.

    `normal` is the point's stress in one direction: the one that a counted method rates, or else
    that of the greatest principal stress. Only a counted method has `cycles`, and the two rows of
    the history that each runs between as `cycle_rows`. Only one with material memory has `loops`.
    """

    method: str
    point: Stresses
    normal: Stresses
    by_state: Array
    cycles: RatedCycles | None = None
    cycle_rows: Array | None = None
    loops: tuple[NotchRule, Reversals] | None = None


def explain(name: str, material: Material, options: Options, point: Stresses) -> Explanation:
    """Rate one point again, state by state and cycle by cycle."""
    method = set_up(name, material, options)[name].suited_to(point)
    by_state = method.by_state(point)
    if not (isinstance(method, CountedMethod) and point.varies):
        return Explanation(name, point, _along_greatest_principal(point), by_state)
    normal = method.rated_stress(point)
    reversals = count_repeating(normal.histories())
    loops = None
    if isinstance(method, NotchMethod) and method.remembers:
        loops = (method.notch, reversals)
    cycles = method.cycles(point)
    return Explanation(name, point, normal, by_state, cycles, reversals.cycle_states(), loops)


def _along_greatest_principal(point: Stresses) -> Stresses:
    """Resolve a point's stress along the greatest principal stress of its pass."""
    if point.uniaxial:
        return point
    history = point.histories()[0]
    greatest = history[np.add(*mohr(history)).argmax()]
    return on_planes(point, np.angle(principal_direction(*greatest[:, None]))[:, None])
