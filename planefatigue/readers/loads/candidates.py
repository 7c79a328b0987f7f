"""Read a table's loads in their units, and keep its spare columns, which may become forces."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed, located
from planefatigue.base.remarks import Remark
from planefatigue.model.loads.names import COMPONENTS, GRADIENTS, is_counter, load_key
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.spare import ForceCandidate, SpareColumns
from planefatigue.model.provenance import Provenance
from planefatigue.readers.tables.table import Table
from planefatigue.readers.units import FORCE, GRADIENT, RUNNING_LOAD, consistent

KEPT_VALUES = 8_000_000  # of columns that no one has asked for yet: 64 MB


def refused(candidate: ForceCandidate, fault: str) -> ForceCandidate:
    """Drop a column's values. `fault` is the error to raise if a panel asks for the column."""
    return candidate._replace(values=None, fault=fault)


def with_message(
    candidate: ForceCandidate, note: str = "", remarks: tuple[Remark, ...] = ()
) -> ForceCandidate:
    """Add a note or remarks, which are shown only if the column becomes a force."""
    added = Provenance(notes=(note,) if note else (), remarks=remarks)
    return candidate._replace(provenance=candidate.provenance.joined(added))


def join_spare(first: SpareColumns, second: SpareColumns) -> SpareColumns:
    """Join two sets of spare columns. Where both have a key, the second set's column is kept."""
    return SpareColumns(
        candidates={**first.candidates, **second.candidates},
        ignored_texts=tuple(dict.fromkeys(first.ignored_texts + second.ignored_texts)),
        needed_forces=first.needed_forces + second.needed_forces,
        files=tuple(dict.fromkeys(first.files + second.files)),
    )


def measured(table: Table, column: int, name: str, unit: str | None, varying: bool) -> Array:
    """Read the column of one load. A stated `unit` of lbf/in puts a force with no unit in lbf."""
    if name in COMPONENTS:
        return table.measured(column, RUNNING_LOAD, unit, name, varying)
    quantity = GRADIENT if name in GRADIENTS else FORCE
    if unit and RUNNING_LOAD.lookup(unit):
        own = table.unit(column) or quantity.lookup(table.implied_unit(column))
        unit = None if own else consistent(unit, quantity)
    elif unit and table.unit(column) and not quantity.lookup(table.unit(column)):
        unit = None  # so that a time or a strain is refused
    return table.measured(column, quantity, unit, name, varying)


def candidates(
    table: Table, columns: Collection[int], unit: str | None, varying: bool = True
) -> dict[str, ForceCandidate]:
    """Read each of these columns that has a name as a possible force, and return them by key.

    The table's own notes and warnings are not changed.
    """
    named = [k for k in columns if table.names[k]]
    counts = Counter(load_key(table.names[k]) for k in named)
    room = KEPT_VALUES
    found = {}
    for k in sorted(named, key=lambda k: not FORCE.lookup(table.unit(k))):
        name = table.names[k]
        candidate = ForceCandidate(name, None, has_force_unit=bool(FORCE.lookup(table.unit(k))))
        try:
            with located(table.file[0]):
                if counts[load_key(name)] > 1:
                    same = (table.label(j) for j in named if _same_name(table, j, k))
                    raise InputError(f"columns {listed(same)} have the same name. Rename one.")
                if room <= 0:
                    raise InputError(_no_room(name))
                candidate = _read_as_force(table, k, candidate, unit, varying)
        except InputError as error:
            candidate = refused(candidate, str(error))
        if is_counter(name) and not candidate.has_force_unit and _never_falls(candidate.values):
            continue
        room -= 0 if candidate.values is None else len(candidate.values)
        found[load_key(name)] = candidate
    return found


def _same_name(table: Table, one: int, other: int) -> bool:
    return load_key(table.names[one]) == load_key(table.names[other])


def _never_falls(values: Array | None) -> bool:
    return values is None or not (np.diff(values) < 0).any()


def _read_as_force(
    table: Table, k: int, blank: ForceCandidate, unit: str | None, varying: bool
) -> ForceCandidate:
    if k not in table.numeric:
        raise InputError(f"column {table.label(k)} is a force. Give a plain number in every row.")
    if (row := table.first_gap(k)) is not None:
        raise InputError(
            f"column {table.label(k)} has no finite number in its row {row + 1} of values. Fill it "
            "in, or remove the row."
        )
    len(table)  # reading the rows may add notes, which belong to the table
    before = table.notes, table.remarks
    table.notes = []
    table.remarks = []
    try:
        values = measured(table, k, "force", unit, varying)
        notes = [note.replace("force = ", "force ", 1) for note in table.notes]
        note = f"{Path(table.file[0]).name}: {'; '.join(notes)}"
        return blank._replace(
            values=values, provenance=Provenance((), (note,), tuple(table.remarks))
        )
    finally:
        table.notes, table.remarks = before


def _no_room(name: str) -> str:
    return (
        f"the loads are too long to keep every column, and '{name}' was not kept. Ask for it: "
        f'--map {name}={name}, or columns = {{ {name} = "{name}" }} in a load file.'
    )


def within_room(spare: SpareColumns, length: int) -> Iterator[tuple[str, ForceCandidate]]:
    """Yield the spare columns. Those that would not fit in memory at `length` rows are refused."""
    room = KEPT_VALUES
    ranked: Iterable[tuple[str, ForceCandidate]] = sorted(
        spare.candidates.items(),
        key=lambda item: not (item[1].has_force_unit or item[1].named_by_flight),
    )
    for key, candidate in ranked:
        if not candidate.fault and room <= 0:
            candidate = refused(candidate, f"{listed(spare.files)}: {_no_room(candidate.name)}")
        room -= 0 if candidate.fault else length
        yield key, candidate


def accounted(loads: Loads, table: Table, used: Collection[int]) -> Loads:
    """Add to the loads the notes and warnings on what was read from their table, and what not."""
    provenance = loads.provenance.joined(table.provenance(used))
    spare = join_spare(loads.spare, SpareColumns(ignored_texts=tuple(table.ignored_texts)))
    return loads.replace(provenance=provenance, spare=spare)
