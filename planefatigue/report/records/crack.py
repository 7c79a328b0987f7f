"""A crack's result as `result.json`."""

from dataclasses import fields
from typing import Any

from planefatigue.analysis.cracks.total_life import CrackLife, CrackResult
from planefatigue.report.files import json_text
from planefatigue.report.records.panel import inputs_record, life_record


def _record(life: CrackLife) -> dict[str, Any]:
    curve, growth = life.curve, life.growth
    names = [f"{mode}_per_{load}" for mode in ("K", "K_II") for load in curve.loads]
    return {f.name: getattr(life, f.name) for f in fields(life) if f.repr} | {
        "sites": [site._asdict() for site in life.sites],
        "ligament": curve.ligament,
        "curve": [
            {"length": length} | dict(zip(names, K.ravel(), strict=True))
            for length, K in zip(curve.lengths, curve.K, strict=True)
        ],
        "growth": {"length": growth.length, "passes": growth.passes, "K_max": growth.K_max},
    }


def crack_json(result: CrackResult) -> str:
    """The critical case at the top, and all cases under `results`."""
    return json_text(
        result.warnings,
        **_record(result.critical),
        results=[_record(life) for life in result.results],
        initiation=[life_record(life) for life in result.initiation.results],
        inputs=inputs_record(result.initiation)
        | {"crack": result.inputs, "assumed": result.assumed},
    )
