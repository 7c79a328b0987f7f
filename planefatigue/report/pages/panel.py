"""`report.html` for one panel."""

import numpy as np

from planefatigue.analysis.life.results import Life, Result
from planefatigue.analysis.point.explain import explain
from planefatigue.base.arrays import Array
from planefatigue.report.figures import charts, cycle_charts, maps, plans
from planefatigue.report.pages.hot_spot import spot_section
from planefatigue.report.pages.render import render

_HOLES_DRAWN, _HOLES_A_FIGURE, _CASES_DRAWN = 24, 12, 6


def panel_page(result: Result) -> str:
    """The page, verdict first."""
    critical, loads = result.critical, result.loads
    same_case = [critical] + [
        life for life in result.results if life.case == critical.case and life is not critical
    ]
    by_method: dict[str, list[Life]] = {}
    for life in result.results:
        by_method.setdefault(life.method, []).append(life)
    cases = sorted(loads.cases, key=lambda case: case.name != critical.case)[:_CASES_DRAWN]
    sides = plans.straight_sides(result.panel)
    return render(
        "panel.html",
        result=result,
        critical=critical,
        damage_plan=plans.damage_plan(result, critical)
        if critical.hot_spot.s is not None
        else None,
        life_maps=[
            (life, maps.iso_life_map(result, life))
            for life in same_case
            if life.field_searched and life.damage
        ],
        residual_map=maps.residual_map(result) if result.treatments else None,
        edge_charts={method: _edge_charts(lives) for method, lives in by_method.items()},
        holes_drawn=_HOLES_DRAWN,
        mesh_plan=plans.mesh_plan(result),
        stress_plans=plans.stress_plans(result, _stress_fields(result)),
        sequences=[
            (case, charts.load_sequence(loads.states(case)))
            for case in loads.cases
            if case in cases
        ],
        force_plans=plans.force_plans(result.panel),
        edge_forces=np.round(plans.edge_forces(sides)[:, :12], 2) + 0.0,
        comparison=cycle_charts.methods_by_hole(same_case, _worst_holes(same_case))
        if len(same_case) > 1
        else None,
        section=spot_section(
            [
                explain(life.method, result.material, result.options, life.hot_spot.stresses)
                for life in same_case
            ],
            critical.damage_by_flight,
        ),
    )


def _worst_holes(lives: list[Life]) -> list[int]:
    severity = [
        max(spot.severity for spot in spots)
        for spots in zip(*(life.holes for life in lives), strict=True)
    ]
    return sorted(sorted(range(len(severity)), key=severity.__getitem__)[-_HOLES_DRAWN:])


def _edge_charts(lives: list[Life]) -> list[str]:
    holes = _worst_holes(lives)
    return [
        charts.damage_along_edges(lives, holes[first : first + _HOLES_A_FIGURE])
        for first in range(0, len(holes), _HOLES_A_FIGURE)
    ]


def _stress_fields(result: Result) -> dict[str, Array]:
    """Each load alone at its peak over the cases, and the hot spot's worst state."""
    loads, unit, worst = result.loads, result.fields.stress, result.critical.worst_state
    assert worst
    peaks = np.zeros(len(result.fields.loads))
    for case in loads.cases:
        states = loads.states(case)
        largest = states[np.abs(states).argmax(axis=0), range(len(peaks))]
        peaks = np.where(np.abs(largest) > np.abs(peaks), largest, peaks)
    fields = {
        f"{name} = {peak:.4g} N/mm": unit[:, :, i] * peak
        for i, (name, peak) in enumerate(zip(result.fields.loads, peaks, strict=True))
        if peak
    }
    return fields | {f"Worst state, no. {worst.number:,}": worst.stress}
