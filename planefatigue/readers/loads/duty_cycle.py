"""One pass made of flight types, each with its own history, case and number of repeats."""

from collections.abc import Sequence
from functools import reduce
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed, located
from planefatigue.base.remarks import Remark
from planefatigue.model.checked import Checked, Positive, check_keys
from planefatigue.model.loads.cases import Case
from planefatigue.model.loads.forces import move_fitted_loads, take_spare_columns
from planefatigue.model.loads.labels import FlightType, StateNames
from planefatigue.model.loads.names import COMPONENTS, GRADIENTS, load_key
from planefatigue.model.loads.sequence import Flights, Loads
from planefatigue.model.loads.spare import SpareColumn, SpareColumns
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.candidates import within_room
from planefatigue.readers.loads.sequence import LoadReader, Source


class _Duty(Checked):
    repeat: Annotated[int, Field(ge=0, le=limits.STATES, strict=True)] = 1
    hours: Positive | None = None


class _Flight(NamedTuple):
    name: str
    duty: _Duty
    loads: Loads


def take_fields(values: dict[str, Any], kind: type[Checked]) -> dict[str, Any]:
    """Remove and return the keys that belong to a class."""
    return {key: values.pop(key) for key in kind.model_fields if key in values}


def read_duty_cycle(
    reader: LoadReader, blocks: list[dict[str, Any]], shared: dict[str, Any]
) -> Loads:
    """Join the flights into one pass, in the order listed. `shared` holds their default keys."""
    flights = []
    for number, block in enumerate(blocks, 1):
        with located(f"flight {number}"):
            check_keys(block, {*Source.model_fields, *Case.model_fields, *_Duty.model_fields})
            case = reader.case({"name": f"flight {number}"} | take_fields(block, Case))
            duty = _Duty.from_record(take_fields(block, _Duty))
            loads = reader.sequence(shared | block)
            flights.append(_Flight(case.name, duty, _applied(case, loads)))
    lengths = [len(flight.loads.history) * flight.duty.repeat for flight in flights]
    limits.check(
        sum(lengths), limits.STATES, "states", "Divide the repeats and the hours by one factor."
    )
    if not sum(lengths):
        raise InputError("every flight has repeat = 0. Let one be flown.")
    hours = [duty.hours * duty.repeat for _, duty, _ in flights if duty.hours]
    if 0 < len(hours) < len(flights):
        raise InputError(
            "some flights have hours and some do not. Give hours for all, or for the pass."
        )
    names = {load_key(name): name for flight in flights for name in flight.loads.extra}
    flights = [f._replace(loads=take_spare_columns(f.loads, names)) for f in flights]
    flights = _about_one_point(flights)
    provenance = reduce(Provenance.joined, (flight.loads.provenance for flight in flights))
    extra = {}
    remarks: tuple[Remark, ...] = ()
    for key, name in names.items():
        columns = [{load_key(n): c for n, c in f.loads.extra.items()}.get(key) for f in flights]
        extra[name] = _flown(flights, columns)
        if not reader.subcases:  # a flight need not use every subcase
            remarks += _absence(name, flights, columns)
    note = f"one pass is {sum(f.duty.repeat for f in flights):,} flights, {sum(lengths):,} states"
    types = list(dict.fromkeys(flight.name for flight in flights))
    return Loads(
        history=np.concatenate([np.tile(f.loads.history, (f.duty.repeat, 1)) for f in flights]),
        extra=extra,
        flights=Flights(tuple(types), np.repeat([types.index(f.name) for f in flights], lengths)),
        hours=sum(hours) or None,
        provenance=provenance.joined(Provenance((), (note,), remarks)),
        spare=_joined_spare_columns(flights, sum(lengths)),
        about=next((f.loads.about for f in flights if f.loads.about), None),
        state_names=_joined_names(flights),
        flight_mix=tuple(
            FlightType(name, duty.repeat, len(loads.history), duty.hours)
            for name, duty, loads in flights
        ),
    )


