"""The tables of lives, as columns of text by heading, for the terminal and the reports alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from planefatigue.base.summary import figure_text
from planefatigue.report import wording

if TYPE_CHECKING:
    from planefatigue.analysis.life.results import HotSpot, Life, Untreated
    from planefatigue.analysis.point.notch import PointLife
    from planefatigue.analysis.result import Result
    from planefatigue.studies.variant import Variant

Columns = dict[str, list[str]]


def _life_figure(value: float | None) -> str:
    return figure_text(value) if value else "not valid"


def life_cell(spot: HotSpot) -> str:
    """Write a point's life for a table: in hours if it has them, and else in passes."""
    return _life_figure(spot.life_hours or spot.life_passes)


def _gain(untreated: Untreated) -> str:
    return "not defined" if untreated.gain is None else figure_text(untreated.gain)


def _role(result: Result, life: Life) -> str:
    return "governs" if life is result.governing else "" if life.counts else "not counted"


def life_columns(lives: Sequence[Life] | Sequence[PointLife]) -> Columns:
    """Give the damage and the life, and the computed gain and the target of those that have one."""
    columns = {
        "Damage/pass": [wording.damage(life.damage) for life in lives],
        "Life, passes": [_life_figure(life.life_passes) for life in lives],
    }
    if lives[0].life_hours is not None:
        columns["Life, hours"] = [_life_figure(life.life_hours) for life in lives]
    untreated = [getattr(life, "untreated", None) for life in lives]
    if any(untreated):
        columns["Untreated, passes"] = [_life_figure(x.life_passes) if x else "" for x in untreated]
        columns["Gain"] = [_gain(x) if x else "" for x in untreated]
    if target := lives[0].target:
        columns[f"Load factor for {target.target_passes:,g} passes"] = [
            wording.factor(life.target) if life.target else "not sought" for life in lives
        ]
    return columns


def result_columns(result: Result) -> Columns:
    """Tabulate every life of a result. The first three columns are words."""
    lives = result.results
    columns = {
        "Case": [life.case for life in lives],
        "Method": [life.label for life in lives],
        "Hole": [life.hot_spot.label for life in lives],
    }
    columns |= life_columns(lives)
    if len(lives) > 1:
        columns["In the verdict"] = [_role(result, life) for life in lives]
    return columns


def variant_columns(variants: Sequence[Variant]) -> Columns:
    """Tabulate the life that governs each variant, its mass, its buckling and its verdict."""
    columns = {
        "Hole": [", ".join(filter(None, [v.critical_hole, v.face])) for v in variants],
        "Case": [str(v.case) for v in variants],
        "Method": [str(v.method) for v in variants],
        "Life, passes": [_life_figure(v.life_passes) for v in variants],
    }
    if len(set(columns["Case"])) == 1:
        del columns["Case"]
    if variants[0].life_hours is not None:
        columns["Life, hours"] = [_life_figure(v.life_hours) for v in variants]
    return columns | {
        "Mass": [wording.mass(v.mass, v.volume) for v in variants],
        "Buckling": [wording.buckling(v.buckling_factor) for v in variants],
        "Verdict": [wording.outcome(v) for v in variants],
    }


def point_columns(lives: Sequence[PointLife]) -> Columns:
    """Tabulate the lives of one notch. The first column is words."""
    stresses = [f"{life.min_stress:.0f} to {life.max_stress:.0f}" for life in lives]
    names = [life.method for life in lives]
    return {"Method": names, "Local elastic stress, MPa": stresses} | life_columns(lives)
