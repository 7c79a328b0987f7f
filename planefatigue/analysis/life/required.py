"""The fatigue margin: the factor on the loads that gives the required life."""

from collections.abc import Callable, Sequence

from planefatigue.analysis.life.results import Life, shortest
from planefatigue.analysis.life.target import Target
from planefatigue.analysis.margins.margin import Margin


def fatigue_margin(
    lives: Sequence[Life],
    required: float,
    target: Callable[[Life], Target],
    at: Callable[[Life, float], Life],
) -> Margin:
    """The least over all cases and methods. `at` gives a life under a factor on its loads."""
    worst = shortest(lives)
    found = target(worst)
    for life in lives:
        factor = found.load_factor
        if life is not worst and (factor is None or at(life, factor).life_passes < required):
            other = target(life)
            if other.load_factor and (factor is None or other.load_factor < factor):
                worst, found = life, other
    factor, short = found.load_factor, shortest(lives).life_passes < required
    if short:  # the margin never contradicts the life, however the search ended
        factor = min(factor or 0.0, 1 - 1e-9)
    elif factor is not None:
        factor = max(factor, 1.0)
    return Margin.of("fatigue", 1.0, factor, worst.case, None, found.critical_hole)
