"""The views that show the report's figures. Only one thread may draw them."""

from collections.abc import Callable
from typing import Any

from planefatigue.analysis.point.explain import explain
from planefatigue.app.answers import lives_in, shown_life
from planefatigue.app.messages import for_page
from planefatigue.app.snapshot import Snapshot, in_detail
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.summary import life_text
from planefatigue.model.loads.names import unit_of
from planefatigue.report import units, wording
from planefatigue.report.figures import charts, maps, model, plans, stability
from planefatigue.report.pages.bending import bending_jobs
from planefatigue.report.pages.hot_spot import history_figure
from planefatigue.report.pages.loading import loading_parts
from planefatigue.report.pages.note import stress_fields

Block = dict[str, Any]
_BENDING = {"sections": "The pads", "deflection": "Deflection", "faces": "Both faces"}


def _figure(title: str, address: str, caption: str = "") -> Block:
    return {"title": title, "image": address, "text": [caption] if caption else []}


def _loads(snapshot: Snapshot, _: str) -> list[Block]:
    loads = snapshot.loads
    problems = []
    shown = snapshot.case
    try:
        loads = snapshot.structure().loads
        if not shown and len(loads.cases) > 1:
            shown = snapshot.result().governing.case
    except (InputError, ComputationError) as error:
        problems.append(str(error))
    case = next((case for case in loads.cases if case.name == shown), loads.cases[0])
    states = loads.states(case)
    rows = [
        [name, units.name(unit_of(name))]
        + [units.number(x, unit_of(name)) for x in (column.min(), column.max(), *column[:4])]
        for name, column in zip(loads.names, states.T, strict=True)
        if column.any() or loads.history.any()
    ]
    hours = f", of {loads.hours:,.6g} flight hours" if loads.hours else ""
    service = (
        f"{len(states):,} states in a pass{hours}. Allowed damage {loads.allowed_damage:g}, "
        f"scatter factor {loads.scatter_factor:g}. Required life: {wording.required_life(loads)}."
    )
    factor = snapshot.version.design.factor
    first = [f"State {loads.state_label(n)}" for n in range(1, min(len(states), 4) + 1)]
    title = f"Case '{case.name}'"
    if len(states) > len(first):
        title += ": its range and first states"
    return [
        {
            "title": "What was read",
            "text": [*loads.provenance.notes, service, wording.limit_loads(loads)],
            "warnings": [
                for_page(text, factor) for text in (*problems, *loads.provenance.warnings)
            ],
        },
        {
            "title": title,
            "heads": ["Load", "Unit", "Least", "Greatest", *first],
            "rows": rows,
        },
        _figure("The sequence", charts.load_sequence(states, loads.names)),
    ]


def _mesh(snapshot: Snapshot, _: str) -> list[Block]:
    bay = in_detail(snapshot).governing_bay
    return [
        _figure("Mesh", plans.mesh_plan(bay), f"{bay.triangles:,} six-node triangles."),
        _figure("Model", model.model_plan(bay.panel), "Sides are simply supported unless marked."),
    ]


def _stress(snapshot: Snapshot, _: str) -> list[Block]:
    result = in_detail(snapshot)
    bay = result.governing_bay
    where = f" in bay {bay.panel.bay_name}" if bay.panel.bay_name else ""
    caption = (
        f"First principal stress{where} under each load alone at its peak, and in the state of "
        f"case '{result.governing.case}' that stresses the hot spot most."
    )
    if result.treatments:
        caption += (
            " The holes are open."
            if result.governing.gains
            else " Only the last includes the treatment."
        )
    blocks = [_figure("Stress", plans.stress_plans(bay, stress_fields(result)), caption)]
    blocks += [_figure(_BENDING[key], draw()) for key, draw in bending_jobs(bay).items()]
    if result.treatments:
        caption = "Before any load, round the nearest treated hole."
        blocks.append(_figure("Residual stress", maps.residual_map(bay), caption))
    return blocks


