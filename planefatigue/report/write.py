"""Write any kind of result to a folder. Pages are imported late: matplotlib is slow to load."""

from pathlib import Path

from planefatigue.analysis.cracks.results import CrackResult
from planefatigue.analysis.fitting.material import MaterialFit
from planefatigue.analysis.fitting.notch_rule import NotchFit
from planefatigue.analysis.point.notch import PointResult
from planefatigue.analysis.result import Result
from planefatigue.base.errors import InputError
from planefatigue.base.paths import PathLike
from planefatigue.report import units
from planefatigue.report.files import check_folder, check_replaceable, write_files
from planefatigue.report.records.concession import concession_json
from planefatigue.report.records.crack import beta_csv, crack_json, spectrum_csv
from planefatigue.report.records.fit import fit_json, fit_toml
from planefatigue.report.records.point import point_json
from planefatigue.report.records.result import edges_csv, hot_spot_csv, notch_json, result_json
from planefatigue.report.records.studies import batch_json, best_toml, optimum_json, variants_csv
from planefatigue.studies.batch import Batch
from planefatigue.studies.optimisation.optimize import Optimum
from planefatigue.studies.tolerances.concession import Concession

Files = dict[str, str | bytes | None]
# An earlier result's file of one of these names is removed, so that it is not taken for a new one.
_OPTIONAL_FILES = (
    "report.html",
    "fields.vtu",
    "hot_spot.csv",
    "governing_spot.csv",
    "edges.csv",
    "crack_beta.csv",
    "crack_spectrum.csv",
)


def write_report(
    result: object, folder: PathLike, *, html: bool = True, us_units: bool = False
) -> list[Path]:
    """Write the files of a result to a folder. Either all the files are written, or none is.

    Args:
        result: What `analyze`, `analyze_point`, `analyze_crack`, `batch`, `optimize`, `compare`,
            `fit_material` or `fit_rho` returned.
        folder: The folder for the files. It is made if it does not exist. The files of an earlier
            result in it are replaced.
        html: Whether to write `report.html` and, for `analyze`, `fields.vtu` and `hot_spot.csv`.
            With False, only the files that scripts read are written, which is faster.
        us_units: Whether a panel's report shows inches and ksi. The other files stay in mm and MPa.

    Returns:
        The paths of the files that were written, with the report first.

    Raises:
        InputError: `result` has no report, `us_units` is set for a result that is not from
            `analyze` or `compare`, the folder cannot be written, or an input file would be
            replaced.
    """
    if us_units and not isinstance(result, Result | Concession):
        raise InputError("us_units is for the report of `analyze`. Remove it for this result.")
    with units.showing(us_units):
        files, inputs = _files(result, html)
    check_folder(Path(folder), files, inputs)
    if "material.toml" in files:
        check_replaceable(Path(folder, "material.toml"), "material.toml")
    protected = {path.resolve() for path in inputs}
    for name in _OPTIONAL_FILES:
        if name not in files and Path(folder, name).resolve() not in protected:
            files[name] = None
    return write_files(Path(folder), files)


def _files(result: object, html: bool) -> tuple[Files, list[Path]]:
    """Return a result's files, the report first, and the input files that they must not replace."""
    files: Files = {"report.html": None} if html else {}
    match result:
        case Result():
            source = result.loads.provenance
            files["edges.csv"] = edges_csv(result)
            files["result.json"] = result_json(result)
            if html:
                from planefatigue.report.pages.note import note_page
                from planefatigue.report.records.vtu import fields_vtu

                files["fields.vtu"] = fields_vtu(result)
                files["hot_spot.csv"] = hot_spot_csv(result)
                files["report.html"] = note_page(result)
        case PointResult():
            source = result.history.provenance
            files["result.json"] = point_json(result)
            if html:
                from planefatigue.report.pages.point import point_page

                files["report.html"] = point_page(result)
        case Batch():
            source = result.study.loads.provenance
            files["variants.csv"] = variants_csv(result.variants, result.names)
            files["result.json"] = batch_json(result)
            if html:
                from planefatigue.report.pages.studies import batch_page

                files["report.html"] = batch_page(result)
        case Optimum():
            from planefatigue.report.records.dxf import panel_dxf

            source = result.study.loads.provenance
            files["best.toml"] = best_toml(result)
            files["best.dxf"] = panel_dxf(result.after.panel)
            files["variants.csv"] = variants_csv(result.variants, list(result.values))
            files["result.json"] = optimum_json(result)
            if html:
                from planefatigue.report.pages.studies import optimum_page

                files["report.html"] = optimum_page(result)
        case Concession():
            source = result.built.loads.provenance
            files["result.json"] = concession_json(result)
            if html:
                from planefatigue.report.pages.concession import concession_page

                files["report.html"] = concession_page(result)
        case NotchFit():
            source = result.loads.provenance
            files["result.json"] = notch_json(result)
            if html:
                from planefatigue.report.pages.notch_rule import notch_page

                files["report.html"] = notch_page(result)
        case CrackResult():
            source = result.initiation.loads.provenance
            files["result.json"] = crack_json(result)
            files["crack_beta.csv"] = beta_csv(result)
            files["crack_spectrum.csv"] = spectrum_csv(result)
            if html:
                from planefatigue.report.pages.crack import crack_page

                files["report.html"] = crack_page(result)
        case MaterialFit():
            source = result.provenance
            files["material.toml"] = fit_toml(result)
            files["result.json"] = fit_json(result)
            if html:
                from planefatigue.report.pages.fit import fit_page

                files["report.html"] = fit_page(result)
        case _:
            raise InputError(
                f"a {type(result).__name__} has no report. Give the whole result of an analysis."
            )
    return files, source.paths
