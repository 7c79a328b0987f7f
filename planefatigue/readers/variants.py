"""A table of variants: a column per varied name, and perhaps one that names the rows."""

from pathlib import Path
from typing import Any

from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.model.geometry.design import Design
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.formats import read_table
from planefatigue.readers.tables.table import Table, TableFormat
from planefatigue.readers.units import LENGTH


def read_variants(path: Path, design: Design, **table_format: Any) -> list[dict[str, Any]]:
    """The rows, in the design's unit. A column with any number in it must be known."""
    with located(path):
        table = read_table(path, TableFormat(**table_format), ["variant", *design.variables])
        limits.check(len(table), limits.VARIANTS, "variants", "Split the table.")
        label = table.find("variant", *(() if "name" in design.parameters else ("name",)))
        columns: dict[str, list[Any]] = {} if label is None else {"variant": table.texts(label)}
        for k, header in enumerate(table.headers):
            known = cells.key(table.names[k]) in map(cells.key, design.variables)
            if k == label or not (known or any(map(cells.is_value, table.texts(k)))):
                continue
            with located(f"column {k + 1}"):
                if not header:
                    raise InputError("it has no name. Name it as --vary would.")
                name = design.variable(header if header in design.variables else table.names[k])
                if name in columns:
                    raise InputError(f"'{name}' has two columns. Remove one.")
                factor = (
                    1.0
                    if name == header and table.names[k] != header
                    else _factor(table, k, name, design)
                )
            columns[name] = (table.numbers(k) * factor).tolist()
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _factor(table: Table, column: int, name: str, design: Design) -> float:
    unit = table.unit(column)
    angle = unit.lower() in ("deg", "degree", "degrees", "°")
    if not unit or (angle and (name.endswith(".angle") or name in design.parameters)):
        return 1.0
    if name.endswith(".angle"):
        raise InputError(f"'{unit}' is not a known unit of angle. Give degrees.")
    return LENGTH.factor(unit) / design.factor
