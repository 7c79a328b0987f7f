"""The units that are converted, with their exact factors to N/mm, MPa and mm."""

import re
from functools import lru_cache
from typing import NamedTuple

from planefatigue.base.errors import InputError

INCH, POUND = 25.4, 4.4482216152605


class Quantity(NamedTuple):
    """A kind of value, and its units; the first is the product's own."""

    name: str
    factors: dict[str, float]

    @property
    def unit(self) -> str:
        """The unit that values are converted to."""
        return next(iter(self.factors))

    def lookup(self, unit: str) -> float | None:
        """The factor of a unit, however it is spelt, if it is one of these."""
        if unit.strip().startswith(("mPa", "mN")):  # milli, which lower case would make mega
            return None
        return {_spelling(name): factor for name, factor in self.factors.items()}.get(
            _spelling(unit)
        )

    def factor(self, unit: str, mend: str = "") -> float:
        """The factor of a unit; an unknown one is refused."""
        factor = self.lookup(unit)
        if factor is None:
            raise InputError(
                f"'{unit}' is not a known unit of {self.name}. Use one of "
                f"{', '.join(self.factors)}.{mend}"
            )
        return factor


@lru_cache(maxsize=256)
def _spelling(unit: str) -> str:
    unit = (
        re.sub(r"[\s^*.\u00b7]", "", unit.lower())
        .replace("\u00b2", "2")
        .replace("\u207b\u00b9", "-1")
    )
    unit = re.sub(r"(mm|m|in)-1$", r"/\1", unit)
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
    },
)
LENGTH = Quantity("length", {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": INCH, "ft": 12 * INCH})
_OTHERS = {
    "s",
    "sec",
    "ms",
    "min",
    "h",
    "hz",
    "-",
    "%",
    "g",
    "n",
    "kn",
    "lbf",
    "lb",
    "deg",
    "rad",
    "v",
}


def is_unit(cell: str) -> bool:
    """Whether a cell looks like a unit of anything."""
    return (
        cell.lower() in _OTHERS
        or bool(re.fullmatch(r"[(\[].*[)\]]|[A-Za-z]{1,3}\s?/\s?[A-Za-z]{1,4}\^?[23\u00b2]?", cell))
        or any(quantity.lookup(cell) for quantity in (RUNNING_LOAD, STRESS, LENGTH))
    )


def bare_unit(header: str) -> tuple[str, str]:
    """A header such as `Nxx kN/m`, `stress_ksi` or `Nxx / N/mm` as its name and unit."""
    if not re.search("[A-Za-z]", header):
        return header, ""
    for gap in list(re.finditer(r"\s+in\s+|\s*,\s*|\s+/\s+|[\s_/]+", header))[-4:]:
        name, unit = (
            header[: gap.start()],
            header[gap.end() :].replace("_per_", "/").replace("_", "/"),
        )
        if name and (RUNNING_LOAD.lookup(unit) or STRESS.lookup(unit)):
            return name, unit
    return header, ""
