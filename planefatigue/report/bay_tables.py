"""The tables of bays, as columns of text by heading, for the terminal and the reports alike."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from planefatigue.base.errors import listed
from planefatigue.model.geometry.contours import place
from planefatigue.report import units, wording
from planefatigue.report.life_tables import Columns, life_cell

if TYPE_CHECKING:
    from planefatigue.analysis.frames.model_check import ModelCheck
    from planefatigue.analysis.judged import BayResult, EdgeLife
    from planefatigue.analysis.margins.buckling import Buckling
    from planefatigue.analysis.result import Result
    from planefatigue.model.frames.webs import FoundWeb, LeftOutSheet
    from planefatigue.model.loads.subcases import Subcase


_BUCKLING_ROWS = 8


def subcase_name(subcase: Subcase | None) -> str:
    """Write a subcase for a column that is headed so, such as "3 ENGINE"."""
    return f"{subcase.number} {subcase.label}".strip() if subcase else ""


def _numbered(result: Result, number: int | None) -> str:
    return subcase_name(next((x for x in result.panel.subcases if x.number == number), None))


def _life_heading(result: Result) -> str:
    return "Life, hours" if result.loads.hours else "Life, passes"


def _margin(bay: BayResult, check: str) -> str:
    cells = [margin.cells()[-1] for margin in bay.margins if margin.check == check]
    return cells[0].replace("at least ", "≥ ") if cells else ""


def _life_place(bay: BayResult) -> str:
    spot = bay.governing.hot_spot
    return "plain web" if bay.panel.plain and spot.site != "stiffener" else spot.label


def ranked_bays(result: Result) -> list[BayResult]:
    """List the bays, the worst first."""
    return sorted(result.bays, key=lambda bay: bay.rank)


def _governing_check(bay: BayResult) -> str:
    """Name the check with a bay's least margin, unless a bound on fatigue lies below that."""
    fatigue = bay.findings["fatigue"].margin
    least = bay.least
    if fatigue and fatigue.bound and fatigue.rank < (least.rank if least else math.inf):
        return "not known"
    return least.check if least else "none"


def bay_columns(result: Result, bays: Sequence[BayResult]) -> Columns:
    """Tabulate some bays. The first four columns are words."""
    columns = {
        "Bay": [bay.name for bay in bays],
        "Governed by": [_governing_check(bay) for bay in bays],
        "In subcase": [
            _numbered(result, (bay.least or bay.governing.hot_spot).subcase) for bay in bays
        ],
        "Life at": [_life_place(bay) for bay in bays],
        _life_heading(result): [life_cell(bay.governing.hot_spot) for bay in bays],
        f"t, {units.name('mm')}": [units.number(bay.thickness, "mm") for bay in bays],
    }
    for margin in result.margins:
        columns[margin.check.capitalize()] = [_margin(bay, margin.check) for bay in bays]
    return columns


def edge_columns(result: Result, edges: Sequence[EdgeLife]) -> Columns:
    """Tabulate some holes, cut-outs and steps. The first four columns are words."""
    several = len(result.loads.cases) > 1
    MPa = units.name("MPa")
    return {
        "Edge": [
            edge.spot.label + (" (step)" if edge.spot.site == "step" else "") for edge in edges
        ],
        "Bay": [edge.bay for edge in edges],
        "Peak in subcase": [_numbered(result, edge.spot.subcase) for edge in edges],
        "Case, method" if several else "Method": [
            f"{edge.case}, {edge.method}" if several else edge.method for edge in edges
        ],
        _life_heading(result): [life_cell(edge.spot) for edge in edges],
        f"Min, {MPa}": [units.number(edge.spot.min_stress, "MPa", 0) for edge in edges],
        f"Max, {MPa}": [units.number(edge.spot.max_stress, "MPa", 0) for edge in edges],
    }


