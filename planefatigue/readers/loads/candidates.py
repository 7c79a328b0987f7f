"""A table's gradients and forces in their units, and the columns that may yet become forces."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed, located
from planefatigue.model.loads.names import COMPONENTS, GRADIENTS, is_counter, load_key
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.spare import Candidate, Spare
from planefatigue.model.provenance import Provenance
from planefatigue.readers.tables.table import Table
from planefatigue.readers.units import FORCE, GRADIENT, RUNNING_LOAD, consistent

KEPT_VALUES = 8_000_000  # of columns that no one has asked for yet: 64 MB


def measured(table: Table, column: int, name: str, unit: str | None, varying: bool) -> Array:
    """A load's column in its unit. A stated `unit` of lbf/in puts a bare force in lbf."""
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
) -> dict[str, Candidate]:
    """The named ones of these columns, by key. The table's notes and warnings stay as they are."""
    named = [k for k in columns if table.names[k]]
    counts = Counter(load_key(table.names[k]) for k in named)
    room = KEPT_VALUES
    found = {}
    for k in sorted(named, key=lambda k: not FORCE.lookup(table.unit(k))):
        name = table.names[k]
        candidate = Candidate(name, None, marked=bool(FORCE.lookup(table.unit(k))))
        try:
            with located(table.file[0]):
                if counts[load_key(name)] > 1:
                    same = (table.label(j) for j in named if _same(table, j, k))
                    raise InputError(f"columns {listed(same)} have the same name. Rename one.")
                if room <= 0:
                    raise InputError(_no_room(name))
                candidate = _read(table, k, candidate, unit, varying)
        except InputError as error:
            candidate = candidate.refused(str(error))
        if is_counter(name) and not candidate.marked and _counts(candidate.values):
            continue
        room -= 0 if candidate.values is None else len(candidate.values)
        found[load_key(name)] = candidate
    return found


def _same(table: Table, one: int, other: int) -> bool:
    return load_key(table.names[one]) == load_key(table.names[other])


def _counts(values: Array | None) -> bool:
    return values is None or not (np.diff(values) < 0).any()


def _read(table: Table, k: int, blank: Candidate, unit: str | None, varying: bool) -> Candidate:
    if k not in table.numeric:
        raise InputError(f"column {table.label(k)} is a force. Give a plain number in every row.")
    if (row := table.first_gap(k)) is not None:
        raise InputError(
            f"column {table.label(k)} has no finite number in its row {row + 1} of values. Fill it "
            "in, or remove the row."
        )
    len(table)  # reading the rows may add notes, which belong to the table
    before = table.notes, table.warnings
    table.notes = []
    table.warnings = []
    try:
        values = measured(table, k, "force", unit, varying)
        notes = [note.replace("force = ", "force ", 1) for note in table.notes]
        note = f"{Path(table.file[0]).name}: {'; '.join(notes)}"
        return blank._replace(values=values, said=Provenance((), (note,), tuple(table.warnings)))
    finally:
        table.notes, table.warnings = before


def _no_room(name: str) -> str:
    return (
        f"the loads are too long to keep every column, and '{name}' was not kept. Ask for it: "
        f'--map {name}={name}, or columns = {{ {name} = "{name}" }} in a load file.'
    )


def within_room(spare: Spare, length: int) -> Iterator[tuple[str, Candidate]]:
    """The candidates, with values only for those that there is room for at this length."""
    room = KEPT_VALUES
    ranked: Iterable[tuple[str, Candidate]] = sorted(
        spare.candidates.items(), key=lambda item: not (item[1].marked or item[1].scaled)
    )
    for key, candidate in ranked:
        if not candidate.fault and room <= 0:
            candidate = candidate.refused(f"{listed(spare.files)}: {_no_room(candidate.name)}")
        room -= 0 if candidate.fault else length
        yield key, candidate


def accounted(loads: Loads, table: Table, used: Collection[int]) -> Loads:
    """The loads, with the account of what was and was not read from their table."""
    provenance = loads.provenance.joined(table.provenance(used))
    spare = loads.spare.joined(Spare(listings=tuple(table.listings)))
    return loads.replace(provenance=provenance, spare=spare)
