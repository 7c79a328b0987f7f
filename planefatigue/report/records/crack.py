"""A crack's result as `result.json`, and as tables for another program."""

from dataclasses import fields
from itertools import groupby
from typing import Any

from planefatigue.analysis.cracks.results import CrackLife, CrackResult
from planefatigue.report.files import csv_text, json_text
from planefatigue.report.records.result import inputs_record, life_record

_GROWTH = "length passes K_max unretarded_passes depth toughness_factor yield_factor"


def _record(life: CrackLife) -> dict[str, Any]:
    curve = life.curve
    names = [f"{mode}_per_{load}" for mode in ("K", "K_II") for load in curve.loads]
    return {f.name: getattr(life, f.name) for f in fields(life) if f.repr} | {
        "unretarded": life.unretarded and life.unretarded._asdict(),
        "two_cracks": life.two_cracks and life.two_cracks._asdict(),
        "links": [link._asdict() for link in life.links],
        "sites": [site._asdict() for site in life.sites],
        "open_sites": [site._asdict() for site in life.open_sites],
        "inspection_tested_gain": life.tested_gain,
        "inspection_crack": life.inspection_crack and _record(life.inspection_crack),
        "ligament": curve.ligament,
        "curve": [
            {"length": length}
            | dict(zip(names, K.ravel(), strict=True))
            | {"K_residual": residual[0]}
            for length, K, residual in zip(curve.lengths, curve.K, curve.residual, strict=True)
        ],
        "growth": {key: getattr(life.growth, key) for key in _GROWTH.split()},
    }


def crack_json(result: CrackResult) -> str:
    """Write the critical case and the least inspections, and then all cases under `results`."""
    top = _record(result.critical)
    for start, life in (("inspection", result.inspection), ("first_", result.first_inspection)):
        top |= {key: value for key, value in _record(life).items() if key.startswith(start)}
    return json_text(
        result.remarks,
        **top,
        results=[_record(life) for life in result.results],
        initiation=[life_record(life) for life in result.initiation.results],
        inputs=inputs_record(result.initiation)
        | {"crack": result.inputs, "assumed": result.assumed},
    )


def beta_csv(result: CrackResult) -> str:
    """Tabulate beta and K against the length of the first crack, for each case."""
    per_load = [f"K_per_{name}" for name in result.critical.curve.loads]
    return csv_text(
        ["case", "length_mm", "beta", "K_residual", *per_load],
        (
            (life.case, *row, *K)
            for life in result.results
            for *row, K in zip(*(column.tolist() for column in life.handover[:4]), strict=True)
        ),
    )


def spectrum_csv(result: CrackResult) -> str:
    """Tabulate one pass of each case as cycles of the stress that beta refers to, in order."""
    return csv_text(
        ["case", "max_MPa", "min_MPa", "cycles"],
        (
            (life.case, high, low, len(list(same)))
            for life in result.results
            for (low, high), same in groupby(life.handover.spectrum.tolist())
        ),
    )
