"""A panel's result as `result.json` and `edges.csv`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from planefatigue.analysis.fitting.notch_rule import NotchFit
from planefatigue.analysis.frames.results import FrameResult
from planefatigue.analysis.life.results import HotSpot, Life
from planefatigue.analysis.point.pairs import state_positions
from planefatigue.analysis.result import Outcome
from planefatigue.model.loads.sequence import COMPONENTS
from planefatigue.report.files import csv_text, json_text
from planefatigue.report.records.frame import frame_records
from planefatigue.report.records.inputs import loads_record, material_record
from planefatigue.report.trust import trust_record

_EDGE_COLUMNS = [
    "case",
    "method",
    "hole",
    "s",
    "x",
    "y",
    *(f"stress_per_{name}" for name in COMPONENTS),
]
_EDGE_COLUMNS += ["gradient", "damage", "min_stress", "max_stress", "residual_stress"]


def inputs_record(result: Outcome) -> dict[str, Any]:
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
    """Describe a hot spot by its damage, place and stresses."""
    keys = ("s", "x", "y", "site", "gradient", "max_stress", "min_stress")
    return (
        {"name": spot.hole}
        | _face(spot)
        | _damages(spot)
        | {key: getattr(spot, key) for key in keys}
    )


def _stiffener_life(spot: HotSpot) -> dict[str, Any]:
    return spot_record(spot) | {"life_passes": spot.life_passes, "life_hours": spot.life_hours}


def governing_record(result: Outcome) -> dict[str, Any]:
    """Describe the life that the verdict rests on."""
    life = result.governing
    keys = ("case", "method", "critical_hole", "life_passes", "life_hours")
    chosen = {"method_named_by": result.method_named_by, "tested_gains": life.gains}
    return {key: getattr(life, key) for key in keys} | _face(life.hot_spot) | chosen


def life_record(life: Life) -> dict[str, Any]:
    """Describe the life in one case by one method."""
    return {
        "case": life.case,
        "method": life.method,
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
        **trust_record(life),
        **({"stiffeners": [*map(_stiffener_life, life.stiffeners)]} if life.stiffeners else {}),
        "holes": [spot_record(spot) for spot in life.holes],
    }


def outcome_record(result: Outcome) -> dict[str, Any]:
    """Describe a verdict, with its margins and its lives."""
    return {
        "verdict": result.verdict,
        "margins": [margin._asdict() for margin in result.margins],
        "governing": governing_record(result),
        "results": [life_record(life) for life in result.results],
    }


def worst_case_records(result: Outcome) -> dict[str, Any]:
    """Describe the design as drawn and the worst designs, if the tolerances were searched."""
    if not (found := result.worst_case):
        return {}
    designs = {
        what: {
            name: [value.real, value.imag] if name.endswith(".position") else value.real
            for name, value in deviations.items()
        }
        for what, deviations in found.deviations.items()
    }
    costs = [one._asdict() for one in found.costs]
    return {
        "nominal": outcome_record(found.nominal),
        "worst_case": {"deviations": designs, "costs": costs, "analyses": found.analyses},
    }


def result_json(result: Outcome) -> str:
    """Write the text of `result.json`."""
    return json_text(
        result.warnings,
        **outcome_record(result),
        **worst_case_records(result),
        stiffeners=[one._asdict() for one in result.stiffeners],
        treatments=[treatment._asdict() for treatment in result.treatments],
        **(frame_records(result) if isinstance(result, FrameResult) else {}),
        inputs=inputs_record(result),
    )


def edges_csv(result: Outcome) -> str:
    """Write the text of `edges.csv`."""
    face = ["face"] if result.critical.other_faces else []

    def rows() -> Iterator[list[Any]]:
        for life in result.results:
            for _, e in life.on_all_faces:
                values = [
                    e.s,
                    e.x,
                    e.y,
                    e.unit_stress,
                    e.gradient,
                    e.damage,
                    e.min_stress,
                    e.max_stress,
                    e.residual_stress,
                    *e.extra_stress.values(),
                ]
                for row in np.column_stack(values).tolist():
                    yield [life.case, life.method, e.hole, *row, *([e.face] if face else [])]

    more = [f"stress_per_{name}" for name in result.edges[0].extra_stress]
    return csv_text([*_EDGE_COLUMNS, *more, *face], rows())


def hot_spot_csv(result: Outcome, life: Life) -> str:
    """Write the stress history of a life's hot spot. On a free edge, `point` reads it back.

    A row that was inserted between two states has a number between theirs, and no name.
    """
    spot = life.hot_spot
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
    return json_text(fit.warnings, **{key: getattr(fit, key) for key in keys}, inputs=inputs)
