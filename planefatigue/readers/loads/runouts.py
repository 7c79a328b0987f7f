"""Find the fatigue tests that were stopped unbroken. A run-out must not be fitted as a failure."""

import re
from collections.abc import Collection, Iterator

from planefatigue.base.errors import InputError
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.asides import NO, YES, Aside
from planefatigue.readers.tables.table import Table

HEADINGS = {
    "runout": ("runout", "run-out", "runouts", "censored", "suspended", "survived", "unbroken"),
    "failed": ("failed", "failure", "fracture", "fractured", "broken"),
}
FAILED = (*HEADINGS["failed"], "fail")
_RAN_OUT = (
    *HEADINGS["runout"],
    *("ro", "dnf", "ranout", "intact", "unfailed", "nofailure", "nofracture", "notfailed"),
    *("notbroken", "didnotfail", "didnotbreak", "durchl\u00e4ufer", "keinbruch", "nonrompue"),
)
_EMPTY = ("", "-")
# These words never mark a run-out. They only show that the table may have one that is not marked.
_RUNOUT_WORD = re.compile(
    r"(?i)r[ua]n\W{0,2}out|surviv|censored|suspen[ds]|intact|stopped|halted|discontinued|aborted"
    r"|terminated|interrupted|durchl|(?:\b(?:un|no[nt]?|never|without|kein|ohne|nicht|sans)|n\W?t)"
    r"\W*(?:fail|br[eo]a?k|fractur|crack|ruptur|romp|bruch|gebroch)"
    r"|(?-i:\b(?:R[./]?O|DNF)\b(?![-_]?\d))|^\W*(?:r[./]?o|dnf)\W*$|^\s*[>\u2265\u2192]"
)
_LABEL = re.compile(r"-?|(?=.*\d)\w[\w./-]*|[-+\d][-+\d\s.,:/]*")  # as A4, a number or a date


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


def _suggests_runout(text: str) -> bool:
    return bool(_RUNOUT_WORD.search(text.replace("_", " ")))


def _texts_of_tests(table: Table, columns: Collection[int]) -> Iterator[tuple[int, Aside]]:
    """Yield the cells of these columns and the comments beside the tests, each with its row."""
    rows = {table.place(row): row for row in range(len(table))}
    yield from ((rows[aside.place], aside) for aside in table.asides if aside.place in rows)
    for column in columns:
        for row, text in enumerate(table.texts(column)):
            yield row, Aside(table.place(row, column), text)


def check_flags(table: Table, unread: Collection[int], flags: int, ran_out: list[bool]) -> None:
    """Compare the column of `flags` with the `unread` columns and the comments.

    A word for a run-out beside a failure is refused if the flag is empty, and warned of if not.
    """
    written = table.texts(flags)
    for row, aside in _texts_of_tests(table, unread):
        if not ran_out[row] and _suggests_runout(aside.text):
            doubt = f"{aside} may mark a run-out, but this test is taken as a failure."
            if written[row] in _EMPTY:
                raise InputError(f"{doubt} Give yes or no in column {table.label(flags)}.")
            table.warn("possible-runouts", f"{doubt} Check column {table.label(flags)}.")
    titles = [aside for aside in table.asides[1:] if _suggests_runout(aside.text)]
    if titles and not any(ran_out):
        doubt = f"{titles[0]} may tell of run-outs, but every test is taken as a failure."
        table.warn("possible-runouts", f"{doubt} Check column {table.label(flags)}.")


def check_without_flags(
    table: Table, unread: Collection[int], specimen: int | None, lives: list[float]
) -> None:
    """Refuse a table that has no column of run-outs, if its other text could mark some.

    Such text is a comment beside a test, an `unread` column whose words differ from test to test,
    or any text that has a word for a run-out. The names of the specimens may differ.
    """
    doubtful = [aside for _, aside in _texts_of_tests(table, ())]
    doubtful += [aside for aside in table.asides[1:] if _suggests_runout(aside.text)]
    for column in unread:
        texts = table.texts(column)
        words = sorted({"" if _LABEL.fullmatch(text) else text for text in texts})
        marks = list(filter(_suggests_runout, [table.headers[column], *texts]))
        if marks or (len(words) > 1 and column != specimen):
            doubtful.append(Aside(f"column {table.label(column)}", (marks or words)[-1]))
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
