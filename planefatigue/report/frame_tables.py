"""The tables of a frame, as columns of text by heading, for the terminal and the reports alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from planefatigue.base.errors import listed
from planefatigue.base.summary import figure_text
from planefatigue.report import units

if TYPE_CHECKING:
    from planefatigue.analysis.frames.results import BayResult, EdgeLife, FrameResult
    from planefatigue.analysis.life.results import HotSpot
    from planefatigue.model.frames.webs import FoundWeb
    from planefatigue.model.loads.subcases import Subcase

Columns = dict[str, list[str]]


def subcase_name(subcase: Subcase | None) -> str:
    """Write a subcase for a column that is headed so, such as "3 ENGINE"."""
    return f"{subcase.number} {subcase.label}".strip() if subcase else ""


def _life(spot: HotSpot) -> str:
    return figure_text(spot.life_hours or spot.life_passes) if spot.life_passes else "not valid"


def _life_heading(result: FrameResult) -> str:
    return "Life, hours" if result.loads.hours else "Life, passes"


def _margin(bay: BayResult, check: str) -> str:
    cells = [margin.cells()[-1] for margin in bay.margins if margin.check == check]
    return cells[0].replace("at least ", "≥ ") if cells else ""


def ranked_bays(result: FrameResult) -> list[BayResult]:
    """List the bays, the worst first."""
    return sorted(result.bays, key=lambda bay: bay.rank)


def bay_columns(result: FrameResult, bays: Sequence[BayResult]) -> Columns:
    """Tabulate some bays. The first four columns are words."""
    checks = [bay.least.check if bay.least else "fatigue" for bay in bays]
    places = [bay.governing.hot_spot.label for bay in bays]
    columns = {
        "Bay": [bay.name for bay in bays],
        "Governed by": checks,
        "In subcase": [subcase_name(b.subcases.get(x)) for b, x in zip(bays, checks, strict=True)],
        "Life at": [
            "plain web" if bay.governing.holes[0].site == "outline" else place
            for bay, place in zip(bays, places, strict=True)
        ],
        _life_heading(result): [_life(bay.governing.hot_spot) for bay in bays],
        f"t, {units.name('mm')}": [units.number(bay.thickness, "mm") for bay in bays],
    }
    for margin in result.margins:
        columns[margin.check.capitalize()] = [_margin(bay, margin.check) for bay in bays]
    return columns


def edge_columns(result: FrameResult, edges: Sequence[EdgeLife]) -> Columns:
    """Tabulate some holes, cut-outs and steps. The first four columns are words."""
    several = len(result.loads.cases) > 1
    MPa = units.name("MPa")
    return {
        "Edge": [one.spot.label + (" (step)" if one.spot.site == "step" else "") for one in edges],
        "Bay": [one.bay for one in edges],
        "Peak in subcase": [subcase_name(one.subcase) for one in edges],
        "Case, method" if several else "Method": [
            f"{one.case}, {one.method}" if several else one.method for one in edges
        ],
        _life_heading(result): [_life(one.spot) for one in edges],
        f"Min, {MPa}": [units.number(one.spot.min_stress, "MPa", 0) for one in edges],
        f"Max, {MPa}": [units.number(one.spot.max_stress, "MPa", 0) for one in edges],
    }


def model_check_text(result: FrameResult) -> str:
    """Say how well the frame with no holes agrees with its global model."""
    check = result.model_check
    return (
        f"Model check: with no holes, the running loads differ from the model's by at most "
        f"{check.difference:.1%} over the frame (subcase {check.subcase}), and by at most "
        f"{check.by_bay[check.worst_bay]:.1%} in a bay ({check.worst_bay})"
    )


def web_columns(webs: Sequence[FoundWeb]) -> Columns:
    """Tabulate the flat webs of a deck. The first two columns are words."""

    def thicknesses(web: FoundWeb) -> str:
        found = sorted(bay.thickness for bay in web.bays)
        return " to ".join(dict.fromkeys(f"{x:.4g}" for x in found[:1] + found[-1:]))

    return {
        "Web": [str(number) for number in range(1, len(webs) + 1)],
        "Plane": [web.plane for web in webs],
        "Size": ["{:.5g} x {:.5g}".format(*web.size) for web in webs],
        "Shells": [f"{len(web.shells):,}" for web in webs],
        "Bays": [str(len(web.bays) or "refused") for web in webs],
        "Thickness": [thicknesses(web) for web in webs],
        "Properties": [listed(web.properties, 4) for web in webs],
    }
