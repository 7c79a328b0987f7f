"""`planefatigue count`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from planefatigue.cli.common import Column, Json

_SHOWN = 25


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
    from planefatigue.cli.terminal import say, show_table, warn
    from planefatigue.readers.loads.history import read_signal
    from planefatigue.report.files import json_text

    values, _, provenance = read_signal(history, column, **table)
    cycles = pf.count_cycles(values, once=once).merged()
    rows = list(zip(*(part.tolist() for part in cycles), strict=True))
    if as_json:
        found = [dict(zip(cycles._fields, row, strict=True)) for row in rows]
        print(json_text(provenance.remarks, read=provenance.notes, cycles=found), end="")
    else:
        say(
            f"{cycles.count.sum():,.10g} cycles, counted "
            f"{'once' if once else 'as a repeating history'}",
            bold=True,
        )
        show_table(
            ("Range", "Mean", "Count"), [[f"{v:.7g}" for v in row] for row in rows[:_SHOWN]], 0
        )
        if len(rows) > _SHOWN:
            say(
                f"These are the {_SHOWN} largest of {len(rows):,} different cycles; --json gives "
                "all."
            )
        for note in provenance.notes:
            say(note)
    warn(provenance.warnings)
