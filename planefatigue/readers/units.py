"""The units that a text or a heading names."""

import re
from typing import NamedTuple

from planefatigue.base.units import FORCE, GRADIENT, LENGTH, RUNNING_LOAD, STRESS

_OTHERS = {"s", "sec", "ms", "min", "h", "hz", "-", "%", "g", "n", "lb", "deg", "rad", "v"}
_FORCE = r"(?:[kM]|da)?N|kgf?|kp|lb[fs]?|kips?"
_FORCE_IN_WORDS = r"(?:kilo|deca)?(?:newton|pound)s?(?:[ -]force)?|kilograms?|ton(?:ne)?s"
_MICRO = "[u\u00b5\u03bc]"
_STRAIN = rf"micro[ -]?strains?|{_MICRO}(?:strains?|\u03b5|m/m)|[\u00b5\u03bc]e"
_MENTION = re.compile(
    # A unit starts a word, or follows a number or a small letter as in StressMPa.
    r"(?:(?<![^\W\d_])|(?<=[a-z]{2})(?=[A-Z][A-Za-z]{2}))"
    rf"(?i:(?:{_FORCE}|{_FORCE_IN_WORDS})(?:\s?/\s?|[ _]per[ _]|_)(?:square )?"
    r"(?:(?:milli|centi)?met(?:re|er)|foot|mm|cm|m|inch|in|ft)(?:\^?2|\u00b2)?"
    rf"|{_FORCE_IN_WORDS}|US customary|imperial|english units"
    rf"|[kMG]Pa|(?-i:Pa)|[kpM]si|hbar|(?:mega|kilo)?pascals?|{_STRAIN}"
    r"|(?:kN|daN|lbf|kgf|kips?|(?-i:mV))(?:[ .*-]?(?:mm|m|ft)|/V)?)(?![^\W\d_])"
)


class Mention(NamedTuple):
    """A unit in a text, and where it starts and ends."""

    unit: str
    start: int
    end: int


def mentions(text: str) -> list[Mention]:
    """Return the units of stress, load, force and strain that stand anywhere in a text."""
    return [Mention(match[0], *match.span()) for match in _MENTION.finditer(text[:2000])]


def other_quantity(unit: str) -> str:
    """Advise how to get a stress or a running load from this unit. Return "" if it is unknown."""
    if re.fullmatch(rf"{_STRAIN}|strain|ue|mm/mm|in/in", unit, re.IGNORECASE):
        return "It is a strain: multiply it by Young's modulus first."
    if re.fullmatch(_FORCE, unit, re.IGNORECASE):
        return "It is a force: divide it by the area or the width first."
    if STRESS.lookup(unit):
        return "It is a stress: multiply it by the thickness first."
    if RUNNING_LOAD.lookup(unit):
        return "It is a running load: divide it by the thickness first."
    return ""


def is_unit(cell: str) -> bool:
    """Tell whether a cell looks like a unit of anything."""
    return (
        cell.lower() in _OTHERS
        or bool(_MENTION.fullmatch(cell))
        or bool(re.fullmatch(r"[(\[].*[)\]]|[A-Za-z]{1,3}\s?/\s?[A-Za-z]{1,4}\^?[23\u00b2]?", cell))
        or any(quantity.lookup(cell) for quantity in (RUNNING_LOAD, STRESS, LENGTH))
        or (len(cell) < 30 and bool(GRADIENT.lookup(cell)))
    )


def bare_unit(header: str) -> tuple[str, str]:
    """Split a header with no brackets, such as `Nxx kN/m` or `stress_ksi`, into name and unit."""
    if not re.search("[A-Za-z]", header):
        return header, ""
    for gap in list(re.finditer(r"\s+in\s+|\s*,\s*|\s+/\s+|[\s_/]+", header))[-6:]:
        name = header[: gap.start()]
        unit = header[gap.end() :].replace("_per_", "/").replace("_", "/")
        # N alone may be a number of cycles, so a force needs the word: `P in N`.
        known = [RUNNING_LOAD, STRESS, GRADIENT]
        if gap[0].strip() == "in":
            known.append(FORCE)
        if name and any(quantity.lookup(unit) for quantity in known):
            return name, unit
    return header, ""
