"""Load files: a bare table, or the TOML form that adds cases and hours to one."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed, located
from planefatigue.model.loads import COMPONENTS, ByComponent, Case, Loads, Provenance
from planefatigue.readers import cells
from planefatigue.readers.table import Table, TableFormat, read_table
from planefatigue.readers.text import (
    PathLike,
    check_keys,
    fingerprint,
    parse_toml,
    read_bytes,
    take_tables,
)
from planefatigue.readers.units import RUNNING_LOAD

_LIFE_KEYS = {"hours", "allowed_damage", "scatter_factor"}


class _Source(TableFormat):
    history: str
    columns: Annotated[dict[str, str | int], ByComponent] = {}


def read_loads(path: PathLike, **table_format: Any) -> Loads:
    """Read a table of loads, or a TOML load file. Keywords are the load file's table options."""
    path = Path(path)
    if path.suffix.lower() != ".toml":
        history, provenance = _history(path, _Source(history=str(path), **table_format))
        with located(path):
            return Loads(history=history, provenance=provenance)
    with located(path):
        data = read_bytes(path, limits.TOML_BYTES)
        values = parse_toml(data)
        check_keys(values, {*_Source.model_fields, *_LIFE_KEYS, "case"})
        cases = []
        for number, block in enumerate(take_tables(values, "case"), 1):
            with located(f"case {number}"):
                cases.append(Case._from({"name": f"case {number}"} | block))
        life = {key: values.pop(key) for key in _LIFE_KEYS & set(values)}
        source = _Source(**values | table_format)
        history, provenance = _history(path.parent / source.history.replace("\\", "/"), source)
        provenance = Provenance((fingerprint(path, data),)).joined(provenance)
        return Loads(history=history, cases=tuple(cases), provenance=provenance, **life)


def _history(path: Path, source: _Source) -> tuple[Array, Provenance]:
    with located(path):
        wanted = [*COMPONENTS, *(c for c in source.columns.values() if isinstance(c, str))]
        table = read_table(path, source, wanted)
        history, used = load_columns(table, source.columns, source.unit)
        return history, table.provenance(used)


def load_columns(
    table: Table, columns: dict[str, str | int], unit: str | None
) -> tuple[Array, list[int]]:
    """A table's Nxx, Nyy and Nxy in N/mm, and the columns that they came from."""
    found = {name: table.choose(column) for name, column in columns.items()}
    for name in COMPONENTS:
        if name not in found and (column := table.find(name)) not in (None, *found.values()):
            found[name] = int(column or 0)
    if not found:
        has = (
            f"its columns are {listed(table.names)}"
            if any(table.names)
            else "it has no column names"
        )
        raise InputError(
            f"no column is named Nxx, Nyy or Nxy: {has}. Name them so, or map them in a "
            "TOML load file, as in columns = { Nxx = 1 }."
        )
    absent = [name for name in COMPONENTS if name not in found]
    for k, header in enumerate(table.headers):
        for name in absent if k not in found.values() and not columns else ():
            if _resembles(cells.key(header), name.lower()):
                raise InputError(
                    f"column {table.label(k)} looks like {name}, which is otherwise absent and "
                    "would "
                    "be zero. Rename it, or map the columns in a TOML load file: columns = "
                    f"{{ {name} = {k + 1} }}."
                )
    history = np.zeros((len(table), 3))
    for i, name in enumerate(COMPONENTS):
        if name in found:
            history[:, i] = table.measured(found[name], RUNNING_LOAD, unit, name)
    if absent:
        table.notes.append(f"{' and '.join(absent)} absent, so zero")
    return history, list(found.values())


def _resembles(header: str, name: str) -> bool:
    spellings = {"nxx": ("nx", "n11"), "nyy": ("ny", "n22"), "nxy": ("nyx", "n12")}[name]
    word = "".join(c if c.isalnum() else " " for c in header).split()
    return bool(word) and (word[0] in spellings or word[0].startswith(name))
