"""A table of fatigue tests. A misspelt column would change the fit, so near names are refused."""

import difflib
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from planefatigue.base.errors import InputError, located
from planefatigue.base.units import LENGTH, STRESS
from planefatigue.model.fatigue_tests import FatigueTest, StressUnit
from planefatigue.model.loads.histories import Blocks
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads import runouts
from planefatigue.readers.loads.blocks import extremes
from planefatigue.readers.loads.history import read_stress
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.asides import MULTIPLE
from planefatigue.readers.tables.formats import read_table
from planefatigue.readers.tables.headings import STRESS_ROLES
from planefatigue.readers.tables.table import Table, TableFormat
from planefatigue.readers.text import beside

_BY_MEANING = ("life", "cycles", *STRESS_ROLES, "R")
_BY_NAME = {
    "passes": ("passes", "blocks", "passes to failure", "blocks to failure"),
    "spectrum": ("spectrum", "history"),
    "scale": ("scale",),
    "kt": ("Kt",),
    "gradient": ("gradient",),
    **runouts.HEADINGS,
}
_SPECIMEN = ("specimen", "specimen id", "specimen no", "coupon", "sample", "id", "name", "test")
_COLUMNS = (*_BY_MEANING, *_BY_NAME, "specimen")
_SPELLINGS = (
    *_BY_MEANING,
    *("N", "Nf", "Smax", "Smin", "maximum", "minimum", "ratio", "Sa", "Sm"),
    *("max_stress", "min_stress"),
    *(name for names in _BY_NAME.values() for name in names),
)
_LIVES = ("life", "cycles", "passes")
_CYCLES_IN = {"kilocycles": 1e3, "kcycles": 1e3, "megacycles": 1e6, "mcycles": 1e6}
_CYCLES_IN["reversals"] = 0.5
_LIFE_HEADING = re.compile(rf"(?:(?:fatigue)?life|nf?)?(?:in)?({'|'.join(_CYCLES_IN)})(tofailure)?")
_LIFE_MULTIPLE = re.compile(
    r"(?i)\b(?:(?:kilo|mega|half|k|m)[ -]?(?:cyc|zyk|passes|blocks)|kc\b|reversal|2\s?Nf?\b"
    r"|thousand|million|log(?:10|arithms?)?\W*(?:of\s+)?(?:the\s+)?(?:li[fv]e|cycles|Nf?\b))"
    r"|(?:(?:\bNf?|life|cycles|\b)x|[*/\u00d7]|\bin|\bunits?\W*(?:of)?)\s*1[,. ]?00+(?![\d.])"
    r"|\b1[,. ]?000(?:\W?s\b|\s*cycles|[)\]])"
    r"|(?<!\d)(?:1e\+?\d|10\s*(?:[\^\u00b2\u00b3\u2076]|\*\*))"
)
# A number of cycles as in "at 20 kcycles", a size as in "100 x 1000", or a date.
_QUANTITY = re.compile(
    r"(?i)(?:\b(?:at|after|to)\s+\d|\d\s*[x*/\u00d7]\s*\d)[^\s,;|]*(?:\s*[x*\u00d7]\s*10\S*)?"
    r"(?: (?:[km]?cycles|reversals|million))?"
)
_PLAIN = {"scale": ("mpa",), "R": ("r",)}


def _find_columns(table: Table, form: TableFormat) -> dict[str, int]:
    mapped = table.mapped(form.columns, _COLUMNS)
    chosen = table.roles(_BY_MEANING, mapped)
    for key, names in _BY_NAME.items():
        if key not in chosen and (k := table.find(*names, *(f"{n}?" for n in names))) is not None:
            says = key != "failed" or runouts.says_whether_failed(table, k)
            if says and k not in chosen.values():
                chosen[key] = k
    if chosen.keys().isdisjoint(_LIVES):
        lives = [k for k, name in enumerate(table.names) if _names_multiple(name)]
        if len(lives) == 1 and lives[0] not in chosen.values():
            chosen["life"] = lives[0]
    for name in _SPECIMEN:
        if "specimen" not in chosen and (k := table.find(name)) not in (None, *chosen.values()):
            chosen["specimen"] = k or 0
    flagged = "runout" in chosen or "failed" in chosen
    for k, name in enumerate(table.names):
        if k in chosen.values():
            continue
        near = difflib.get_close_matches(cells.key(name), map(cells.key, _SPELLINGS), 1, 0.75)
        if near and cells.key(name) not in runouts.FAILED and not mapped:
            raise InputError(
                f"column {table.label(k)} is not known, and is too like one that is to be "
                f"ignored. Rename it, or map it with --map. The columns are {', '.join(_COLUMNS)}."
            )
        if not flagged and table.resemblance(k) == "a yes/no flag":
            table.warn(
                "possible-runouts",
                f"every test is taken as a failure. If column {table.label(k)} says which are "
                f"not, give --map runout={k + 1} (yes is a run-out) or --map failed={k + 1} (yes "
                "is a failure).",
            )
        elif near or (k in table.numeric and STRESS.lookup(table.unit(k))):
            table.warn(
                "ignored-column",
                f"column {table.label(k)} is ignored. If it matters, map it with --map.",
            )
    return chosen


