"""Short texts for printing a result: rounded numbers, names and summaries."""

import math
from collections.abc import Sequence

_MAX_ROWS = 6  # that a summary shows
_LARGEST_FIGURE = 1_000_000_000  # no test supports a longer life


def rounded(value: float, digits: int = 4) -> str:
    """Write a number to a few digits, with no exponent for any usual life, such as 21,950."""
    return f"{float(f'{value:.{digits}g}'):,.12g}"


def rounded_down(value: float) -> float:
    """Round down to two decimals, so that a margin that fails never reads as zero."""
    return math.floor(100 * value + 1e-10) / 100


def figure_text(value: float | None) -> str:
    """Write a life or another value to three significant digits. Fatigue is not more accurate."""
    if value is None:
        return "-"
    if math.isinf(value):
        return "unlimited"
    near = float(f"{value:.3g}")
    if near > _LARGEST_FIGURE:
        return f"over {_LARGEST_FIGURE:,}"
    return f"{near:,.0f}" if abs(near) >= 100 else f"{near:.3g}"


def life_text(passes: float, hours: float | None) -> str:
    """Write a life in the units that are known. A void life is never shown as a number."""
    if not passes:
        return "not valid (see the warnings)"
    if math.isinf(passes):
        return "unlimited"
    if hours is None:
        return f"{figure_text(passes)} passes"
    if passes > _LARGEST_FIGURE:
        return f"{figure_text(hours)} flight hours"
    return f"{figure_text(hours)} flight hours ({figure_text(passes)} passes)"


def factor_text(factor: float) -> str:
    """Write a factor on the loads, rounded down so that one below 1 never reads 1.00."""
    return f"{factor:.2g}" if factor < 0.1 else f"{rounded_down(factor):,.2f}"


def summary(title: str, rows: Sequence[object], warnings: Sequence[str]) -> str:
    """Write a title, the first few rows, and the number of warnings."""
    lines = [title, *map(str, rows[:_MAX_ROWS])]
    if len(rows) > _MAX_ROWS:
        lines.append(f"and {len(rows) - _MAX_ROWS:,} more")
    if warnings:
        lines.append(f"Warnings: {len(warnings)}; see .warnings")
    return "\n  ".join(lines)


def short(name: str, most: int = 32) -> str:
    """Cut a user's name to fit a figure, and remove the characters that XML forbids."""
    name = "".join(c if c.isprintable() else " " for c in name)
    return name if len(name) <= most else name[: most - 1] + "…"
