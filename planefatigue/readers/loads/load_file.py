"""Load files: a bare table, or the TOML form that adds cases, flight types and hours."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.base.paths import PathLike
from planefatigue.model.checked import check_keys
from planefatigue.model.loads.sequence import COMPONENTS, Case, Loads, load_name
from planefatigue.model.loads.service import Requirements
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.duty_cycle import read_duty_cycle, take_fields
from planefatigue.readers.loads.sequence import Source, read_sequence
from planefatigue.readers.text import fingerprint, parse_toml, read_bytes, take_tables
from planefatigue.readers.units import FORCE, GRADIENT, RUNNING_LOAD, consistent

_NOTED = 6  # cases whose loads the summary states


def read_loads(path: PathLike, **table_format: Any) -> Loads:
    """Read loads from a table or from a TOML load file.

    Args:
        path: A load file that ends in .toml, or a table as delimited text, .xlsx or RPC III.
        **table_format: Keys of a load file, which override those in the file. `unit` is the unit of
            the table's loads, such as "lbf/in"; the default is the heading's unit, or N/mm.
            `columns` maps a load to a column's name or number, as in {"Nxx": "FX"}. `delimiter`,
            `decimal` and `encoding` describe the text. `header_line` is the line of the column
            names, counted from 1. `sheet` is a sheet's name or number. `angle` is in degrees,
            counter-clockwise from the loads' axes to the panel's. docs/loads.md lists the keys for
            flight states and Nastran output.

    Returns:
        The loads, with running loads in N/mm, gradients in N/mm per mm and forces in N. Their
        `provenance` says what was read and what was ignored.

    Raises:
        InputError: A file cannot be read, a key or a unit is unknown, or a value is missing or
            ambiguous. The message names the file and the place.
    """
    path = Path(path)
    if path.suffix.lower() != ".toml":
        return read_sequence(path.parent, Source(history=path.name, **table_format))
    with located(path):
        data = read_bytes(path, limits.TOML_BYTES)
        written = parse_toml(data)
        values = written | table_format
        if isinstance(written.get("columns"), dict) and isinstance(values["columns"], dict):
            values["columns"] = written["columns"] | values["columns"]
        check_keys(values, {*Source.model_fields, *Requirements.model_fields, "case", "flight"})
        cases = []
        for number, block in enumerate(take_tables(values, "case"), 1):
            with located(f"case {number}"):
                cases.append(Case.from_record({"name": f"case {number}"} | block))
        service = take_fields(values, Requirements)
        flights = take_tables(values, "flight")
        loads = (
            read_duty_cycle(path.parent, [dict(block) for block in flights], values)
            if flights
            else read_sequence(path.parent, Source.from_record(values))
        )
        if loads.hours and "hours" in service:
            raise InputError(
                "hours are given for the pass and for its flights. Keep one of the two."
            )
        provenance = Provenance((fingerprint(path, data),)).joined(loads.provenance)
        loads = loads.replace(cases=tuple(cases), **service)
        notes = tuple(loads.summary(case) for case in cases[:_NOTED])
        warnings = tuple(f"{path}: {text}" for text in _unit_warnings(values, flights, cases))
        return loads.replace(provenance=provenance.joined(Provenance((), notes, warnings)))


def _unit_warnings(
    values: dict[str, Any], flights: list[dict[str, Any]], cases: list[Case]
) -> Iterator[str]:
    """Warn that `unit` applies to the table only, and not to a peak or an offset."""
    absolute = [name for case in cases for name in (*case.peak, *case.offset)]
    absolute += [name for f in flights for key in ("peak", "offset") for name in f.get(key, ())]
    others = not set(map(load_name, absolute)) <= set(COMPONENTS)
    for unit in dict.fromkeys(
        block["unit"] for block in (values, *flights) if isinstance(block.get("unit"), str)
    ):
        if others and consistent(unit, GRADIENT) != GRADIENT.unit and unit != FORCE.unit:
            yield (
                f"unit = {unit} is that of the table. peak and offset are in N/mm, in N/mm per mm "
                "for a gradient, and in N for a force."
            )
        elif absolute and not others and RUNNING_LOAD.lookup(unit) != 1:
            yield f"unit = {unit} is that of the table. peak and offset are in N/mm."
