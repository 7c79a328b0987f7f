"""What a table holds besides the values that are read: titles, comments and other columns.

The meaning of such text is not read. If it could change the values, the table is refused.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.base.units import RUNNING_LOAD, STRESS, Quantity, consistent
from planefatigue.model.loads.names import is_counter
from planefatigue.readers import units
from planefatigue.readers.tables import cells

SAFETY_FACTOR = "a factor of safety"
# A spreadsheet writes TRUE and FALSE in its own language.
YES = ("1", "yes", "y", "true", "t", "x", "ja", "oui", "wahr", "vrai")
NO = ("", "-", "0", "no", "n", "false", "f", "nein", "non", "falsch", "faux")
_COUNTS = re.compile(r"cycle|count(?!er)|repe[at]|occurr?en|exceed|times$|^n$|^number$")
_FACTORS = re.compile(r"scale|factor|weight|multipl|gain|offset")
_SAFETY_FACTORS = re.compile(r"(uf|sf|fs|fos|j)$|j?\W?_?ult|safety")
_LABELS = re.compile(r"(id|no|nr)$|specimen|element|node|case|block|level|segment|batch")
# A factor other than 1, an offset other than 0, another sign, or a multiple.
_SETTING = re.compile(
    r"(?i)\b(?:scal(?:e|ing)|fa[ck]t(?:or|eur)|multipl\w+|divided?|gain|repeat(?:s|ed)?|repetitions)\b"
    r"(?:\s+by)?[\s:=,;|\"]*(?!\+?1(?:[.,]0*)?(?:e[-+]?0+)?(?![.,:]?\d|e))[-+]?\.?\d"
    r"|\b(?:values|loads|stresses)\s*[x*/\u00d7]\s*\d"
    r"|\boffset\b(?:\s+by)?[\s:=,;|\"]*[-+]?[0.,]*[1-9]"
    r"|compressi\w+\W+(?:\w+\s+){0,2}positive|positive\W+(?:in|is|means|for)\s+compressi"
    r"|tensi\w+\W+(?:\w+\s+){0,2}negative|signs?\W+(?:\w+\s+)?(?:reversed|inverted|flipped)"
    r"|thousands|millions|normali[sz]ed|(?:per\s?cent(?:age)?|%|fractions?|multiples?)\s+of\b"
)
_REPEATS = re.compile(
    r"(?i)(?<![\d.,])(?!1\s)\d[\d,.]*\s*(?:cycles|times|repeats|repetitions)\b"
    r"|\bcycles\s*[:=]\s*(?!1\b(?![.,]\d))\d"
)
_VERDICTS = ("ok", "nok", "good", "bad", "valid", "invalid", "error", "pass", "fail")
_FLAGS = re.compile(r"valid|status|quality|flag|[ie][nx]clude|^used?$")
_TIMES = re.compile(r"time|^t$|^seconds$|^zeit$")
MULTIPLE = re.compile(
    r"(?i)(?:(?<![a-z])x|[*/\u00d7])\s*(?:10+(?!\d)|1e[-+]?\d)|10\s*(?:\^|\*\*|[\u00b2\u00b3\u2076])"
    r"|\b1e[-+]?\d|thousands|millions|percent|%|normali[sz]ed|\b(?:log|lg|ln)(?:10)?\b"
    r"|reversals|\b2Nf?\b|\b(?:kilo|mega|k|m)-?(?:cyc(?:les)?|passes|blocks)\b"
)


class Aside(NamedTuple):
    """Text that is neither a heading nor a value, and where it stands."""

    place: str
    text: str
    elsewhere: bool = False  # it may be about another table, so it gives no unit
    passed_over: bool = False  # it is above the user's --header-line, so only its unit counts
    title: bool = False  # it is a title or a comment of the table, which the summary quotes

    def __str__(self) -> str:
        return f"{self.place} ('{' '.join(self.text.split()).strip(',;')[:60]}')"


def declared_unit(asides: Iterable[Aside], name: str) -> tuple[str, Aside] | None:
    """Find the unit that a line such as `Unit: ksi` gives a column, if no text names another."""
    subject = "|".join(filter(None, ("units?", "values", "stress(?:es)?", re.escape(name))))
    lead = re.compile(rf"(?i)\W*(?:all\s+)?(?:{subject})(?:\s+(?:are|is))?(?:\s+in)?\W*")
    named = set()
    declared = None
    for aside in asides:
        for unit, start, end in units.mentions(aside.text):
            named.add((STRESS.lookup(unit), RUNNING_LOAD.lookup(unit)))
            if lead.fullmatch(aside.text[:start]) and not re.search(r"\w", aside.text[end:]):
                declared = declared if aside.elsewhere else (unit, aside)
    return declared if len(named) == 1 else None


def is_unit_line(aside: Aside) -> bool:
    """Tell whether a text only gives units, as `%,%` and `Unit: kN` do."""
    text = re.sub(r"(?i)^\W*(?:units?|weights|values)(?:\s+(?:are|in))*\b[\s:=]*", "", aside.text)
    words = [word.strip("()[]") for word in re.findall(r'[^\s,;|"]+', text)]
    named = [word for word in words if word not in ("", "-")]
    known = (units.is_unit(word) or word.lower() == "percent" for word in named)
    return bool(named) and all(known) and not aside.elsewhere


def other_unit(
    asides: Iterable[Aside], quantity: Quantity | None, factor: float
) -> tuple[str, Aside] | None:
    """Find a unit that the asides name, and that does not have this conversion factor."""
    for aside in asides:
        for unit, _, _ in units.mentions(aside.text):
            factors = (STRESS.lookup(unit), RUNNING_LOAD.lookup(unit))
            size = quantity.lookup(consistent(unit, quantity) or unit) if quantity else None
            if size != factor and (size or 1 not in factors):
                return unit, aside
    return None


def refuse_settings(asides: Iterable[Aside], repeats: bool) -> None:
    """Refuse a text that may give a factor, an offset, another sign, or a number of `repeats`."""
    for aside in asides:
        text = "" if aside.passed_over else aside.text[:2000]
        if _SETTING.search(text) or (repeats and _REPEATS.search(text)):
            raise InputError(
                f"{aside} may change the values, but such text is not applied. Make sure that the "
                "values include it, and then delete it. To pass over all that is above the column "
                "names, give their line with --header-line."
            )


def out_of_order(name: str, values: Array | list[str]) -> int | None:
    """Find the first row at which a column of time falls, other than to start again."""
    if isinstance(values, list) or not _TIMES.search(cells.key(name)):
        return None
    falls = np.flatnonzero((np.diff(values) < 0) & (values[1:] != values[0]))
    return int(falls[0]) + 1 if len(falls) else None


def is_running(values: Array) -> bool:
    """Tell whether the values rise by equal steps, as the number of a row does."""
    steps = np.diff(values)
    return len(steps) > 1 and steps[0] > 0 and bool(np.allclose(steps, steps[0]))


def resemblance(name: str, unit: str, values: Array | list[str]) -> str:
    """Name what an ignored column looks like, such as "counts". Return "" if it is harmless."""
    word = cells.key(name)
    if is_counter(name) or (unit and not _COUNTS.search(unit.lower())):
        return ""
    if _SAFETY_FACTORS.match(word):
        return SAFETY_FACTOR
    if isinstance(values, list):
        texts = {text.casefold() for text in values}
        if len(texts) > 1 and (texts <= {*YES, *NO, *_VERDICTS} or _FLAGS.search(word)):
            return "a yes/no flag"
        return "counts" if _COUNTS.search(word) and any(map(cells.is_number, texts)) else ""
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
