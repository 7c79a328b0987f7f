"""What a column's heading says: its name, its unit, and which stress or count it holds."""

import re

from planefatigue.base.units import GRADIENT
from planefatigue.readers import units
from planefatigue.readers.tables import cells

_FILLERS = {"stress", "stresses", "nominal", "applied", "sigma", "\u03c3", "s", "level", "value"}
_ROLES = {
    "max": r"(s|sig|sigma|\u03c3)?max(imum)?|upper|peak",
    "min": r"(s|sig|sigma|\u03c3)?min(imum)?|lower|valley|trough",
    "range": r"range|(delta|\u03b4)(s|sigma|\u03c3)?",
    "amplitude": r"amp(l|litude)?|alt(ernating)?|salt|(s|sigma|\u03c3)a",
    "mean": r"s?mean|(s|sigma|\u03c3)m",
    "R": r"r|r?ratior?|loadratio",
    "cycles": r"n|(n|num|number|no)?(of)?cycles?(count)?n?|counts?|occurr?ences",
    "life": r"(n|number|no)?(of)?cyclesto(failure|fracture)(nf?)?|(fatigue)?life(nf?)?|nf",
}
STRESS_ROLES = ("max", "min", "range", "amplitude", "mean")


def name_and_unit(heading: str) -> tuple[str, str]:
    """Return a heading's name and unit. The unit may stand anywhere in it."""
    nested = re.fullmatch(r"(.+?)\s*[(\[](\(.{1,12}\).{1,12})[)\]]", heading[:500])
    if nested and GRADIENT.lookup(nested[2]):  # as in [(N/mm)/mm]
        return nested[1], nested[2]
    name, unit = cells.split_unit(heading)
    if unit and not name and not units.is_unit(unit):
        return heading, ""
    if unit and (units.is_unit(unit) or units.mentions(unit) or not units.mentions(name)):
        return name, unit
    name, unit = units.bare_unit(heading)
    if unit or not (mentions := units.mentions(heading)):
        return name, unit
    first = mentions[0]
    for group in re.finditer(r"[(\[{]([^()\[\]{}]*)[)\]}]", heading):
        if group.start() < first.start < group.end():  # all of it, as in (1000 psi)
            first = units.Mention(group[1].strip(), group.start(), group.end())
    name = f"{heading[: first.start].rstrip(' _,-')} {heading[first.end :].lstrip(' _,-')}"
    return name.strip() or heading, first.unit


def role(name: str) -> str:
    """Return the value of a cycle that a name means, such as "max" for `Max. stress`, or ""."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).casefold())
    spellings = ("".join(words), "".join(word for word in words if word not in _FILLERS))
    for known, pattern in _ROLES.items():
        if any(re.fullmatch(pattern, spelling) for spelling in spellings):
            return known
    return ""
