"""Collect what a plot or a notebook shows of a result."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from planefatigue.analysis.margins.margin import MARGIN_HEADS
from planefatigue.base.notebook import html_view
from planefatigue.base.plan import DamageLines
from planefatigue.base.summary import figure_text, life_text, summary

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


def method_basis(method: str, named_by: str | None, compared: Iterable[str]) -> str:
    """Say which method governs and why, as in "by notched, named by the command"."""
    methods = list(dict.fromkeys(compared))
    reasons = []
    if len(methods) > 1:
        word = "shorter" if len(methods) == 2 else "shortest"
        reasons.append(f"the {word} life of {', '.join(methods[:-1])} and {methods[-1]}")
    if named_by:
        reasons.append(f"named by {named_by}")
    return f"by {method}, {', '.join(reasons) or 'the default method'}"


def governing_basis(result: Result) -> str:
    """Say which method gives the life that governs a result, and who chose that method."""
    methods = sorted(life.method for life in result.results if life.counts)
    return method_basis(result.governing.method, result.method_named_by, methods)


def as_computed(result: Result) -> Life | None:
    """Find a treated panel's life with its computed gain, in the case and method that govern."""
    governing = result.governing
    alike = (x for x in result.results if (x.case, x.method) == (governing.case, governing.method))
    return next((life for life in alike if life.untreated), None)


def gains_text(life: Life) -> str:
    """Say which tested gains a life has. The text is empty for a life as it was computed."""
    if not life.gains:
        return ""
    gains = ", ".join(f"{gain:g} at {hole}" for hole, gain in life.gains.items())
    return f"This is the life with the holes open, times the tested_gain of {gains}"


def result_summary(result: Result) -> str:
    """Write the verdict, the life that governs, the margins and the results as plain text."""
    life = result.governing
    title = f"Result of {result.panel.name!r}"
    if result.verdict:
        title += f": {result.verdict}"
    lines = [f"life {life_text(life.life_passes, life.life_hours)}, {governing_basis(result)}"]
    if life.gains:
        lines.append(gains_text(life))
    lines += [f"{m.check} margin {m.cells()[-1]}" for m in result.margins if m.margin is not None]
    return summary("\n  ".join([title, *lines]), result.results, result.warnings)


def result_html(result: Result) -> str:
    """Write the verdict, the life that governs, the margins, the warnings and the plan as HTML."""
    life = result.governing
    spot = life.hot_spot
    verdict = f"{result.verdict.upper()}; " if result.verdict else ""
    title = f"{result.panel.name}: {verdict}life {life_text(life.life_passes, life.life_hours)}"
    text = (
        f"{'Near' if spot.in_web else 'At'} {spot.hole} "
        f"(x = {spot.x:z.1f}, y = {spot.y:z.1f} mm), "
        f"in case “{life.case}”, {governing_basis(result)}."
    )
    if life.gains:
        text += f" {gains_text(life)}."
    if (computed := as_computed(result)) and (plain := computed.untreated) and plain.gain:
        text += f" The computed gain of the treatment is {figure_text(plain.gain)}."
    table = [list(margin.cells(result.loads)) for margin in result.margins]
    if table:
        table.insert(0, list(MARGIN_HEADS))
    return html_view(result, result.panel.notes(), title, text, table, result.warnings)
