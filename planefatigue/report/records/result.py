"""The result of a panel or a frame as `result.json`, `edges.csv` and `hot_spot.csv`."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from planefatigue.analysis.fitting.notch_rule import NotchFit
from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.life.results import HotSpot, Life
from planefatigue.analysis.point.pairs import state_positions
from planefatigue.analysis.result import Result
from planefatigue.base.remarks import Remark
from planefatigue.model.loads.names import COMPONENTS, SUBCASE
from planefatigue.report.files import csv_text, json_text
from planefatigue.report.records.inputs import loads_record, material_record

_ALONG_EDGE = ("gradient", "damage", "min_stress", "max_stress", "residual_stress")


def inputs_record(result: Result) -> dict[str, Any]:
    """Collect all the inputs that a result depends on."""
    return {
        "panel": result.panel.record(),
        "material": material_record(result.material),
        "loads": loads_record(result.loads),
        "options": result.options.model_dump(),
        "mesh": {"preset": result.mesh, "max_size": result.max_size, "elements": result.elements},
    }


def _damages(spot: HotSpot) -> dict[str, float]:
    first = {} if spot.damage_first_pass is None else {"damage_first_pass": spot.damage_first_pass}
    return {"damage": spot.damage} | first


def _face(spot: HotSpot) -> dict[str, str]:
    return {"face": spot.face} if spot.face else {}


def spot_record(spot: HotSpot) -> dict[str, Any]:
    """Describe a hot spot by its damage, place, stresses and life."""
    keys = (
        "s",
        "x",
        "y",
        "site",
        "gradient",
        "max_stress",
        "min_stress",
        "life_passes",
        "life_hours",
    )
    return (
        {"name": spot.hole}
        | _face(spot)
        | _damages(spot)
        | {key: getattr(spot, key) for key in keys}
    )


def _headline(life: Life) -> dict[str, Any]:
    keys = ("case", "method", "critical_hole", "life_passes", "life_hours")
    values = {key: getattr(life, key) for key in keys}
    return values | _face(life.hot_spot) | {"tested_gains": life.gains}


def _bay_record(bay: BayResult) -> dict[str, Any]:
    holes = [
        spot.record()
        | {"case": case, "method": method, "state": spot.state, "subcase": spot.subcase}
        for _, spot, case, method in bay.edge_lives
    ]
    return {
        "name": bay.name,
        "elements": bay.elements,
        "thickness": bay.thickness,
        "verdict": bay.verdict,
        "margins": [margin._asdict() for margin in bay.margins],
        "governing": _headline(bay.governing),
        "holes": holes,
        "warnings": bay.warnings,
    }


def governing_record(result: Result) -> dict[str, Any]:
    """Describe the life that the verdict rests on."""
    return _headline(result.governing) | {"method_named_by": result.method_named_by}


def life_record(life: Life) -> dict[str, Any]:
    """Describe the life in one case by one method."""
    return {
        "case": life.case,
        "method": life.method,
        "counts": life.counts,
        **({"tested_gains": life.gains} if life.gains else {}),
        "critical_hole": life.critical_hole,
        **_damages(life.hot_spot),
        "life_passes": life.life_passes,
        "life_hours": life.life_hours,
        "hot_spot": spot_record(life.hot_spot),
        "field_searched": life.field_searched,
        "choices": life.choices,
        "mesh_check": life.mesh_check and life.mesh_check._asdict(),
        **({"damage_by_flight": life.damage_by_flight} if life.damage_by_flight else {}),
        **(
            {"load_factor": life.target.load_factor, "target": life.target._asdict()}
            if life.target
            else {}
        ),
        **({"untreated": life.untreated._asdict()} if life.untreated else {}),
        **({"scatter": life.scatter._asdict()} if life.scatter else {}),
        **({"stiffeners": [*map(spot_record, life.stiffeners)]} if life.stiffeners else {}),
        "holes": [spot_record(spot) for spot in life.holes],
    }


def verdict_record(result: Result) -> dict[str, Any]:
    """Describe a verdict, with all that it rests on."""
    keys = ("code", "place", "bay", "text")

    def items(remarks: Iterable[Remark], *more: str) -> list[dict[str, Any]]:
        return [{key: getattr(remark, key) for key in (*keys, *more)} for remark in remarks]

    return {
        "verdict": result.verdict,
        "open_items": items(result.open_items),
        "accepted": items(result.accepted, "reason"),
        "assumed": items(result.assumed),
        "margins": [margin._asdict() for margin in result.margins],
    }


def outcome_record(result: Result) -> dict[str, Any]:
    """Describe a verdict, with its margins and its lives."""
    return verdict_record(result) | {
        "governing": governing_record(result),
        "results": [life_record(life) for life in result.results],
    }


def worst_case_records(result: Result) -> dict[str, Any]:
    """Describe the design as drawn and the worst designs, if the tolerances were searched."""
    if not (worst := result.worst_case):
        return {}
    designs = {
        what: {
            name: [value.real, value.imag] if name.endswith(".position") else value.real
            for name, value in deviations.items()
        }
        for what, deviations in worst.deviations.items()
    }
    costs = [cost._asdict() for cost in worst.costs]
    return {
        "nominal": outcome_record(worst.nominal),
        "worst_case": {"deviations": designs, "costs": costs, "analyses": worst.analyses},
    }


def result_json(result: Result) -> str:
    """Write the text of `result.json`."""
    return json_text(
        result.remarks,
        **outcome_record(result),
        **worst_case_records(result),
        stiffeners=[bar._asdict() for bar in result.stiffeners],
        treatments=[treatment._asdict() for treatment in result.treatments],
        bays=[_bay_record(bay) for bay in result.bays],
        model_check=result.model_check and result.model_check._asdict(),
        inputs=inputs_record(result),
    )


def edges_csv(result: Result) -> str:
    """Write `edges.csv`: each case by each method that counts, the shortest life first.

    A treated panel has two lives for each. The shorter one is written.
    """
    lives: dict[tuple[str, str], Life] = {}
    for life in sorted(result.results, key=lambda life: life.severity, reverse=True):
        if life.counts:
            lives.setdefault((life.case, life.method), life)
    named = [load.name for load in result.named_loads.values()]
    uniform = [name for name in named if name in COMPONENTS]
    others = [name for name in named if name not in COMPONENTS]
    bays = {name: bay.bay_name for bay in result.panel.panels for name in bay.edge_names}
    bay = ["bay"] if result.governing.bay else []
    face = ["face"] if any(panel.bends for panel in result.panel.panels) else []

    def rows() -> Iterator[list[Any]]:
        for life in lives.values():
            for _, edge in life.on_all_faces:
                per_load = edge.per_load
                values = [edge.s, edge.x, edge.y, *(per_load[name] for name in uniform)]
                values += [getattr(edge, column) for column in _ALONG_EDGE]
                values += [per_load[name] for name in others]
                first = [life.case, life.method, *(bays[edge.hole] for _ in bay), edge.hole]
                last = [edge.face or "both" for _ in face]
                yield from ([*first, *row, *last] for row in np.column_stack(values).tolist())

    def headings(names: list[str]) -> list[str]:
        return [f"stress_per_{name.replace(f'{SUBCASE} ', f'{SUBCASE}_')}" for name in names]

    place = ["case", "method", *bay, "hole", "s", "x", "y"]
    return csv_text([*place, *headings(uniform), *_ALONG_EDGE, *headings(others), *face], rows())


def hot_spot_csv(result: Result) -> str:
    """Write the stress history of the governing hot spot. On a free edge, `point` reads it back.

    A row that was inserted between two states has a number between theirs, and no name.
    """
    spot = result.governing.hot_spot
    path = spot.stresses.path
    history = spot.history
    loads = result.loads
    positions = state_positions(path).round(4).tolist()
    numbers = [int(position) if position % 1 == 0 else position for position in positions]
    columns: dict[str, Any] = {"state": numbers}
    components = ["stress"] if history.ndim == 1 else ["stress_xx", "stress_yy", "stress_xy"]
    for name, values in zip(components, history.reshape(len(history), -1).T, strict=True):
        columns[f"{name} [MPa]"] = values.tolist()
    if flights := loads.flights:
        kinds = flights.of_state if path.state is None else flights.of_state[path.state]
        columns["flight"] = [flights.names[k] for k in kinds.tolist()]
    if loads.state_names:
        columns["name"] = [loads.state_name(n) if isinstance(n, int) else "" for n in numbers]
    return csv_text(list(columns), zip(*columns.values(), strict=True))


def notch_json(fit: NotchFit) -> str:
    """Write the text of `result.json` for a fitted notch rule."""
    keys = ("rho", "hole", "s", "state", "curve", "errors", "elastic", "local")
    inputs = {
        "panel": fit.panel.record(),
        "material": material_record(fit.material),
        "loads": loads_record(fit.loads),
    }
    return json_text(fit.remarks, **{key: getattr(fit, key) for key in keys}, inputs=inputs)
