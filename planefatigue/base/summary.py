"""How a result prints."""

from collections.abc import Sequence

_SHOWN = 6


def rounded(value: float, digits: int = 4) -> str:
    """A few digits, with no exponent for any usual life: 21,950."""
    return f"{float(f'{value:.{digits}g}'):,.12g}"


def summary(title: str, rows: Sequence[object], warnings: Sequence[str]) -> str:
    """A title, the first few rows, and the number of warnings."""
    lines = [title, *map(str, rows[:_SHOWN])]
    if len(rows) > _SHOWN:
        lines.append(f"and {len(rows) - _SHOWN:,} more")
    if warnings:
        lines.append(f"Warnings: {len(warnings)}; see .warnings")
    return "\n  ".join(lines)
