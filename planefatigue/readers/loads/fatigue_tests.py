"""A table of fatigue tests. A misspelt column would change the fit, so near names are refused."""

import difflib
from pathlib import Path
from typing import Any

import numpy as np

from planefatigue.base.errors import InputError, located
from planefatigue.model.fatigue_tests import FatigueTest, StressUnit
from planefatigue.model.loads.histories import Blocks
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.blocks import extremes
from planefatigue.readers.loads.history import read_stress
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.formats import read_table
from planefatigue.readers.tables.headings import STRESS_ROLES
from planefatigue.readers.tables.table import Table, TableFormat
from planefatigue.readers.tables.unused import NO, YES
from planefatigue.readers.text import beside
from planefatigue.readers.units import LENGTH, STRESS

_BY_MEANING = ("life", "cycles", *STRESS_ROLES, "R")
_BY_NAME = {
    "passes": ("passes", "blocks", "passes to failure", "blocks to failure"),
    "spectrum": ("spectrum", "history"),
    "scale": ("scale",),
    "kt": ("Kt",),
    "gradient": ("gradient",),
    "runout": ("runout", "run-out", "runouts", "censored", "suspended", "survived", "unbroken"),
    "failed": ("failed", "failure", "fracture", "fractured", "broken"),
}
_SPECIMEN = ("specimen", "specimen id", "specimen no", "coupon", "sample", "id", "name", "test")
_COLUMNS = (*_BY_MEANING, *_BY_NAME, "specimen")
_SPELLINGS = (
    *_BY_MEANING,
    *("N", "Nf", "Smax", "Smin", "maximum", "minimum", "ratio", "Sa", "Sm"),
    *("max_stress", "min_stress"),
    *(name for names in _BY_NAME.values() for name in names),
)
_COUNTED = ("cycles", "passes", "n", "nf")
_PLAIN = {"scale": ("mpa",), "life": _COUNTED, "cycles": _COUNTED, "passes": _COUNTED, "R": ("r",)}
_RAN_OUT = (*_BY_NAME["runout"], "ro", "nofailure", "dnf")
_FAILED = (*_BY_NAME["failed"], "fail")


def _word(text: str) -> str:
    return cells.key(text).removesuffix(".0").replace("run-out", "runout")


def _find_columns(table: Table, form: TableFormat) -> dict[str, int]:
    mapped = table.mapped(form.columns, _COLUMNS)
    found = table.roles(_BY_MEANING, mapped)
    for key, names in _BY_NAME.items():
        if key not in found and (k := table.find(*names, *(f"{n}?" for n in names))) is not None:
            # A column `failure` may say where each specimen broke, and not whether.
            words = set(map(_word, table.texts(k))) - {"", "-"}
            says = key != "failed" or words & {*YES, *NO, *_RAN_OUT, *_FAILED}
            found |= {key: k} if says and k not in found.values() else {}
    for name in _SPECIMEN:
        if "specimen" not in found and (k := table.find(name)) not in (None, *found.values()):
            found["specimen"] = k or 0
    flagged = "runout" in found or "failed" in found
    for k, name in enumerate(table.names):
        if k in found.values():
            continue
        words = set(map(_word, table.texts(k)))
        if not flagged and any("runout" in word or word in _RAN_OUT for word in words):
            raise InputError(
                f"column {table.label(k)} names run-outs, which would be taken for failures. "
                f"Add a column runout with yes or no, or give --map runout={k + 1}."
            )
        near = difflib.get_close_matches(cells.key(name), map(cells.key, _SPELLINGS), 1, 0.75)
        if near and cells.key(name) not in _FAILED and not mapped:
            raise InputError(
                f"column {table.label(k)} is not known, and is too like one that is to be "
                f"ignored. Rename it, or map it with --map. The columns are {', '.join(_COLUMNS)}."
            )
        if not flagged and table.resemblance(k) == "a yes/no flag":
            table.warn(
                f"every test is taken as a failure. If column {table.label(k)} says which are "
                f"not, give --map runout={k + 1} (yes is a run-out) or --map failed={k + 1} (yes "
                "is a failure)."
            )
        elif near or (k in table.numeric and STRESS.lookup(table.unit(k))):
            table.warn(f"column {table.label(k)} is ignored. If it matters, map it with --map.")
    return found


