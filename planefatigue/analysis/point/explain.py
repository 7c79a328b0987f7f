"""What does the damage at one point: the numbers behind a report's section on the hot spot."""

from typing import NamedTuple

from planefatigue.analysis.method_choice import set_up
from planefatigue.base.arrays import Array
from planefatigue.fatigue.counting.miner import CountedMethod, NotchMethod, RatedCycles
from planefatigue.fatigue.counting.notch_rules import NotchRule
from planefatigue.fatigue.counting.rainflow import Reversals
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.material import Material
from planefatigue.model.options import Options


class Explanation(NamedTuple):
    """The damage at one point, by state and by cycle.

    Only a counted method has `cycles`, and the two rows of the history that each runs between as
    `cycle_rows`. Only a method with material memory has `loops`.
    """

    method: str
    point: Stresses
    by_state: Array
    cycles: RatedCycles | None
    loops: tuple[NotchRule, Reversals] | None
    cycle_rows: Array | None


def explain(name: str, material: Material, options: Options, point: Stresses) -> Explanation:
    """Rate one point again, state by state and cycle by cycle."""
    method = set_up(name, material, options)[name].suited_to(point)
    cycles = None
    loops = None
    cycle_rows = None
    if isinstance(method, CountedMethod) and point.varies:
        cycles = method.cycles(point)
        reversals = method.reversals(point)
        cycle_rows = reversals.cycle_states()
        if isinstance(method, NotchMethod) and method.remembers:
            loops = method.notch, reversals
    return Explanation(name, point, method.by_state(point), cycles, loops, cycle_rows)
