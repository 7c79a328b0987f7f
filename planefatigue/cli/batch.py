"""`planefatigue batch`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planefatigue.base import limits
from planefatigue.base.errors import InputError
from planefatigue.cli.common import Json, MaterialName, MaxSize, Mesh, Methods, NoReport, Out
from planefatigue.cli.studies import VARIABLES, Jobs, Scheduler, Timeout, ranges, resumable

if TYPE_CHECKING:
    from planefatigue.studies.batch import Batch

_FORM, _SHOWN = "NAME=FROM:TO:COUNT", 10


def batch(
    geometries: Annotated[
        list[Path], typer.Argument(metavar="GEOMETRY...", help="Geometry files.")
    ],
    *,
    loads: Annotated[Path, typer.Option(metavar="FILE", help="A load file, or a table of loads.")],
    out: Out,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar=_FORM, help=f"Even steps; repeat it for a grid. {VARIABLES}"),
    ] = None,
    variants: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="A row per variant, and a column per NAME.")
    ] = None,
    method: Methods = None,
    material: MaterialName = None,
    mesh: Mesh = "normal",
    max_size: MaxSize = None,
    remesh: Annotated[
        bool, typer.Option("--remesh", help="Mesh every variant afresh, exactly as `run` does.")
    ] = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    timeout: Timeout = 300.0,
    no_report: NoReport = False,
    as_json: Json = False,
    choices: dict[str, Any],
    table: dict[str, Any],
) -> None:
    """Rank many variants of a panel. Run again, it does only what is missing."""
    import numpy as np

    import planefatigue as pf
    from planefatigue.cli import terminal
    from planefatigue.readers.geometry import as_design
    from planefatigue.readers.variants import read_variants
    from planefatigue.report.records.studies import batch_json

    grid = {}
    for name, (first, last, count) in ranges(vary, _FORM).items():
        limits.check(count, limits.VARIANTS, "variants", "Use fewer steps.")
        if count != int(count) or count < 1 + (first != last):
            raise InputError(
                f"--vary {name}: COUNT is {count:g}. Give the number of values, from 2 up."
            )
        grid[name] = [float(f"{value:.12g}") for value in np.linspace(first, last, int(count))]
    sequence = pf.read_loads(loads, **table)
    with resumable(out, sequence.provenance.paths + ([variants] if variants else [])):
        rows: Any = variants
        if variants and "decimal" in table:
            rows = read_variants(
                variants, as_design(geometries[0], material), decimal=table["decimal"]
            )
        result = pf.batch(
            geometries,
            sequence,
            vary=grid,
            variants=rows,
            methods=method,
            material=material,
            options=pf.Options(**choices),
            mesh=mesh,
            max_size=max_size,
            remesh=remesh,
            jobs=jobs,
            scheduler=scheduler,
            timeout=timeout,
            folder=out,
        )
        paths = pf.write_report(result, out, html=not no_report)
    if as_json:
        print(batch_json(result), end="")
    else:
        _summarise(result)
        terminal.say_files(paths)
    terminal.warn(
        [
            *result.warnings,
            *(f"variant {v.name} has no result: {v.status}" for v in result.failed[:3]),
        ]
    )
    if result.failed:
        raise typer.Exit(1)


def _summarise(result: "Batch") -> None:
    from planefatigue.cli.terminal import say, show_lives
    from planefatigue.report import wording

    if top := result.ranking[:_SHOWN]:
        say(
            f"Longest life: {wording.headline(top[0].life_passes or 0, top[0].life_hours)}, "
            f"variant {top[0].name}",
            bold=True,
        )
        columns = {"Variant": [variant.name for variant in top]}
        columns |= {name: [f"{v.values[name]:.6g}" for v in top] for name in result.names[:6]}
        show_lives(columns | {"Hole": [str(v.critical_hole) for v in top]}, top)
    say(
        f"{len(result.variants):,} variants: {len(result.failed):,} failed, {result.reused:,} "
        "reused from an earlier run"
    )
    for note in result.study.loads.provenance.notes:
        say(note)
