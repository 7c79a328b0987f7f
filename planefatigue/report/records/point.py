"""The result of one notch as JSON."""

from dataclasses import fields

from planefatigue.analysis.point.notch import PointLife, PointResult
from planefatigue.report.files import json_text
from planefatigue.report.records.inputs import files_record, material_record


def point_json(result: PointResult) -> str:
    """Write the text of `result.json`. What does not apply is left out, apart from the lives."""
    names = [field.name for field in fields(PointLife) if field.repr]
    results = [
        {
            name: getattr(life, name)
            for name in names
            if getattr(life, name) is not None or name == "life_hours"
        }
        | (
            {"target": life.target._asdict(), "load_factor": life.target.load_factor}
            if life.target
            else {}
        )
        | ({"scatter": life.scatter._asdict()} if life.scatter else {})
        for life in result.results
    ]
    inputs = result.inputs.model_dump() | files_record(result.history.provenance)
    return json_text(
        result.remarks,
        results=results,
        inputs=inputs | {"material": material_record(result.material)},
    )
