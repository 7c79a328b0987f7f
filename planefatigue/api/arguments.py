"""The arguments that the public functions share, however they were given."""

import os
from collections.abc import Iterable
from typing import Protocol, TypeVar

from planefatigue.base.errors import InputError, announce
from planefatigue.base.paths import PathLike
from planefatigue.model.geometry.design import Design, Geometry
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.options import Options, Settings
from planefatigue.readers.geometry import read_panel
from planefatigue.readers.loads.load_file import read_loads


def as_panel(panel: Geometry | PathLike) -> Geometry:
    """Take a panel or a frame as it is, or read it from its file."""
    if not isinstance(panel, Geometry | str | os.PathLike):
        raise InputError(f"the panel is a {type(panel).__name__}. Give a Panel, or a file's path.")
    return panel if isinstance(panel, Geometry) else read_panel(panel)


def as_loads(loads: Loads | PathLike, geometry: Geometry | Design | None = None) -> Loads:
    """Take loads as they are, or read them from a file. Those of a frame name its subcases."""
    if not isinstance(loads, Loads | str | os.PathLike):
        raise InputError(
            f"the loads are a {type(loads).__name__}. Give Loads(history=...), or a file's path."
        )
    return loads if isinstance(loads, Loads) else read_loads(loads, frame=geometry)


def method_names(methods: str | Iterable[str] | None) -> tuple[str, ...]:
    """Turn one name or several into a tuple. An empty tuple asks for the material's default."""
    return (methods,) if isinstance(methods, str) else tuple(methods or ())


def as_settings(
    methods: str | Iterable[str] | None,
    options: Options | None,
    mesh: str,
    max_size: float | None = None,
    buckling: bool = True,
    collapse: bool | None = None,
) -> Settings:
    """Collect the arguments that say how a panel is analysed."""
    return Settings(
        methods=method_names(methods),
        options=Options.or_default(options),
        mesh=mesh,
        max_size=max_size,
        buckling=buckling,
        collapse=collapse,
    )


class _Warned(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...


R = TypeVar("R", bound=_Warned)


def warning_of(result: R) -> R:
    """Raise a result's warnings for the caller to see, and return the result."""
    announce(result.warnings, depth=2)
    return result
