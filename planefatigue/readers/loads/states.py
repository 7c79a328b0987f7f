"""Read a history of flight states: one state's name in each row, or weights of the states."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from, listed, located
from planefatigue.model.loads.labels import StateNames
from planefatigue.model.loads.names import RUNNING, is_counter
from planefatigue.model.loads.sequence import Loads
from planefatigue.readers.loads.candidates import accounted
from planefatigue.readers.loads.columns import NAME_HEADERS, load_columns, ultimate_factors
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.asides import is_unit_line
from planefatigue.readers.tables.formats import read_table
from planefatigue.readers.tables.table import Table, TableFormat

# These head the states' names only in a history that has no other column of values.
_CASE_HEADING = re.compile(
    r"((load|flight|sub)?(case|condition|state)s?|lc|sc)(id|no|nr|num|number|name)?[.#]?"
)


class FlightStates(NamedTuple):
    """The names of the flight states, and their loads with one row for each state."""

    names: Sequence[str]
    loads: Loads


def state_key(name: str) -> str:
    """Return a state's name as it is compared. A spreadsheet may have turned 7 into 7.0."""
    name = " ".join(name.split()).casefold()
    whole, _, fraction = name.replace(",", ".").partition(".")
    return whole if whole.isdecimal() and not fraction.strip("0") else name


def _name_column(table: Table, mapped: str | int | None = None) -> int | None:
    if mapped is not None:
        return table.choose(mapped)
    return next((k for k in map(table.find, NAME_HEADERS) if k is not None), None)


def row_names(table: Table, mapped: str | int | None) -> tuple[StateNames | None, list[int]]:
    """Return the names that a table of loads gives its rows, and their column, if it has one.

    A column of numbers only counts the rows, unless the user has mapped it as `state`.
    """
    column = _name_column(table, mapped)
    if column is None or (mapped is None and column in table.numeric):
        return None, []
    return StateNames.of(table.texts(column)), [column]


def read_states(path: Path, form: TableFormat, columns: dict[str, str | int]) -> FlightStates:
    """Read a table that gives the name and the loads of each flight state."""
    table = read_table(path, form, [*RUNNING, *(c for c in columns.values() if isinstance(c, str))])
    column = _name_column(table, columns.get("state"))
    if column is None:
        raise InputError(
            f"no column is named 'state': its columns are {listed(table.names)}. Name the column "
            "of state names so, or map it: columns = { state = 1 }."
        )
    loads, used = load_columns(table, columns | {"state": column + 1}, form.unit, varying=False)
    if ultimate_factors(table)[1]:
        raise InputError("it has a column ultimate_factor. Give that in the table of limit loads.")
    names = table.texts(column)
    seen = set()
    for row, name in enumerate(names):
        if not name or state_key(name) in seen:
            raise InputError(
                f"{table.place(row, column)}: the state "
                f"{f'{name!r} is given twice' if name else 'has no name'}. Give each its own name."
            )
        seen.add(state_key(name))
    return FlightStates(names, accounted(loads, table, [column, *used]))


def read_history(
    path: Path, form: TableFormat, states: Sequence[str], mapped: str | int | None
) -> Table:
    """Open a history of the `states`. A row of numbers is its header only where that is certain.

    With numbered states, the row 1,2 may head two columns of weights, or be the first step.
    """
    table = read_table(path, form, [*NAME_HEADERS, *states], states)
    if list(table.names) == [""] and len(table) > 1 and _is_state_number(table.texts(0)[0], states):
        raise InputError(
            f"its first row, '{table.texts(0)[0]}', may start a list of states, or head the "
            "weights of one. Head a list with 'state'. Put a column 'time' beside weights."
        )
    if form.header_line or not _may_be_values(table):
        return table
    plain = _under_words(path, form, len(table.headers))
    if plain is not None:
        if _history_column(plain, mapped) is not None:
            return plain
        if all(plain.headers) or len(plain) > len(table) + 1:
            raise _unclear_header(table)
    columns = range(len(table.headers))
    if len(columns) == 1 or any(_lists_states(table, k, states) for k in columns):
        raise _unclear_header(table)
    return table


def _is_state_number(text: str, states: Sequence[str]) -> bool:
    return cells.is_value(text) and state_key(text) in map(state_key, states)


def _under_words(path: Path, form: TableFormat, width: int) -> Table | None:
    """Read a history again, and accept only words as its header.

    Return None if that fails, or gives fewer than `width` columns.
    """
    try:
        table = read_table(path, form, NAME_HEADERS)
    except InputError:
        return None
    fits = len(table.headers) >= width and not any(map(cells.is_value, table.headers))
    return table if fits else None


