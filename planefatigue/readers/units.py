"""The units that are converted, with their exact factors to N, N/mm, MPa and mm."""

import re
from functools import lru_cache
from typing import NamedTuple

from planefatigue.base.errors import InputError

INCH = 25.4
POUND = 4.4482216152605


class Quantity(NamedTuple):
    """A physical quantity and the factors of its units. Values convert to the first unit."""

    name: str
    factors: dict[str, float]
    shown: int = 20  # how many of the units a message lists

    @property
    def unit(self) -> str:
        """The unit that values are converted to."""
        return next(iter(self.factors))

    def lookup(self, unit: str) -> float | None:
        """Return the factor of a unit in any spelling, or None if this quantity lacks it."""
        if unit.strip().startswith(("mPa", "mN")):  # milli, which lower case would make mega
            return None
        by_spelling = {_spelling(name): factor for name, factor in self.factors.items()}
        return by_spelling.get(_spelling(unit))

    def factor(self, unit: str, mend: str = "") -> float:
        """Return the factor of a unit. Refuse an unknown unit, with `mend` as further advice."""
        factor = self.lookup(unit)
        if factor is None:
            raise InputError(
                f"'{unit}' is not a known unit of {self.name}. Use one of "
                f"{', '.join([*self.factors][: self.shown])}.{mend}"
            )
        return factor


_IN_WORDS = (
    (r"pounds?(?:[ -]force)?", "lbf"),
    (r"kilonewtons?", "kn"),
    (r"newtons?", "n"),
    (r"millimet(?:re|er)s?", "mm"),
    (r"\bmet(?:re|er)s?", "m"),
    (r"foot|feet", "ft"),
    (r"square (\w+)", r"\g<1>2"),
)


@lru_cache(maxsize=1024)
def _spelling(unit: str) -> str:
    """Reduce a unit to one spelling, so that "newtons per millimetre" equals "N/mm"."""
    for words, short in _IN_WORDS:
        unit = re.sub(words, short, unit.lower())
    unit = (
        re.sub(r"[\s^*.\u00b7]|^\((?=.*\)\s*(?:/|per))|\)(?=\s*(?:/|per))", "", unit.lower())
        .replace("\u00b2", "2")
        .replace("\u207b\u00b9", "-1")
    )
    unit = re.sub(r"(mm|m|in)-1$", r"/\1", re.sub(r"_?per_?|_", "/", unit))
    unit = re.sub(r"(mm|m|in)-2$", r"/\g<1>2", unit)
    return re.sub(r"inch(es)?", "in", re.sub(r"^lbs?/", "lbf/", unit)).replace("kips", "kip")


RUNNING_LOAD = Quantity(
    "running load",
    {
        "N/mm": 1.0,
        "N/m": 1e-3,
        "kN/m": 1.0,
        "kN/mm": 1e3,
        "daN/mm": 10.0,
        "MN/m": 1e3,
        "lbf/in": POUND / INCH,
        "lbf/ft": POUND / INCH / 12,
        "kip/in": 1e3 * POUND / INCH,
    },
)
STRESS = Quantity(
    "stress",
    {
        "MPa": 1.0,
        "N/mm2": 1.0,
        "Pa": 1e-6,
        "kPa": 1e-3,
        "GPa": 1e3,
        "ksi": 1e3 * POUND / INCH**2,
        "psi": POUND / INCH**2,
        "lbf/in2": POUND / INCH**2,
        "N/m2": 1e-6,
        "MN/m2": 1.0,
        "daN/mm2": 10.0,
    },
)
LENGTH = Quantity("length", {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": INCH, "ft": 12 * INCH})
FORCE = Quantity(
    "force",
    {"N": 1.0, "kN": 1e3, "daN": 10.0, "MN": 1e6, "lbf": POUND, "kip": 1e3 * POUND}
    | {"kgf": 9.80665, "lb": POUND, "lbs": POUND},
    shown=7,
)
_PER = {unit: unit.partition("/")[2] for unit in RUNNING_LOAD.factors}
GRADIENT = Quantity(
    "load gradient",
    {
        spelling: RUNNING_LOAD.factors[unit] / LENGTH.factors[length]
        for spelling, unit, length in (
            *((f"{unit} per {own}", unit, own) for unit, own in _PER.items()),
            *((f"{unit}2", unit, own) for unit, own in _PER.items()),
            *((f"{unit} per {other}", unit, other) for unit in _PER for other in LENGTH.factors),
        )
    },
    shown=len(_PER),
)


def consistent(running_load: str, quantity: Quantity) -> str:
    """Return the unit of `quantity` that goes with a unit of running load, or "" if none does.

    For example, lbf/in gives lbf for a force, and in for a length.
    """
    for unit, length in _PER.items():
        if _spelling(unit) == _spelling(running_load) and RUNNING_LOAD.lookup(running_load):
            units = (unit.partition("/")[0], f"{unit} per {length}", length)
            return next((candidate for candidate in units if candidate in quantity.factors), "")
    return ""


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
