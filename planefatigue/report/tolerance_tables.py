"""The tables of a worst case and of a concession, for the terminal and the reports alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from planefatigue.analysis.life.view import every_life, method_label
from planefatigue.base.summary import figure_text
from planefatigue.report import units, wording

if TYPE_CHECKING:
    from planefatigue.analysis.life.results import Life
    from planefatigue.analysis.result import Outcome, WorstCase
    from planefatigue.model.tolerances.differences import Difference
    from planefatigue.studies.concession import Concession

Columns = dict[str, list[str]]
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


def _life(life: Life) -> str:
    return figure_text(life.life_hours or life.life_passes) if life.life_passes else "not valid"


def beside(drawn: Outcome, other: Outcome, heading: str) -> Columns:
    """Tabulate the lives and margins as drawn beside others. Two columns are words."""
    unit = "hours" if other.loads.hours else "passes"
    before = {(life.case, method_label(life)): life for life in every_life(drawn)}
    governing = other.governing
    rows = [(f"Life that governs, {unit}", governing, drawn.governing)]
    lives = sorted(every_life(other), key=lambda life: life.life_passes)[:_LIVES]
    for life in lives if len(lives) > 1 else ():
        if old := before.get((life.case, method_label(life))):
            rows.append((f"Life by {method_label(life)}, case '{life.case}'", life, old))
    cells = [(what, new.hot_spot.label, _life(old), _life(new)) for what, new, old in rows]
    margins = {margin.check: margin.cells()[-1] for margin in drawn.margins}
    for margin in other.margins:
        check, where, *_, value = margin.cells(other.loads)
        cells.append((f"{check} margin", where, margins.get(margin.check, ""), value))
    cells.append(("Verdict", "", wording.verdict(drawn), wording.verdict(other)))
    headings = ("Result", "Where", "As drawn", heading)
    return dict(zip(headings, map(list, zip(*cells, strict=True)), strict=True))


def cost_columns(found: WorstCase, most: int) -> Columns:
    """Tabulate the tolerances that cost the most. The first column is words."""
    costs = found.costs[:most]
    kinds = [one.name.rpartition(".")[2] for one in costs]
    pairs = list(zip(kinds, costs, strict=True))
    mm = units.name("mm")
    at = found.deviations["life"]
    columns = {
        "Tolerance": [one.name for one in costs],
        f"Band, {mm}": [_band(kind, one.below, one.above) for kind, one in pairs],
        f"At the shortest life, {mm}": [_deviation(kind, at[one.name]) for kind, one in pairs],
        "Life": [f"{-one.life:z.1%}" for one in costs],
    }
    for check in costs[0].factors:
        columns[f"{check.capitalize()} factor"] = [f"{-one.factors[check]:z.1%}" for one in costs]
    return columns


def _value(key: str, value: Any) -> str:
    if isinstance(value, tuple | list):
        text = f"({', '.join(_value(key, item) for item in value)})"
        return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
    if isinstance(value, int | float):
        return _length(value) if key in _LENGTHS or key == "outline" else f"{value:z.6g}"
    return "none" if value is None else str(value)[:_LONGEST]


def difference_columns(found: Sequence[Difference]) -> Columns:
    """Tabulate what differs between a drawing and a part. The first two columns are words."""

    def deviation(one: Difference) -> str:
        if one.deviation is None:
            return ""
        if one.key == "position":
            return f"{_length(one.deviation / 2)} off: ⌀{_length(one.deviation)}"
        return _length(one.deviation, "+")

    words = {True: "yes", False: "NO", None: "none given"}
    return {
        "Part": [one.part for one in found],
        "Differs in": [one.key.replace("_", " ") for one in found],
        "As drawn": [_value(one.key, one.drawn) for one in found],
        "As built": [_value(one.key, one.built) for one in found],
        f"Deviation, {units.name('mm')}": list(map(deviation, found)),
        "Tolerance": [_band(one.key, *one.band) if one.band else "" for one in found],
        "Within it": [words[one.within] for one in found],
    }


def concession_text(result: Concession) -> str:
    """Say how many differences are outside the tolerances, and what the life is as built."""
    found = result.differences
    outside = sum(one.within is False for one in found)
    unknown = sum(one.within is None for one in found)
    text = f"Differences: {len(found)}, with {outside or 'none'} outside the tolerances"
    if unknown:
        text += f", and {unknown} with no tolerance"
    loads = result.built.loads
    return f"{text}. Required life: {wording.required_life(loads)}."
