"""A table of fatigue tests. A misspelt column would change the fit, so near names are refused."""

import difflib
from pathlib import Path
from typing import Any

from planefatigue.base.errors import InputError, located
from planefatigue.model.fatigue_tests import FatigueTest
from planefatigue.model.histories import Blocks
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.history import read_stress
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.formats import read_table
from planefatigue.readers.tables.table import Table, TableFormat
from planefatigue.readers.text import beside
from planefatigue.readers.units import LENGTH, STRESS

_COLUMNS = {
    "life": ("life",),
    "cycles": ("cycles", "N", "Nf"),
    "passes": ("passes", "blocks"),
    "max": ("max", "Smax", "maximum", "max_stress"),
    "min": ("min", "Smin", "minimum", "min_stress"),
    "R": ("R", "ratio"),
    "amplitude": ("amplitude", "Sa"),
    "mean": ("mean", "Sm"),
    "spectrum": ("spectrum", "history"),
    "scale": ("scale",),
    "kt": ("Kt",),
    "gradient": ("gradient",),
    "runout": ("runout", "run-out", "censored"),
}
_STRESSES = ("max", "min", "amplitude", "mean")
_YES, _NO = ("1", "yes", "y", "true", "x"), ("", "-", "0", "no", "n", "false")


def read_tests(path: Path, **table_format: Any) -> tuple[list[FatigueTest], Provenance]:
    """The tests, with the spectra that they name."""
    form, known = TableFormat(**table_format), [n for names in _COLUMNS.values() for n in names]
    with located(path):
        table = read_table(path, form, known)
        found = {key: k for key, names in _COLUMNS.items() if (k := table.find(*names)) is not None}
        for k, name in enumerate(table.names):
            near = difflib.get_close_matches(
                cells.key(name), [*map(cells.key, known), "failed"], 1, 0.75
            )
            if k not in found.values() and near:
                raise InputError(
                    f"column {table.label(k)} is not known, and is too like one that is to be "
                    f"ignored. Rename it. The columns are {', '.join(_COLUMNS)}."
                )
            if k not in found.values() and "runout" not in found:
                words = (cells.key(text).replace("-", "") for text in table.texts(k))
                if any("runout" in word for word in words):
                    raise InputError(
                        f"column {table.label(k)} names run-outs, which would be taken for "
                        "failures. Add a column runout, with yes or no."
                    )
        columns = {key: _values(table, key, k, form.unit) for key, k in found.items()}
        spectra: dict[tuple[str, bool], Any] = {}
        tests, provenance = [], table.provenance(found.values())
        for i in range(len(table)):
            row = {key: values[i] for key, values in columns.items() if values[i] is not None}
            with located(table.place(i)):
                if "spectrum" in row:
                    key = row["spectrum"], "scale" in row
                    if key not in spectra:
                        read = read_stress(
                            beside(path.parent, key[0]), None, key[1], unit=form.unit
                        )
                        spectra[key] = read if isinstance(read, Blocks) else read.values
                        provenance = provenance.joined(read.provenance)
                    row["spectrum"] = spectra[key]
                tests.append(_test(row))
        return tests, provenance


def _values(table: Table, key: str, column: int, unit: str | None) -> list[Any]:
    """A column, with None for its empty cells."""
    if key == "spectrum":
        return [None if text in ("", "-") else text for text in table.texts(column)]
    if key == "runout":
        words = [text.lower().removesuffix(".0") for text in table.texts(column)]
        for i, word in enumerate(words):
            if word not in _YES + _NO:
                raise InputError(
                    f"{table.place(i, column)}: '{word}' is not clear. Give yes or no."
                )
        return [word in _YES for word in words]
    own, factor = table.unit(column), 1.0
    with located(f"column {table.label(column)}"):
        if key in _STRESSES:
            factors = {STRESS.factor(given) for given in (own, unit) if given} or {1.0}
            if len(factors) > 1:
                raise InputError(f"its unit is given as {own} and as {unit}. Remove one.")
            factor = factors.pop()
        elif key == "gradient" and own:
            factor = 1 / LENGTH.factor(
                own.removeprefix("1/") if own.startswith("1/") else f"1/{own}"
            )
        elif own and not (key == "scale" and own == "MPa" or own.lower() in ("cycles", "passes")):
            raise InputError(
                f"it takes plain numbers, not '{own}'. Convert it, and remove the unit."
            )
    return [value if value is None else value * factor for value in table.optional(column)]


def _test(row: dict[str, Any]) -> FatigueTest:
    unit, other = ("passes", "cycles") if "spectrum" in row else ("cycles", "passes")
    lives = [row[key] for key in ("life", unit) if key in row]
    if not lives and unit == "cycles" and other in row:
        lives = [row[other]]  # at constant amplitude a pass is a cycle
    if len(lives) != 1:
        raise InputError(
            f"give this test's life once, in {unit}, in a column named life or {unit}."
        )
    given = {key: row[key] for key in ("scale", "kt", "gradient", "runout") if key in row}
    return FatigueTest(history=_history(row), life=lives[0], **given)


def _history(row: dict[str, Any]) -> Any:
    high, low, ratio, amplitude, mean = map(row.get, ("max", "min", "R", "amplitude", "mean"))
    cycles = []
    if high is not None and low is not None:
        cycles.append((high, low))
    if high is not None and ratio is not None:
        cycles.append((high, high * ratio))
    if amplitude is not None and mean is not None:
        cycles.append((mean + amplitude, mean - amplitude))
    if amplitude is not None and ratio not in (None, 1):
        cycles.append((2 * amplitude / (1 - row["R"]), 2 * amplitude * row["R"] / (1 - row["R"])))
    if "spectrum" in row and (high, low, amplitude, mean) == (None,) * 4:
        return row["spectrum"]
    if "spectrum" in row or not cycles:
        raise InputError(
            "give either a spectrum, or one cycle: max with min or R, or amplitude with mean or R."
        )
    high, low = cycles[0]
    if any(abs(a - high) + abs(b - low) > 0.02 * (abs(high) + abs(low)) for a, b in cycles):
        raise InputError("its stresses and its R disagree. Mend one of them.")
    if high < low:
        raise InputError("its min is above its max. Check the columns.")
    return [high, low]
