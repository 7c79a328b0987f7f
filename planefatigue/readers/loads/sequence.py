"""Read one sequence of loads, from a table of loads or from a history of flight states."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed, located
from planefatigue.model.checked import Number
from planefatigue.model.loads.cases import Case
from planefatigue.model.loads.names import COMPONENTS, RUNNING, by_component, load_key, unit_of
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.spare import SpareColumn
from planefatigue.model.loads.subcases import Subcase, by_subcase_number
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads import nastran
from planefatigue.readers.loads.candidates import accounted, spare_columns, within_room
from planefatigue.readers.loads.columns import (
    LABELS,
    flight_types,
    load_columns,
    ultimate_factors,
    warn_of_gradients,
)
from planefatigue.readers.loads.gradients import turned
from planefatigue.readers.loads.placement import Placement
from planefatigue.readers.loads.states import (
    FlightStates,
    combine,
    read_history,
    read_states,
    row_names,
)
from planefatigue.readers.loads.subcases import read_subcase_history
from planefatigue.readers.tables.formats import read_table
from planefatigue.readers.tables.table import Table, TableFormat
from planefatigue.readers.text import beside

_LISTED = 200  # flight states that a report shows


def _column_names(values: Any) -> Any:
    if not isinstance(values, Mapping):
        raise InputError('give a column per load, such as { Nxx = "FX", Nyy = 3 }.')
    labels = {str(n).lower(): c for n, c in values.items() if str(n).lower() in LABELS}
    return labels | by_component({n: c for n, c in values.items() if str(n).lower() not in LABELS})


class Source(TableFormat, Placement):
    """The keys of a load file that say where its history is, and how to read it."""

    history: str
    columns: Annotated[dict[str, str | int], BeforeValidator(_column_names)] = {}
    states: str | None = None
    elements: Annotated[
        tuple[int, ...], BeforeValidator(lambda v: (v,) if type(v) is int else v)
    ] = ()
    angle: Number = 0.0


class LoadReader(NamedTuple):
    """Reads the parts of a load file that is in `folder`. Only a frame has `subcases`."""

    folder: Path
    subcases: Sequence[Subcase]

    def case(self, keys: dict[str, Any]) -> Case:
        """Read the name, peak, scale and offset of a case or a flight."""
        return by_subcase_number(Case.from_record(keys), self.subcases)

    def sequence(self, keys: dict[str, Any], path: Path | None = None) -> Loads:
        """Read the table that the keys of a `Source` describe, or else the one at `path`."""
        source = Source.from_record(keys | {"history": path.name} if path else keys)
        path = path or beside(self.folder, source.history)
        if not self.subcases:
            return _running_loads(path, source, _states(self.folder, source))
        _check_frame_keys(source)
        with located(path):
            return read_subcase_history(path, source, self.subcases)


def _running_loads(path: Path, source: Source, states: FlightStates | None) -> Loads:
    """Read a panel's loads from a table of loads, or from a history of the `states`."""
    with located(path):
        if path.suffix.lower() in nastran.SUFFIXES:
            raise InputError(
                f"Nastran output has states, not a history. In a load file, give "
                f'states = "{path.name}", elements, and a history of subcase numbers.'
            )
        if states:
            form = source.replace(columns={})
            table = read_history(path, form, states.names, source.columns.get("state"))
            loads, used = _of_states(table, states, source)
        else:
            table = read_table(path, source, RUNNING)
            loads, used = load_columns(table, source.columns, source.unit)
            state_names, name_columns = row_names(table, source.columns.get("state"))
            loads = loads.replace(state_names=state_names)
            used = used + name_columns
        by_bulk_data = source.bulk is not None  # then each element has had its own turn
        if source.angle and not by_bulk_data:
            loads = loads if source.placed else turned(loads, source.angle)
            table.notes.append(
                f"turned into the panel's axes, which are {source.angle:g}° counter-clockwise "
                "from the loads'"
            )
        elif source.elements and not by_bulk_data:
            table.notes.append(
                "the elements' axes are taken as the panel's, since no angle is given"
            )
        if states or source.angle:
            ranges = (_range(name, column) for name, column in loads.columns.items())
            table.notes.append(f"as applied, {', '.join(ranges)}")
        flights, labels = flight_types(table, source.columns)
        factors, factors_column = ultimate_factors(table)
        loads = loads.replace(flights=flights, ultimate_factors=factors)
        return accounted(loads, table, used + labels + factors_column)


