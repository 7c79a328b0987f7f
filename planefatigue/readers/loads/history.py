"""Tables for one notch: a history, a block spectrum, or exceedance curves."""

from pathlib import Path
from typing import Any

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed, located
from planefatigue.base.units import RUNNING_LOAD, STRESS, Quantity
from planefatigue.model.loads.histories import Blocks, History
from planefatigue.model.loads.names import is_counter
from planefatigue.model.loads.twist import levels_from
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.blocks import BLOCK_COLUMNS, read_blocks
from planefatigue.readers.loads.columns import flight_types
from planefatigue.readers.tables import headings
from planefatigue.readers.tables.formats import read_table
from planefatigue.readers.tables.table import Table, TableFormat

_EXCEEDANCES = ("exceedances", "exceedance")
_SECONDS = ("s", "sec", "ms")


def _open(path: Path, form: TableFormat, column: str | None) -> Table:
    if path.suffix.lower() == ".toml":
        raise InputError("this command takes a table, not a load file. Name the table itself.")
    return read_table(path, form, [column] if column and not column.isdecimal() else ())


def only_column(table: Table, column: str | int | None) -> int:
    """Return the chosen column, or else the only column of numbers that is not a counter."""
    if column is not None:
        return table.choose(column)
    numeric = table.numeric if len(table.names) > 1 else [0]
    signals = [k for k in numeric if not is_counter(table.names[k])]
    if len(signals) > 1:
        signals = [k for k in signals if table.headers[k] not in _SECONDS]
    if len(signals) == 1:
        return signals[0]
    columns = listed(map(table.label, signals or range(len(table.names))))
    if not signals and all(is_counter(table.names[k]) for k in numeric):
        raise InputError(
            f"none of its columns, {columns}, has numbers other than a time or a counter. Add the "
            "history, or give its column another name."
        )
    if counts := [k for k in signals if table.resemblance(k) == "counts"]:
        raise InputError(
            f"it is not clear what the columns {columns} hold, and {table.label(counts[-1])} may "
            "be counts. If each row is a level of a block spectrum, give `point` --map "
            "cycles=COLUMN and two of max, min, range, amplitude, mean and R in the same way. "
            "Only if the rows follow each other in time, choose the history with --column."
        )
    raise InputError(
        f"the history may be in any of the columns {columns}. Choose one with --column, by name "
        "or number."
    )


def _own_quantity(table: Table, column: int, stated: str | None) -> Quantity | None:
    """Tell from its unit whether a column is a stress or a running load.

    Any other unit gives stress if the user stated it, so that it is refused, and otherwise None.
    """
    unit = stated or table.implied_unit(column)
    known = [quantity for quantity in (STRESS, RUNNING_LOAD) if quantity.lookup(unit)]
    if known:
        return known[0]
    return STRESS if stated else None


def _history(table: Table, column: int, quantity: Quantity | None, form: TableFormat) -> History:
    values = table.measured(column, quantity, form.unit)
    if quantity is None and (unit := table.implied_unit(column)):
        table.warn(
            "unit-not-converted",
            f"column {table.label(column)} is in '{unit}', which is not converted. Its numbers "
            "are used as they stand.",
        )
    meanings = [headings.role(name) for name in table.names]
    several = sum(meaning in headings.STRESS_ROLES for meaning in meanings) > 1
    if meanings[column] == "range" or (several and meanings[column] in headings.STRESS_ROLES):
        table.warn(
            "cycle-column",
            f"column {table.label(column)} is read as a history in time, but its name is that of "
            "one value of a cycle. A block spectrum needs two such columns, and cycles.",
        )
    flights, used = flight_types(table, form.columns)
    return History(values, flights, table.provenance([column, *used]))


def _levels(table: Table, mapped: dict[str, int]) -> dict[str, int]:
    """Return the columns of a block spectrum that the table has."""
    return table.roles(set(BLOCK_COLUMNS) - ({"cycles"} if "counter" in mapped else set()), mapped)


def _is_blocks(table: Table, roles: dict[str, int]) -> bool:
    """Tell whether the columns describe cycles, so that none of them is a history."""
    stresses = sum(name in roles for name in (*headings.STRESS_ROLES, "R"))
    counted = "cycles" in roles and table.resemblance(roles["cycles"]) == "counts"
    others = [k for k in table.numeric if not is_counter(table.names[k])]
    return stresses > 1 or (counted and (stresses > 0 or len(others) == 2))


def read_signal(path: Path, column: str | None = None, **table_format: Any) -> History:
    """Read a history of any quantity for cycle counting. A known unit is converted."""
    form = TableFormat(**table_format)
    with located(path):
        table = _open(path, form, column)
        column_given = table.mapped(form.columns, ("stress", "flight")).get("stress")
        if column is None and column_given is None and _is_blocks(table, _levels(table, {})):
            raise InputError("it is a table of counted cycles, not a history. Give a history.")
        k = only_column(table, column) if column_given is None else column_given
        return _history(table, k, _own_quantity(table, k, form.unit), form)


def read_stress(
    path: Path, column: str | None = None, scaled: bool = False, **table_format: Any
) -> History | Blocks:
    """Read a history of stress or a block spectrum. A `scaled` history may be in any unit."""
    form = TableFormat(**table_format)
    with located(path):
        table = _open(path, form, column)
        mapped = table.mapped(form.columns, (*BLOCK_COLUMNS, "stress", "flight"))
        levels = {name: k for name, k in mapped.items() if name in BLOCK_COLUMNS}
        chosen = column is not None or "stress" in mapped
        if levels and chosen:
            raise InputError("give either the column of a history, or those of a block spectrum.")
        if not chosen:
            roles = _levels(table, levels)
            if levels or _is_blocks(table, roles):
                return read_blocks(table, roles, form.unit, "cycles" in levels)
        k = mapped["stress"] if "stress" in mapped else only_column(table, column)
        quantity = _own_quantity(table, k, form.unit) if scaled else STRESS
        return _history(table, k, quantity, form)


def read_exceedances(path: Path, mean: float, **table_format: Any) -> tuple[Array, Provenance]:
    """Read rows of exceedances, upper and lower level. A missing lower level mirrors the upper."""
    form = TableFormat(**table_format)
    with located(path):
        table = read_table(path, form, [*_EXCEEDANCES, "max", "min"])
        roles = table.roles(
            ("max", "min"), table.mapped(form.columns, ("exceedances", "max", "min"))
        )
        count = roles["exceedances"] if "exceedances" in roles else table.find(*_EXCEEDANCES)
        high = roles.get("max")
        low = roles.get("min")
        if count is None or high is None:
            raise InputError(
                "name its columns exceedances, max and, if the curves are not symmetric, min. "
                "Or map them, as in --map max=COLUMN."
            )
        quantity = _own_quantity(table, high, form.unit) or STRESS
        upper = table.measured(high, quantity, form.unit)
        lower = 2 * mean - upper if low is None else table.measured(low, quantity, form.unit)
        curve = np.column_stack([table.numbers(count), upper, lower])
        levels_from(curve)  # so that a fault is reported with the file's name
        return curve, table.provenance([count, *roles.values()])
