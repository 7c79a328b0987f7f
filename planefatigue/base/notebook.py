"""What a notebook asks of panels and results: lists by name, frames, pictures and HTML.

The work is done in `report.notebook`, which is loaded on first use. This is the one call upwards
through the layers, and it keeps pandas and matplotlib out of every run that does not need them.
"""

from importlib import import_module
from typing import Any, TypeVar

from planefatigue.base.errors import InputError, choose_from

T = TypeVar("T")


def _notebook() -> Any:
    return import_module("planefatigue.report.notebook")


def frame_of(thing: object) -> Any:
    """A pandas data frame of a result or of a part of one."""
    return _notebook().frame(thing)


class Framed:
    """Something that has a table."""

    __slots__ = ()

    def to_frame(self) -> Any:
        """This as a pandas data frame, in mm and MPa."""
        return frame_of(self)


class Drawn:
    """Something that has a plan."""

    __slots__ = ()

    def plot(self, ax: Any = None) -> Any:
        """Draw the plan on a matplotlib axes, or on a new one, and return the axes."""
        return _notebook().plot(self, ax)

    def _repr_html_(self) -> str:
        return str(_notebook().html(self))


class ByName(tuple[T, ...], Framed):
    """A tuple of holes or edges, in which `["H1"]` finds one by its name."""

    __slots__ = ()

    def _named(self) -> dict[str, T]:
        return {str(getattr(item, "hole", getattr(item, "name", ""))): item for item in self}

    def __contains__(self, key: object) -> bool:
        return key in self._named() if isinstance(key, str) else super().__contains__(key)

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return super().__getitem__(key)
        if key not in (named := self._named()):
            raise InputError(f"nothing is named '{key}'. {choose_from(key, named)}")
        return named[key]
