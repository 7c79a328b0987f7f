"""Find the fatigue tests that were stopped unbroken. A run-out must not be fitted as a failure."""

import re
from collections.abc import Iterator, Mapping, Sequence

from planefatigue.base.errors import InputError
from planefatigue.model.fatigue_tests import FatigueTest
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.table import Table
from planefatigue.readers.tables.unused import NO, YES, Remark

HEADINGS = {
    "runout": ("runout", "run-out", "runouts", "censored", "suspended", "survived", "unbroken"),
    "failed": ("failed", "failure", "fracture", "fractured", "broken"),
}
FAILED = (*HEADINGS["failed"], "fail")
_RAN_OUT = (*HEADINGS["runout"], "ro", "nofailure", "dnf")
_EMPTY = ("", "-")
_BREAK = r"(?:fail|fractur|br[eo]a?k|ruptur)\w*"
_UNBROKEN = re.compile(
    r"(?i)\b(?:r[ua]n\W{0,2}outs?|surviv\w+|(?:right\W)?censored|suspen(?:ded|sions?)|intact"
    r"|un-?(?:broken|failed|fractured|cracked|damaged)"
    rf"|(?:did\s*not|didn\W?t|not|never|non?|without|w/o)\W*(?:(?:yet|any|visible)\s+)?{_BREAK}"
    r"|durchl(?:\u00e4|ae|a)ufer|(?:kein|ohne)\s+bruch|nicht\s+gebrochen"
    r"|non\W+rompue?s?|(?:sans|pas\s+de)\s+rupture)\b"
)
# These words may also describe a failure, as in "stopped at a crack of 2 mm".
_STOPPED = re.compile(
    r"(?i)\b(?:stopped|halted|discontinued|terminated|interrupted|aborted|abandoned"
    r"|still\s+(?:running|going)|ongoing|infinite|(?:no|not|without)\s+(?:visible\s+)?crack\w*)\b"
)
_SHORTHAND = re.compile(
    r"(?i:(?:^|\()\W*(?:r[./]?o|d\.?n\.?f|n[./]?f)\W*(?:$|\)))|\b(?:R[./]?O|DNF)\b(?![-_]?\d)"
    r"|^\s*(?:>|\u2265|-+>|\u2192|\u2197)"
)
_DENIED = re.compile(r"(?i)\b(?:no|not|without|zero)\s+(?:an?\s+|any\s+)?run\W{0,2}outs?\b")
_BROKE = re.compile(rf"(?i)\b(?:{_BREAK}|crack)")
_REMARK_HEADING = re.compile(r"remark|comment|note|status|result|outcome|observ|fail|fractur")
_MEND = "Add a column runout, with yes or no for each test"


def _word(text: str) -> str:
    """Return a cell as it is compared, with every plain phrase for a run-out as `runout`."""
    if _UNBROKEN.fullmatch(text.strip(" .")):
        return "runout"
    return cells.key(text).removesuffix(".0")


def _says_unbroken(text: str) -> bool:
    return bool(_UNBROKEN.search(_DENIED.sub("", text.replace("_", " "))))


def _suggests_runout(text: str) -> bool:
    stopped = _STOPPED.search(text) and not _BROKE.search(_STOPPED.sub("", text))
    return _says_unbroken(text) or bool(stopped or _SHORTHAND.search(text))


def says_whether_failed(table: Table, column: int) -> bool:
    """Tell whether a column such as `failure` says if each specimen broke, and not just where."""
    words = set(map(_word, table.texts(column))) - set(_EMPTY)
    return bool(words & {*YES, *NO, *_RAN_OUT, *FAILED})


def read_flags(table: Table, key: str, column: int) -> list[bool]:
    """Read which tests ran out, from a column that says so or from one that says which failed."""
    texts = table.texts(column)
    words = [_word(text) for text in texts]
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


def _flag_columns(found: Mapping[str, int]) -> list[int]:
    return [found[key] for key in HEADINGS if key in found]


def _unread_columns(table: Table, found: Mapping[str, int]) -> list[int]:
    return [column for column in range(len(table.names)) if column not in found.values()]