def _check_frame_keys(source: Source) -> None:
    given = [key for key in ("states", "elements", "angle", "unit") if getattr(source, key)]
    given += [*source.placing, *(name for name in source.columns if name not in LABELS)]
    if given:
        raise InputError(
            f"a frame's loads have no use for {listed(given)}: its states are the subcases of its "
            "own model. Remove that."
        )


def _range(name: str, values: Array) -> str:
    return f"{name} {values.min():.6g} to {values.max():.6g} {unit_of(name)}"


def _of_states(table: Table, states: FlightStates, source: Source) -> tuple[Loads, list[int]]:
    """Build the loads of a history of states. That history may also have columns of forces."""
    flown = combine(table, states.names, source.columns.get("state"))
    given = states.loads

    def mixed(column: SpareColumn) -> SpareColumn:
        assert column.values is not None
        values = flown.mix(column.values)
        note = f"{Path(table.file[0]).name}: as applied, {_range(column.name, values)}"
        return column.filled(values, Provenance(notes=(note,)))

    taken = [*flown.columns, *ultimate_factors(table)[1]]
    others = [k for k in range(len(table.names)) if k not in taken]
    warn_of_gradients(table, others, "Give them with the states.")
    mapped = set(map(load_key, given.extra))
    free = [k for k in others if load_key(table.names[k]) not in mapped]
    of_history = spare_columns(table, free, source.unit)
    spare = within_room(given.spare, len(table), mixed).joined(of_history)
    in_both = {
        key: column._replace(
            fault=f"{listed(spare.files)}: both have a column '{column.name}'. Remove one."
        )
        for key, column in spare.columns.items()
        if key in given.spare.columns and key in of_history.columns
    }
    columns = given.columns
    columns |= {c.name: c.values for c in given.spare.columns.values() if c.values is not None}
    named = tuple(
        (name, tuple((load, float(values[i])) for load, values in columns.items()))
        for i, name in enumerate(list(states.names)[:_LISTED])
    )
    loads = given.replace(
        history=flown.mix(given.history),
        state_names=flown.names,
        extra={name: flown.mix(column) for name, column in given.extra.items()},
        spare=spare._replace(columns={**spare.columns, **in_both}),
        provenance=given.provenance._replace(states=named),
    )
    return loads, flown.columns


def _states(folder: Path, source: Source) -> FlightStates | None:
    """Read the flight states that a load file names, from a table or from Nastran output."""
    path = beside(folder, source.states or "")
    printed = bool(source.states) and path.suffix.lower() in nastran.SUFFIXES
    keys = ["elements", *source.placing] if source.elements else source.placing
    if keys and not printed:
        raise InputError(
            f"{listed(keys)} belong to Nastran output. Name a .f06, .op2 or .pch file as states, "
            "or remove them."
        )
    if not source.states:
        return None
    if printed and (mapped := [n for n in source.columns if n not in (*LABELS, *COMPONENTS)]):
        raise InputError(
            f"columns maps {listed(mapped)}, but Nastran output has no such columns. Give a force "
            "a column of its own name in the history, beside the subcase numbers."
        )
    places = source.places(folder, source.elements, source.unit) if source.elements else None
    with located(path):
        if printed:
            return nastran.read_nastran(path, source.elements, source.unit, source.angle, places)
        form = TableFormat(decimal=source.decimal, encoding=source.encoding, unit=source.unit)
        return read_states(path, form, source.columns)
