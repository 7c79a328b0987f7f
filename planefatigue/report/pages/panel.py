"""`report.html` for one panel."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from planefatigue.analysis.life.results import Life
from planefatigue.analysis.life.view import every_life, method_label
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
from planefatigue.report.pages import tables, working
from planefatigue.report.pages.bending import bending_jobs
from planefatigue.report.pages.hot_spot import spot_figures
from planefatigue.report.pages.render import render

_LONG = 100_000  # states: more are not worth sending to a second process
_SHORT = 16  # states: the table of pairs then has every cycle, and no matrix is drawn
_HOLES_DRAWN = 24
_HOLES_A_FIGURE = 12
_CASES_DRAWN = 6


def panel_page(result: Result) -> str:
    """Write the stress note: the verdict, the model, the loads, the results and the assumptions."""
    governing = result.governing
    others = [life for life in every_life(result) if life is not governing]
    same_case = [governing, *(life for life in others if life.case == governing.case)]
    mapped = [life for life in same_case if _has_map(result, life)]
    spots = [
        explain(x.method, result.material, result.options, x.hot_spot.stresses) for x in same_case
    ]
    jobs = _figure_jobs(result, mapped)
    with drawing(jobs, share=len(result.loads.history) < _LONG) as figures:
        section = spot_figures(spots, with_matrix=len(result.loads.history) > _SHORT)
        pair_tables = [
            working.pair_table(result, life, spot)
            for life, spot in zip(same_case, spots, strict=True)
        ]
    return render(
        "panel.html",
        result=result,
        governing=governing,
        lives=[governing, *others],
        same_case=same_case,
        figures=figures,
        mapped=mapped,
        holes_drawn=_HOLES_DRAWN,
        edge_rows=partial(tables.edge_rows, result),
        static_states=tables.static_states(result),
        extreme_states=tables.extreme_states(result),
        flight_sizes=tables.flight_sizes(result.loads),
        flight_shares=tables.flight_shares(same_case),
        balances=tables.balances(result),
        section=section,
        pair_tables=pair_tables,
        superposition=working.superposition(result, spots[0], pair_tables[0]),
        reading=working.curve_reading(result, pair_tables[0]),
        at_factor=working.at_factor(result),
    )


def _has_map(result: Result, life: Life) -> bool:
    """Tell whether a life is mapped over the web: one that was asked for, or governs from there."""
    if not (life.field_searched and life.damage) or life.hot_spot.site == "stiffener":
        return False
    asked = any(life is one for one in result.results)
    return asked or (life is result.governing and life.hot_spot.in_web)


def _figure_jobs(result: Result, mapped: list[Life]) -> dict[Any, Callable[[], str]]:
    """List the figures of a note, but for those of the hot spot. `mapped` get a map of the web."""
    governing = result.governing
    loads = result.loads
    jobs: dict[Any, Callable[[], str]] = {
        "stresses": partial(plans.stress_plans, result, stress_fields(result)),
        **{("map", method_label(x)): partial(maps.iso_life_map, result, x) for x in mapped},
        **_edge_charts(result),
        **bending_jobs(result),
        "mesh": partial(plans.mesh_plan, result),
        "model": partial(model.model_plan, result.panel),
        "forces": partial(model.force_plans, result.fields, tables.forward_cases(result)),
    }
    if not (governing.hot_spot.in_web and ("map", method_label(governing)) in jobs):
        jobs["damage"] = partial(plans.damage_plan, result, governing)
    if result.treatments:
        jobs["residual"] = partial(maps.residual_map, result)
    asked = [life for life in result.results if life.case == governing.case]
    if len(asked) > 1:
        jobs["methods"] = partial(cycle_charts.methods_by_hole, asked, _worst_holes(asked))
    if result.buckling:
        jobs["mode"] = partial(stability.buckling_mode, result.buckling)
        jobs["envelope"] = partial(stability.stable_envelope, *envelope(result.buckling, loads))
    if result.collapse:
        jobs["mechanism"] = partial(stability.mechanism, result.collapse)
    for case in sorted(loads.cases, key=lambda case: case.name != governing.case)[:_CASES_DRAWN]:
        jobs["loads", case.name] = partial(charts.load_sequence, loads.states(case), loads.names)
    return jobs


def _worst_holes(lives: list[Life]) -> list[int]:
    severity = [
        max(spot.severity for spot in spots)
        for spots in zip(*(life.holes for life in lives), strict=True)
    ]
    return sorted(sorted(range(len(severity)), key=severity.__getitem__)[-_HOLES_DRAWN:])


def _edge_charts(result: Result) -> dict[Any, Callable[[], str]]:
    """List the charts of damage along the edges: by each named method, or the one that governs."""
    jobs: dict[Any, Callable[[], str]] = {}
    drawn = result.results if result.method_named_by else [result.governing]
    for method in dict.fromkeys(life.method for life in drawn):
        lives = [x for x in (*result.results, *result.second_opinions) if x.method == method]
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
    """Give the nodal stress of each load alone at its peak, and of the hot spot's worst state."""
    loads = result.loads
    unit = result.fields.faces.get(str(result.governing.hot_spot.face), result.fields.stress)
    worst = result.governing.worst_state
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
