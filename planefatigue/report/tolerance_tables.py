"""The tables of a worst case and of a concession, for the terminal and the reports alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from planefatigue.report import units, wording
from planefatigue.report.life_tables import Columns, life_cell

if TYPE_CHECKING:
    from planefatigue.analysis.result import Result, WorstCase
    from planefatigue.model.tolerances.differences import Difference
    from planefatigue.studies.tolerances.concession import Concession

_LENGTHS = ("thickness", "diameter", "position", "axes", "fillet_radius", "corner_radius")
_LIVES = 6  # rows of a comparison, so that a concession stays on one page
_LONGEST = 40  # characters of a value


def _length(value: float, sign: str = "") -> str:
    return f"{round(value / units.size('mm'), 4):{sign}z.6g}"


def _band(kind: str, below: float, above: float) -> str:
    if kind == "position":
        return f"⌀{_length(above)}"
    if below == -above:
        return f"±{_length(above)}"
    return f"{_length(below, '+')} to {_length(above, '+')}"


def _deviation(kind: str, value: complex) -> str:
    if kind == "position":
        return f"({_length(value.real, '+')}, {_length(value.imag, '+')})"
    return _length(value.real, "+")


def beside(drawn: Result, other: Result, heading: str) -> Columns:
    """Tabulate the lives and margins as drawn beside others. Two columns are words."""
    unit = "hours" if other.loads.hours else "passes"
    before = {(life.case, life.label): life for life in drawn.results}
    governing = other.governing
    rows = [(f"Life that governs, {unit}", governing, drawn.governing)]
    lives = sorted(other.results, key=lambda life: life.life_passes)[:_LIVES]
    for life in lives if len(lives) > 1 else ():
        if old := before.get((life.case, life.label)):
            rows.append((f"Life by {life.label}, case '{life.case}'", life, old))
    cells = [
        (what, new.hot_spot.label, life_cell(old.hot_spot), life_cell(new.hot_spot))
        for what, new, old in rows
    ]
    margins = {margin.check: margin.cells()[-1] for margin in drawn.margins}
    for margin in other.margins:
        check, where, *_, value = margin.cells(other.loads)
        cells.append((f"{check} margin", where, margins.get(margin.check, ""), value))
    cells.append(("Verdict", "", wording.verdict(drawn), wording.verdict(other)))
    headings = ("Result", "Where", "As drawn", heading)
    return dict(zip(headings, map(list, zip(*cells, strict=True)), strict=True))


def cost_columns(worst: WorstCase, most: int) -> Columns:
    """Tabulate the tolerances that cost the most. The first column is words."""
    costs = worst.costs[:most]
    kinds = [cost.name.rpartition(".")[2] for cost in costs]
    pairs = list(zip(kinds, costs, strict=True))
    mm = units.name("mm")
    at = worst.deviations["life"]
    columns = {
        "Tolerance": [cost.name for cost in costs],
        f"Band, {mm}": [_band(kind, cost.below, cost.above) for kind, cost in pairs],
        f"At the shortest life, {mm}": [_deviation(kind, at[cost.name]) for kind, cost in pairs],
        "Life": [f"{-cost.life:z.1%}" for cost in costs],
    }
    for check in costs[0].factors:
        columns[f"{check.capitalize()} factor"] = [f"{-cost.factors[check]:z.1%}" for cost in costs]
    return columns


def _value(key: str, value: Any) -> str:
    if isinstance(value, tuple | list):
        text = f"({', '.join(_value(key, item) for item in value)})"
        return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
    if isinstance(value, int | float):
        is_length = key in _LENGTHS or key in ("outline", "from", "to") or key.startswith("section")
        return _length(value) if is_length else f"{value:z.6g}"
    return "none" if value is None else str(value)[:_LONGEST]


def difference_columns(changes: Sequence[Difference]) -> Columns:
    """Tabulate what differs between a drawing and a part. The first two columns are words."""

    def deviation(change: Difference) -> str:
        if change.deviation is None:
            return ""
        if change.key == "position":
            return f"{_length(change.deviation / 2)} off: ⌀{_length(change.deviation)}"
        return _length(change.deviation, "+")

    words = {True: "yes", False: "NO", None: "none given"}
    return {
        "Part": [change.part for change in changes],
        "Differs in": [change.key.replace("_", " ") for change in changes],
        "As drawn": [_value(change.key, change.drawn) for change in changes],
        "As built": [_value(change.key, change.built) for change in changes],
        f"Deviation, {units.name('mm')}": list(map(deviation, changes)),
        "Tolerance": [_band(change.key, *change.band) if change.band else "" for change in changes],
        "Within it": [words[change.within] for change in changes],
    }


def concession_text(result: Concession) -> str:
    """Say how many differences are outside the tolerances, and what the life is as built."""
    changes = result.differences
    outside = sum(change.within is False for change in changes)
    unknown = sum(change.within is None for change in changes)
    text = f"Differences: {len(changes)}, with {outside or 'none'} outside the tolerances"
    if unknown:
        text += f", and {unknown} with no tolerance"
    loads = result.built.loads
    return f"{text}. Required life: {wording.required_life(loads)}."
