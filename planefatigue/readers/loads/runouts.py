"""Find the fatigue tests that were stopped unbroken. A run-out must not be fitted as a failure."""

import re
from collections.abc import Collection

from planefatigue.base.errors import InputError
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.asides import NO, YES, Aside
from planefatigue.readers.tables.table import Table

HEADINGS = {
    "runout": ("runout", "run-out", "runouts", "censored", "suspended", "survived", "unbroken"),
    "failed": ("failed", "failure", "fracture", "fractured", "broken"),
}
FAILED = (*HEADINGS["failed"], "fail")
_RAN_OUT = (*HEADINGS["runout"], "ro", "nofailure", "dnf")
_EMPTY = ("", "-")
_RUNOUT_WORD = re.compile(r"(?i)run\W{0,2}out|surviv|unbroken|censored|suspended|\((?:RO|DNF)\)")


def _words(table: Table, column: int) -> list[str]:
    return [cells.key(text).removesuffix(".0") for text in table.texts(column)]


def says_whether_failed(table: Table, column: int) -> bool:
    """Tell whether a column such as `failure` says if each specimen broke, and not just where."""
    words = set(_words(table, column)) - set(_EMPTY)
    return bool(words & {*YES, *NO, *_RAN_OUT, *FAILED})


def read_flags(table: Table, key: str, column: int) -> list[bool]:
    """Read which tests ran out, from a column that says so or from one that says which failed."""
    texts = table.texts(column)
    words = _words(table, column)
    meaning = dict.fromkeys(YES, key == "runout") | dict.fromkeys(NO, key != "runout")
    meaning |= dict.fromkeys(_RAN_OUT, True) | dict.fromkeys(FAILED, False)
    if key == "failed":
        del meaning["f"]  # false, or failed
        if any(meaning.get(word) for word in set(words) - set(_EMPTY)):
            del meaning[""], meaning["-"]  # run-outs are marked, so a gap is not one
    for row, word in enumerate(words):
        if word not in meaning:
            raise InputError(
                f"{table.place(row, column)}: '{texts[row][:60]}' is not clear. Give yes or no."
            )
    ran_out = [meaning[word] for word in words]
    table.notes.append(f"run-outs: {sum(ran_out)}, by column {table.label(column)}")
    return ran_out


def check_without_flags(
    table: Table, used: Collection[int], specimen: int | None, lives: list[float]
) -> None:
    """Refuse a table that has no column of run-outs, if its other text could mark some.

    Such text is a column that differs from test to test, a comment beside a test, or any text that
    has a word for a run-out.
    """
    rows = {table.place(row) for row in range(len(table))}
    doubtful = [x for x in table.asides[1:] if x.place in rows or _RUNOUT_WORD.search(x.text)]
    for column in sorted(set(range(len(table.names))) - set(used) | {specimen or 0}):
        texts = table.texts(column)
        differs = column not in (*table.numeric, *used) and len(set(texts)) > 1
        if differs or any(map(_RUNOUT_WORD.search, [table.headers[column], *texts])):
            doubtful.append(Aside(f"column {table.label(column)}", max(texts, key=len)))
    if doubtful:
        raise InputError(
            f"{doubtful[0]} may mark run-outs, but its words are not read, so every test would be "
            "taken as a failure. Add a column runout with yes or no for each test, or name one "
            "with --map runout=COLUMN."
        )
    longest = lives.count(max(lives))
    if 1 < longest < len(lives):
        table.warn(
            "possible-runouts",
            f"{longest} tests end at the same longest life, {max(lives):g}. Each is taken as a "
            "failure. If they are run-outs, add a column runout, with yes or no for each test.",
        )
