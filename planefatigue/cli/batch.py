"""`planefatigue batch`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planefatigue.base import limits
from planefatigue.base.errors import InputError
from planefatigue.cli.common import (
    Json,
    MaterialName,
    MaxSize,
    Mesh,
    Methods,
    NoCollapse,
    NoReport,
    Out,
)
from planefatigue.cli.studies import VARIABLES, finite_numbers, resumable, wrong_form

if TYPE_CHECKING:
    from planefatigue.studies.batch import Batch

_GRID_FORM = "NAME=FROM:TO:COUNT"
_VARIANTS_SHOWN = 10


def _grid(texts: list[str]) -> dict[str, list[float]]:
    """Read the values of each `--vary`: a list, or even steps."""
    import numpy as np

    grid: dict[str, list[float]] = {}
    for text in texts:
        name, _, numbers = text.rpartition("=")
        stepped = ":" in numbers
        values = finite_numbers(numbers, ":" if stepped else ",")
        if not name or not values or (stepped and len(values) != 3):
            raise wrong_form(text, f"{_GRID_FORM} or NAME=V1,V2,V3")
        name = name.strip()
        if name in grid:
            raise InputError(f"'{name}' is varied twice. Remove one.")
        if stepped:
            first, last, count = values
            limits.check(count, limits.VARIANTS, "variants", "Use fewer steps.")
            if count != int(count) or count < 1 + (first != last):
                raise InputError(
                    f"--vary {name}: COUNT is {count:g}. Give the number of values, from 2 up."
                )
            values = [float(f"{value:.12g}") for value in np.linspace(first, last, int(count))]
        grid[name] = values
    return grid


def batch(
    geometries: Annotated[
        list[Path], typer.Argument(metavar="GEOMETRY...", help="Geometry files.")
    ],
    *,
    loads: Annotated[Path, typer.Option(metavar="FILE", help="A load file, or a table of loads.")],
    out: Out,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar=_GRID_FORM,
            help=f"Even steps, or NAME=V1,V2,V3; repeat it for a grid. {VARIABLES}",
        ),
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
    no_buckling: Annotated[
        bool,
        typer.Option("--no-buckling", help="Check only the winner for buckling. It is faster."),
    ] = False,
    no_collapse: NoCollapse = False,
    study: dict[str, Any],
    no_report: NoReport = False,
    as_json: Json = False,
    service: dict[str, Any],
    requirements: dict[str, Any],
    choices: dict[str, Any],
    table: dict[str, Any],
) -> None:
    """Rank many variants of a panel. Run again, it does only what is missing."""
    import planefatigue as pf
    from planefatigue.cli import terminal
    from planefatigue.readers.geometry import as_design
    from planefatigue.readers.variants import read_variants
    from planefatigue.report.records.studies import batch_json

    grid = _grid(vary or [])
    designs = [as_design(geometry, material) for geometry in geometries]
    sequence = pf.read_loads(loads, frame=designs[0], **table).overridden(**service, **requirements)
    with resumable(out, sequence.provenance.paths + ([variants] if variants else [])):
        rows: Any = variants
        if variants and "decimal" in table:
            rows = read_variants(variants, designs[0], decimal=table["decimal"])
        result = pf.batch(
            designs,
            sequence,
            vary=grid,
            variants=rows,
            methods=method,
            options=pf.Options(**choices),
            mesh=mesh,
            max_size=max_size,
            remesh=remesh,
            buckling=not no_buckling,
            collapse=not no_collapse,
            folder=out,
            **study,
        )
        paths = pf.write_report(result, out, html=not no_report)
    if as_json:
        print(batch_json(result), end="")
    else:
        _summarise(result)
        terminal.say_files(paths)
    failures = [f"variant {v.name} has no result: {v.status}" for v in result.failed[:3]]
    terminal.warn(failures)
    terminal.warn_of(result)
    if result.failed:
        raise typer.Exit(1)


def _summarise(result: "Batch") -> None:
    """Print the winner, and the best variants with the life that governs each."""
    from planefatigue.cli.terminal import say, say_basis, say_each, show_columns
    from planefatigue.report import life_tables, wording

    if top := result.standing[:_VARIANTS_SHOWN]:
        say(wording.batch_verdict(result), bold=True)
        basis = wording.study_basis(result.study, top[0])
        say(f"Its life is {wording.variant_life(top[0])}, {basis}")
        say_each(wording.worst_variant(result))
        if count := wording.feasible_count(result):
            say(count)
            say(wording.limit_loads(result.study.loads))
        columns = {"Variant": [variant.name for variant in top]}
        columns |= {
            name: [wording.setting(v.values[name]) for v in top] for name in result.names[:6]
        }
        show_columns(columns | life_tables.variant_columns(top), len(columns) + 2)
    say(
        f"{len(result.variants):,} variants: {len(result.failed):,} failed, {result.reused:,} "
        "reused from an earlier run"
    )
    say_basis(result.remarks)
    say_each(*result.study.applied.provenance.notes)
