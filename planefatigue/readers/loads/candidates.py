"""Read a table's loads in their units, and keep its spare columns, which may become forces."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from pathlib import Path

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed, located
from planefatigue.base.units import FORCE, GRADIENT, RUNNING_LOAD, consistent
from planefatigue.model.loads.names import COMPONENTS, GRADIENTS, is_counter, load_key
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.spare import SpareColumn, SpareColumns
from planefatigue.model.provenance import Provenance
from planefatigue.readers.tables.table import Table

KEPT_VALUES = 8_000_000  # of columns that no one has asked for yet: 64 MB
_LIKE_FORCE = re.compile(r"(?i)[PF]_?\d*$|.*(force|bolt|fastener|rivet|bearing)")


def measured(table: Table, column: int, name: str, unit: str | None, varying: bool) -> Array:
    """Read the column of one load. A stated `unit` of lbf/in puts a force with no unit in lbf."""
    if name in COMPONENTS:
        return table.measured(column, RUNNING_LOAD, unit, name, varying)
    quantity = GRADIENT if name in GRADIENTS else FORCE
    if unit and RUNNING_LOAD.lookup(unit):
        has_unit = table.unit(column) or quantity.lookup(table.implied_unit(column))
        unit = None if has_unit else consistent(unit, quantity)
    elif unit and table.unit(column) and not quantity.lookup(table.unit(column)):
        unit = None  # so that a time or a strain is refused
    return table.measured(column, quantity, unit, name, varying)


def spare_columns(
    table: Table, columns: Collection[int], unit: str | None, varying: bool = True
) -> SpareColumns:
    """Read each of these columns as a possible force, unless it has no name or is a counter."""
    indices = defaultdict(list)
    for k in columns:
        if table.names[k] and not _only_counts(table, k):
            indices[load_key(table.names[k])].append(k)
    unread = {
        key: SpareColumn(table.names[k], seems_a_force=_seems_a_force(table, k))
        for key, (k, *_) in indices.items()
    }

    def read(column: SpareColumn) -> SpareColumn:
        try:
            with located(table.file[0]):
                return column.filled(
                    *_as_force(table, indices[load_key(column.name)], unit, varying)
                )
        except InputError as error:
            return column._replace(fault=str(error))

    return within_room(SpareColumns(unread, files=(table.file[0],)), len(table), read)


def _only_counts(table: Table, k: int) -> bool:
    """Tell whether a column is a time or a row's number. One that ever falls may be a force."""
    if not is_counter(table.names[k]) or FORCE.lookup(table.unit(k)):
        return False
    if table.unit(k) or k not in table.numeric or table.first_gap(k) is not None:
        return True
    try:
        return not (np.diff(table.numbers(k)) < 0).any()
    except InputError:
        return True


def _seems_a_force(table: Table, k: int) -> bool:
    if unit := table.unit(k):
        return bool(FORCE.lookup(unit))
    return k in table.numeric and bool(_LIKE_FORCE.match(table.names[k]))


def _as_force(
    table: Table, columns: list[int], unit: str | None, varying: bool
) -> tuple[Array, Provenance]:
    """Read the only one of these columns as a force. Its notes are kept apart from the table's."""
    k, *others = columns
    if others:
        labels = listed(map(table.label, columns))
        raise InputError(f"columns {labels} have the same name. Rename one.")
    if k not in table.numeric:
        raise InputError(f"column {table.label(k)} is a force. Give a plain number in every row.")
    if (row := table.first_gap(k)) is not None:
        raise InputError(
            f"column {table.label(k)} has no finite number in its row {row + 1} of values. Fill it "
            "in, or remove the row."
        )
    before = table.notes, table.remarks
    table.notes = []
    table.remarks = []
    try:
        values = measured(table, k, "force", unit, varying)
        note = f"{Path(table.file[0]).name}: {'; '.join(table.notes)}".replace("force = ", "force ")
        return values, Provenance((), (note,), tuple(table.remarks))
    finally:
        table.notes, table.remarks = before


def within_room(
    spare: SpareColumns, length: int, fill: Callable[[SpareColumn], SpareColumn]
) -> SpareColumns:
    """Let `fill` give usable columns `length` values, while they fit: likely forces first."""
    room = KEPT_VALUES
    columns = {}
    for key, column in sorted(spare.columns.items(), key=lambda item: not item[1].seems_a_force):
        if not column.fault and room > 0:
            column = fill(column)
            room -= 0 if column.fault else length
        elif not column.fault:
            name = column.name
            fault = (
                f"{listed(spare.files)}: the loads are too long to keep every column, and '{name}' "
                f"was not kept. Ask for it: --map {name}={name}, or columns = "
                f'{{ {name} = "{name}" }} in a load file.'
            )
            column = column._replace(values=None, fault=fault)
        columns[key] = column
    return spare._replace(columns=columns)


def accounted(loads: Loads, table: Table, used: Collection[int]) -> Loads:
    """Add to the loads the notes and warnings on what was read from their table, and what not."""
    read = table.provenance(used, loads.spare.usable)
    return loads.replace(provenance=loads.provenance.joined(read))