def read_tests(
    path: Path, data: bytes | None = None, **table_format: Any
) -> tuple[list[FatigueTest], Provenance, StressUnit]:
    """The tests, with the spectra that they name, and the unit that the table has them in."""
    form = TableFormat(**table_format)
    with located(path):
        table = read_table(path, form, _SPELLINGS, data=data)
        found = _find_columns(table, form)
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
        return tests, provenance, _unit(table, found, form.unit)


def _unit(table: Table, found: dict[str, int], stated: str | None) -> StressUnit:
    own = [table.implied_unit(k) for key, k in found.items() if key in STRESS_ROLES]
    for name in filter(None, [stated, *own]):
        if size := STRESS.lookup(name):
            return StressUnit(name, size)
    return StressUnit()


def _values(table: Table, key: str, column: int, unit: str | None) -> list[Any]:
    """A column, with None for its empty cells."""
    if key == "spectrum":
        return [None if text in ("", "-") else text for text in table.texts(column)]
    if key == "specimen":
        return [text[:200] or None for text in table.texts(column)]
    if key in ("runout", "failed"):
        return _runouts(table, key, column)
    own, factor, said = table.unit(column), 1.0, ""
    values = table.optional(column)
    filled = np.array([value for value in values if value is not None])
    if key in STRESS_ROLES:
        factor, said = table.conversion(column, STRESS, unit)
    with located(f"column {table.label(column)}"):
        if key == "gradient":
            length = own.removeprefix("1/") if own.startswith("1/") else f"1/{own}"
            factor, said = 1 / LENGTH.factor(length) if own else 1.0, " 1/mm"
        elif key not in STRESS_ROLES and own and own.lower() not in _PLAIN.get(key, ()):
            raise InputError(
                f"it takes plain numbers, not '{own}'. Convert it, and remove the unit."
            )
    table.check_multiple(column)
    if len(filled):
        table.note_range(column, filled * factor, said, key)
    return [value if value is None else value * factor for value in values]


def _runouts(table: Table, key: str, column: int) -> list[bool]:
    """Which tests ran out, from a column that says so or from one that says which failed."""
    words = [_word(text) for text in table.texts(column)]
    meaning = dict.fromkeys(YES, key == "runout") | dict.fromkeys(NO, key != "runout")
    meaning |= dict.fromkeys(_RAN_OUT, True) | dict.fromkeys(_FAILED, False)
    if key == "failed":
        del meaning["f"]  # false, or failed
    if any(meaning.get(word) == meaning[""] for word in set(words) - {"", "-"}) and key == "failed":
        del meaning[""], meaning["-"]  # run-outs are marked, so a gap is not one
    for i, word in enumerate(words):
        if word not in meaning:
            raise InputError(f"{table.place(i, column)}: '{word}' is not clear. Give yes or no.")
    ran_out = [meaning[word] for word in words]
    table.notes.append(f"run-outs: {sum(ran_out)}, by column {table.label(column)}")
    return ran_out


def _test(row: dict[str, Any]) -> FatigueTest:
    unit, other = ("passes", "cycles") if "spectrum" in row else ("cycles", "passes")
    lives = [row[key] for key in ("life", unit) if key in row]
    if not lives and unit == "cycles" and other in row:
        lives = [row[other]]  # at constant amplitude a pass is a cycle
    if len(lives) != 1:
        raise InputError(
            f"give this test's life once, in {unit}, in a column named life or {unit}, "
            "or mapped with --map life=COLUMN."
        )
    if "failed" in row and row.setdefault("runout", row["failed"]) != row["failed"]:
        raise InputError("its columns disagree on whether it failed. Correct one of them.")
    given = {
        key: row[key] for key in ("scale", "kt", "gradient", "runout", "specimen") if key in row
    }
    return FatigueTest(history=_history(row), life=lives[0], **given)


def _history(row: dict[str, Any]) -> Any:
    given = {key: row[key] for key in (*STRESS_ROLES, "R") if key in row}
    if "spectrum" in row and not given.keys() - {"R"}:
        return row["spectrum"]
    if "spectrum" in row or (cycle := extremes(given)) is None:
        raise InputError(
            "give either a spectrum, or one cycle: two of max, min, range, amplitude, mean and R. "
            "Map a column of another name, as in --map max=COLUMN."
        )
    return list(cycle)