def _joined_names(flights: list[_Flight]) -> StateNames | None:
    """Join the names of the flights' states through the whole pass, if any flight has names."""
    if not any(flight.loads.state_names for flight in flights):
        return None
    index: dict[str, int] = {}
    parts = []
    for _, duty, loads in flights:
        state_names = loads.state_names or StateNames(("",), np.zeros(len(loads.history), int))
        places = np.array([index.setdefault(name, len(index)) for name in state_names.names])
        parts.append(np.tile(places[state_names.of_state], duty.repeat))
    return StateNames(tuple(index), np.concatenate(parts))


def _applied(case: Case, loads: Loads) -> Loads:
    """Apply a flight's peak, scale and offset to its loads. A column that they name is a force."""
    loads.check_names(case)
    if loads.ultimate_factors:
        raise InputError("a flight has a column ultimate_factor. Give it in a plain limit table.")
    loads = take_spare_columns(loads, set(map(load_key, case.named)))
    if loads.about:
        _check_fitted_together(case, loads)
    zero = np.zeros(len(loads.history))
    columns = {name: zero for name in (*case.peak, *case.offset) if name in GRADIENTS}
    columns = {name: case.applied(name, c) for name, c in (columns | loads.columns).items()}
    history = np.column_stack([columns.pop(name) for name in COMPONENTS])
    return loads.replace(history=history, extra=columns)


def _check_fitted_together(case: Case, loads: Loads) -> None:
    """Refuse a flight that changes a fitted load and its gradient in different ways."""
    for load, gradient in zip(COMPONENTS, GRADIENTS, strict=False):
        together = case.scale.get(load, 1) == case.scale.get(gradient, 1)
        fixed = load in case.peak or gradient in case.peak or gradient in case.offset
        if fixed or (gradient in loads.extra and not together):
            raise InputError(
                f"{load} and {gradient} are fitted together. In a flight, give both the same "
                f"scale, and give no peak for them and no offset for {gradient}."
            )


def _about_one_point(flights: list[_Flight]) -> list[_Flight]:
    """Move the fitted loads of all flights to the point of the first fitted flight."""
    about = next((f.loads.about for f in flights if f.loads.about), None)
    if about is None:
        return flights
    for name, _, loads in flights:
        if not loads.about and not loads.extra.keys().isdisjoint(GRADIENTS):
            raise InputError(
                f"flight '{name}' gives its own gradients, while another flight fits them across "
                "Nastran elements. Fit them in every flight, or give them in every flight."
            )
    return [f._replace(loads=move_fitted_loads(f.loads, about.point)) for f in flights]


def _flown(flights: list[_Flight], columns: Sequence[Array | None]) -> Array:
    """Join one load's values through the whole pass. The load is zero in a flight that lacks it."""
    return np.concatenate(
        [
            np.tile(np.zeros(len(f.loads.history)) if column is None else column, f.duty.repeat)
            for f, column in zip(flights, columns, strict=True)
        ]
    )


def _absence(
    name: str, flights: list[_Flight], columns: Sequence[Array | None]
) -> tuple[Remark, ...]:
    """Remark that some flights lack a load, if any does."""
    pairs = zip(flights, columns, strict=True)
    lacking = dict.fromkeys(f"'{f.name}'" for f, c in pairs if c is None and f.duty.repeat)
    text = f"Flight {listed(lacking)} has no {name}, so it is zero there."
    return (Remark("absent-load", text, name),) if lacking else ()


def _joined_spare_columns(flights: list[_Flight], length: int) -> SpareColumns:
    """Join the spare columns of all flights by name, through a pass of `length` states."""

    def flown(column: SpareColumn) -> SpareColumn:
        parts = (flight.loads.spare.columns.get(load_key(column.name)) for flight in flights)
        values = [part.values if part else None for part in parts]
        absent = Provenance(remarks=_absence(column.name, flights, values))
        return column.filled(_flown(flights, values), absent)

    spare = reduce(SpareColumns.joined, (flight.loads.spare for flight in flights))
    return within_room(spare, length, flown)
