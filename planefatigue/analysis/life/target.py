"""The load factor at which a life equals its target."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from planefatigue.base.errors import InputError

_MAX_LOG_FACTOR = math.log(1e4)  # factors are sought between 1/10,000 and 10,000
_MAX_MARGIN = 50.0  # ln(life / target) is capped here, so this value means an unlimited life


class Target(NamedTuple):
    """All loads times `load_factor` give `life_passes`: the target, unless the life jumps past it.

    There is no factor where even 10,000 times the loads, or a 10,000th, does not reach the target.
    """

    target_passes: float
    load_factor: float | None
    life_passes: float | None
    critical_hole: str | None = None


def check_target(passes: float | None) -> None:
    """Refuse a target that no load can give."""
    if passes is not None and not 0 < passes < math.inf:
        raise InputError(f"the target life is {passes}. Give a positive number of passes.")


def find_target(life: Callable[[float], float], passes: float) -> Target:
    """Solve `life(factor) = passes`. Where the life jumps, the factor on its safe side is given."""
    from scipy.optimize import brentq

    @cache
    def margin(x: float) -> float:
        return min(math.log(max(life(math.exp(x)) / passes, 1e-300)), _MAX_MARGIN)

    near = 0.0
    step = math.copysign(min(max(abs(margin(0.0)) / 5, 0.02), 0.7), margin(0.0))
    while margin(near + step) * margin(near) > 0:
        near = near + step
        step = 1.5 * step
        if abs(near) > _MAX_LOG_FACTOR:
            return Target(passes, None, None)
    # brentq keeps its function in a reference cycle, so `margin` goes in as an argument.
    x = brentq(lambda x, function: function(x), near, near + step, (margin,), xtol=1e-6)
    if abs(margin(x)) > 1e-3:  # the life jumps here, so step back to the lower load
        x -= 2e-6
    reached = math.inf if margin(x) == _MAX_MARGIN else passes * math.exp(margin(x))
    return Target(passes, math.exp(x), reached)
