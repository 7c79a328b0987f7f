"""The units that are converted, with their exact factors to N, N/mm, MPa and mm."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from planefatigue.base.errors import InputError

INCH = 25.4
POUND = 4.4482216152605
_MILLI = ("mPa", "mN")  # which lower case would make mega
WITH_UNIT = re.compile(  # a number, and then its unit
    r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?![eE][-+]?\d)\s*([A-Za-z].{0,30}?)\s*"
)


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
        if unit.strip().startswith(_MILLI):
            return self.factors.get(unit.strip())
        by_spelling = {
            _spelling(name): factor
            for name, factor in self.factors.items()
            if not name.startswith(_MILLI)
        }
        return by_spelling.get(_spelling(unit))

    def measure(self, value: Any) -> Any:
        """Convert a text such as "22 ksi" to a number in `unit`. Any other value is kept."""
        stated = WITH_UNIT.fullmatch(value) if isinstance(value, str) else None
        return float(stated[1]) * self.factor(stated[2]) if stated else value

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
# A model's modulus shows a slip such as mN for MN. Nothing would in a table of loads.
MODEL_FORCE = Quantity("force", {"N": 1.0, "mN": 1e-3, "uN": 1e-6, "dyn": 1e-5} | FORCE.factors, 10)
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
