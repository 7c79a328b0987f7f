"""What a frame adds to `result.json`, and its `edges.csv`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from planefatigue.analysis.frames.results import BayResult, EdgeLife, FrameResult
from planefatigue.model.loads.names import SUBCASE
from planefatigue.report.files import csv_text

_COLUMNS = ("s", "x", "y", "gradient", "damage", "min_stress", "max_stress", "residual_stress")


def _edge_record(edge: EdgeLife) -> dict[str, Any]:
    where = {"case": edge.case, "method": edge.method, "state": edge.state}
    return edge.spot.record() | where | {"subcase": edge.subcase.number}


def _bay_record(bay: BayResult) -> dict[str, Any]:
    life = bay.governing
    keys = ("case", "method", "critical_hole", "life_passes", "life_hours")
    subcases = {check: subcase.number for check, subcase in bay.subcases.items()}
    return {
        "name": bay.name,
        "elements": bay.elements,
        "thickness": bay.thickness,
        "verdict": bay.verdict,
        "margins": [one._asdict() | {"subcase": subcases.get(one.check)} for one in bay.margins],
        "governing": {key: getattr(life, key) for key in keys},
        "holes": [_edge_record(edge) for edge in bay.edges],
        "warnings": [*bay.warnings, *bay.life_warnings],
    }


def frame_records(result: FrameResult) -> dict[str, Any]:
    """Describe the bays of a frame, and its model check."""
    check = result.model_check
    by_subcase = {str(number): share for number, share in check.by_subcase.items()}
    return {
        "bays": [_bay_record(bay) for bay in result.bays],
        "model_check": check._asdict() | {"by_subcase": by_subcase},
    }


def frame_edges_csv(result: FrameResult) -> str:
    """Write `edges.csv`. With only a few subcases in use, it has the hoop stress in each."""
    named = result.edges[0].extra_stress
    subcases = [name for name in named if name.startswith(SUBCASE)]
    face = ["face"] if result.critical.other_faces else []
    bays = {edge.hole: bay.name for bay in result.bays for edge in bay.governing.edges}

    def rows() -> Iterator[list[Any]]:
        for life in result.results:
            for _, edge in life.on_all_faces:
                values = [getattr(edge, column) for column in _COLUMNS]
                values += [edge.extra_stress[name] for name in subcases]
                own_face = [edge.face or "both"] if face else []
                for row in np.column_stack(values).tolist():
                    yield [life.case, life.method, bays[edge.hole], edge.hole, *row, *own_face]

    per_subcase = [f"stress_per_{name.replace(' ', '_')}" for name in subcases]
    return csv_text(["case", "method", "bay", "hole", *_COLUMNS, *per_subcase, *face], rows())
