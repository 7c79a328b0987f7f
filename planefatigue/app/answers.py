"""Lives and margins in the words of the report, for the page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from planefatigue.analysis.life.results import Life, shortest
from planefatigue.analysis.life.view import gains_text, method_basis
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.result import Result
from planefatigue.analysis.verdict.outcome import Outcome
from planefatigue.app.editing.document import Version
from planefatigue.app.messages import for_page
from planefatigue.base.remarks import Remark, items_of
from planefatigue.base.summary import figure_text, life_text
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.tolerances.differences import differences
from planefatigue.report import bay_tables, tolerance_tables, trust, units, wording
from planefatigue.report.margin_colours import band_of


@dataclass(frozen=True)
class Judged(Outcome):
    """A design with its margins, and with the remarks that its verdict depends on."""

    panel: Geometry
    loads: Loads
    margins: tuple[Margin, ...] = ()
    remarks: tuple[Remark, ...] = ()


def lives_in(result: Result, bay: str | None) -> list[Life]:
    """List the lives that the verdict may rest on: those of one bay, or else of all."""
    judged = result.bays[bay] if bay else result
    return [life for life in judged.results if life.counts]


def shown_life(lives: Sequence[Life], case: str | None) -> Life:
    """Choose the shortest life in the chosen case, or else in any case."""
    return shortest([life for life in lives if life.case == case] or lives)


def life_answer(
    lives: Sequence[Life],
    case: str | None,
    panel: Geometry,
    material: Material,
    named_by: str | None,
) -> dict[str, Any]:
    """Describe the life that governs, its place, and the mass.

    `lives` are those that the verdict may rest on, and `named_by` says who chose their method.
    `passes` is None where the life is unlimited.
    """
    chooser = "you" if named_by == "the command" else named_by
    life = shown_life(lives, case)
    worst = shortest(lives)
    methods = sorted({other.method for other in lives})
    passes = life.life_passes
    hours = life.life_hours
    unit = "passes" if hours is None else "flight hours"
    kind = "Critical" if life.damage else "Most stressed"
    shorter = f"Case '{worst.case}' is worse: {life_text(worst.life_passes, worst.life_hours)}"
    return {
        "passes": passes if math.isfinite(passes) else None,
        "life": figure_text(passes if hours is None else hours) if passes else "not valid",
        "unit": unit if 0 < passes < math.inf else "",
        "hole": life.critical_hole,
        "place": f"{kind}: {wording.place(life.hot_spot)}",
        "case": life.case,
        "method": life.method,
        "basis": method_basis(life.method, chooser, methods),
        "chosen": ", ".join(methods),  # two lives are compared only if the same methods count
        "material": material.name,
        "worse": shorter if worst.life_passes < passes else "",
        "mass": wording.mass(material.mass(panel.volume), panel.volume),
    }


def difference_lines(start: Version, other: Version) -> list[str]:
    """Say in a line each how a design differs from the starting one."""
    with units.showing(other.design.factor != 1):
        columns = tolerance_tables.difference_columns(list(differences(start.panel, other.panel)))
    rows = zip(*(columns[x] for x in ("Part", "Differs in", "As drawn", "As built")), strict=True)
    return [f"{part}, {key}: {old} → {new}" for part, key, old, new in rows]


def margin_answer(result: Judged) -> dict[str, Any]:
    """Describe the verdict and the margins, which always cover every case."""
    rows = ((margin, margin.cells(result.loads)) for margin in result.margins)
    return {
        "verdict": result.verdict,
        "words": wording.verdict(result),
        "required": wording.required_life(result.loads) if result.loads.required else "",
        "unchecked": wording.unchecked(result),
        "rows": [
            {"check": row[0], "where": row[1], "margin": row[4], "fails": bool(margin.fails)}
            for margin, row in rows
        ],
    }


def _bay_colour(least: Margin | None) -> dict[str, str]:
    margin = least.cells()[-1].replace("at least ", "≥") if least else ""
    return {"colour": band_of(least).colour, "margin": margin}


def checked_answer(
    result: Result, case: str | None, factor: float, bay: str | None = None
) -> dict[str, Any]:
    """Collect all that the page says of a checked result, whose unit of length is `factor` mm.

    With a `bay`, the life and the margins are that bay's. The verdict is still the frame's.
    """
    lives = lives_in(result, bay)
    life = shown_life(lives, case)
    loads = result.loads
    remarks = result.remarks
    change = life.mesh_check and life.mesh_check.damage_change
    mesh = f"{result.elements:,} elements"
    mesh += f"; a finer mesh changes the damage by {change:+.1%}" if change else ""
    notes = [
        gains_text(life),
        wording.untreated(life) if life.untreated else wording.computed_gain(result),
        trust.opinion_text(result.results),
        wording.limit_loads(loads).removesuffix("."),
        wording.collapse_bound(result).removesuffix("."),
        f"Allowed damage {loads.allowed_damage:g}, scatter factor {loads.scatter_factor:g}",
        wording.tolerances(result).removesuffix("."),
        *(
            f"Accepted ({x.code}): {x.reason}".removesuffix(".")
            for x in items_of(remarks, "accepted")
        ),
        *(f"Assumed: {x.text}".removesuffix(".") for x in items_of(remarks, "assumed")),
        mesh,
    ]
    margins = margin_answer(Judged(result.panel, loads, result.margins, remarks))
    if result.model_check:
        notes.append(bay_tables.model_check_text(result.model_check))
    if bay:
        opened = result.bays[bay]
        of_bay = margin_answer(Judged(result.panel, loads, opened.margins, opened.remarks))
        margins["rows"] = of_bay["rows"]
        margins["words"] = f"Bay {bay}: {of_bay['words']}. Frame: {margins['words']}"
        notes.insert(0, f"The life and the margins are of bay {bay}. The mass is the frame's")
    warnings = (item.text for item in items_of(remarks, "warning"))
    return {
        "life": life_answer(lives, case, result.panel, result.material, result.method_named_by),
        "margins": margins,
        "bays": {part.name: _bay_colour(part.least) for part in result.bays},
        "warnings": [for_page(warning, factor) for warning in warnings],
        "open": [
            {"code": x.code, "text": for_page(x.text, factor)} for x in items_of(remarks, "open")
        ],
        "notes": [for_page(note, factor) for note in notes if note],
    }
