"""Tables for one notch: a history, a block spectrum, or exceedance curves."""

from pathlib import Path
from typing import Any

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed, located
from planefatigue.model.histories import Blocks, History
from planefatigue.model.twist import levels_from
from planefatigue.readers.loads.columns import COUNTERS, flight_types
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.formats import read_table
from planefatigue.readers.tables.table import Table, TableFormat
from planefatigue.readers.units import RUNNING_LOAD, STRESS, Quantity

_MIN, _MAX = ("min", "minimum", "smin", "lower"), ("max", "maximum", "smax", "upper")
_CYCLES = ("cycles", "count", "n")
_EXCEEDANCES = ("exceedances", "exceedance")


def _open(path: Path, form: TableFormat, column: str | None) -> Table:
    if path.suffix.lower() == ".toml":
        raise InputError("this command takes a table, not a load file. Name the table itself.")
    return read_table(path, form, [column] if column and not column.isdecimal() else ())


def only_column(table: Table, column: str | int | None) -> int:
    """The named column; else the one column of numbers that is not a time or a counter."""
    if column is not None:
        return table.choose(column)
    numeric = table.numeric if len(table.names) > 1 else [0]
    found = [k for k in numeric if cells.key(table.names[k]) not in COUNTERS]
    if len(found) != 1:
        raise InputError(
            "the history may be in any of the columns "
            f"{listed(map(table.label, found or range(len(table.names))))}. Choose one with "
            "--column, by name or number."
        )
    return found[0]


def _own_quantity(table: Table, column: int, stated: str | None) -> Quantity | None:
    """Stress, unless the column is in another unit; None if that unit is not known."""
    unit = stated or table.unit(column)
    known = [quantity for quantity in (STRESS, RUNNING_LOAD) if quantity.lookup(unit)]
    return known[0] if known else STRESS if stated else None


def _history(table: Table, column: int, quantity: Quantity | None, unit: str | None) -> History:
    values = table.measured(column, quantity, unit)
    if quantity is None and table.unit(column):
        table.warnings.append(
            f"{table.file[0]}: column {table.label(column)} is in '{table.unit(column)}', which "
            "is not converted. Its numbers are used as they stand."
        )
    flights, used = flight_types(table)
    return History(values, flights, table.provenance([column, *used]))


def read_signal(path: Path, column: str | None = None, **table_format: Any) -> History:
    """A history of any quantity, for counting. A unit that is known is converted."""
    form = TableFormat(**table_format)
    with located(path):
        table = _open(path, form, column)
        k = only_column(table, column)
        return _history(table, k, _own_quantity(table, k, form.unit), form.unit)


def read_stress(
    path: Path, column: str | None = None, scaled: bool = False, **table_format: Any
) -> History | Blocks:
    """A history of stress, or a block spectrum. If it is to be `scaled`, it may be in any unit."""
    form = TableFormat(**table_format)
    with located(path):
        table = _open(path, form, column)
        low, high, cycles = (table.find(*names) for names in (_MIN, _MAX, _CYCLES))
        if column is None and low is not None and high is not None and cycles is not None:
            return Blocks(
                min=table.measured(low, STRESS, form.unit, varying=False),
                max=table.measured(high, STRESS, form.unit, varying=False),
                cycles=table.numbers(cycles),
                provenance=table.provenance([low, high, cycles]),
            )
        k = only_column(table, column)
        quantity = _own_quantity(table, k, form.unit) if scaled else STRESS
        return _history(table, k, quantity, form.unit)


def read_exceedances(path: Path, mean: float, **table_format: Any) -> Array:
    """Rows of exceedances, upper and lower level. With no lower level, the upper is mirrored."""
    form = TableFormat(**table_format)
    with located(path):
        table = read_table(path, form, [*_EXCEEDANCES, *_MAX, *_MIN])
        count, high, low = (table.find(*names) for names in (_EXCEEDANCES, _MAX, _MIN))
        if count is None or high is None:
            raise InputError(
                "name its columns exceedances, max and, if the curves are not symmetric, min."
            )
        quantity = _own_quantity(table, high, form.unit) or STRESS
        upper = table.measured(high, quantity, form.unit)
        lower = 2 * mean - upper if low is None else table.measured(low, quantity, form.unit)
        curve = np.column_stack([table.numbers(count), upper, lower])
        levels_from(curve)  # so that a fault is reported with the file's name
        return curve
