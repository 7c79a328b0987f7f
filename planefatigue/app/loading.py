"""The loads in use, and how a command would name them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planefatigue.base.errors import InputError
from planefatigue.model.loads.sequence import Loads
from planefatigue.readers.loads.load_file import read_loads

_TABLE = ("unit", "decimal", "delimiter", "header_line", "sheet", "encoding")
_SERVICE = ("hours", "allowed_damage", "scatter_factor", "required_hours", "required_passes")


@dataclass(frozen=True, eq=False)
class LoadSource:
    """Loads with their file and flags. An uploaded table has a name, but no path."""

    loads: Loads
    name: str
    flags: tuple[str, ...] = ()
    uploaded: bool = False

    @classmethod
    def opened(cls, path: Path) -> "LoadSource":
        """Read the loads of a file that the user named."""
        return cls(read_loads(path), str(path))

    @classmethod
    def received(cls, copy: Path, name: str, fields: dict[str, str]) -> "LoadSource":
        """Read the loads in the copy of an uploaded table. `fields` are the flags of `run`."""
        if name.lower().endswith(".toml"):
            raise InputError(
                f"{name}: a load file names other files, which the page cannot open. Open its "
                "table here, or start with: planefatigue app GEOMETRY LOADS"
            )
        given = {k: v for k in (*_TABLE, *_SERVICE) if (v := fields.get(k, "").strip())}
        pairs = [pair.strip() for pair in fields.get("map", "").split(";") if pair.strip()]
        columns = {a.strip(): b.strip() for a, _, b in (pair.partition("=") for pair in pairs)}
        if len(columns) < len(pairs) or not all(columns.values()):
            raise InputError("columns: give each name once, with its column, as in Nxx=FX; Nyy=FY.")

        def named(text: str) -> str:
            return text.replace(str(copy), name).replace(copy.name, name)

        table: dict[str, Any] = {key: given[key] for key in _TABLE if key in given}
        if columns:
            table["columns"] = columns
        try:
            loads = read_loads(copy, **table)
            loads = loads.overridden(**{k: _number(k, given[k]) for k in _SERVICE if k in given})
        except InputError as error:
            raise InputError(named(str(error))) from None
        loads = loads.replace(
            provenance=loads.provenance.renamed(named), spare=loads.spare.renamed(named)
        )
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in given.items()]
        flags += [f"--map={load}={column}" for load, column in columns.items()]
        return cls(loads, name, tuple(flags), uploaded=True)


def _number(key: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{key}: '{text}' is not a number. Give one such as 1.5.") from None
