"""A store of the things that were last asked for."""

from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Recent(Generic[T]):
    """Keeps up to `most` things by key. A pickled copy is empty."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._kept: dict[Hashable, T] = {}

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return the thing with this key, and make it if it is not kept."""
        found = self._kept.pop(key, None)
        self._kept[key] = found = make() if found is None else found
        if len(self._kept) > self._most:
            self._kept.pop(next(iter(self._kept)), None)
        return found

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._most,)
