"""`planefatigue spectrum`."""

from itertools import zip_longest
from pathlib import Path
from typing import Annotated, Any

import typer


def spectrum(
    name: Annotated[
        str, typer.Argument(metavar="twist|minitwist|falstaff", help="The standard sequence.")
    ],
    *,
    mean: Annotated[
        float | None,
        typer.Option(
            metavar="LEVEL", help="TWIST's 1 g level in flight: N/mm for `run`, MPa for `point`."
        ),
    ] = None,
    peak: Annotated[
        float | None, typer.Option(metavar="LEVEL", help="FALSTAFF's largest load, likewise.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The table to write.")],
    seed: Annotated[int, typer.Option(metavar="N", help="Sets the random order.")] = 0,
    order: Annotated[
        str,
        typer.Option(metavar="random|descending", help="Of the flights, and of the gusts in each."),
    ] = "random",
    ground: Annotated[
        float, typer.Option(metavar="F", help="The ground level, as a fraction of the mean.")
    ] = -0.5,
    component: Annotated[
        str, typer.Option(metavar="Nxx|Nyy|Nxy", help="The column's name.")
    ] = "Nxx",
    exceedances: Annotated[
        Path | None,
        typer.Option(
            metavar="TABLE",
            help="Your own levels: columns exceedances (in 4,000 flights), max and min.",
        ),
    ] = None,
    table: dict[str, Any],
) -> None:
    """Write a block of TWIST or MiniTWIST (4,000 flights), or of FALSTAFF (200)."""
    import planefatigue as pf
    from planefatigue.cli.terminal import say, warn
    from planefatigue.model.loads import falstaff, twist
    from planefatigue.model.loads.spectra import check_arguments
    from planefatigue.readers.loads.history import read_exceedances
    from planefatigue.report.files import write_table

    name = name.lower()
    given = {"mean": mean, "peak": peak, "exceedances": exceedances}
    check_arguments(name, [key for key, value in given.items() if value is not None])
    curve = None
    provenance = None
    if exceedances and mean is not None:
        curve, provenance = read_exceedances(exceedances, mean, **table)
    loads = pf.spectrum(
        name,
        mean,
        peak=peak,
        component=component,
        ground=ground,
        order=order,
        seed=seed,
        exceedances=curve,
    )
    values = loads.history.sum(axis=1)
    columns: dict[str, Any] = {component.strip().capitalize(): values.tolist()}
    size = f"{falstaff.FLIGHTS} flights, {len(values) // 2:,} cycles"
    if flights := loads.flights:
        columns["flight"] = [flights.names[k] for k in flights.of_state.tolist()]
        gusts = (twist.FLIGHTS @ twist.COUNTS[name]).sum()
        size = f"{twist.FLIGHTS.sum():,} flights, {gusts:,} gust cycles"
    else:
        columns["state"] = range(1, len(values) + 1)
    # The readers repeat the texts of this column, so they reach every report that uses the table.
    if warnings := (provenance.warnings if provenance else ()) + loads.provenance.warnings:
        columns["warning"] = warnings
    write_table(out, list(columns), zip_longest(*columns.values(), fillvalue=""))
    say(f"Wrote {out}: {size}, {values.min():.5g} to {values.max():.5g}")
    if provenance:
        say("\n".join(provenance.notes))
    warn(warnings)
