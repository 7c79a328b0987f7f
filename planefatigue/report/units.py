"""The units that summaries and reports are shown in. Files for scripts are always in mm and MPa."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from planefatigue.base.units import INCH, POUND

# Each unit's US counterpart, its size, and the decimals that it needs beyond the metric one's.
_US = {
    "mm": ("in", INCH, 1),
    "mm²": ("in²", INCH**2, 3),
    "1/mm": ("1/in", 1 / INCH, -1),
    "MPa": ("ksi", 1000 * POUND / INCH**2, 1),
    "N": ("lbf", POUND, 0),
    "N m": ("lbf in", POUND * INCH / 1000, 0),
    "N/mm": ("lbf/in", POUND / INCH, -1),
    "N/mm per mm": ("lbf/in per in", POUND / INCH**2, -2),
    "kg": ("lb", 0.45359237, 0),
}
_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
# A name in quotes, a point in mm, or a number or a range with its unit.
_METRIC = re.compile(
    r"(?<!\w)'[^']*'"
    rf"|\((?P<x>{_NUMBER}), (?P<y>{_NUMBER})\)(?: mm\b)?"
    rf"|(?<![\w.])(?:(?P<low>{_NUMBER}) to )?(?P<value>{_NUMBER})"
    r"(?P<unit>/mm| N/mm per mm| N/mm| MPa(?! √)| mm²| mm| N| kg)(?![\w/])"
)
_us: ContextVar[bool] = ContextVar("us", default=False)


@contextmanager
def showing(us: bool) -> Iterator[None]:
    """Within the block, show inches and ksi if `us` is true, and otherwise mm and MPa."""
    token = _us.set(us)
    try:
        yield
    finally:
        _us.reset(token)


def is_us() -> bool:
    """Say whether inches and ksi are shown."""
    return _us.get()


def _shown(unit: str) -> tuple[str, float, int]:
    return _US[unit] if is_us() and unit in _US else (unit, 1.0, 0)


def name(unit: str) -> str:
    """Return the unit that is shown in place of a metric unit, such as "in" for "mm"."""
    return _shown(unit)[0]


def size(unit: str) -> float:
    """Return the size of the shown unit in the metric unit, such as 25.4 for "mm" in US units."""
    return _shown(unit)[1]


def number(value: float, unit: str, decimals: int | None = None) -> str:
    """Write a metric value in the shown unit, without the unit's name.

    `decimals` applies to the metric unit, and is adapted for a US one. The default is four digits.
    """
    _, factor, more = _shown(unit)
    if decimals is None:
        return f"{float(f'{value / factor:.4g}'):z,.7g}"
    return f"{value / factor:z.{max(decimals + more, 0)}f}"


def text(value: float, unit: str, decimals: int | None = None) -> str:
    """Write a metric value in the shown unit, with the unit's name."""
    return f"{number(value, unit, decimals)} {name(unit)}"


def restated(message: str) -> str:
    """Write the metric quantities of a message, such as a warning, in the units that are shown."""
    return _METRIC.sub(_converted, message) if is_us() else message


def _converted(match: re.Match[str]) -> str:
    def shown(group: str, unit: str) -> str:
        return number(float(match[group].replace(",", "")), unit)

    if match["x"]:
        return f"({shown('x', 'mm')}, {shown('y', 'mm')}) {name('mm')}"
    if not match["unit"]:
        return match[0]
    if match["unit"] == "/mm":
        unit = "1/mm"
        suffix = f"/{name('mm')}"
    else:
        unit = match["unit"].strip()
        suffix = f" {name(unit)}"
    low = f"{shown('low', unit)} to " if match["low"] else ""
    return f"{low}{shown('value', unit)}{suffix}"
