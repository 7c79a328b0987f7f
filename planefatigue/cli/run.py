"""`planefatigue run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planefatigue.cli import common

if TYPE_CHECKING:
    from planefatigue.analysis.result import Result

_ROWS_SHOWN = 8  # in a frame's tables


def run(
    geometry: common.Geometry,
    loads: common.LoadFile,
    *,
    method: common.Methods = None,
    material: common.MaterialName = None,
    mesh: common.Mesh = "normal",
    max_size: common.MaxSize = None,
    target_life: common.TargetLife = None,
    kt: Annotated[
        float | None,
        typer.Option(metavar="K", help="Local over nominal stress, for the rule neuber-nominal."),
    ] = None,
    field: Annotated[
        bool | None,
        typer.Option(
            "--field/--no-field",
            help="Map the life over the whole web. Default: for multiaxial methods, if it is "
            "quick. The whole web is always searched if the worst point could lie off the edges.",
        ),
    ] = None,
    no_buckling: common.NoBuckling = False,
    collapse: Annotated[
        bool | None,
        typer.Option(
            "--collapse/--no-collapse",
            help="Find the exact plastic limit load, or leave it out. Default: show that it is "
            "high enough.",
        ),
    ] = None,
    worst_case: common.WorstCase = False,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Judge the bays on Dask, on a trusted network."),
    ] = None,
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
    """Find the life and the margins of a panel or a frame, and say whether it passes."""
    import planefatigue as pf
    from planefatigue.report import units
    from planefatigue.report.figures.painter import painter_ready, warm_up

    with painter_ready(not no_report):
        from planefatigue.cli import terminal
        from planefatigue.report.files import check_folder
        from planefatigue.report.records.result import result_json

        with terminal.progress_bar("Reading", on_first_run=warm_up):
            panel = pf.read_panel(geometry, material=material)
            sequence = pf.read_loads(loads, frame=panel, **table)
            check_folder(out, ("edges.csv", "hot_spot.csv"), sequence.provenance.paths)
            result = pf.analyze(
                panel,
                sequence.overridden(**service, **requirements),
                methods=method,
                options=pf.Options(kt=kt, **choices),
                target_life=target_life,
                mesh=mesh,
                max_size=max_size,
                field=field,
                buckling=not no_buckling,
                collapse=collapse,
                worst_case=worst_case,
                scheduler=scheduler,
            )
        if not as_json:
            with units.showing(us_units):
                _summarise(result)
        with terminal.progress_bar("Report"):
            paths = pf.write_report(result, out, html=not no_report, us_units=us_units)
    if as_json:
        print(result_json(result), end="")
    else:
        terminal.say_files(paths)
    with units.showing(us_units):
        terminal.warn_of(result)
    if check and result.verdict != "pass":
        raise typer.Exit(3)


def _summarise(result: "Result") -> None:
    """Print the verdict and the life that governs, then the margins and every life."""
    from planefatigue.analysis.life.view import gains_text, governing_basis
    from planefatigue.base.summary import life_text
    from planefatigue.cli.terminal import say, say_choices, say_each, show_columns, show_margins
    from planefatigue.fatigue.catalogue import METHODS
    from planefatigue.report import bay_tables, life_tables, trust, units, wording

    worst = result.governing
    loads = result.loads
    life = f"life {life_text(worst.life_passes, worst.life_hours)}"
    if loads.required:
        life += f", against {wording.required_life(loads)} required"
    verdict = f"{wording.verdict(result)}; " if result.verdict else ""
    say(f"{result.panel.name}: {verdict}{life}", bold=True)
    say(
        f"{'Critical' if worst.damage else 'Most stressed'}: {wording.critical_place(result)}, "
        f"case '{worst.case}', {governing_basis(result)}"
    )
    say_each(gains_text(worst), wording.computed_gain(result), trust.opinion_text(result.results))
    show_margins(result)
    show_columns(life_tables.result_columns(result), 3)
    if len(result.bays) > 1:
        _show_bays(result)
    if result.model_check:
        say(bay_tables.model_check_text(result.model_check))
    say(
        f"{result.material.name}, {wording.web_size(result.panel)}; peak stress "
        f"{units.text(worst.hot_spot.peak_stress, 'MPa', 0)}; allowed damage "
        f"{loads.allowed_damage:g}, scatter factor {loads.scatter_factor:g}"
    )
    say_choices([life for life in result.results if life.counts])
    for hole, pressure, stress in result.treatments:
        expanded, residual = (units.text(value, "MPa", 0) for value in (pressure, stress))
        say(f"{hole}: expanded with {expanded}; residual hoop stress {residual}")
    if edges_only := dict.fromkeys(
        life.method
        for life in result.results
        if life.asked and METHODS[life.method].multiaxial and not life.field_searched
    ):
        say(f"Rated on the edges only: {', '.join(edges_only)}")
    say_each(*result.panel.provenance.joined(loads.provenance).notes)
    change = worst.mesh_check and worst.mesh_check.damage_change
    say(
        f"{result.elements:,} elements"
        + (f"; a finer mesh changes the damage by {change:+.1%}" if change else "")
    )


def _show_bays(result: "Result") -> None:
    """Print a frame's worst bays and edges."""
    from planefatigue.cli.terminal import say, show_columns
    from planefatigue.report import bay_tables

    bays = bay_tables.ranked_bays(result)
    failing = sum(bay.verdict == "fail" for bay in bays)
    say(
        f"The worst bays. Of {len(bays)}, {failing or 'none'} {'fails' if failing < 2 else 'fail'}:"
    )
    show_columns(bay_tables.bay_columns(result, bays[:_ROWS_SHOWN]), 4)
    if any(x.bound for bay in bays[:_ROWS_SHOWN] for x in bay.margins if x.check == "fatigue"):
        say("A fatigue margin with ≥ is a lower bound, since that bay is far from critical.")
    if edges := result.edge_lives:
        too_many = len(edges) > _ROWS_SHOWN
        say(f"The shortest lives of the {len(edges)} edges:" if too_many else "The edges:")
        show_columns(bay_tables.edge_columns(result, edges[:_ROWS_SHOWN]), 4)
