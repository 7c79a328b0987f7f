"""How far a life can be trusted, in words and for the record: its scatter and second opinion."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from planefatigue.analysis.point.notch import PointLife
from planefatigue.base.summary import figure_text, life_text

if TYPE_CHECKING:
    from planefatigue.analysis.life.results import Life


def trust_record(life: Life | PointLife) -> dict[str, Any]:
    """Give the keys `second_opinion` and `scatter` of a result, where it has them."""
    parts = {"second_opinion": life.second_opinion, "scatter": life.scatter}
    return {key: value._asdict() for key, value in parts.items() if value}


def opinion_text(lives: tuple[Life, ...] | tuple[PointLife, ...]) -> str:
    """Write the shortest second opinion of these lives, unless its method is one of theirs."""
    rated = [(life.second_opinion, life) for life in lives if life.second_opinion]
    if not rated or any(life.method == rated[0][0].method for life in lives):
        return ""
    (method, passes, hours), life = min(rated, key=lambda pair: pair[0].life_passes)
    text = f"Second opinion, by {method}: {life_text(passes, hours)}"
    if isinstance(life, PointLife):
        gradient = life.stresses.gradient
        credited = life.kt <= 1 or (gradient is not None and gradient.any())
        return text if credited else f"{text}, with no credit for a stress gradient"
    several = len({other.case for other in lives if not isinstance(other, PointLife)}) > 1
    return f"{text}, in case '{life.case}'" if several else text


def scatter_text(life: Life | PointLife) -> str:
    """Say how much the tests behind a life scatter, and what share of them outlast that life."""
    if not life.scatter:
        return "the material does not give the scatter of its tests"
    (deviation, tests) = life.scatter
    survival = life.choices.get("survival")
    text = f"{tests:,} tests" if tests else "the tests"
    text += f" scatter about it by a factor of {10**deviation:.2g} in life (one standard deviation)"
    if not isinstance(survival, float) or survival == 0.5:
        return f"{text}; this life is the median"
    factor = figure_text(life.scatter.factor(survival))
    return f"{text}; this life is for {100 * survival:g}% survival, the median over {factor}"
