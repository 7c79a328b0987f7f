"""Find the unit of the lives in a table of fatigue tests: cycles, kilocycles or reversals."""

import re
from collections.abc import Collection, Iterator

from planefatigue.base.errors import InputError
from planefatigue.readers.tables.table import Table
from planefatigue.readers.tables.unused import MULTIPLE, Remark

_CYCLES = r"[\s-]*(?:of\s+)?(?:cyc(?:les?)?|zyklen)"
_UNITS = {  # by name: the spellings, and the number of cycles in one
    "kilocycles": (rf"(?:kilo|k|thousands?){_CYCLES}|kc", 1e3),
    "megacycles": (rf"(?:mega|m|millions?){_CYCLES}", 1e6),
    "reversals": (rf"reversals?|half{_CYCLES}|2\s?\*?\s?N\s?f?", 0.5),
}
_SPELLINGS = "|".join(spelling for spelling, _ in _UNITS.values())
_POWER = (
    r"(?:10{2,}|1[,. ]000|1e[-+]?\d+|10\s*(?:\^|\*\*)\s*-?\d|10\u207b?[\u00b2\u00b3\u2074-\u2079])"
)
_OTHER_UNIT = re.compile(
    rf"(?i)(?<![a-z\d])(?:{_SPELLINGS}|thousands?|millions?|(?:kilo|k)-?(?:passes|blocks)"
    rf"|[x*/\u00d7]\s*{_POWER}|{_POWER}\W?s|(?:in|units?\W*(?:of)?)\s+{_POWER}"
    r"|log(?:10|arithms?)?\W*(?:of\s+)?(?:the\s+)?(?:life|lives|cycles|Nf?))(?![a-z\d])"
    rf"|(?:[(\[,;:=]|^)\s*{_POWER}\s*(?:cycles\s*(?:[)\],;]|$)|[)\]])"
    rf"|\b(?:N|Nf|life|cycles)\s*[x*/\u00d7]\s*{_POWER}(?!\d)"
)
_PLAIN = ("cycles", "passes", "n", "nf")
_MEND = (
    "Write the unit in the column's heading, as life [cycles], life [passes], life [kilocycles], "
    "life [megacycles] or life [reversals]."
)


def _named_units(text: str) -> tuple[list[str], str]:
    """Return the units that a heading names, and the rest of the heading."""
    named = []
    rest = text.replace("_", " ")
    for name, (spelling, _) in _UNITS.items():
        rest, count = re.subn(rf"(?i)(?<![a-z\d])(?:{spelling})(?![a-z\d])", " ", rest)
        if count:
            named.append(name)
    return named, rest


def is_life_heading(heading: str) -> bool:
    """Tell whether a heading, such as `Reversals to failure`, is a life in another unit."""
    named, rest = _named_units(heading)
    words = set(re.findall(r"\w+", rest.lower()))
    return bool(named) and words <= {"life", "fatigue", "n", "nf", "in", "to", "failure"}


def _is_quantity(before: str, unit: str) -> bool:
    """Tell whether a unit belongs to a number before it, as in `at 20 kcycles` or `2 x 10^6`."""
    if _named_units(unit)[0] and not re.match(r"(?i)thousand|million", unit):
        # The number may also end a name, as in "Table 3 kilocycles to failure".
        return bool(re.search(r"(?i)(?:^|\b(?:at|after|to|of|about)\s)\s*\d[\d.,]* ?$", before))
    return unit[0] not in "([,;:" and bool(re.search(r"\d ?$", before))


def _names_other_unit(text: str) -> bool:
    """Tell whether free text gives a unit for lives. A quantity gives none."""
    text = text[:2000].replace("_", " ")
    for found in _OTHER_UNIT.finditer(text):
        is_quantity = _is_quantity(text[: found.start()], found[0])
        is_stress = re.match(r"\s*(?:of\s+)?psi", text[found.end() :])
        if not is_quantity and not is_stress:
            return True
    return False


def _texts(table: Table, used: Collection[int]) -> Iterator[Remark]:
    """Yield all the text that is not a heading or a value that is read."""
    yield table.remarks[0]._replace(elsewhere=True)  # the file's name proves nothing
    yield from table.remarks[1:]
    for column in sorted(set(range(len(table.names))) - {*used, *table.numeric}):
        for text in dict.fromkeys(table.texts(column)):
            yield Remark(f"column {table.label(column)}", text)


def life_unit(table: Table, column: int, used: Collection[int]) -> tuple[str, float]:
    """Return the name of a column's unit and the cycles in one. Plain lives have no name.

    Only the column's own heading or unit converts it. A title or a remark may be about something
    else, so it is refused if it names another unit and the column names none.
    """
    own = table.unit(column)
    heading = table.headers[column]
    if own not in heading:
        heading = f"{heading} [{own}]"
    named, rest = _named_units(heading)
    own_is_known = own.lower() in ("", *_PLAIN) or is_life_heading(own)
    contradicts = bool(named) and own.lower() in ("cycles", "passes")
    rest = re.sub(r"\d+\s*%", "", rest)  # as in "cycles to 50% load drop"
    has_number = bool(named) and re.search(r"\d\d", rest)  # as in "100 kcycles"
    multiplied = has_number or MULTIPLE.search(rest) or _OTHER_UNIT.search(rest)
    if len(named) > 1 or contradicts or multiplied or not own_is_known:
        raise InputError(
            f"column {table.label(column)}: the unit of '{heading[:60]}' is not clear. Convert the "
            f"lives to plain numbers if need be. {_MEND}"
        )
    if named:
        return named[0], _UNITS[named[0]][1]
    for remark in _texts(table, used):
        if _names_other_unit(remark.text):
            doubt = f"{remark} may give the unit of the lives, but column {table.label(column)}"
            if own:
                table.warn(f"{doubt} is read as {own}, as its heading says. Check which is right.")
            elif remark.elsewhere:
                table.warn(f"{doubt} is read as plain numbers. {_MEND}")
            else:
                raise InputError(f"{doubt} states none. {_MEND}")
    return "", 1.0
