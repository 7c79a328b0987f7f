"""The tables of lives, as columns of text by heading, for the terminal and the reports alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from planefatigue.analysis.life.view import every_life, method_label
from planefatigue.base.summary import figure_text
from planefatigue.report import wording

if TYPE_CHECKING:
    from planefatigue.analysis.life.results import Life
    from planefatigue.analysis.result import Outcome
    from planefatigue.studies.variant import Variant

Columns = dict[str, list[str]]


def _life_figure(value: float | None) -> str:
    return figure_text(value) if value else "not valid"


def _gain(life: Life) -> str:
    if not life.untreated:
        return ""
    return "not defined" if life.untreated.gain is None else figure_text(life.untreated.gain)


def _role(result: Outcome, life: Life) -> str:
    if life is result.governing:
        return "governs"
    if result.method_named_by and any(life is other for other in result.second_opinions):
        return "not counted"
    return ""


def life_columns(lives: Sequence[Life]) -> Columns:
    """Give the damage and the life, and the computed gain and the target of those that have one."""
    columns = {
        "Damage/pass": [wording.damage(life.damage) for life in lives],
        "Life, passes": [_life_figure(life.life_passes) for life in lives],
    }
    if lives[0].life_hours is not None:
        columns["Life, hours"] = [_life_figure(life.life_hours) for life in lives]
    if any(life.untreated for life in lives):
        columns["Untreated, passes"] = [
            _life_figure(life.untreated.life_passes) if life.untreated else "" for life in lives
        ]
        columns["Gain"] = [_gain(life) for life in lives]
    if target := lives[0].target:
        columns[f"Load factor for {target.target_passes:,g} passes"] = [
            wording.factor(life.target) if life.target else "not sought" for life in lives
        ]
    return columns


def result_columns(result: Outcome) -> Columns:
    """Tabulate every life of a result. The first three columns are words."""
    lives = every_life(result)
    columns = {
        "Case": [life.case for life in lives],
        "Method": [method_label(life) for life in lives],
        "Hole": [life.hot_spot.label for life in lives],
    }
    columns |= life_columns(lives)
    if len(lives) > 1:
        columns["In the verdict"] = [_role(result, life) for life in lives]
    return columns


def variant_columns(variants: Sequence[Variant]) -> Columns:
    """Tabulate the life that governs each variant, its mass, its buckling and its verdict."""
    columns = {
        "Hole": [", ".join(filter(None, [v.governing_hole, v.governing_face])) for v in variants],
        "Case": [str(v.governing_case) for v in variants],
        "Method": [str(v.governing_method) for v in variants],
        "Life, passes": [_life_figure(v.governing_passes) for v in variants],
    }
    if len(set(columns["Case"])) == 1:
        del columns["Case"]
    if variants[0].governing_hours is not None:
        columns["Life, hours"] = [_life_figure(v.governing_hours) for v in variants]
    return columns | {
        "Mass": [wording.mass(v.mass, v.volume) for v in variants],
        "Buckling": [wording.buckling(v.buckling_factor) for v in variants],
        "Verdict": [wording.outcome(v) for v in variants],
    }
