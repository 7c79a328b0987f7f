"""What a table holds besides the values that are read: titles, remarks and other columns.

Whatever in them could change the result is either used or named in a warning.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.readers import units
from planefatigue.readers.tables import cells, headings

YES = ("1", "yes", "y", "true", "t", "x", "ja", "oui", "wahr", "vrai")
NO = ("", "-", "0", "no", "n", "false", "f", "nein", "non", "falsch", "faux")
_COUNTS = re.compile(r"cycle|count(?!er)|repe[at]|occurr?en|exceed|times$|^n$|^number$")
_FACTORS = re.compile(r"scale|factor|weight|multipl|gain|offset")
_LABELS = re.compile(r"(id|no|nr)$|specimen|element|node|case|block|level|segment|batch")
_SETTING = re.compile(
    r"(?i)\b(scal(?:e|ing)|factor|multipl\w+|divided?|gain|offset|repeat(?:s|ed)?)\b"
    r"(?:\s+by)?[\s:=,;\"]*([-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
)
_STATEMENT = re.compile(
    r"(?i)(?<![\d.,])(?!1\b)\d[\d,.]*\s*(?:cycles|times|repe(?:at|tition)s)\b"
    r"|\b(?:cycles|repetitions)\s*[:=]\s*(?!1\b)\d"
    r"|compressi\w+\W+(?:\w+\s+){0,2}positive|positive\W+(?:in|is|means|for)\s+compressi"
    r"|tensi\w+\W+(?:\w+\s+){0,2}negative|signs?\W+(?:\w+\s+)?(?:reversed|inverted|flipped)"
    r"|thousands|millions|(?:per\s?cent(?:age)?|%|fractions?|multiples?)\s+of\b|normali[sz]ed"
)
_VERDICTS = ("ok", "nok", "good", "bad", "valid", "invalid", "error", "pass", "fail")
_FLAGS = re.compile(r"valid|status|quality|flag|[ie][nx]clude|^used?$")
_TIMES = re.compile(r"time|^t$|^seconds$|^zeit$")
MULTIPLE = re.compile(
    r"(?i)(?:(?<![a-z])x|[*/\u00d7])\s*(?:10+(?!\d)|1e[-+]?\d)|10\s*(?:\^|\*\*|[\u00b2\u00b3\u2076])"
    r"|\b1e[-+]?\d|thousands|millions|percent|%|normali[sz]ed|\b(?:log|lg|ln)(?:10)?\b"
    r"|reversals|\b2Nf?\b|kilocycles|kcycles"
)


class Remark(NamedTuple):
    """Text that is neither a heading nor a value, and where it stands."""

    place: str
    text: str
    elsewhere: bool = False  # it may be about another table, so it can warn but gives no unit

    def __str__(self) -> str:
        return f"{self.place} ('{' '.join(self.text.split()).strip(',;')[:60]}')"


def declared_unit(remarks: Iterable[Remark], name: str) -> tuple[str, Remark] | None:
    """The unit that remarks such as `Unit: ksi` give a column, if no remark names another."""
    subject = "|".join(filter(None, ("units?", "values", "stress(?:es)?", re.escape(name))))
    lead = re.compile(rf"(?i)\W*(?:all\s+)?(?:{subject})(?:\s+(?:are|is))?(?:\s+in)?\W*")
    named = set()
    declared = None
    for remark in remarks:
        for unit, start, end in units.mentions(remark.text):
            named.add((units.STRESS.lookup(unit), units.RUNNING_LOAD.lookup(unit)))
            if lead.fullmatch(remark.text[:start]) and not re.search(r"\w", remark.text[end:]):
                declared = declared if remark.elsewhere else (unit, remark)
    return declared if len(named) == 1 else None


def other_units(
    remarks: Iterable[Remark], quantity: units.Quantity | None, factor: float
) -> Iterator[tuple[str, Remark]]:
    """Yield each unit that the remarks name and that does not have this conversion factor."""
    for remark in remarks:
        for unit, _, _ in units.mentions(remark.text):
            factors = (units.STRESS.lookup(unit), units.RUNNING_LOAD.lookup(unit))
            own = quantity.lookup(units.consistent(unit, quantity) or unit) if quantity else None
            if own != factor and (own or 1 not in factors):
                yield unit, remark


def settings(remarks: Iterable[Remark]) -> Iterator[str]:
    """Warn of remarks that give a factor, an offset, a number of repeats or another sign."""
    for remark in remarks:
        if _STATEMENT.search(remark.text[:2000]) or any(
            float(value.replace(",", ".")) != (0 if word.lower() == "offset" else 1)
            for word, value in _SETTING.findall(remark.text)
        ):
            yield f"{remark} is not applied. Check that the values already include it."


def out_of_order(name: str, values: Array | list[str]) -> int | None:
    """The first row at which a column of time falls, other than to start again."""
    if isinstance(values, list) or not _TIMES.search(cells.key(name)):
        return None
    falls = np.flatnonzero((np.diff(values) < 0) & (values[1:] != values[0]))
    return int(falls[0]) + 1 if len(falls) else None


def is_running(values: Array) -> bool:
    """Whether the values rise by equal steps, as the number of a row does."""
    steps = np.diff(values)
    return len(steps) > 1 and steps[0] > 0 and bool(np.allclose(steps, steps[0]))


def resemblance(name: str, unit: str, values: Array | list[str]) -> str:
    """Name what an ignored column looks like, such as "counts". Return "" if it is harmless."""
    word = cells.key(name)
    if headings.is_counter(name) or (unit and not _COUNTS.search(unit.lower())):
        return ""
    if isinstance(values, list):
        found = {text.casefold() for text in values}
        if len(found) > 1 and (found <= {*YES, *NO, *_VERDICTS} or _FLAGS.search(word)):
            return "a yes/no flag"
        return "counts" if _COUNTS.search(word) and any(map(cells.is_number, found)) else ""
    if (values == 1).all() or (is_running(values) and values[1] - values[0] == 1):
        return ""
    if _COUNTS.search(word):
        return "counts"
    if _FACTORS.search(word):
        return "a factor or an offset"
    if values.min() == values.max() or _LABELS.search(word) or is_running(values):
        return ""
    if np.isin(values, (0, 1)).all():
        return "a yes/no flag"
    return "counts" if values.min() >= 1 and not (values % 1).any() else ""
