"""Read the limit load states: a table of loads, or of the flight states that the history uses."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from planefatigue.base.errors import InputError
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.subcases import Subcase
from planefatigue.readers.loads.sequence import Source, read_sequence
from planefatigue.readers.units import RUNNING_LOAD

_OF_ONE_FILE = (
    "history",
    "header_line",
    "sheet",
    "delimiter",
)  # keys that describe the history only
_OF_ANY_TABLE = ("unit", "decimal", "encoding", "angle")


def read_limit_table(
    folder: Path, name: str, keys: dict[str, Any], states_folder: Path, subcases: Sequence[Subcase]
) -> Loads:
    """Read the table `name` in `folder`, with those `keys` of the load file that apply to it.

    A table with a running load in its headings is a table of loads. Any other is read as the
    history is: by the same flight states, which are in `states_folder`, or the same `columns`.
    """
    plain = {key: keys[key] for key in _OF_ANY_TABLE if key in keys}
    if "bulk" in keys:  # then the angle only checks the elements' own axes
        plain.pop("angle", None)
    forces_only = None
    with suppress(InputError):
        loads = read_sequence(folder, Source(history=name, **plain), ())
        if not (loads.spare.needed_forces or subcases):
            return loads
        forces_only = None if subcases else loads
    shared = {key: value for key, value in keys.items() if key not in _OF_ONE_FILE}
    if folder != states_folder:
        name = str((folder / name).absolute())
    try:
        return read_sequence(
            states_folder, Source.from_record(shared | {"history": name}), subcases
        )
    except InputError:
        if forces_only is None:
            raise
        return forces_only


def check_common_axes(name: object, flights: list[dict[str, Any]]) -> None:
    """Refuse a bare limit table if a flight has axes of its own, which the table may share."""
    if name is None or Path(str(name)).suffix.lower() == ".toml":
        return
    if any(flight.get("angle") for flight in flights):
        raise InputError(
            f"a flight has an angle of its own, so the axes of the limit table {name} are not "
            "known. Name a load file as the limit, with that table as its history, and an angle."
        )


def check_own_unit(limit: Loads, loads: Loads) -> None:
    """Refuse limit loads with no unit beside a history that is not in N/mm."""
    others = [
        unit for unit in loads.provenance.load_units if RUNNING_LOAD.lookup(unit) not in (None, 1)
    ]
    if others and "" in limit.provenance.load_units:
        raise InputError(
            f"the limit loads have no unit, and the history is in {others[0]}. Put the unit in "
            f"each heading, such as 'Nxx [{others[0]}]'."
        )
