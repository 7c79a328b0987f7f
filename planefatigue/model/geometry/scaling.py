"""The keys of a geometry file in another unit of length."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

Record = dict[str, Any]
LENGTHS = {
    "thickness",
    "outline",
    "outline_radius",
    "center",
    "diameter",
    "axes",
    "vertices",
    "points",
    "corner_radius",
}


def mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    return (
        [mapped(item, change) for item in value]
        if isinstance(value, list | tuple | np.ndarray)
        else change(value)
    )


def _power(key: str) -> int:
    """The power of length in a key's unit."""
    return 2 if key == "area" else int(key in LENGTHS)


def scaled(record: Record, factor: float) -> Record:
    """The record of a panel or of a part, in another unit of length."""

    def times(value: Any, factor: float) -> Any:
        return mapped(
            value, lambda v: v * factor if isinstance(v, Real) and not isinstance(v, bool) else v
        )

    return {k: times(v, factor ** _power(k)) if _power(k) else v for k, v in record.items()}
