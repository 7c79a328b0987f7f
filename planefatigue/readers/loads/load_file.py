"""Load files: a bare table, or the TOML form that adds cases, flight types and hours."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.base.paths import PathLike
from planefatigue.model.checked import Checked, Positive, check_keys
from planefatigue.model.loads.sequence import COMPONENTS, Case, Flights, Loads, Service
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.sequence import Source, read_sequence
from planefatigue.readers.text import fingerprint, parse_toml, read_bytes, take_tables
from planefatigue.readers.units import RUNNING_LOAD

_NOTED = 6  # cases whose loads the summary states


class _Duty(Checked):
    repeat: Annotated[int, Field(ge=0, le=limits.STATES, strict=True)] = 1
    hours: Positive | None = None


def read_loads(path: PathLike, **table_format: Any) -> Loads:
    """Read a table of loads, or a TOML load file. Keywords are the load file's table options."""
    path = Path(path)
    if path.suffix.lower() != ".toml":
        return read_sequence(path.parent, Source(history=path.name, **table_format))
    with located(path):
        data = read_bytes(path, limits.TOML_BYTES)
        written = parse_toml(data)
        values = written | table_format
        if isinstance(written.get("columns"), dict) and isinstance(values["columns"], dict):
            values["columns"] = written["columns"] | values["columns"]
        check_keys(values, {*Source.model_fields, *Service.model_fields, "case", "flight"})
        cases = []
        for number, block in enumerate(take_tables(values, "case"), 1):
            with located(f"case {number}"):
                cases.append(Case.from_record({"name": f"case {number}"} | block))
        service, flights = _take(values, Service), take_tables(values, "flight")
        units = {block["unit"] for block in (values, *flights) if "unit" in block}
        absolute = any(c.peak or c.offset for c in cases) or any(
            {"peak", "offset"} & set(f) for f in flights
        )
        warnings = [
            f"{path}: unit = {unit} is that of the table. peak and offset are in N/mm."
            for unit in units
            if absolute and RUNNING_LOAD.lookup(unit) != 1
        ]
        loads = (
            _duty_cycle(path.parent, flights, values)
            if flights
            else read_sequence(path.parent, Source.from_record(values))
        )
        if loads.hours and "hours" in service:
            raise InputError(
                "hours are given for the pass and for its flights. Keep one of the two."
            )
        provenance = Provenance((fingerprint(path, data),)).joined(loads.provenance)
        loads = loads.replace(cases=tuple(cases), **service)
        applied = Provenance(
            notes=tuple(_applied(loads, case) for case in cases[:_NOTED]), warnings=tuple(warnings)
        )
        return loads.replace(provenance=provenance.joined(applied))


def _applied(loads: Loads, case: Case) -> str:
    ranges = (
        f"{name} {column.min():z.6g} to {column.max():z.6g}"
        for name, column in zip(COMPONENTS, loads.states(case).T, strict=True)
        if column.any()
    )
    return f"case '{case.name}' applies {', '.join(ranges) or 0} N/mm"


def _take(values: dict[str, Any], kind: type[Checked]) -> dict[str, Any]:
    return {key: values.pop(key) for key in kind.model_fields if key in values}


def _duty_cycle(folder: Path, blocks: list[dict[str, Any]], shared: dict[str, Any]) -> Loads:
    """Flight types in the order listed, each repeated. Keys above them are their defaults."""
    names: dict[str, int] = {}
    parts, provenance = [], Provenance()
    for number, block in enumerate(blocks, 1):
        with located(f"flight {number}"):
            check_keys(block, {*Source.model_fields, *Case.model_fields, *_Duty.model_fields})
            case = Case.from_record({"name": f"flight {number}"} | _take(block, Case))
            duty = _Duty.from_record(_take(block, _Duty))
            one = read_sequence(folder, Source.from_record(shared | block))
            parts.append((one.states(case), duty, names.setdefault(case.name, len(names))))
            provenance = provenance.joined(one.provenance)
    lengths = [len(states) * duty.repeat for states, duty, _ in parts]
    limits.check(
        sum(lengths), limits.STATES, "states", "Divide the repeats and the hours by one factor."
    )
    if not sum(lengths):
        raise InputError("every flight has repeat = 0. Let one be flown.")
    hours = [duty.hours * duty.repeat for _, duty, _ in parts if duty.hours]
    if 0 < len(hours) < len(parts):
        raise InputError(
            "some flights have hours and some do not. Give hours for all, or for the pass."
        )
    note = (
        f"one pass is {sum(duty.repeat for _, duty, _ in parts):,} flights, {sum(lengths):,} states"
    )
    return Loads(
        history=np.concatenate([np.tile(states, (duty.repeat, 1)) for states, duty, _ in parts]),
        flights=Flights(tuple(names), np.repeat([kind for _, _, kind in parts], lengths)),
        hours=sum(hours) or None,
        provenance=provenance.joined(Provenance(notes=(note,))),
    )
