"""Collect what a plot or a notebook shows of a result."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from planefatigue.base.notebook import html_view
from planefatigue.base.plan import DamageLines
from planefatigue.base.summary import rounded, rounded_down
from planefatigue.model.geometry.plan import notes_of

if TYPE_CHECKING:
    from planefatigue.analysis.life.results import Life, Result
    from planefatigue.analysis.margins.margin import Margin


def damage_lines_of(life: Life) -> DamageLines:
    """Join each rated point of the edges to the next. A line has the larger damage of its ends."""
    ends = []
    damage = []
    for edge in life.edges:
        points = edge.x + 1j * edge.y
        ends.append(np.column_stack([points, np.roll(points, -1)])[edge.joined])
        damage.append(np.maximum(edge.damage, np.roll(edge.damage, -1))[edge.joined])
    hot_spot = complex(life.hot_spot.x, life.hot_spot.y)
    return DamageLines(np.concatenate(ends), np.concatenate(damage), hot_spot, life.damage)


def result_html(result: Result) -> str:
    """Write the verdict, the shortest life, the margins, the warnings and the plan as HTML."""
    life = result.critical
    spot = life.hot_spot
    verdict = f"{result.verdict.upper()}; " if result.verdict else ""
    title = f"{result.panel.name}: {verdict}life {_life_text(life)}"
    text = (
        f"{'Near' if spot.s is None else 'At'} {spot.hole} "
        f"(x = {spot.x:z.1f}, y = {spot.y:z.1f} mm), "
        f"in case “{life.case}”, by the {life.method} method."
    )
    table = [_margin_cells(margin) for margin in result.margins]
    if table:
        table.insert(0, ["Check", "Where", "Load factor", "Required", "Margin"])
    return html_view(result, notes_of(result.panel), title, text, table, result.warnings)


def _life_text(life: Life) -> str:
    if not life.life_passes:
        return "not valid (see the warnings)"
    if math.isinf(life.life_passes):
        return "unlimited"
    passes = f"{rounded(life.life_passes, 3)} passes"
    if life.life_hours is None:
        return passes
    return f"{rounded(life.life_hours, 3)} flight hours ({passes})"


def _margin_cells(margin: Margin) -> list[str]:
    case = margin.case and f"case '{margin.case}'"
    state = f"state {margin.state:,}" if margin.state else None
    where = ", ".join(filter(None, (margin.place, case, state))) or "-"
    factor = "large" if margin.factor is None else f"{rounded_down(margin.factor):,.2f}"
    reserve = "large" if margin.margin is None else f"{rounded_down(margin.margin):+,.2f}"
    return [margin.check.capitalize(), where, factor, f"{margin.required:.2f}", reserve]
