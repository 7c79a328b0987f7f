"""`planefatigue compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planefatigue.cli import common

if TYPE_CHECKING:
    from planefatigue.studies.tolerances.concession import Concession


def compare(
    drawn: Annotated[
        Path, typer.Argument(metavar="DRAWN", help="The geometry or frame file of the drawing.")
    ],
    built: Annotated[Path, typer.Argument(metavar="BUILT", help="The same, as it was made.")],
    loads: common.LoadFile,
    *,
    method: common.Methods = None,
    material: common.MaterialName = None,
    mesh: common.Mesh = "normal",
    max_size: common.MaxSize = None,
    check: common.Check = False,
    us_units: common.UsUnits = False,
    out: common.Out = Path("results"),
    no_report: common.NoReport = False,
    as_json: common.Json = False,
    service: dict[str, Any],
    requirements: dict[str, Any],
    choices: dict[str, Any],
    table: dict[str, Any],
) -> None:
    """Write a concession sheet: can a part be used as it was built?"""
    import planefatigue as pf
    from planefatigue.cli import terminal
    from planefatigue.report import units
    from planefatigue.report.records.concession import concession_json

    with terminal.progress_bar("Reading"):
        as_drawn, as_built = (pf.read_panel(path, material=material) for path in (drawn, built))
        sequence = pf.read_loads(loads, frame=as_drawn, **table)
        result = pf.compare(
            as_drawn,
            as_built,
            sequence.overridden(**service, **requirements),
            methods=method,
            options=pf.Options(**choices),
            mesh=mesh,
            max_size=max_size,
        )
        paths = pf.write_report(result, out, html=not no_report, us_units=us_units)
    with units.showing(us_units):
        if as_json:
            print(concession_json(result), end="")
        else:
            _summarise(result)
            terminal.say_files(paths)
        terminal.warn_of(result)
    if check and result.verdict != "pass":
        raise typer.Exit(3)


def _summarise(result: "Concession") -> None:
    """Print the verdict as built, what differs, and the lives and margins of both."""
    from planefatigue.cli.terminal import say, say_basis, say_each, show_columns
    from planefatigue.report import tolerance_tables, wording

    built = result.built
    say(f"{result.drawn.panel.name}, as built: {wording.verdict(built)}", bold=True)
    say(tolerance_tables.concession_text(result))
    if result.differences:
        show_columns(tolerance_tables.difference_columns(result.differences), 2)
    show_columns(tolerance_tables.beside(result.drawn, built, "As built"), 2)
    say_each(wording.limit_loads(built.loads), wording.unchecked(built))
    say_basis(built.remarks)
