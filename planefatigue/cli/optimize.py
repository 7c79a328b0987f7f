"""`planefatigue optimize`."""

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
)
from planefatigue.cli.studies import VARIABLES, Jobs, Scheduler, Timeout, ranges, resumable

if TYPE_CHECKING:
    from planefatigue.studies.optimize import Optimum

_FORM = "NAME=FROM:TO"


def optimize(
    geometry: Geometry,
    loads: LoadFile,
    *,
    vary: Annotated[
        list[str],
        typer.Option(metavar=_FORM, help=f"A variable and its bounds; repeat it. {VARIABLES}"),
    ],
    out: Out,
    min_ligament: Annotated[
        float, typer.Option(metavar="MM", help="The least material between holes.")
    ] = 1.0,
    min_edge: Annotated[
        float | None,
        typer.Option(
            metavar="MM",
            help="The least material between a hole and the outline. Default: the same.",
        ),
    ] = None,
    budget: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Analyses to spend. Default: 20 per variable and 20 more, at least 50.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Sets the first, random designs.")] = 0,
    method: Methods = None,
    material: MaterialName = None,
    mesh: Mesh = "normal",
    max_size: MaxSize = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    timeout: Timeout = 300.0,
    no_report: NoReport = False,
    as_json: Json = False,
    choices: dict[str, Any],
    table: dict[str, Any],
) -> None:
    """Move, size and turn holes for the longest life."""
    import planefatigue as pf
    from planefatigue.cli import terminal
    from planefatigue.report.files import check_folder
    from planefatigue.report.records.studies import optimum_json

    bounds = {name: (first, last) for name, (first, last) in ranges(vary, _FORM).items()}
    sequence = pf.read_loads(loads, **table)
    check_folder(out, ("best.toml",), [geometry])
    with resumable(out, sequence.provenance.paths):
        result = pf.optimize(
            geometry,
            sequence,
            vary=bounds,
            min_ligament=min_ligament,
            min_edge=min_edge,
            budget=budget,
            seed=seed,
            methods=method,
            material=material,
            options=pf.Options(**choices),
            mesh=mesh,
            max_size=max_size,
            jobs=jobs,
            scheduler=scheduler,
            timeout=timeout,
            folder=out,
        )
        paths = pf.write_report(result, out, html=not no_report)
    if as_json:
        print(optimum_json(result), end="")
    else:
        _summarise(result)
        for note in sequence.provenance.notes:
            terminal.say(note)
        terminal.say_files(paths)
    terminal.warn(result.warnings)


def _summarise(result: "Optimum") -> None:
    from planefatigue.cli.terminal import say, show_lives, show_table
    from planefatigue.report import wording

    lives = [result.before.critical, result.after.critical]
    say(wording.gain(result), bold=True)
    show_lives(
        {"On the fine mesh": ["As given", "Best"], "Hole": [life.critical_hole for life in lives]},
        lives,
    )
    say(f"{len(result.variants):,} analyses")
    show_table(
        ("Name", "As given", "Best"),
        [(n, f"{result.start[n]:.6g}", f"{v:.6g}") for n, v in result.values.items()],
    )
    say(f"Active constraints: {'; '.join(result.active) or 'none'}")
