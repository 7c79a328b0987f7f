"""Write any kind of result to a folder."""

from pathlib import Path

from planefatigue.analysis.results import Result
from planefatigue.readers.text import PathLike
from planefatigue.report.files import write_files
from planefatigue.report.records import edges_csv, result_json

Files = dict[str, str | bytes | None]


def write_report(result: Result, folder: PathLike, *, html: bool = True) -> list[Path]:
    """Write a result's files, whole or not at all, and return their paths.

    With `html=False` only the JSON and CSV files are written.
    """
    return write_files(Path(folder), _panel_files(result, html))


def _panel_files(result: Result, html: bool) -> Files:
    files: Files = {"report.html": None, "fields.vtu": None}
    if html:  # matplotlib and meshio are slow to import
        from planefatigue.report.panel_page import panel_page
        from planefatigue.report.vtu import fields_vtu

        files = {"report.html": panel_page(result), "fields.vtu": fields_vtu(result)}
    return files | {"edges.csv": edges_csv(result), "result.json": result_json(result)}
