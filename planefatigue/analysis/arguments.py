"""The arguments that the public functions share, however they were given."""

import os

from planefatigue.base.errors import InputError
from planefatigue.model.loads import Loads
from planefatigue.model.panel import Panel
from planefatigue.readers.geometry import read_panel
from planefatigue.readers.loads.load_file import read_loads
from planefatigue.readers.text import PathLike


def as_panel(panel: Panel | PathLike) -> Panel:
    """A panel, or the one in a geometry file."""
    if not isinstance(panel, Panel | str | os.PathLike):
        raise InputError(f"the panel is a {type(panel).__name__}. Give a Panel, or a file's path.")
    return panel if isinstance(panel, Panel) else read_panel(panel)


def as_loads(loads: Loads | PathLike) -> Loads:
    """Loads, or those in a file."""
    if not isinstance(loads, Loads | str | os.PathLike):
        raise InputError(
            f"the loads are a {type(loads).__name__}. Give Loads(history=...), or a file's path."
        )
    return loads if isinstance(loads, Loads) else read_loads(loads)
