"""Which of a table's columns are loads, flight types, or mere counters."""

from collections.abc import Iterator

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.model.loads import COMPONENTS, Flights
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.table import Table
from planefatigue.readers.units import RUNNING_LOAD

COUNTERS = {
    "time",
    "t",
    "timestamp",
    "date",
    "index",
    "state",
    "step",
    "sample",
    "row",
    "no",
    "flight",
}


def flight_types(table: Table) -> tuple[Flights | None, list[int]]:
    """The flight type of each row, if there is a column `flight`; and that column."""
    column = table.find("flight")
    if column is None:
        return None, []
    index: dict[str, int] = {}
    of_state = np.array([index.setdefault(name, len(index)) for name in table.texts(column)])
    table.notes.append(f"{len(index):,} flight types")
    return Flights(tuple(index), of_state), [column]


def load_columns(
    table: Table, columns: dict[str, str | int], unit: str | None, varying: bool = True
) -> tuple[Array, list[int]]:
    """A table's Nxx, Nyy and Nxy in N/mm, and the columns that they came from."""
    found = {name: table.choose(column) for name, column in columns.items()}
    for name in COMPONENTS:
        if name not in found and (column := table.find(name)) not in (None, *found.values()):
            found[name] = int(column or 0)
    if not found:
        has = (
            f"its columns are {listed(table.names)}"
            if any(table.names)
            else "it has no column names"
        )
        raise InputError(
            f"no column is named Nxx, Nyy or Nxy: {has}. Name them so, or map them in a "
            "TOML load file, as in columns = { Nxx = 1 }."
        )
    absent = [name for name in COMPONENTS if name not in found]
    for k, header in enumerate(table.headers):
        for name in absent if k not in found.values() and not columns else ():
            if _resembles(cells.key(header), name.lower()):
                raise InputError(
                    f"column {table.label(k)} looks like {name}, which is otherwise absent and "
                    "would be zero. Rename it, or map the columns in a TOML load file: "
                    f"columns = {{ {name} = {k + 1} }}."
                )
    history = np.zeros((len(table), 3))
    for i, name in enumerate(COMPONENTS):
        if name in found:
            history[:, i] = table.measured(found[name], RUNNING_LOAD, unit, name, varying)
    if absent:
        table.notes.append(f"{' and '.join(absent)} absent, so zero")
    table.warnings += (
        f"{table.file[0]}: {text}" for text in _doubts(table, found, unit, bool(columns))
    )
    return history, list(found.values())


def _doubts(table: Table, found: dict[str, int], unit: str | None, mapped: bool) -> Iterator[str]:
    foreign = [
        table.unit(k) for k in found.values() if RUNNING_LOAD.lookup(table.unit(k)) not in (None, 1)
    ]
    for k, name in enumerate(table.names):
        if k in found.values():
            if foreign and not unit and not table.unit(k):
                yield (
                    f"column {table.label(k)} has no unit and is read as N/mm, though another is "
                    f"in {foreign[0]}. Give it its unit."
                )
        elif (
            not mapped
            and len(found) < len(COMPONENTS)
            and ("shear" in cells.key(name) or RUNNING_LOAD.lookup(table.unit(k)))
        ):
            yield (
                f"column {table.label(k)} may be a load, and is ignored. If it is one, name it "
                "Nxx, Nyy or Nxy."
            )


def _resembles(header: str, name: str) -> bool:
    spellings = {"nxx": ("nx", "n11"), "nyy": ("ny", "n22"), "nxy": ("nyx", "n12")}[name]
    word = "".join(c if c.isalnum() else " " for c in header).split()
    return bool(word) and (word[0] in spellings or word[0].startswith(name))
