"""`planefatigue calibrate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from planefatigue.cli.common import Geometry, Json, LoadFile, MaterialName, Mesh, Out


def calibrate(
    geometry: Geometry,
    loads: LoadFile,
    *,
    hole: Annotated[
        str | None, typer.Option(metavar="NAME", help="Default: the most stressed hole.")
    ] = None,
    material: MaterialName = None,
    curve: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The stress-strain curve: ramberg-osgood or bautin."),
    ] = None,
    mesh: Mesh = "normal",
    out: Out = Path("results-rho"),
    as_json: Json = False,
    table: dict[str, Any],
) -> None:
    """Fit the notch rule's rho to a hole's elastic-plastic solution."""
    import planefatigue as pf
    from planefatigue.cli import terminal
    from planefatigue.report.files import check_folder
    from planefatigue.report.records.result import notch_json

    with terminal.progress_bar("Reading"):
        panel = pf.read_panel(geometry, material=material)
        sequence = pf.read_loads(loads, frame=panel, **table)
        check_folder(out)
        fit = pf.fit_rho(panel, sequence, hole=hole, curve=curve, mesh=mesh)
        paths = pf.write_report(fit, out)
    if as_json:
        print(notch_json(fit), end="")
    else:
        terminal.say(f"rho = {fit.rho:.3g} at hole {fit.hole}, s = {fit.s:.3f}", bold=True)
        rows = [(name, f"{error:.2%}") for name, error in fit.errors.items()]
        terminal.show_table(("Rule", "Mean error in the plastic range"), rows)
        flags = f"--rho {fit.rho:.3g}" + (f" --curve {curve}" if curve else "")
        terminal.say(
            f"Use it with: {flags}, in the methods strain-life, stress-life-neuber and local"
        )
        terminal.say_each(*sequence.provenance.notes)
        terminal.say_files(paths)
    terminal.warn(tuple(dict.fromkeys((*sequence.provenance.warnings, *fit.warnings))))
