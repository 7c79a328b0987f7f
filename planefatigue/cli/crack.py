"""`planefatigue crack`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planefatigue.base.errors import InputError, listed
from planefatigue.cli.common import Geometry, Json, LoadFile, MaterialName, Mesh, NoReport, Out
from planefatigue.cli.studies import finite_numbers

if TYPE_CHECKING:
    from planefatigue.analysis.cracks.results import CrackResult


def crack(
    geometry: Geometry,
    loads: LoadFile,
    *,
    material: MaterialName = None,
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="The damage method for initiation.")
    ] = None,
    hole: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Grow from this hole or cut-out only. Default: all."),
    ] = None,
    mesh: Mesh = "normal",
    out: Out = Path("results-crack"),
    no_report: NoReport = False,
    as_json: Json = False,
    growth: dict[str, Any],
    service: dict[str, Any],
    limit_loads: dict[str, Any],
    choices: dict[str, Any],
    table: dict[str, Any],
) -> None:
    """Find the total life: initiation and crack growth; and the inspection interval."""
    import planefatigue as pf
    from planefatigue.cli import terminal
    from planefatigue.report.files import check_folder
    from planefatigue.report.records.crack import crack_json

    with terminal.progress_bar("Reading"):
        panel = pf.read_panel(geometry, material=material)
        if panel.provenance.units:
            _refuse_bare_inches(growth)
        sequence = pf.read_loads(loads, frame=panel, **table)
        check_folder(out)
        result = pf.analyze_crack(
            panel,
            sequence.overridden(**service, **limit_loads),
            method=method,
            options=pf.Options(**choices),
            crack=pf.CrackOptions(**growth),
            mesh=mesh,
            hole=hole,
        )
        paths = pf.write_report(result, out, html=not no_report)
    if as_json:
        print(crack_json(result), end="")
    else:
        _summarise(result)
        terminal.say_files(paths)
    terminal.warn(result.warnings)


def _refuse_bare_inches(growth: dict[str, Any]) -> None:
    """Refuse a length with no unit that is more likely to be in inches than in mm."""
    for key in ("initial_length", "initial_depth", "detectable", "final_length"):
        for length in finite_numbers(growth.get(key, ""), ";"):
            if length < 1:
                raise InputError(
                    f"--{key.replace('_', '-')} {length:g} has no unit, and the geometry is in "
                    f"inches. Write {length:g}in or {length:g}mm."
                )


def _summarise(result: "CrackResult") -> None:
    from planefatigue.base.summary import figure_text, life_text
    from planefatigue.cli.terminal import say, say_basis, say_choices, say_each, show_table
    from planefatigue.report import crack_wording

    worst = result.critical
    start = result.initiation
    total = life_text(worst.initiation_passes and worst.total_passes, worst.total_hours)
    say(f"{start.panel.name}: total life {total}", bold=True)
    say(
        f"From {crack_wording.origin(result, worst.hole)}, s = {worst.s:.3f}, case "
        f"'{worst.case}', until {crack_wording.ending(worst)}"
    )
    if worst.life_gain:
        say(crack_wording.credit(worst))
    if worst.links:
        say(f"Ligaments break on the way: {crack_wording.links(worst)}")
    for number, line in enumerate(crack_wording.inspection(result)):
        say(line, bold=not number)
    say_each(*crack_wording.comparisons(result))
    say(crack_wording.limit_loads(result))
    header = ["Case", "Hole", "End", "Life in", "Initiation", "Growth", "Total"]
    rows = [
        [life.case, life.hole, life.end, unit]
        + [figure_text(getattr(life, f"{part.lower()}_{unit}")) for part in header[4:]]
        for life in result.results
        for unit in (("passes", "hours") if start.loads.hours else ("passes",))
    ]
    show_table(header, rows, text_columns=4)
    others = [
        f"{site.hole} at s = {site.s:.3f}: {figure_text(site.total_passes)}"
        for site in (worst.open_sites if worst.life_gain else worst.sites)[1:]
    ]
    if others:
        say(f"Total passes from the other sites: {listed(others, 6)}")
    say(
        f"{start.material.name}; initiation by {worst.method}; scatter factor "
        f"{start.loads.scatter_factor:g}"
    )
    say_choices([life for life in start.results if life.counts])
    say(crack_wording.inputs(result))
    say_basis(result.remarks)
    say_each(*start.panel.provenance.joined(start.loads.provenance).notes)
