"""Write any kind of result to a folder. Pages are imported late: matplotlib is slow to load."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import Any

from planefatigue.analysis.cracks.results import CrackResult
from planefatigue.analysis.fitting.material import MaterialFit
from planefatigue.analysis.fitting.notch_rule import NotchFit
from planefatigue.analysis.life.results import Result
from planefatigue.analysis.point.notch import PointResult
from planefatigue.base.errors import InputError
from planefatigue.base.paths import PathLike
from planefatigue.report import units
from planefatigue.report.files import check_folder, check_replaceable, write_files
from planefatigue.report.records.crack import beta_csv, crack_json, spectrum_csv
from planefatigue.report.records.fit import fit_json, fit_toml
from planefatigue.report.records.panel import edges_csv, hot_spot_csv, notch_json, result_json
from planefatigue.report.records.point import point_json
from planefatigue.report.records.studies import batch_json, best_toml, optimum_json, variants_csv
from planefatigue.studies.batch import Batch
from planefatigue.studies.optimize import Optimum

Files = dict[str, str | bytes | None]
# An earlier result's file of one of these names goes, so that it cannot pass for part of this one.
_ALL: Files = dict.fromkeys(("report.html", "fields.vtu", "hot_spot.csv", "edges.csv"))
_ALL |= dict.fromkeys(("crack_beta.csv", "crack_spectrum.csv"))


def write_report(
    result: object, folder: PathLike, *, html: bool = True, us_units: bool = False
) -> list[Path]:
    """Write the files of any result, whole or not at all, and return their paths.

    With `html=False` only the JSON and CSV files that scripts read are written. `us_units` gives a
    panel's report in inches and ksi; the other files stay in mm and MPa.
    """
    if us_units and not isinstance(result, Result):
        raise InputError("us_units is for the report of `analyze`. Remove it for this result.")
    with units.showing(us_units):
        files, inputs = _files(result, html)
    check_folder(Path(folder), files, inputs)
    if "material.toml" in files:
        check_replaceable(Path(folder, "material.toml"), "material.toml")
    kept = {path.resolve() for path in inputs}
    stale = {
        name: None
        for name in _ALL
        if name not in files and Path(folder, name).resolve() not in kept
    }
    return write_files(Path(folder), files | stale)


def _files(result: object, html: bool) -> tuple[Files, list[Path]]:
    """A result's files, the report first, and the input files that they must not replace."""
    files: Files
    match result:
        case Result():
            page = "pages.panel.panel_page"
            source = result.loads.provenance
            files = {"edges.csv": edges_csv(result), "result.json": result_json(result)}
            if html:
                files |= {
                    "fields.vtu": _late("records.vtu.fields_vtu", result),
                    "hot_spot.csv": hot_spot_csv(result),
                }
        case PointResult():
            page = "pages.point.point_page"
            source = result.history.provenance
            files = {"result.json": point_json(result)}
        case Batch():
            page = "pages.studies.batch_page"
            source = result.study.loads.provenance
            files = {
                "variants.csv": variants_csv(result.variants, result.names),
                "result.json": batch_json(result),
            }
        case Optimum():
            page = "pages.studies.optimum_page"
            source = result.study.loads.provenance
            files = {
                "best.toml": best_toml(result),
                "best.dxf": _late("records.dxf.panel_dxf", result.after.panel),
                "variants.csv": variants_csv(result.variants, list(result.values)),
                "result.json": optimum_json(result),
            }
        case NotchFit():
            page = "pages.notch_rule.notch_page"
            source = result.loads.provenance
            files = {"result.json": notch_json(result)}
        case CrackResult():
            page = "pages.crack.crack_page"
            source = result.initiation.loads.provenance
            files = {
                "result.json": crack_json(result),
                "crack_beta.csv": beta_csv(result),
                "crack_spectrum.csv": spectrum_csv(result),
            }
        case MaterialFit():
            page = "pages.fit.fit_page"
            source = result.provenance
            files = {"material.toml": fit_toml(result), "result.json": fit_json(result)}
        case _:
            raise InputError(
                f"a {type(result).__name__} has no report. Give the whole result of an analysis."
            )
    return ({"report.html": _late(page, result)} | files if html else files), source.paths


def _late(name: str, result: object) -> Any:
    module, function = name.rsplit(".", 1)
    return getattr(import_module(f"planefatigue.report.{module}"), function)(result)