def _damage(snapshot: Snapshot, hole: str) -> list[Block]:
    result = in_detail(snapshot)
    life = shown_life(lives_in(result, None), snapshot.case)
    names = result.panel.edge_names
    worst_edge = max(life.holes, key=lambda edge: edge.severity).hole
    default = life.critical_hole if life.critical_hole in names else worst_edge
    index = names.index(hole if hole in names else default)
    spot = life.holes[index] if hole in names else life.hot_spot
    explained = explain(life.method, result.material, result.options, spot.stresses)
    computed = [other for other in result.results if not other.gains]
    other_cases = [x for x in computed if x.method == life.method and x.case != life.case]
    lives = [life] if life.gains else [life, *other_cases]
    rows = [
        [
            edge.label,
            life_text(edge.life_passes or 0, edge.life_hours),
            wording.damage(edge.damage),
            " to ".join(units.number(x, "MPa", 0) for x in (edge.min_stress, edge.max_stress)),
        ]
        for edge in (*life.holes, *life.stiffeners)
    ]
    kind = (
        "Elastic plus residual stress" if result.treatments and not life.gains else "Elastic stress"
    )
    web = []
    if life.hot_spot.in_web and life.damage_map is not None and life.damage:
        caption = f"The shortest life is not on an edge, but at {wording.place(life.hot_spot)}."
        web.append(_figure("Life over the web", maps.iso_life_map(life, result.loads), caption))
    return [
        *web,
        {"choices": names, "chosen": names[index]},
        _figure(
            f"Damage round {names[index]}",
            charts.damage_along_edges(lives, [index]),
            "s runs counter-clockwise: round a hole from three o'clock, and along a cut-out from "
            "one corner to the other.",
        ),
        _figure(
            "The hot spot's history",
            history_figure(explained),
            f"{kind} and settled damage at {wording.place(spot)}, in case '{life.case}', by the "
            f"{life.method} method.",
        ),
        {
            "title": f"Each edge in case '{life.case}'",
            "heads": ["Edge", "Life", "Damage per pass", f"Stress, {units.name('MPa')}"],
            "rows": rows,
        },
    ]


def _buckling(snapshot: Snapshot, _: str) -> list[Block]:
    """Draw the mode of the open bay, or else of the whole. Several bays cover every case."""
    whole = snapshot.result()
    result = in_detail(snapshot) if len(whole.bays) == 1 else whole
    shown = result.bay(snapshot.bay) if snapshot.bay else result
    if not shown.buckling:
        return [{"title": "Buckling", "text": ["The buckling factor is too large to matter."]}]
    row = next(m.cells(result.loads) for m in shown.margins if m.check == "buckling")
    caption = (
        f"The web buckles at {row[2]} times the loads of {row[1]}. This is the first buckling load "
        "of a perfect plate on its stiffeners, corrected for plasticity."
    )
    limit = (
        "Left: the stable region of the two loads that matter most. The other loads can take a "
        "state inside it past its limit. Right: each state with all its loads."
    )
    blocks = [_figure("Buckling mode", stability.buckling_mode(shown.buckling), caption)]
    if draw := loading_parts(snapshot.version.panel).figure_jobs(result).get("envelope"):
        blocks.append(_figure("The states and their limit", draw(), limit))
    return blocks


VIEWS: dict[str, Callable[[Snapshot, str], list[Block]]] = {
    "loads": _loads,
    "mesh": _mesh,
    "stress": _stress,
    "damage": _damage,
    "buckling": _buckling,
}


def view(snapshot: Snapshot, name: str, hole: str) -> dict[str, list[Block]]:
    """Build a view's blocks. Each may have a title, text, warnings, a table and a figure."""
    if name not in VIEWS:
        raise InputError(f"there is no view '{name}'.")
    with snapshot.showing():
        return {"blocks": VIEWS[name](snapshot, hole)}
