"""`planefatigue spectrum`."""

from pathlib import Path
from typing import Annotated, Any

import typer


def spectrum(
    name: Annotated[str, typer.Argument(metavar="twist|minitwist", help="The standard sequence.")],
    *,
    mean: Annotated[
        float,
        typer.Option(
            metavar="LEVEL", help="The 1 g level in flight: N/mm for `run`, MPa for `point`."
        ),
    ],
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
    """Write a TWIST or MiniTWIST block of 4,000 flights."""
    import planefatigue as pf
    from planefatigue.cli.terminal import say, warn
    from planefatigue.model.loads.twist import COUNTS, FLIGHTS
    from planefatigue.readers.loads.history import read_exceedances
    from planefatigue.report.files import write_table

    curve, read = read_exceedances(exceedances, mean, **table) if exceedances else (None, None)
    loads = pf.spectrum(
        name, mean, component=component, ground=ground, order=order, seed=seed, exceedances=curve
    )
    assert loads.flights
    values = loads.history.sum(axis=1)
    types = (loads.flights.names[k] for k in loads.flights.of_state.tolist())
    write_table(
        out, (component.strip().capitalize(), "flight"), zip(values.tolist(), types, strict=True)
    )
    gusts = (FLIGHTS @ COUNTS[name.lower()]).sum()
    say(
        f"Wrote {out}: {FLIGHTS.sum():,} flights, {gusts:,} gust cycles, {values.min():.5g} to "
        f"{values.max():.5g}"
    )
    if read:
        say("\n".join(read.notes))
        warn(read.warnings)
    recalled = ["amplitudes"] * (curve is None) + ["counts of MiniTWIST"] * (
        name.lower() == "minitwist"
    )
    if recalled:
        warn(
            [
                f"the {' and the '.join(recalled)} have not been checked against the NLR reports, "
                "and the order of flights is not the standard's. See docs/loads.md."
            ]
        )
