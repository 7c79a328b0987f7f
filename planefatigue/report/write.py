"""Write any kind of result to a folder. Pages are imported late: matplotlib is slow to load."""

from functools import singledispatch
from pathlib import Path

from planefatigue.analysis.point import PointResult
from planefatigue.analysis.results import Result
from planefatigue.base.errors import InputError
from planefatigue.readers.text import PathLike
from planefatigue.report.files import check_folder, write_files
from planefatigue.report.point_records import point_json
from planefatigue.report.records import edges_csv, hot_spot_csv, result_json

Files = dict[str, str | bytes | None]
# An earlier result's file of one of these names goes, so that it cannot pass for part of this one.
_ALL: Files = dict.fromkeys(("report.html", "fields.vtu", "hot_spot.csv", "edges.csv"))


def write_report(result: object, folder: PathLike, *, html: bool = True) -> list[Path]:
    """Write the files of any result, whole or not at all, and return their paths.

    With `html=False` only the JSON and CSV files that scripts read are written.
    """
    files, inputs = _files(result, html)
    check_folder(Path(folder), files, inputs)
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
    files: Files = {}
    if html:
        from planefatigue.report.point_page import point_page

        files = {"report.html": point_page(result)}
    return files | {"result.json": point_json(result)}, result._history.provenance.paths
