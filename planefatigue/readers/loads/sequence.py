"""One sequence of loads: a table of them, or of flight states."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, located
from planefatigue.model.checked import Number
from planefatigue.model.loads.sequence import COMPONENTS, Loads, by_component
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads import nastran
from planefatigue.readers.loads.columns import LABELS, NAME_HEADERS, flight_types, load_columns
from planefatigue.readers.loads.states import States, combine, read_states
from planefatigue.readers.tables.formats import read_table
from planefatigue.readers.tables.table import TableFormat
from planefatigue.readers.text import beside


def _column_names(values: Any) -> Any:
    if not isinstance(values, Mapping):
        raise InputError('give a column per load, such as { Nxx = "FX", Nyy = 3 }.')
    labels = {name: column for name, column in values.items() if name in LABELS}
    return labels | by_component({n: c for n, c in values.items() if n not in labels})


class Source(TableFormat):
    """The keys of a load file that say where its history is, and how to read it."""

    history: str
    columns: Annotated[dict[str, str | int], BeforeValidator(_column_names)] = {}
    states: str | None = None
    elements: Annotated[
        tuple[int, ...], BeforeValidator(lambda v: (v,) if type(v) is int else v)
    ] = ()
    angle: Number = 0.0


def read_sequence(folder: Path, source: Source) -> Loads:
    """The loads of a source whose paths are relative to `folder`."""
    states, provenance = _states(folder, source)
    path = beside(folder, source.history)
    with located(path):
        if path.suffix.lower() in nastran.SUFFIXES:
            raise InputError(
                f"Nastran output has states, not a history. In a load file, give "
                f'states = "{path.name}", elements, and a history of subcase numbers.'
            )
        if states:
            table = read_table(path, source.replace(columns={}), [*NAME_HEADERS, *states], states)
            history, used = combine(table, states, source.columns.get("state"))
        else:
            table = read_table(path, source, COMPONENTS)
            history, used = load_columns(table, source.columns, source.unit)
        if source.angle:
            history[:, :3] = history[:, :3] @ _turning(source.angle).T
            table.notes.append(
                f"turned into the panel's axes, which are {source.angle:g}° counter-clockwise "
                "from the loads'"
            )
        elif source.elements:
            table.notes.append(
                "the elements' axes are taken as the panel's, since no angle is given"
            )
        if states or source.angle:
            ranges = zip(COMPONENTS, history.min(axis=0), history.max(axis=0), strict=True)
            table.notes += [f"so {name} {low:.6g} to {high:.6g} N/mm" for name, low, high in ranges]
        flights, labels = flight_types(table, source.columns)
        return Loads(
            history=history,
            flights=flights,
            provenance=provenance.joined(table.provenance(used + labels)),
        )


def _states(folder: Path, source: Source) -> tuple[States, Provenance]:
    path = beside(folder, source.states or "")
    printed = bool(source.states) and path.suffix.lower() in nastran.SUFFIXES
    if source.elements and not printed:
        raise InputError(
            "elements belong to Nastran output. Name a .f06 or .pch file as states, or remove them."
        )
    if not source.states:
        return {}, Provenance()
    with located(path):
        if printed:
            return nastran.read_nastran(path, source.elements, source.unit)
        form = TableFormat(decimal=source.decimal, encoding=source.encoding, unit=source.unit)
        return read_states(path, form, source.columns)


def _turning(degrees: float) -> Array:
    """Nxx, Nyy and Nxy in axes that are turned counter-clockwise."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.round(
        [[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]], 15
    )
