"""`report.html` for one panel."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from planefatigue.analysis.life.results import Life
from planefatigue.analysis.margins.envelope import envelope
from planefatigue.analysis.point.explain import explain
from planefatigue.analysis.problem import weights
from planefatigue.analysis.result import Result
from planefatigue.base.arrays import Array
from planefatigue.fem.membrane.unit_loads import UnitLoad
from planefatigue.report import units
from planefatigue.report.figures import charts, cycle_charts, maps, model, plans, stability
from planefatigue.report.figures.painter import drawing
from planefatigue.report.figures.style import short
from planefatigue.report.pages import tables
from planefatigue.report.pages.hot_spot import spot_section
from planefatigue.report.pages.render import render

_LONG = 100_000  # states: more are not worth sending to a second process
_HOLES_DRAWN = 24
_HOLES_A_FIGURE = 12
_CASES_DRAWN = 6


def panel_page(result: Result) -> str:
    """The page, verdict first."""
    critical = result.critical
    loads = result.loads
    same_case = [critical] + [
        life for life in result.results if life.case == critical.case and life is not critical
    ]
    mapped = [life for life in same_case if life.field_searched and life.damage]
    cases = sorted(loads.cases, key=lambda case: case.name != critical.case)[:_CASES_DRAWN]
    jobs: dict[Any, Callable[[], str]] = {
        "stresses": partial(plans.stress_plans, result, stress_fields(result)),
        **{("map", life.method): partial(maps.iso_life_map, result, life) for life in mapped},
        **_edge_charts(result),
        "mesh": partial(plans.mesh_plan, result),
        "model": partial(model.model_plan, result.panel),
        "forces": partial(model.force_plans, result.fields, tables.forward_cases(result)),
    }
    if not critical.hot_spot.in_web:
        jobs["damage"] = partial(plans.damage_plan, result, critical)
    if result.treatments:
        jobs["residual"] = partial(maps.residual_map, result)
    if len(same_case) > 1:
        jobs["methods"] = partial(cycle_charts.methods_by_hole, same_case, _worst_holes(same_case))
    if result.buckling:
        jobs["mode"] = partial(stability.buckling_mode, result.buckling)
        jobs["envelope"] = partial(stability.stable_envelope, *envelope(result.buckling, loads))
    if result.collapse:
        jobs["mechanism"] = partial(stability.mechanism, result.collapse)
    for case in cases:
        jobs["loads", case.name] = partial(charts.load_sequence, loads.states(case), loads.names)
    spots = [
        explain(x.method, result.material, result.options, x.hot_spot.stresses) for x in same_case
    ]
    with drawing(jobs, share=len(loads.history) < _LONG) as figures:
        section = spot_section(spots, critical.damage_by_flight)
    return render(
        "panel.html",
        result=result,
        critical=critical,
        figures=figures,
        mapped=mapped,
        holes_drawn=_HOLES_DRAWN,
        edge_rows=partial(tables.edge_rows, result),
        notable_states=tables.notable_states(result),
        balances=tables.balances(result),
        section=section,
    )


def _worst_holes(lives: list[Life]) -> list[int]:
    severity = [
        max(spot.severity for spot in spots)
        for spots in zip(*(life.holes for life in lives), strict=True)
    ]
    return sorted(sorted(range(len(severity)), key=severity.__getitem__)[-_HOLES_DRAWN:])


def _edge_charts(result: Result) -> dict[Any, Callable[[], str]]:
    jobs: dict[Any, Callable[[], str]] = {}
    for method in dict.fromkeys(life.method for life in result.results):
        lives = [life for life in result.results if life.method == method]
        holes = _worst_holes(lives)
        for first in range(0, len(holes), _HOLES_A_FIGURE):
            some = holes[first : first + _HOLES_A_FIGURE]
            jobs["edges", method, first] = partial(charts.damage_along_edges, lives, some)
    return jobs


def _load_text(load: UnitLoad, weight: float) -> str:
    text = f"{short(load.column, 12)} = {units.number(load.sign * weight, load.unit)}"
    unit = units.name(load.unit)
    return text if " " in unit else f"{text} {unit}"  # a unit of several words has no room


def stress_fields(result: Result) -> dict[str, Array]:
    """Each load alone at its peak over the cases, and the hot spot's worst state."""
    loads = result.loads
    unit = result.fields.stress
    worst = result.critical.worst_state
    assert worst
    peaks = np.zeros(len(result.fields.loads))
    for case in loads.cases:
        states = weights(result.fields.unit_loads, loads.names, loads.states(case))
        largest = states[np.abs(states).argmax(axis=0), range(len(peaks))]
        peaks = np.where(np.abs(largest) > np.abs(peaks), largest, peaks)
    fields = {
        _load_text(load, peak): unit[:, :, i] * peak
        for i, (load, peak) in enumerate(zip(result.fields.unit_loads, peaks, strict=True))
        if peak
    }
    return fields | {f"Worst state, no. {worst.number:,}": worst.stress}
