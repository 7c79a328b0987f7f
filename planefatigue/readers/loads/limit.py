"""Read the limit load states: a table of loads, or of the flight states that the history uses."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from planefatigue.base.errors import InputError, listed
from planefatigue.base.remarks import Remark
from planefatigue.base.units import RUNNING_LOAD
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.sequence import LoadReader

_OF_ONE_FILE = ("header_line", "sheet", "delimiter")  # keys that describe the history only
_OF_THE_JOB = ("limit_factor", "fitting_factor", "min_buckling")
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


def with_own_factors(limit: Loads, path: Path) -> Loads:
    """Give a limit file's `ultimate_factor` to its states, and name its unused factors."""
    if limit.is_given("ultimate_factor"):
        own = limit.ultimate_factors or [np.nan] * len(limit.history)
        factors = np.nan_to_num(own, nan=limit.ultimate_factor)
        limit = limit.replace(ultimate_factors=factors.tolist())
    if unused := [key for key in _OF_THE_JOB if limit.is_given(key)]:
        text = f"{path}: {listed(unused)} is not used in a file of limit loads."
        mend = "Give it in the main load file, or scale the limit loads in a [[case]]."
        remark = Remark("ignored-key", f"{text} {mend}", str(path))
        limit = limit.replace(provenance=limit.provenance.joined(Provenance(remarks=(remark,))))
    return limit
