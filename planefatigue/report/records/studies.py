"""A study as `variants.csv`, `result.json` and `best.toml`."""

from collections.abc import Mapping, Sequence
from typing import Any

import tomlkit

from planefatigue import __version__
from planefatigue.materials import library_materials
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import given
from planefatigue.report.files import csv_text, json_text
from planefatigue.report.records.inputs import loads_record, material_record
from planefatigue.report.records.result import (
    governing_record,
    life_record,
    verdict_record,
    worst_case_records,
)
from planefatigue.studies.batch import Batch
from planefatigue.studies.optimisation.optimize import Optimum
from planefatigue.studies.study import Study
from planefatigue.studies.variant import Variant


def variants_csv(variants: Sequence[Variant], names: Sequence[str]) -> str:
    """Write a row per variant. An unlimited life is `inf`, and a missing value is empty."""
    return csv_text(
        list(variants[0].row(names)),
        (variant.row(names).values() for variant in variants),
    )


def _inputs(study: Study) -> dict[str, Any]:
    return {
        "geometries": [
            d.record({}) | {"material": material_record(given(d.material))} for d in study.designs
        ],
        "loads": loads_record(study.applied),
        "goal": study.goal.model_dump(exclude={"reserve"}),
        "methods": study.settings.methods,
        "options": study.settings.options.model_dump(),
        "mesh": {"preset": study.settings.mesh, "max_size": study.settings.max_size},
    }


def batch_json(result: Batch) -> str:
    """Write the counts, the best variant and the inputs; the rest is in `variants.csv`."""
    best = result.ranking[:1]
    return json_text(
        result.remarks,
        variants=len(result.variants),
        failed=len(result.failed),
        reused=result.reused,
        best=best[0].row(result.names) if best else None,
        lightest=result.lightest and result.lightest.row(result.names),
        worst=result.worst and result.worst.row(result.names),
        inputs=_inputs(result.study),
    )


def optimum_json(result: Optimum) -> str:
    """Write both designs. `results` is the winner on the fine mesh, in the form of `run`."""
    return json_text(
        result.remarks,
        improved=result.improved,
        **verdict_record(result.after),
        governing=governing_record(result.after),
        **worst_case_records(result.after),
        mass=result.after.mass,
        start=result.start,
        values=result.values,
        active=result.active,
        evaluations=len(result.variants),
        results=[life_record(life) for life in result.after.results],
        before=[life_record(life) for life in result.before.results],
        inputs=_inputs(result.study)
        | result.limits.model_dump()
        | {"bounds": result.bounds}
        | result.study.designs[0].options,
    )


def best_toml(result: Optimum) -> str:
    """Write the best design as a geometry file. A user's own material is written into it."""
    design = result.study.designs[0]
    material = given(design.material)
    known = library_materials().get(material.name) == material
    record = design.record({} if result.after is result.before else result.values | result.rays)
    return f"# Found by planefatigue {__version__}\n" + geometry_toml(
        record | {"material": material.name if known else material_record(material)}
    )


def _part_toml(part: Mapping[str, Any]) -> str:
    """Write the keys of one part, with any table among them on one line."""
    keys = dict(part)
    for key, value in part.items():
        if isinstance(value, dict):
            keys[key] = tomlkit.inline_table()
            keys[key].update(value)
    return tomlkit.dumps(keys)


def geometry_toml(record: dict[str, Any]) -> str:
    """Write a geometry file, with a table for each part."""
    tables = dict.fromkeys((*Panel.tables, *WholeFrame.tables))
    top = {key: value for key, value in record.items() if key not in tables}
    return tomlkit.dumps(top) + "".join(
        f"\n[[{table}]]\n{_part_toml(part)}" for table in tables for part in record.get(table, ())
    )
