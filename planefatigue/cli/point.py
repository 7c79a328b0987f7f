"""`planefatigue point`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planefatigue.cli.common import Column, Json, Methods, TargetLife

if TYPE_CHECKING:
    from planefatigue.analysis.point.notch import PointResult


def point(
    history: Annotated[
        Path,
        typer.Argument(
            metavar="HISTORY", help="A table of nominal stress, or of min, max and cycles."
        ),
    ],
    *,
    material: Annotated[
        str, typer.Option(metavar="NAME", help="A library material, or a material file.")
    ],
    method: Methods = None,
    kt: Annotated[
        float | None, typer.Option(metavar="K", help="The stress concentration factor. Default 1.")
    ] = None,
    gradient: Annotated[
        float,
        typer.Option(
            metavar="G",
            help="The relative stress gradient in 1/mm, for `endurance` and `notched`; 17/(6r) at "
            "an open hole.",
        ),
    ] = 0.0,
    scale: Annotated[
        float | None, typer.Option(metavar="F", help="Multiplies the history.")
    ] = None,
    column: Column = None,
    no_memory: Annotated[
        bool, typer.Option("--no-memory", help="Take each level of a block spectrum alone.")
    ] = False,
    target_life: TargetLife = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write a report to this folder.")
    ] = None,
    as_json: Json = False,
    service: dict[str, Any],
    choices: dict[str, Any],
    table: dict[str, Any],
) -> None:
    """Find the life of one notch, from Kt and nominal stress."""
    import planefatigue as pf
    from planefatigue.cli import terminal
    from planefatigue.readers.loads.history import read_stress
    from planefatigue.report.records.point import point_json

    with terminal.progress_bar("Reading"):
        result = pf.analyze_point(
            read_stress(history, column, scale is not None, **table),
            material,
            methods=method,
            kt=kt,
            scale=1.0 if scale is None else scale,
            gradient=gradient,
            options=pf.Options(**choices),
            memory=not no_memory,
            target_life=target_life,
            **service,
        )
        paths = pf.write_report(result, out) if out else []
    if as_json:
        print(point_json(result), end="")
    else:
        _summarise(result)
        terminal.say_files(paths)
    terminal.warn(result.warnings)


def _summarise(result: "PointResult") -> None:
    from planefatigue.base.summary import life_text
    from planefatigue.cli.terminal import say, say_choices, say_each, show_columns
    from planefatigue.report.life_tables import life_columns
    from planefatigue.report.trust import opinion_text

    worst = result.critical
    say(f"Life {life_text(worst.life_passes, worst.life_hours)}, by {worst.method}", bold=True)
    say_each(opinion_text(result.results))
    counted = [life for life in result.results if life.counts]
    show_columns({"Method": [life.method for life in counted]} | life_columns(counted), 1)
    say(
        f"{result.material.name}; Kt {worst.kt:g}; local elastic stress {worst.min_stress:.4g} to "
        f"{worst.max_stress:.4g} MPa"
    )
    say_choices(counted)
    say_each(*result.history.provenance.notes)
