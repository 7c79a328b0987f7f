"""Collect what a plot or a notebook shows of a result."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from planefatigue.analysis.margins.margin import MARGIN_HEADS
from planefatigue.base.notebook import html_view
from planefatigue.base.plan import DamageLines
from planefatigue.base.summary import life_text
from planefatigue.model.geometry.plan import notes_of

if TYPE_CHECKING:
    from planefatigue.analysis.life.results import Life
    from planefatigue.analysis.result import Result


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
    title = f"{result.panel.name}: {verdict}life {life_text(life.life_passes, life.life_hours)}"
    text = (
        f"{'Near' if spot.s is None else 'At'} {spot.hole} "
        f"(x = {spot.x:z.1f}, y = {spot.y:z.1f} mm), "
        f"in case “{life.case}”, by the {life.method} method."
    )
    table = [list(margin.cells()) for margin in result.margins]
    if table:
        table.insert(0, list(MARGIN_HEADS))
    return html_view(result, notes_of(result.panel), title, text, table, result.warnings)
