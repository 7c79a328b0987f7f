"""Read the limit load states: a table of loads, or of the flight states that the history uses."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from planefatigue.base.errors import InputError
from planefatigue.model.loads.sequence import Loads
from planefatigue.readers.loads.sequence import Source, read_sequence

_OF_ONE_FILE = (
    "history",
    "header_line",
    "sheet",
    "delimiter",
)  # keys that describe the history only
_OF_ANY_TABLE = ("unit", "decimal", "encoding", "angle")


def read_limit_table(folder: Path, name: str, keys: dict[str, Any], states_folder: Path) -> Loads:
    """Read the table `name` in `folder`, with those `keys` of the load file that apply to it.

    A table with a running load in its headings is a table of loads. Any other is read as the
    history is: by the same flight states, which are in `states_folder`, or the same `columns`.
    """
    plain = {key: keys[key] for key in _OF_ANY_TABLE if key in keys}
    if "bulk" in keys:  # then the angle only checks the elements' own axes
        plain.pop("angle", None)
    forces_only = None
    with suppress(InputError):
        loads = read_sequence(folder, Source(history=name, **plain))
        if not loads.spare.needed_forces:
            return loads
        forces_only = loads
    shared = {key: value for key, value in keys.items() if key not in _OF_ONE_FILE}
    if folder != states_folder:
        name = str((folder / name).absolute())
    try:
        return read_sequence(states_folder, Source.from_record(shared | {"history": name}))
    except InputError:
        if forces_only is None:
            raise
        return forces_only
