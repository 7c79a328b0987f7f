"""`planefatigue optimize`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from planefatigue.base.errors import InputError
from planefatigue.cli import common
from planefatigue.cli.studies import VARIABLES, finite_numbers, resumable, wrong_form

if TYPE_CHECKING:
    from planefatigue.studies.optimisation.optimize import Optimum

_VARY_FORM = "NAME=FROM:TO"


def _bounds(texts: list[str]) -> dict[str, tuple[float, float]]:
    """Read the name and the two bounds of each `--vary`."""
    bounds: dict[str, tuple[float, float]] = {}
    for text in texts:
        name, _, numbers = text.rpartition("=")
        values = finite_numbers(numbers, ":")
        if not name or len(values) != 2:
            raise wrong_form(text, _VARY_FORM)
        if name.strip() in bounds:
            raise InputError(f"'{name}' is varied twice. Remove one.")
        bounds[name.strip()] = values[0], values[1]
    return bounds


def optimize(
    geometry: common.Geometry,
    loads: common.LoadFile,
    more_holes: Annotated[list[str] | None, typer.Argument(metavar="", hidden=True)] = None,
    *,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar=_VARY_FORM, help=f"A variable and its bounds; repeat it. {VARIABLES}"),
    ] = None,
    out: common.Out,
    reshape: Annotated[
        list[str] | None,
        typer.Option(metavar="HOLE...", help="Free the shape of these holes or cut-outs."),
    ] = None,
    keep_clear: Annotated[
        bool,
        typer.Option(
            "--keep-clear", help="A new shape contains the old one, in place of keeping its area."
        ),
    ] = False,
    search: dict[str, Any],
    study: dict[str, Any],
    worst_case: common.WorstCase = False,
    no_buckling: common.NoBuckling = False,
    no_collapse: common.NoCollapse = False,
    method: common.Methods = None,
    material: common.MaterialName = None,
    mesh: common.Mesh = "normal",
    max_size: common.MaxSize = None,
    no_report: common.NoReport = False,
    as_json: common.Json = False,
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

    bounds = _bounds(vary or [])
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
            keep_clear=keep_clear,
            worst_case=worst_case,
            buckling=not no_buckling,
            collapse=not no_collapse,
            methods=method,
            options=pf.Options(**choices),
            mesh=mesh,
            max_size=max_size,
            folder=out,
            **search,
            **study,
        )
        paths = pf.write_report(result, out, html=not no_report)
    if as_json:
        print(optimum_json(result), end="")
    else:
        _summarise(result)
        terminal.say_each(*result.after.loads.provenance.notes)
        terminal.say_files(paths)
    terminal.warn_of(result)


def _summarise(result: "Optimum") -> None:
    """Print what was gained, the lives that govern before and after, and the best design."""
    from planefatigue.analysis.life.view import gains_text, governing_basis
    from planefatigue.cli.terminal import say, say_each, show_columns, show_margins, show_table
    from planefatigue.report import life_tables, wording

    best = result.after
    lives = [result.before.governing, best.governing]
    say(wording.gain(result), bold=True)
    say(f"The best design's life is {governing_basis(best)}")
    say_each(gains_text(best.governing), wording.computed_gain(best))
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
