"""What goes beside a life to say how far it can be trusted."""

from dataclasses import replace

from planefatigue.analysis.life.results import Life
from planefatigue.analysis.life.second_opinion import opinion_warnings, second_opinion
from planefatigue.fatigue.method import Method
from planefatigue.model.loads.service import Service


def with_trust(life: Life, method: Method, service: Service, required: float | None) -> Life:
    """A life with the scatter of its tests, its second opinion, and the warnings about that."""
    spots = (spot.stresses for spot in (life.hot_spot, *life.holes))
    opinion = second_opinion(method, spots, service)
    warnings = (*life.warnings, *opinion_warnings(life.life_passes, opinion, required))
    return replace(life, second_opinion=opinion, scatter=method.scatter, warnings=warnings)
