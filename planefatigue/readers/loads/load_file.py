"""Load files: a bare table, or the TOML form that adds cases, flight types and hours."""

from __future__ import annotations

import os
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.base.paths import PathLike
from planefatigue.base.remarks import Remark
from planefatigue.base.units import consistent
from planefatigue.model.checked import check_keys
from planefatigue.model.geometry.design import Design, Geometry
from planefatigue.model.loads.cases import QUANTITIES
from planefatigue.model.loads.names import load_name, unit_of
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.service import Requirements
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.duty_cycle import read_duty_cycle, take_fields
from planefatigue.readers.loads.limit import (
    check_common_axes,
    check_limit_unit,
    read_limit_table,
    with_own_factors,
)
from planefatigue.readers.loads.sequence import LoadReader, Source
from planefatigue.readers.text import (
    beside,
    fingerprint,
    parse_toml,
    read_bytes,
    read_toml,
    take_tables,
)

_OWN_KEYS = ("case", "flight", "limit", "method")
_NOTED = 6  # cases whose loads the summary states


def read_loads(
    path: PathLike, *, frame: Geometry | Design | None = None, **table_format: Any
) -> Loads:
    """Read loads from a table or from a TOML load file.

    Args:
        path: A load file that ends in .toml, or a table as delimited text, .xlsx or RPC III.
        frame: The frame, from `read_panel`, whose subcases the history names. A panel is passed
            over.
        **table_format: Keys of a load file, which override those in the file. `unit` is the unit of
            the table's loads, such as "lbf/in"; the default is the heading's unit, or N/mm.
            `columns` maps a load to a column's name or number, as in {"Nxx": "FX"}. `delimiter`,
            `decimal` and `encoding` describe the text. `header_line` is the line of the column
            names, counted from 1. `sheet` is a sheet's name or number. `angle` is in degrees,
            counter-clockwise from the loads' axes to the panel's. `limit` is the path of a
            table of limit load states. docs/loads.md lists the keys for flight states and Nastran
            output.

    Returns:
        The loads, with running loads in N/mm, gradients in N/mm per mm and forces in N. Their
        `provenance` says what was read and what was ignored.

    Raises:
        InputError: A file cannot be read, a key or a unit is unknown, or a value is missing or
            ambiguous. The message names the file and the place.
    """
    path = Path(path)
    limit = _limit_path(Path(), table_format.pop("limit", None))
    reader = LoadReader(path.parent, frame.subcases if frame else ())
    if path.suffix.lower() == ".toml":
        return _read_file(reader, path, table_format, limit)
    loads = reader.sequence(table_format, path)
    return _with_limit(reader, loads, limit, table_format) if limit else loads


def read_loads_text(text: str, folder: Path, design: Design) -> Loads:
    """Read the text of a load file that would be in `folder`, for a panel or a frame."""
    return _read_content(LoadReader(folder, design.subcases), text.encode(), {}, None)


def _read_file(
    reader: LoadReader, path: Path, table_format: dict[str, Any], limit: Path | None
) -> Loads:
    with located(path):
        data = read_bytes(path, limits.TOML_BYTES)
        loads = _read_content(reader, data, table_format, limit, f"{path}: ")
    return loads.replace(provenance=Provenance((fingerprint(path, data),)).joined(loads.provenance))


def _read_content(
    reader: LoadReader,
    data: bytes,
    table_format: dict[str, Any],
    limit: Path | None,
    label: str = "",
) -> Loads:
    """Read a load file's content. A `limit` replaces its own, and `label` starts each warning."""
    written = parse_toml(data)
    values = written | table_format
    if isinstance(written.get("columns"), dict) and isinstance(values["columns"], dict):
        values["columns"] = written["columns"] | values["columns"]
    check_keys(values, {*Source.model_fields, *Requirements.model_fields, *_OWN_KEYS})
    cases = []
    case_blocks = take_tables(values, "case")
    for number, block in enumerate(case_blocks, 1):
        with located(f"case {number}"):
            cases.append(reader.case({"name": f"case {number}"} | block))
    service = take_fields(values, Requirements)
    written_limit = values.pop("limit", None)
    if written_limit is not None and "limit_factor" in service:
        raise InputError("both limit and limit_factor are given. Keep one.")
    service["method"] = values.pop("method", None)
    flights = take_tables(values, "flight")
    if flights:
        loads = read_duty_cycle(reader, [dict(block) for block in flights], values)
    else:
        loads = reader.sequence(values)
    if loads.hours and "hours" in service:
        raise InputError("hours are given for the pass and for its flights. Keep one of the two.")
    loads = loads.replace(cases=tuple(cases), **service)
    notes = tuple(loads.summary(case) for case in cases[:_NOTED])
    units = [*loads.provenance.load_units, *(x.get("unit", "") for x in (values, *flights))]
    remarks = tuple(x.prefixed(label) for x in _bare_numbers([*case_blocks, *flights], units))
    loads = loads.replace(provenance=loads.provenance.joined(Provenance((), notes, remarks)))
    if limit := limit or _limit_path(reader.folder, written_limit):
        check_common_axes(limit, flights)
        return _with_limit(reader, loads, limit, values)
    return loads


def _limit_path(folder: Path, name: object) -> Path | None:
    if name is not None and not isinstance(name, str | os.PathLike):
        raise InputError("limit: give the name of a table in quotes, or a number as limit_factor.")
    return None if name is None else beside(folder, str(name))


def _with_limit(reader: LoadReader, loads: Loads, path: Path, keys: dict[str, Any]) -> Loads:
    """Add the limit states of the file at `path`. The `keys` are those of the history."""
    with located(path):
        if path.suffix.lower() != ".toml":
            limit = read_limit_table(reader, path, keys)
        elif "limit" in read_toml(path):
            raise InputError("the file of limit loads has a limit of its own. Remove that key.")
        else:
            limit = _read_file(reader._replace(folder=path.parent), path, {}, None)
            limit = with_own_factors(limit, path)
        check_limit_unit(limit, loads)
    files = Provenance(files=limit.provenance.files)
    return loads.overridden(limit=limit, provenance=loads.provenance.joined(files))


def _bare_numbers(blocks: list[dict[str, Any]], table_units: list[str]) -> Iterator[Remark]:
    """Name each peak or offset that has no unit, if the table has its load in another unit."""
    for block, key in product(blocks, ("peak", "offset")):
        for name, value in block.get(key, {}).items():
            quantity = QUANTITIES.get(unit_of(load_name(name)))
            if not (quantity and value) or isinstance(value, str):
                continue
            alike = (consistent(unit, quantity) or unit for unit in table_units)
            if other := next((x for x in alike if quantity.lookup(x) not in (None, 1)), None):
                yield Remark(
                    "bare-number",
                    f"the {key} of {name} is taken as {value:g} {quantity.unit}, but the table is "
                    f'in {other}. Write "{value:g} {other}" or "{value:g} {quantity.unit}".',
                    name,
                )
