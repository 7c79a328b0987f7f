"""The loads of a frame: a weight on each subcase of its model, in every state."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from, listed
from planefatigue.model.loads.cases import Case
from planefatigue.model.loads.names import RUNNING, SUBCASE, load_key
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.spare import SpareColumns


class Subcase(NamedTuple):
    """One static subcase of a Nastran run. Its label may be empty.

    If it has a `fault`, that says why its results cannot be used.
    """

    number: int
    label: str = ""
    fault: str = ""

    @property
    def column(self) -> str:
        """The name of the load that is this subcase's weight."""
        return f"{SUBCASE} {self.number}"

    @property
    def title(self) -> str:
        """The subcase as reports name it, such as "subcase 3 ENGINE"."""
        return f"{self.column} {self.label}".strip()


def spellings(subcases: Sequence[Subcase]) -> dict[str, Subcase]:
    """Map each name of a subcase to it: its number, and its label if no other name is the same."""
    names = {str(subcase.number): subcase for subcase in subcases} | {
        subcase.column: subcase for subcase in subcases
    }
    taken = [*map(load_key, names), *(load_key(subcase.label) for subcase in subcases)]
    clear = (
        subcase
        for subcase in subcases
        if subcase.label and taken.count(load_key(subcase.label)) == 1
    )
    return names | {subcase.label: subcase for subcase in clear}


def by_subcase_number(case: Case, subcases: Sequence[Subcase]) -> Case:
    """Rename the subcases in a case, so that "3" or "ENGINE" becomes "subcase 3"."""
    columns = {load_key(name): subcase.column for name, subcase in spellings(subcases).items()}
    settings = {
        key: {columns.get(load_key(name), name): x for name, x in getattr(case, key).items()}
        for key in ("peak", "scale", "offset")
    }
    return case.replace(**settings) if subcases else case


def on_subcases(loads: Loads, subcases: Sequence[Subcase]) -> Loads:
    """Give the loads with a column for each subcase that they use, and with no other.

    A column may be named by a subcase's number or label.
    """
    names = spellings(subcases)
    by_key = {load_key(name): subcase for name, subcase in names.items()}
    given = loads.columns
    changed = {name for case in loads.cases for name in case.named}
    running = [name for name in RUNNING if name in changed or np.any(given.get(name, 0))]
    if running:
        raise InputError(
            f"the loads have {listed(running)}, but a frame takes its loads from its Nastran "
            "results. Give a history of subcases, or of their weights."
        )
    columns: dict[Subcase, Array] = {}
    for name, weights in loads.extra.items():
        if load_key(name) not in by_key:
            raise InputError(f"the frame has no subcase '{name}'. {choose_from(name, names)}")
        if columns.setdefault(by_key[load_key(name)], weights) is not weights:
            raise InputError(f"{by_key[load_key(name)].column} has two columns. Remove one.")
    for subcase in (subcase for subcase in columns if subcase.fault):
        raise InputError(f"the loads use {subcase.title}. {subcase.fault}")
    if not columns:
        raise InputError(
            "the loads name no subcase of the frame. Read them with read_loads(path, frame=...), "
            "or give weights by subcase, as in Loads(history={'subcase 1': [0, 1]})."
        )
    extra = {subcase.column: columns[subcase] for subcase in subcases if subcase in columns}
    if list(extra) == list(loads.extra) and not any(loads.spare):
        return loads
    cases = [by_subcase_number(case, subcases) for case in loads.cases]
    return loads.replace(extra=extra, cases=cases, spare=SpareColumns())