def _may_be_values(table: Table) -> bool:
    """Tell whether the header could be values: it has a number, and no word above numbers."""
    has_number = any(map(cells.is_value, table.headers))
    return has_number and not any(
        re.search(r"[^\W\d_]", table.headers[k]) and not cells.is_value(table.headers[k])
        for k in table.numeric
    )


def _lists_states(table: Table, column: int, states: Sequence[str]) -> bool:
    """Tell whether a column and its heading read as a list of states, with a few wrong numbers."""
    known = set(map(state_key, states))
    keys = [state_key(text) for text in (table.headers[column], *table.texts(column))]
    unknown = [key for key in keys if key not in known]
    slips = all(key.isdecimal() and key.strip("0") for key in unknown)
    return len(set(keys)) > 1 and slips and 2 * len(unknown) <= len(keys)


def _unclear_header(table: Table) -> InputError:
    row = ", ".join(table.headers)[:60]
    weights = "give the line of their header as header_line = in the load file"
    if len(table.headers) == 1:
        weights = "put a column 'time' beside them"
    return InputError(
        f"the row '{row}' may be a step of the history, or the header of weights. A list of "
        f"states needs a column headed 'state'. If the columns are weights, {weights}."
    )


def _history_column(table: Table, mapped: str | int | None) -> int | None:
    """Find the column of a history that names a state in each row."""
    column = _name_column(table)
    if column is None and isinstance(mapped, str):
        column = table.find(mapped)
    if column is not None:
        return column
    cases = [k for k, name in enumerate(table.names) if _CASE_HEADING.fullmatch(cells.key(name))]
    _, factors = ultimate_factors(table)
    others = [table.names[k] for k in table.numeric if k not in (*cases, *factors)]
    return cases[0] if len(cases) == 1 and all(map(is_counter, others)) else None


class Flown(NamedTuple):
    """A history of states: the `names` of its rows, or else the `weights` of each state by index.

    `columns` are those of the table that were used.
    """

    names: StateNames | None
    weights: dict[int, Array]
    columns: list[int]

    def mix(self, values: Array) -> Array:
        """Build a value for each row of the history from a value for each state."""
        if self.names:
            return np.asarray(values[self.names.of_state])
        return np.asarray(sum(np.multiply.outer(x, values[i]) for i, x in self.weights.items()))


def combine(table: Table, states: Sequence[str], mapped: str | int | None) -> Flown:
    """Read a table as a history of these states."""
    index = {state_key(name): i for i, name in enumerate(states)}
    by_header = {
        k: index[state_key(h)] for k, h in enumerate(table.headers) if state_key(h) in index
    }
    by_name = {k: index[state_key(n)] for k, n in enumerate(table.names) if state_key(n) in index}
    weights = by_name | by_header  # from a column of weights to the index of its state
    column = None if weights else _history_column(table, mapped)
    if column is None and len(table.names) == 1 and not table.names[0]:
        column = 0
    if column is not None:
        names = table.texts(column)
        known = {name: index.get(state_key(name), -1) for name in set(names)}
        for row, name in enumerate(names if -1 in known.values() else ()):
            if known[name] < 0:
                raise InputError(
                    f"{table.place(row, column)}: unknown state '{name}'. "
                    f"{choose_from(name, states)}"
                )
        rows = np.array([known[name] for name in names])
        return Flown(StateNames(tuple(states), rows), {}, [column])
    _, factors_column = ultimate_factors(table)
    for k, name in enumerate(table.names):
        with located(f"column {table.label(k)}"):
            if k in weights and list(weights.values()).count(weights[k]) > 1:
                raise InputError("this state has two columns. Remove one.")
            in_name = state_key(table.headers[k]) in index  # as in a state called "Gust (up)"
            if k in weights and (unit := table.unit_below(k) if in_name else table.unit(k)):
                raise InputError(
                    f"a weight has no unit, but this has '{unit}'. Give plain factors."
                )
            if k not in (*weights, *factors_column) and k in table.numeric and not is_counter(name):
                raise InputError(
                    f"it is not a state. {choose_from(name, states)} Give a column of weights per "
                    "state, or one column of names headed 'state'."
                )
    if not weights:
        raise InputError(
            f"it has no column 'state', and none named after a state: {listed(states)}. Add one."
        )
    for aside in filter(is_unit_line, table.texts_beside(weights)[1:]):
        raise InputError(f"{aside} gives a unit, but a weight has no unit. Give plain factors.")
    table.notes.append(f"weights of {listed(table.names[k] for k in weights)}")
    factors = {i: table.numbers(k) for k, i in sorted(weights.items())}
    return Flown(None, factors, list(weights))
