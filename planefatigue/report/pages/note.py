"""`report.html` for a panel or a frame."""

from functools import partial

import numpy as np

from planefatigue.analysis.life.results import Life
from planefatigue.analysis.point.explain import explain
from planefatigue.analysis.result import Result
from planefatigue.analysis.states import weights
from planefatigue.base.arrays import Array
from planefatigue.base.summary import short
from planefatigue.fem.membrane.unit_loads import UnitLoad
from planefatigue.report import units
from planefatigue.report.figures import charts, cycle_charts, frames, maps, model, plans, stability
from planefatigue.report.figures.painter import drawing
from planefatigue.report.pages import tables, working
from planefatigue.report.pages.bending import bending_jobs
from planefatigue.report.pages.hot_spot import spot_figures
from planefatigue.report.pages.loading import Jobs, loading_parts
from planefatigue.report.pages.render import render

_LONG = 100_000  # states: more are not worth sending to a second process
_SHORT = 16  # states: the table of pairs then has every cycle, and no matrix is drawn
_PLANNED = ("buckling", "stiffener")  # the checks that need the plan of their bay
_HOLES_DRAWN = 24
_HOLES_A_FIGURE = 12


def note_page(result: Result) -> str:
    """Write the stress note: the verdict, the model, the loads, the results and the assumptions.

    Fatigue is worked through in the bay with the shortest life, and each check in its own worst.
    """
    bay = result.governing_bay
    governing = bay.governing
    others = [life for life in bay.results if life is not governing]
    same_case = [governing, *(life for life in others if life.case == governing.case)]
    mapped = [life for life in same_case if _has_map(life, result)]
    spots = [
        explain(x.method, result.material, result.options, x.hot_spot.stresses) for x in same_case
    ]
    loading = loading_parts(result.panel)
    jobs = _figure_jobs(result, mapped) | loading.figure_jobs(result)
    with drawing(jobs, share=len(result.loads.history) < _LONG) as figures:
        margin_plan = frames.margin_plan(result) if len(result.bays) > 1 else None
        section = spot_figures(spots, with_matrix=len(result.loads.history) > _SHORT)
        pair_tables = [
            working.pair_table(result, life, spot)
            for life, spot in zip(same_case, spots, strict=True)
        ]
    return render(
        "note.html",
        result=result,
        bay=bay,
        governing=governing,
        lives=[governing, *others],
        same_case=same_case,
        figures=figures,
        margin_plan=margin_plan,
        mapped=mapped,
        holes_drawn=_HOLES_DRAWN,
        edge_rows=tables.edge_rows,
        of_loads=loading.tables(result, spots[0], pair_tables[0]),
        flight_sizes=tables.flight_sizes(result.loads),
        flight_shares=tables.flight_shares(same_case),
        section=section,
        pair_tables=pair_tables,
        reading=working.curve_reading(result, pair_tables[0]),
        at_factor=working.at_factor(result),
    )


def _has_map(life: Life, result: Result) -> bool:
    """Tell whether a life is drawn over the web. It must govern, be named, or show a treatment."""
    if life.damage_map is None or not life.damage or life.hot_spot.site == "stiffener":
        return False
    wanted = life.asked and (result.method_named_by or life.untreated)
    return life is result.governing_bay.governing or bool(wanted)


def _figure_jobs(result: Result, mapped: list[Life]) -> Jobs:
    """List the figures of a note, but for those of the hot spot. `mapped` get a map of the web."""
    bay = result.governing_bay
    governing = bay.governing
    jobs: Jobs = {
        "stresses": partial(plans.stress_plans, bay, stress_fields(result)),
        **{("map", x.label): partial(maps.iso_life_map, x, result.loads) for x in mapped},
        **_edge_charts(result),
        **bending_jobs(bay),
        "mesh": partial(plans.mesh_plan, bay),
    }
    shown = {governing.bay, *(margin.bay for margin in result.margins if margin.check in _PLANNED)}
    for panel in result.panel.panels:
        if panel.bay_name in shown:
            jobs["model", panel.name] = partial(model.model_plan, panel)
    if not (governing.hot_spot.in_web and ("map", governing.label) in jobs):
        jobs["damage"] = partial(plans.damage_plan, bay)
    if bay.treatments:
        jobs["residual"] = partial(maps.residual_map, bay)
    asked = [life for life in bay.results if life.asked and life.case == governing.case]
    if len(asked) > 1:
        jobs["methods"] = partial(cycle_charts.methods_by_hole, asked, _worst_holes(asked))
    if result.buckling:
        jobs["mode"] = partial(stability.buckling_mode, result.buckling)
    if result.collapse:
        jobs["mechanism"] = partial(stability.mechanism, result.collapse)
    return jobs


def _worst_holes(lives: list[Life]) -> list[int]:
    severity = [
        max(spot.severity for spot in spots)
        for spots in zip(*(life.holes for life in lives), strict=True)
    ]
    return sorted(sorted(range(len(severity)), key=severity.__getitem__)[-_HOLES_DRAWN:])


def _edge_charts(result: Result) -> Jobs:
    """List the charts of damage along the edges: by each named method, or the one that governs."""
    jobs: Jobs = {}
    bay = result.governing_bay
    drawn = [x for x in bay.results if x.counts] if result.method_named_by else [bay.governing]
    for method in dict.fromkeys(life.method for life in drawn):
        lives = [life for life in bay.results if life.method == method and not life.gains]
        holes = _worst_holes(lives)
        for first in range(0, len(holes), _HOLES_A_FIGURE):
            some = holes[first : first + _HOLES_A_FIGURE]
            jobs["edges", method, first] = partial(charts.damage_along_edges, lives, some)
    return jobs


def _load_text(load: UnitLoad, weight: float) -> str:
    text = f"{short(load.column, 12)} = {units.number(load.sign * weight, load.unit)}"
    unit = units.name(load.unit)
    return text if " " in unit else f"{text} {unit}".strip()  # several words have no room


def stress_fields(result: Result) -> dict[str, Array]:
    """Give the nodal stress of each load alone at its peak, and of the hot spot's worst state."""
    loads = result.loads
    unit = result.fields.faces.get(str(result.governing.hot_spot.face), result.fields.stress)
    worst = result.governing_bay.governing.worst_state
    assert worst
    named = result.named_loads
    peaks = np.zeros(len(named))
    for case in loads.cases if named else ():
        states = weights(list(named.values()), loads.names, loads.states(case))
        largest = states[np.abs(states).argmax(axis=0), range(len(peaks))]
        peaks = np.where(np.abs(largest) > np.abs(peaks), largest, peaks)
    fields = {
        _load_text(load, peak): unit[:, :, k] * peak
        for (k, load), peak in zip(named.items(), peaks, strict=True)
        if peak
    }
    return fields | {f"Worst state, no. {worst.number:,}": worst.stress}
