"""A table of variants: a column per varied name, and perhaps one that names the rows."""

import re
from pathlib import Path
from typing import Any

from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.base.units import LENGTH
from planefatigue.model.geometry.design import Design
from planefatigue.model.geometry.quantities import ANGLE
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.formats import read_table
from planefatigue.readers.tables.table import Table, TableFormat

_STATED = re.compile(
    r"(?i)(?:\bunits?\W+(?:are\s+)?(?:in\s+)?|\bin\s+|[(\[])(mm|cm|m|in|ft)\b(?!\s*/)"
    r"|\b(inch(?:es)?)\b"
)
_DEGREES = ("deg", "degree", "degrees", "°")
_SQUARED = re.compile(r"(\^?2|²)$")
_FIXED = ("material", "shape")


def read_variants(path: Path, design: Design, **table_format: Any) -> list[dict[str, Any]]:
    """Read the rows, in the design's unit. A column that has a number must name a variable."""
    with located(path):
        table = read_table(path, TableFormat(**table_format), ["variant", *design.variables])
        limits.check(len(table), limits.VARIANTS, "variants", "Split the table.")
        label_headings = ["variant"] if "name" in design.parameters else ["variant", "name"]
        label = table.find(*label_headings)
        columns: dict[str, list[Any]] = {} if label is None else {"variant": table.texts(label)}
        for k, header in enumerate(table.headers):
            known = cells.key(table.names[k]) in map(cells.key, design.variables)
            if not known and re.split(r"[. ]", table.names[k].lower())[-1] in _FIXED:
                raise InputError(
                    f"column {table.label(k)} cannot be varied, since it is not a number. Remove "
                    "it, and give a geometry file for each of its values."
                )
            if k == label or not (known or any(map(cells.is_value, table.texts(k)))):
                continue
            with located(f"column {k + 1}"):
                if not header:
                    raise InputError("it has no name. Name it as --vary would.")
                name = design.variable(header if header in design.variables else table.names[k])
                if name in columns:
                    raise InputError(f"'{name}' has two columns. Remove one.")
                if name in design.choices:
                    columns[name] = table.texts(k)
                    continue
                # A part's own name may end in brackets, which are then not a unit.
                brackets_in_name = name == header and table.names[k] != header
                factor = 1.0 if brackets_in_name else _factor(table, k, name, design)
            columns[name] = (table.numbers(k) * factor).tolist()
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _refuse_other_unit(table: Table, design: Design) -> None:
    """Refuse a column with no unit if a remark names a unit other than the geometry's."""
    for remark in table.asides[1:]:
        for match in _STATED.finditer(remark.text):
            unit = match[1] or match[2]
            if LENGTH.lookup(unit) != design.factor:
                raise InputError(
                    f"it has no unit, and would be read in the geometry's, but {remark} names "
                    f"'{unit}'. Write the unit in the heading, as in H1.x [in]."
                )


def _factor(table: Table, column: int, name: str, design: Design) -> float:
    """Return the factor from the unit in a column's heading to the design's unit."""
    unit = table.unit(column)
    quantity = design.quantity_of(name)
    is_degrees = unit.lower() in _DEGREES
    if quantity is None and is_degrees:  # a parameter may be an angle or a length
        return 1.0
    if quantity and quantity.unit == ANGLE:
        if unit and not is_degrees:
            raise InputError(f"'{unit}' is not a known unit of angle. Give degrees.")
        return 1.0
    power = quantity.unit.length_power if quantity else 1
    if not power:
        if unit not in ("", design.unit_of(name)):
            raise InputError(f"'{name}' cannot be given in '{unit}'. Remove the unit.")
        return 1.0
    if not unit:
        _refuse_other_unit(table, design)
        return 1.0
    length_unit = _SQUARED.sub("", unit) if power == 2 else unit
    return (LENGTH.factor(length_unit) / design.factor) ** power
