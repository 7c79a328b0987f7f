"""A small cache that keeps the values that were used most recently."""

from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Recent(Generic[T]):
    """Keeps up to `most` values by key. A pickled copy is empty."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._kept: dict[Hashable, T] = {}

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return the value with this key. Call `make` if it is not in the cache."""
        value = self._kept.pop(key, None)
        self._kept[key] = value = make() if value is None else value
        if len(self._kept) > self._most:
            self._kept.pop(next(iter(self._kept)), None)
        return value

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._most,)
