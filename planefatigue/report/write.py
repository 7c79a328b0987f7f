"""Write any kind of result to a folder. Pages are imported late: matplotlib is slow to load."""

from functools import singledispatch
from importlib import import_module
from pathlib import Path

from planefatigue.analysis.crack import CrackResult
from planefatigue.analysis.fit import MaterialFit
from planefatigue.analysis.notch_fit import NotchFit
from planefatigue.analysis.point import PointResult
from planefatigue.analysis.results import Result
from planefatigue.base.errors import InputError
from planefatigue.readers.text import PathLike
from planefatigue.report.crack_records import crack_json
from planefatigue.report.files import check_folder, check_replaceable, write_files
from planefatigue.report.fit_records import fit_json, fit_toml
from planefatigue.report.point_records import point_json
from planefatigue.report.records import edges_csv, hot_spot_csv, notch_json, result_json
from planefatigue.report.study_records import batch_json, best_toml, optimum_json, variants_csv
from planefatigue.studies.batch import Batch
from planefatigue.studies.optimize import Optimum

Files = dict[str, str | bytes | None]
# An earlier result's file of one of these names goes, so that it cannot pass for part of this one.
_ALL: Files = dict.fromkeys(("report.html", "fields.vtu", "hot_spot.csv", "edges.csv"))


def write_report(result: object, folder: PathLike, *, html: bool = True) -> list[Path]:
    """Write the files of any result, whole or not at all, and return their paths.

    With `html=False` only the JSON and CSV files that scripts read are written.
    """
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


@singledispatch
def _files(result: object, html: bool) -> tuple[Files, list[Path]]:
    """A result's files, and the input files that they must not replace."""
    raise InputError(
        f"a {type(result).__name__} has no report. Give the whole result of an analysis."
    )


@_files.register
def _panel(result: Result, html: bool) -> tuple[Files, list[Path]]:
    files: Files = {}
    if html:
        from planefatigue.report.panel_page import panel_page
        from planefatigue.report.vtu import fields_vtu

        files = {
            "report.html": panel_page(result),
            "fields.vtu": fields_vtu(result),
            "hot_spot.csv": hot_spot_csv(result),
        }
    return files | {
        "edges.csv": edges_csv(result),
        "result.json": result_json(result),
    }, result.loads.provenance.paths


@_files.register
def _point(result: PointResult, html: bool) -> tuple[Files, list[Path]]:
    files = _page("point_page", "point_page", result, html)
    return files | {"result.json": point_json(result)}, result._history.provenance.paths


@_files.register
def _batch(result: Batch, html: bool) -> tuple[Files, list[Path]]:
    files = _page("study_pages", "batch_page", result, html)
    files |= {
        "variants.csv": variants_csv(result.variants, result.names),
        "result.json": batch_json(result),
    }
    return files, result._study.loads.provenance.paths


@_files.register
def _optimum(result: Optimum, html: bool) -> tuple[Files, list[Path]]:
    files = _page("study_pages", "optimum_page", result, html)
    files |= {
        "best.toml": best_toml(result),
        "variants.csv": variants_csv(result.variants, list(result.values)),
    }
    return files | {"result.json": optimum_json(result)}, result._study.loads.provenance.paths


@_files.register
def _notch(result: NotchFit, html: bool) -> tuple[Files, list[Path]]:
    files = _page("notch_page", "notch_page", result, html)
    return files | {"result.json": notch_json(result)}, result.loads.provenance.paths


@_files.register
def _crack(result: CrackResult, html: bool) -> tuple[Files, list[Path]]:
    files = _page("crack_page", "crack_page", result, html)
    return files | {"result.json": crack_json(result)}, result.initiation.loads.provenance.paths


@_files.register
def _fit(result: MaterialFit, html: bool) -> tuple[Files, list[Path]]:
    files = _page("fit_page", "fit_page", result, html)
    files |= {"material.toml": fit_toml(result), "result.json": fit_json(result)}
    return files, result._provenance.paths


def _page(module: str, function: str, result: object, html: bool) -> Files:
    if not html:
        return {}
    return {
        "report.html": getattr(import_module(f"planefatigue.report.{module}"), function)(result)
    }
