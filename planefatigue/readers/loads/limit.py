"""Read the limit load states: a table of loads, or of the flight states that the history uses."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from planefatigue.base.errors import InputError
from planefatigue.base.units import RUNNING_LOAD
from planefatigue.model.loads.sequence import Loads
from planefatigue.readers.loads.sequence import LoadReader

_OF_ONE_FILE = ("header_line", "sheet", "delimiter")  # keys that describe the history only
_OF_ANY_TABLE = ("unit", "decimal", "encoding", "angle")


def read_limit_table(reader: LoadReader, path: Path, keys: dict[str, Any]) -> Loads:
    """Read the table at `path`, with those `keys` of the load file that apply to it.

    A table with a running load in its headings is a table of loads. Any other is read as the
    history is: by the same flight states, or by the same `columns`.
    """
    plain = {key: keys[key] for key in _OF_ANY_TABLE if key in keys}
    if "bulk" in keys:  # then the angle only checks the elements' own axes
        plain.pop("angle", None)
    forces_only = None
    if not reader.subcases:
        with suppress(InputError):
            loads = reader.sequence(plain, path)
            if not loads.spare.needed_forces:
                return loads
            forces_only = loads
    try:
        return reader.sequence({key: keys[key] for key in keys if key not in _OF_ONE_FILE}, path)
    except InputError:
        if forces_only is None:
            raise
        return forces_only


def check_common_axes(path: Path, flights: list[dict[str, Any]]) -> None:
    """Refuse a bare limit table if a flight has axes of its own, which the table may share."""
    if path.suffix.lower() != ".toml" and any(flight.get("angle") for flight in flights):
        raise InputError(
            f"a flight has an angle of its own, so the axes of the limit table {path} are not "
            "known. Name a load file as the limit, with that table as its history, and an angle."
        )


def check_limit_unit(limit: Loads, loads: Loads) -> None:
    """Refuse limit loads with no unit beside a history that is not in N/mm."""
    others = [
        unit for unit in loads.provenance.load_units if RUNNING_LOAD.lookup(unit) not in (None, 1)
    ]
    if others and "" in limit.provenance.load_units:
        raise InputError(
            f"the limit loads have no unit, and the history is in {others[0]}. Put the unit in "
            f"each heading, such as 'Nxx [{others[0]}]'."
        )