def read_tests(
    path: Path, data: bytes | None = None, **table_format: Any
) -> tuple[list[FatigueTest], Provenance, StressUnit]:
    """Read fatigue tests with their spectra. Also return the provenance and the table's unit."""
    form = TableFormat(**table_format)
    with located(path):
        table = read_table(path, form, _SPELLINGS, data=data)
        table.rows_may_repeat = False
        chosen = _find_columns(table, form)
        columns = {key: _values(table, key, chosen, form.unit) for key in chosen}
        spectra: dict[tuple[str, bool], Any] = {}
        tests = []
        of_spectra = Provenance()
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
                        of_spectra = of_spectra.joined(read.provenance)
                    row["spectrum"] = spectra[key]
                tests.append(_test(row))
        read_columns = {k for key, k in chosen.items() if key != "specimen"}
        unread = [k for k in range(len(table.names)) if k not in read_columns]
        flags = chosen.get("runout", chosen.get("failed"))
        if flags is None:
            lives = [test.life for test in tests]
            runouts.check_without_flags(table, unread, chosen.get("specimen"), lives)
        else:
            runouts.check_flags(table, unread, flags, [test.runout for test in tests])
        provenance = table.provenance(chosen.values()).joined(of_spectra)
        return tests, provenance, _unit(table, chosen, form.unit)


def _unit(table: Table, chosen: dict[str, int], stated: str | None) -> StressUnit:
    given_in = [table.implied_unit(k) for key, k in chosen.items() if key in STRESS_ROLES]
    for name in filter(None, [stated, *given_in]):
        if size := STRESS.lookup(name):
            return StressUnit(name, size)
    return StressUnit()


def _values(table: Table, key: str, chosen: dict[str, int], unit: str | None) -> list[Any]:
    """Read the column that was found for `key`, with None for its empty cells."""
    column = chosen[key]
    if key == "spectrum":
        return [None if text in ("", "-") else text for text in table.texts(column)]
    if key == "specimen":
        return [text[:200] or None for text in table.texts(column)]
    if key in ("runout", "failed"):
        return runouts.read_flags(table, key, column)
    if key in _LIVES:
        return _lives(table, key, chosen)
    heading_unit = table.unit(column)
    factor = 1.0
    said = ""
    values = table.optional(column)
    filled = np.array([value for value in values if value is not None])
    if key in STRESS_ROLES:
        factor, said = table.conversion(column, STRESS, unit)
    with located(f"column {table.label(column)}"):
        if key == "gradient":
            length = (
                heading_unit.removeprefix("1/")
                if heading_unit.startswith("1/")
                else f"1/{heading_unit}"
            )
            factor = 1 / LENGTH.factor(length) if heading_unit else 1.0
            said = " 1/mm"
        elif (
            key not in STRESS_ROLES
            and heading_unit
            and heading_unit.lower() not in _PLAIN.get(key, ())
        ):
            raise InputError(
                f"it takes plain numbers, not '{heading_unit}'. Convert it, and remove the unit."
            )
    table.check_multiple(column)
    if len(filled):
        table.note_range(column, filled * factor, said, key)
    return [value if value is None else value * factor for value in values]


def _names_multiple(text: str) -> bool:
    """Tell whether a text may give lives in another unit than cycles or passes."""
    return bool(_LIFE_MULTIPLE.search(_QUANTITY.sub("", text[:2000].replace("_", " "))))


def _life_unit(table: Table, column: int, used: Collection[int]) -> tuple[str, float]:
    """Return the name of a column's unit and the cycles in one. Plain lives have no name.

    Only the column's own heading converts it. Other text that names a multiple is refused.
    """
    name = re.sub(r"\d\s*%", "", table.names[column])  # as in "cycles to 50% load drop"
    heading = _LIFE_HEADING.fullmatch(cells.key(name))
    named = heading[1] if heading else ""
    unit = cells.key(table.unit(column)) or named
    known = unit in ("", "cycles", "passes", "n", "nf", *_CYCLES_IN)
    multiplied = not named and (MULTIPLE.search(name) or _names_multiple(name))
    doubts = [str(aside) for aside in table.texts_beside(used) if _names_multiple(aside.text)]
    if not known or named not in ("", unit) or multiplied:
        doubts = [f"the heading '{table.headers[column][:60]}'"]
    elif unit in _CYCLES_IN:
        return unit, _CYCLES_IN[unit]
    elif not doubts:
        return "", 1.0
    elif unit:
        table.warn(
            "unit-of-lives",
            f"{doubts[0]} may give the unit of the lives, but column {table.label(column)} is "
            f"read as {unit}, as its heading says. Check which is right.",
        )
        return "", 1.0
    raise InputError(
        f"the unit of column {table.label(column)} is not clear from {doubts[0]}. Write it in the "
        "heading, as life [cycles], life [passes], life [kilocycles], life [megacycles] or "
        "life [reversals]. Convert any other unit to one of these."
    )


def _lives(table: Table, key: str, chosen: dict[str, int]) -> list[float | None]:
    """Read a column of lives in cycles or passes, with None for its empty cells."""
    column = chosen[key]
    values = table.optional(column)
    filled = [row for row, value in enumerate(values) if value is not None]
    if not filled:
        return values
    unit, factor = _life_unit(table, column, chosen.values())
    if unit and "spectrum" in chosen:
        spectra = _values(table, "spectrum", chosen, None)
        for row in filled:
            if spectra[row]:
                raise InputError(
                    f"{table.place(row, column)}: a life under a spectrum is in passes, not in "
                    f"{unit}. Give it in a column named passes."
                )
    lives = [None if value is None else value * factor for value in values]
    said = f" cycles (from {unit})" if unit else ""
    table.note_range(column, np.array([lives[row] for row in filled]), said, key)
    return lives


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
