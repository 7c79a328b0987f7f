"""A concession as `result.json`."""

from planefatigue.report.files import json_text
from planefatigue.report.records.result import inputs_record, outcome_record
from planefatigue.studies.tolerances.concession import Concession


def concession_json(result: Concession) -> str:
    """Write the part as built in the form of `run`, with the differences and the part as drawn."""
    return json_text(
        result.remarks,
        **outcome_record(result.built),
        differences=[change._asdict() | {"within": change.within} for change in result.differences],
        drawn=outcome_record(result.drawn) | {"panel": result.drawn.panel.record()},
        inputs=inputs_record(result.built),
    )