def _in_own_axes(bay: BayResult, buckling: Buckling) -> tuple[float, float, float]:
    """Turn the running loads of a buckling state into the axes of the bay's longer side."""
    xx, yy, xy = buckling.running_loads
    side, _ = bay.panel.box_sides
    turned = complex((xx - yy) / 2, xy) * (abs(side) / side) ** 2
    return (xx + yy) / 2 + turned.real, (xx + yy) / 2 - turned.real, turned.imag


def buckling_columns(result: Result) -> Columns:
    """Tabulate what a hand check of buckling needs, for the worst bays. Two columns are words."""
    found = [(bay, bay.buckling) for bay in result.bays if bay.buckling]
    found.sort(key=lambda pair: (pair[1] is not result.buckling, pair[1].factor / pair[1].required))
    mm, running = map(units.name, ("mm", "N/mm"))
    rows = [
        {
            "Bay": bay.name,
            "State": f"{x.case}, {result.loads.state_label(x.state, x.case)}",
            f"a×b, {mm}": "×".join(
                units.number(abs(side), "mm", 0) for side in bay.panel.box_sides
            ),
            f"t, {mm}": units.number(bay.thickness, "mm"),
            **{
                f"{name}, {running}": units.number(load, "N/mm", 1)
                for name, load in zip(("Na", "Nb", "Nab"), _in_own_axes(bay, x), strict=True)
            },
            "Elastic factor": wording.exact_factor(x.elastic_factor),
            "η": f"{x.factor / x.elastic_factor:.3f}",
            "Load factor": wording.exact_factor(x.factor),
        }
        for bay, x in found[:_BUCKLING_ROWS]
    ]
    return {head: [row[head] for row in rows] for head in rows[0]}


def model_check_text(check: ModelCheck) -> str:
    """Say how well the frame with no holes agrees with its global model."""
    return (
        f"Model check: with no holes, the running loads differ from the model's by at most "
        f"{check.difference:.1%} over the frame (subcase {check.subcase}), and by at most "
        f"{check.by_bay[check.worst_bay]:.1%} in a bay ({check.worst_bay})"
    )


def web_columns(webs: Sequence[FoundWeb]) -> Columns:
    """Tabulate the flat webs of a deck. The first two columns are words."""

    def thicknesses(web: FoundWeb) -> str:
        gauges = sorted(bay.thickness for bay in web.bays)
        return " to ".join(dict.fromkeys(f"{x:.4g}" for x in gauges[:1] + gauges[-1:]))

    return {
        "Web": [str(number) for number in range(1, len(webs) + 1)],
        "Plane": [web.plane for web in webs],
        "Size": ["{:.5g} x {:.5g}".format(*web.size) for web in webs],
        "Shells": [f"{len(web.shells):,}" for web in webs],
        "Bays": [str(len(web.bays) or "refused") for web in webs],
        "Openings": [str(len(web.openings) or "") for web in webs],
        "Thickness": [thicknesses(web) for web in webs],
        "Properties": [listed(web.properties, 4) for web in webs],
    }


def opening_list(web: FoundWeb) -> str:
    """Name the openings and the mouseholes of a web's mesh, each with its place."""
    return listed(f"{x.name} at {place(x.centre)}" for x in web.openings)


def left_out_columns(sheets: Sequence[LeftOutSheet]) -> Columns:
    """Tabulate the sheets that are no webs. Those that are alike share a row."""
    groups: dict[tuple[str, tuple[int, ...]], list[LeftOutSheet]] = {}
    for sheet in sheets:
        groups.setdefault((sheet.reason, sheet.properties), []).append(sheet)
    return {
        "Left out": [reason for reason, _ in groups],
        "Properties": [listed(properties, 4) for _, properties in groups],
        "Sheets": [str(len(alike)) for alike in groups.values()],
        "Shells": [f"{sum(len(x.elements) for x in alike):,}" for alike in groups.values()],
        "First element": [str(alike[0].elements[0]) for alike in groups.values()],
    }
