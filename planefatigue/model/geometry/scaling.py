"""Conversion of the keys of a geometry file to another unit of length."""

from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from planefatigue.base.errors import InputError
from planefatigue.model.geometry.quantities import Quantities

Record = dict[str, Any]  # the keys of a panel or of a part, as a geometry file has them


def millimetres_in(unit: object) -> float:
    """Return the size of a geometry's unit of length, in mm."""
    if unit not in ("mm", "in", "inch", "inches"):
        raise InputError(f"'unit' is {unit!r}. Give 'mm' or 'in'.")
    return 1.0 if unit == "mm" else 25.4


def mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    """Apply `change` to a single value, or to every value in nested lists and tables."""
    if isinstance(value, dict):
        return {key: mapped(item, change) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [mapped(item, change) for item in value]
    return change(value)


def _times(factor: float, value: Any) -> Any:
    """Multiply a number. Anything else is left for the model to refuse."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return value * factor if is_number else value


def scaled(record: Record, factor: float, quantities: Quantities) -> Record:
    """Multiply a record's lengths by `factor`, and its areas by the square of `factor`."""
    converted = dict(record)
    for key in record.keys() & quantities.keys():
        if power := quantities[key].unit.length_power:
            converted[key] = mapped(record[key], partial(_times, factor**power))
    return converted
