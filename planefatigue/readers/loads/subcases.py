"""Read the history of a frame: one subcase in each row, or weights of the subcases."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.model.loads.labels import StateNames
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.subcases import Subcase, spellings
from planefatigue.readers.loads.columns import flight_types, ultimate_factors
from planefatigue.readers.loads.states import combine, read_history
from planefatigue.readers.tables.table import TableFormat

_UNLOADED = "0"  # the name of a state with no load, since no subcase has that number


def read_subcase_history(path: Path, form: TableFormat, subcases: Sequence[Subcase]) -> Loads:
    """Read a table as loads that have a column for each subcase in use."""
    named = spellings(subcases)
    meant = list(named.values())
    mapped = form.columns.get("state")
    table = read_history(path, form.replace(columns={}), list(named), mapped)
    flown = combine(table, [*named, _UNLOADED], mapped)
    columns: dict[Subcase, Array] = {}
    state_names = None
    if flown.names:
        numbers = np.array([*(subcase.number for subcase in meant), 0])[flown.names.of_state]
        used = [subcase for subcase in subcases if subcase.number in numbers]
        mend = "Shorten the pass."
        limits.check(len(numbers) * len(used), limits.STATE_LOADS, "states times subcases", mend)
        columns = {subcase: numbers == subcase.number for subcase in used}
        titles = {0: "no load"} | {subcase.number: subcase.title for subcase in used}
        distinct, index = np.unique(numbers, return_inverse=True)
        state_names = StateNames(tuple(titles[number] for number in distinct.tolist()), index)
    for k, weights in flown.weights.items():
        if k < len(meant) and columns.setdefault(meant[k], weights) is not weights:
            raise InputError(f"{meant[k].column} has two columns. Remove one.")
    if not columns:
        raise InputError(
            f"it uses no subcase. Choose from: {listed(subcase.number for subcase in subcases)}."
        )
    if unused := [subcase.number for subcase in subcases if subcase not in columns]:
        table.notes.append(f"subcase {listed(unused)} is not used")
    flights, labels = flight_types(table, form.columns)
    factors, factors_column = ultimate_factors(table)
    return Loads(
        ultimate_factors=factors,
        history=np.zeros((len(table), 3)),
        extra={subcase.column: columns[subcase] for subcase in subcases if subcase in columns},
        flights=flights,
        state_names=state_names,
        provenance=table.provenance([*flown.columns, *labels, *factors_column]),
    )
