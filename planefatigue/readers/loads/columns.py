"""Which of a table's columns are loads, flight types, or mere counters."""

import re
from collections.abc import Mapping

import numpy as np

from planefatigue.base.errors import InputError, listed
from planefatigue.model.loads.labels import StateNames
from planefatigue.model.loads.names import COMPONENTS, GRADIENTS, RUNNING, is_counter, load_key
from planefatigue.model.loads.sequence import ULTIMATE, Flights, Loads
from planefatigue.model.loads.spare import NeededForce
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.candidates import measured, spare_columns
from planefatigue.readers.tables import cells, headings
from planefatigue.readers.tables.asides import is_running
from planefatigue.readers.tables.table import Table
from planefatigue.readers.units import mentions, other_quantity

NAME_HEADERS = ("state", "states", "subcase", "sequence", "name")
LABELS = ("flight", "state")  # the columns of names that a table of loads may have
ULTIMATE_HEADINGS = (ULTIMATE, "ultimate factor")
_LIKE_GRADIENT = re.compile(
    r"^(d|\u2202|\u03b4|delta)\W?n[xy12]|^n[xy12]+\W*(d[xy]|[,/]d?[xy]|per[xy])|grad(?!e|ua)|slope"
)


def flight_types(
    table: Table, columns: Mapping[str, str | int]
) -> tuple[Flights | None, list[int]]:
    """Return the flight type of each row and the column that gives it, or None and no column."""
    column = table.choose(columns["flight"]) if "flight" in columns else table.find("flight")
    if column is None:
        return None, []
    flights = Flights(*StateNames.of(table.texts(column)))
    table.notes.append(f"{len(flights.names):,} flight types")
    return flights, [column]


def ultimate_factors(table: Table) -> tuple[list[float], list[int]]:
    """Return each row's own ultimate factor and the column that gives it, or two empty lists.

    An empty cell gives NaN, which stands for the usual factor.
    """
    column = table.find(*ULTIMATE_HEADINGS)
    if column is None:
        return [], []
    return [np.nan if x is None else x for x in table.optional(column)], [column]


def load_columns(
    table: Table, columns: dict[str, str | int], unit: str | None, varying: bool = True
) -> tuple[Loads, list[int]]:
    """Read a table's loads and spare columns. Also return the indices of the load columns."""
    load_indices = {
        name: table.choose(column) for name, column in columns.items() if name not in LABELS
    }
    mapped = not load_indices.keys().isdisjoint(COMPONENTS)
    for name in RUNNING:
        spellings = (name, name.replace("_", "/"))
        if name not in load_indices and (column := table.find(*spellings)) not in (
            None,
            *load_indices.values(),
        ):
            load_indices[name] = int(column or 0)
    labels = [table.choose(columns[name]) for name in LABELS if name in columns]
    labels += ultimate_factors(table)[1]
    absent = [name for name in COMPONENTS if name not in load_indices]
    others = [k for k in range(len(table.names)) if k not in load_indices.values()]
    alike = [
        (k, name)
        for k in (() if mapped else others)
        for name in absent
        if _resembles(cells.key(table.headers[k]), name.lower())
    ]
    if alike or not load_indices:
        _refuse_cycles(table)
    if alike and not load_indices:
        raise InputError(_no_loads(table))
    if alike:
        k, name = alike[0]
        raise InputError(
            f"column {table.label(k)} looks like {name}, which is otherwise absent and "
            f"would be zero. Rename it, or map it: --map {name}={k + 1}, or "
            f"columns = {{ {name} = {k + 1} }} in a load file."
        )
    values = {
        name: measured(table, load_indices[name], name, unit, varying)
        for name in dict.fromkeys((*RUNNING, *load_indices))
        if name in load_indices
    }
    others = [k for k in others if k not in labels]
    keys = set(map(load_key, load_indices))
    free = [k for k in others if load_key(table.names[k]) not in keys]
    spare = spare_columns(table, free, unit, varying)
    if load_indices.keys().isdisjoint(RUNNING):
        keys |= {key for key, c in spare.columns.items() if not c.fault or c.seems_a_force}
        if not keys:
            raise InputError(_no_loads(table))
        need = NeededForce(frozenset(keys), f"{table.file[0]}: {_no_loads(table)}")
        spare = spare._replace(needed_forces=(need,))
    if absent:
        table.notes.append(f"{' and '.join(absent)} absent, so zero")
    table.warn_ignored(
        [k for k in others if absent and _may_be_load(table, k, absent)],
        f"may be a load, but is ignored. The table has no {' or '.join(absent)}. If the column "
        "holds one of the loads, rename it or use --map.",
    )
    warn_of_gradients(table, others, "If it is one of them, name it so or use --map.")
    history = np.zeros((len(table), len(COMPONENTS)))
    for i, name in enumerate(COMPONENTS):
        history[:, i] = values.pop(name, 0.0)
    running = [column for name, column in load_indices.items() if name in COMPONENTS]
    given_in = tuple(unit or table.unit(k) or table.implied_unit(k) for k in running)
    provenance = Provenance(load_units=given_in)
    loads = Loads(history=history, extra=values, spare=spare, provenance=provenance)
    return loads, list(load_indices.values())


def warn_of_gradients(table: Table, ignored: list[int], advice: str) -> None:
    """Warn of the ignored columns that have a name like that of a gradient."""
    table.warn_ignored(
        [k for k in ignored if _LIKE_GRADIENT.search(cells.key(table.names[k]))],
        f"looks like a gradient of a load, and is ignored. The model has only "
        f"{' and '.join(GRADIENTS)}. {advice}",
    )


def _no_loads(table: Table) -> str:
    has = f"its columns are {listed(table.names)}" if any(table.names) else "it has no column names"
    return (
        f"no column is named {' or '.join(COMPONENTS)}: {has}. Name them so, or map each load: "
        "--map Nxx=COLUMN, or columns = { Nxx = 1 } in a load file."
    )


def _refuse_cycles(table: Table) -> None:
    """Refuse a table of counted cycles, because its max read as a load would give a wrong life."""
    words = {word for name in table.names for word in re.findall("[a-z]+", name.lower())}
    meanings = {headings.role(word) for word in words} & set(headings.STRESS_ROLES)
    if len(meanings) > 1:
        raise InputError(
            f"its columns {listed(table.names)} describe cycles, not states in time. Write one "
            "state a row, or give a block spectrum of stress to `point`."
        )


def _may_be_load(table: Table, column: int, absent: list[str]) -> bool:
    """Tell whether an ignored column could hold one of the `absent` running loads."""
    name = table.names[column]
    unit = table.unit(column)
    if any(_resembles(cells.key(name), load.lower()) for load in absent):
        return True
    if column not in table.numeric or is_counter(name) or cells.key(name) in NAME_HEADERS:
        return False
    if unit:
        return bool(other_quantity(unit) or mentions(unit))
    values = table.contents(column)
    if not isinstance(values, list) and (is_running(values) or not values.any()):
        return False
    return not table.resemblance(column)  # which has its own warning


def _resembles(header: str, name: str) -> bool:
    spellings = {"nxx": ("nx", "n11"), "nyy": ("ny", "n22"), "nxy": ("nyx", "n12")}.get(name, ())
    word = "".join(c if c.isalnum() else " " for c in header).split()
    return bool(word) and (word[0] in spellings or word[0].startswith(name))