def _mentions(table: Table, found: Mapping[str, int]) -> Iterator[tuple[int | None, Remark]]:
    """Yield each text that tells of a run-out, with its row if it stands on one."""
    for column in _unread_columns(table, found):
        for row, text in enumerate(table.texts(column)):
            if _suggests_runout(text):
                yield row, Remark(table.place(row, column), text)
    if "specimen" in found:  # a name may be any abbreviation, so only plain words count
        for row, text in enumerate(table.texts(found["specimen"])):
            if _says_unbroken(text) or re.search(r"\((?:R[./]?O|DNF)\.?\)", text):
                yield row, Remark(table.place(row, found["specimen"]), text)
    rows = {table.place(row): row for row in range(len(table))}
    for remark in table.remarks[1:]:
        if _suggests_runout(remark.text):
            yield rows.get(remark.place), remark


def refuse_unread_runouts(table: Table, found: Mapping[str, int]) -> None:
    """Refuse a table that has no column of run-outs, but tells of some in words."""
    if _flag_columns(found):
        return
    for column in _unread_columns(table, found):
        words = set(map(_word, table.texts(column))) - set(_EMPTY)
        headed = _says_unbroken(table.headers[column]) and words - set(NO)
        if headed or words & set(_RAN_OUT):
            raise InputError(
                f"column {table.label(column)} names run-outs, which would be taken for failures. "
                f"Add a column runout with yes or no, or give --map runout={column + 1}."
            )
    for _, remark in _mentions(table, found):
        if not remark.elsewhere:
            raise InputError(
                f"{remark} tells of a run-out, which would be taken as a failure. {_MEND}."
            )
        table.warn(f"{remark} tells of a run-out, but every test is taken as a failure. {_MEND}.")


def check_failures(table: Table, found: Mapping[str, int], tests: Sequence[FatigueTest]) -> None:
    """Compare the tests that are taken as failures with all else that the table says of them."""
    flags = _flag_columns(found)
    if not flags:
        _warn_of_longest(table, found, [test.life for test in tests])
        return
    for row, remark in _mentions(table, found):
        if row is None:
            if not any(test.runout for test in tests):
                table.warn(f"{remark} tells of a run-out, but no test is marked as one. Check it.")
        elif not tests[row].runout:
            doubt = (
                f"{remark} tells of a run-out, but by column {table.label(flags[0])} this test "
                "is taken as a failure."
            )
            if _says_unbroken(remark.text) and table.texts(flags[0])[row] in _EMPTY:
                raise InputError(f"{doubt} Give yes or no in that column.")
            table.warn(f"{doubt} Check which is right.")


def _warn_of_longest(table: Table, found: Mapping[str, int], lives: list[float]) -> None:
    """Warn if the longest tests stand apart, as run-outs do in whatever words they are told."""
    longest = [row for row, life in enumerate(lives) if life == max(lives)]
    shorter = sorted(set(range(len(lives))) - set(longest))
    if not shorter:
        return
    first = longest[0]
    advice = f"taken as a failure. If it is a run-out, {_MEND[0].lower()}{_MEND[1:]}."
    if len(longest) > 1:
        table.warn(
            f"{len(longest)} tests end at the same longest life, {lives[first]:g}. Each is {advice}"
        )
        return
    for remark in table.remarks:
        if remark.place == table.place(first) and not _BROKE.search(remark.text):
            table.warn(f"{remark} is a remark on the longest test, which is {advice}")
    for column in sorted(set(_unread_columns(table, found)) - set(table.numeric)):
        texts = table.texts(column)
        others = {texts[row] for row in shorter}
        if _REMARK_HEADING.search(cells.key(table.names[column])):
            # Several run-outs may share a word, so only the shorter half is compared.
            half = sorted(shorter, key=lives.__getitem__)[: (len(shorter) + 1) // 2]
            apart = texts[first] not in {texts[row] for row in half}
        else:
            apart = len(others) == 1 < len(shorter) and texts[first] not in others
        if apart and not _BROKE.search(texts[first]):
            remark = Remark(table.place(first, column), texts[first])
            table.warn(f"{remark} sets the longest test apart, but that test is {advice}")
