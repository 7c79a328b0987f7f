"""How far a life can be trusted, in words: its scatter and second opinion."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from planefatigue.analysis.point.notch import PointLife
from planefatigue.base.summary import figure_text, life_text

if TYPE_CHECKING:
    from planefatigue.analysis.life.results import Life


def opinion_text(lives: Sequence[Life] | Sequence[PointLife]) -> str:
    """Write the shortest of these lives that does not count, since another method was named."""
    opinions = [life for life in lives if not life.counts]
    if not opinions:
        return ""
    life = min(opinions, key=lambda opinion: opinion.life_passes)
    text = f"Second opinion, by {life.method}: {life_text(life.life_passes, life.life_hours)}"
    if isinstance(life, PointLife):
        gradient = life.stresses.gradient
        credited = life.kt <= 1 or (gradient is not None and gradient.any())
        return text if credited else f"{text}, with no credit for a stress gradient"
    return f"{text}, in case '{life.case}'" if len(opinions) > 1 else text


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
