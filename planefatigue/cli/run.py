"""`planefatigue run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planefatigue.cli.common import (
    Geometry,
    Json,
    LoadFile,
    MaterialName,
    MaxSize,
    Mesh,
    Methods,
    NoReport,
    Out,
    TargetLife,
)

if TYPE_CHECKING:
    from planefatigue.analysis.life.results import Result


def run(
    geometry: Geometry,
    loads: LoadFile,
    *,
    method: Methods = None,
    material: MaterialName = None,
    mesh: Mesh = "normal",
    max_size: MaxSize = None,
    target_life: TargetLife = None,
    kt: Annotated[
        float | None,
        typer.Option(metavar="K", help="Local over nominal stress, for the rule neuber-nominal."),
    ] = None,
    field: Annotated[
        bool | None,
        typer.Option(
            "--field/--no-field",
            help="Map the life over the whole web. Default: for multiaxial methods, if it is "
            "quick. Where the worst point may lie off the edges, it always is.",
        ),
    ] = None,
    out: Out = Path("results"),
    no_report: NoReport = False,
    as_json: Json = False,
    service: dict[str, Any],
    choices: dict[str, Any],
    table: dict[str, Any],
) -> None:
    """Find the life of a panel, round every hole edge."""
    import planefatigue as pf
    from planefatigue.base import progress
    from planefatigue.cli import terminal
    from planefatigue.report.files import check_folder
    from planefatigue.report.records.panel import result_json

    with terminal.progress_bar("Reading"):
        panel, sequence = pf.read_panel(geometry, material=material), pf.read_loads(loads, **table)
        check_folder(out, ("edges.csv", "hot_spot.csv"), sequence.provenance.paths)
        result = pf.analyze(
            panel,
            sequence.replace(**service) if service else sequence,
            methods=method,
            options=pf.Options(kt=kt, **choices),
            target_life=target_life,
            mesh=mesh,
            max_size=max_size,
            field=field,
        )
        progress.tell("Report", 0, 1)
        paths = pf.write_report(result, out, html=not no_report)
    if as_json:
        print(result_json(result), end="")
    else:
        _summarise(result)
        terminal.say_files(paths)
    terminal.warn(result.warnings)


def _summarise(result: "Result") -> None:
    from planefatigue.cli.terminal import say, say_choices, say_opinion, show_lives
    from planefatigue.fatigue.catalogue import METHODS
    from planefatigue.report import wording

    worst, loads = result.critical, result.loads
    say(
        f"{result.panel.name}: life {wording.headline(worst.life_passes, worst.life_hours)}",
        bold=True,
    )
    say(
        f"{'Critical' if worst.damage else 'Most stressed'}: {wording.place(worst.hot_spot)}, "
        f"case '{worst.case}', {worst.method}"
    )
    say_opinion(result.results)
    columns = {
        "Case": [life.case for life in result.results],
        "Method": [life.method for life in result.results],
        "Hole": [life.critical_hole for life in result.results],
    }
    show_lives(columns, result.results)
    say(
        f"{result.material.name}; allowed damage {loads.allowed_damage:g}, scatter factor "
        f"{loads.scatter_factor:g}"
    )
    say_choices(result.results)
    for hole, pressure, stress in result.treatments:
        say(f"{hole}: expanded with {pressure:.0f} MPa; residual hoop stress {stress:.0f} MPa")
    if edges_only := dict.fromkeys(
        life.method
        for life in result.results
        if METHODS[life.method].multiaxial and not life.field_searched
    ):
        say(f"Rated on the hole edges only: {', '.join(edges_only)}")
    for note in result.panel.provenance.joined(loads.provenance).notes:
        say(note)
    change = worst.mesh_check and worst.mesh_check.damage_change
    say(
        f"{result.elements:,} elements"
        + (f"; a finer mesh changes the damage by {change:+.1%}" if change else "")
    )
