"""`planefatigue count`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from planefatigue.cli.common import Column, Json

_CYCLES_SHOWN = 25


def count(
    history: Annotated[Path, typer.Argument(metavar="HISTORY", help="A table with the signal.")],
    *,
    column: Column = None,
    once: Annotated[
        bool, typer.Option("--once", help="The history does not repeat, so it has half cycles.")
    ] = False,
    as_json: Json = False,
    table: dict[str, Any],
) -> None:
    """Count the rainflow cycles of a history, exactly (ASTM E1049)."""
    import planefatigue as pf
    from planefatigue.cli.terminal import say, say_each, show_table, warn
    from planefatigue.readers.loads.history import read_signal
    from planefatigue.report.files import json_text

    values, _, provenance = read_signal(history, column, **table)
    cycles = pf.count_cycles(values, once=once).merged()
    rows = list(zip(*(part.tolist() for part in cycles), strict=True))
    if as_json:
        records = [dict(zip(cycles._fields, row, strict=True)) for row in rows]
        print(json_text(provenance.remarks, read=provenance.notes, cycles=records), end="")
    else:
        how = "once" if once else "as a repeating history"
        say(f"{cycles.count.sum():,.10g} cycles, counted {how}", bold=True)
        cells = [[f"{value:.7g}" for value in row] for row in rows[:_CYCLES_SHOWN]]
        show_table(("Range", "Mean", "Count"), cells, 0)
        if len(rows) > len(cells):
            shown = f"the {len(cells)} largest of {len(rows):,} different cycles"
            say(f"These are {shown}; --json gives all.")
        say_each(*provenance.notes)
    warn(provenance.warnings)
