"""The array type, the checks on users' numbers, and helpers for points given as complex numbers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planefatigue.base import limits
from planefatigue.base.errors import InputError

Array = NDArray[Any]


def finite(values: ArrayLike, what: str, copy: bool = True) -> Array:
    """Check a user's numbers, and return them as contiguous floats, which cannot overflow."""
    if np.ma.is_masked(values) or (isinstance(values, np.ndarray) and np.iscomplexobj(values)):
        raise InputError(f"{what} must be real numbers with no gaps.")
    try:
        array = np.array(values, dtype=np.float64, order="C", copy=copy or None, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be numbers, in rows of equal length.") from None
    if array.size == 0:
        raise InputError(f"{what} is empty. Give at least one value.")
    if not -limits.MAGNITUDE <= array.min() <= array.max() <= limits.MAGNITUDE:
        where = tuple(np.argwhere(~(np.abs(array) <= limits.MAGNITUDE))[0])
        raise InputError(
            f"{what} has {array[where]} in row {where[0] + 1}. "
            f"Give a finite number below {limits.MAGNITUDE:g}."
        )
    return array


def signal(values: ArrayLike, what: str, copy: bool = True) -> Array:
    """Check one column of a user's numbers, and return it as a flat array of floats."""
    array = finite(values, what, copy)
    if array.size != len(array):
        raise InputError(f"{what} must be one column of numbers, not of shape {array.shape}.")
    return array.ravel()


def xy(points: Array) -> Array:
    """Convert complex points to rows of x and y."""
    return np.stack([points.real, points.imag], axis=-1)


def along(direction: Array) -> Array:
    """Return the factors on xx, yy and xy that give the normal stress along each direction."""
    x = direction.real
    y = direction.imag
    return np.stack([x * x, y * y, 2 * x * y], axis=-1)
