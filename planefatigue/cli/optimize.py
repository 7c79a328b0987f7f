"""`planefatigue optimize`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from planefatigue.base.errors import InputError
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
    WorstCase,
)
from planefatigue.cli.studies import (
    VARIABLES,
    Jobs,
    MinBuckling,
    Minimize,
    Scheduler,
    Timeout,
    ranges,
    resumable,
)

if TYPE_CHECKING:
    from planefatigue.studies.optimisation.optimize import Optimum

_FORM = "NAME=FROM:TO"


def optimize(
    geometry: Geometry,
    loads: LoadFile,
    more_holes: Annotated[list[str] | None, typer.Argument(metavar="", hidden=True)] = None,
    *,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar=_FORM, help=f"A variable and its bounds; repeat it. {VARIABLES}"),
    ] = None,
    out: Out,
    reshape: Annotated[
        list[str] | None,
        typer.Option(metavar="HOLE...", help="Free the shape of these holes or cut-outs."),
    ] = None,
    min_radius: Annotated[
        float | None,
        typer.Option(metavar="MM", help="The cutter's radius. Default: a tenth of the diameter."),
    ] = None,
    keep_clear: Annotated[
        bool,
        typer.Option(
            "--keep-clear", help="A new shape contains the old one, in place of keeping its area."
        ),
    ] = False,
    minimize: Minimize = None,
    min_buckling: MinBuckling = None,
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
            help="The most analyses. Default: 20, plus 20 a variable and 60 a shape; at least 50.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Sets the first, random designs.")] = 0,
    worst_case: WorstCase = False,
    method: Methods = None,
    material: MaterialName = None,
    mesh: Mesh = "normal",
    max_size: MaxSize = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    timeout: Timeout = 300.0,
    no_report: NoReport = False,
    as_json: Json = False,
    service: dict[str, Any],
    requirements: dict[str, Any],
    choices: dict[str, Any],
    table: dict[str, Any],
) -> None:
    """Move, size and reshape holes, for the longest life or the least mass."""
    import planefatigue as pf
    from planefatigue.cli import terminal
    from planefatigue.readers.geometry import as_design
    from planefatigue.report.files import check_folder
    from planefatigue.report.records.studies import optimum_json

    bounds = {name: (first, last) for name, (first, last) in ranges(vary, _FORM).items()}
    if more_holes and not reshape:  # they are the further names of --reshape H1 H2
        raise InputError(f"'{more_holes[0]}' is one argument too many. Give GEOMETRY and LOADS.")
    design = as_design(geometry, material)
    sequence = pf.read_loads(loads, frame=design, **table).overridden(**service, **requirements)
    check_folder(out, ("best.toml", "best.dxf"), [geometry])
    with resumable(out, sequence.provenance.paths):
        result = pf.optimize(
            design,
            sequence,
            vary=bounds,
            reshape=[*(reshape or ()), *(more_holes or ())],
            min_radius=min_radius,
            keep_clear=keep_clear,
            minimize=minimize,
            min_buckling=min_buckling,
            min_ligament=min_ligament,
            min_edge=min_edge,
            budget=budget,
            seed=seed,
            worst_case=worst_case,
            methods=method,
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
        for note in result.after.loads.provenance.notes:
            terminal.say(note)
        terminal.say_files(paths)
    terminal.warn(result.warnings)


def _summarise(result: "Optimum") -> None:
    """Print what was gained, the lives that govern before and after, and the best design."""
    from planefatigue.analysis.life.view import gains_text, governing_basis
    from planefatigue.cli.terminal import say, show_columns, show_margins, show_table
    from planefatigue.report import life_tables, wording

    best = result.after
    lives = [result.before.governing, best.governing]
    say(wording.gain(result), bold=True)
    say(f"The best design's life is {governing_basis(best)}")
    for text in filter(None, (gains_text(best.governing), wording.computed_gain(best))):
        say(text)
    labels = {
        "On the fine mesh": ["As given", "Best"],
        "Method": [life.label for life in lives],
        "Hole": [life.critical_hole for life in lives],
    }
    sizes = {
        "Peak stress, MPa": [f"{life.hot_spot.peak_stress:.0f}" for life in lives],
        "Mass": [wording.mass(x.mass, x.panel.volume) for x in (result.before, best)],
    }
    show_columns(labels | life_tables.life_columns(lives) | sizes, len(labels))
    say(f"The best design: {wording.verdict(best)}" if best.verdict else "Its margins:")
    show_margins(best)
    say()
    say(f"{len(result.variants):,} analyses")
    if rows := [(n, f"{result.start[n]:.6g}", f"{v:.6g}") for n, v in result.values.items()]:
        show_table(("Name", "As given", "Best"), rows)
    say(f"Active constraints: {'; '.join(result.active) or 'none'}")
