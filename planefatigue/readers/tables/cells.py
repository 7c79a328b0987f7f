"""What one cell of a table means: a number in any common spelling, a gap, a name or a unit."""

import re
from collections.abc import Iterable

from planefatigue.base.errors import InputError

_GROUP = "[ '\u2019\u00a0\u202f\u2009]"
_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-"))
_EXPONENT = r"(?:[eEdD][+-]?[0-9]+)?"
_PLAIN = re.compile(rf"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+){_EXPONENT}")
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9][0-9]{{0,2}}(?:(?:{_GROUP}|[{other}])[0-9]{{3}})+(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GAP = re.compile(
    r"[+-]?(?:nan|inf|infinity|\u221e)|n/?a|nat|null|none|\*{3,}|#(?:n/a|nv|[a-z/0]+[!?])",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(r"(.*?)[\s_,]*[(\[{]\s*([^()\[\]{}]*?)\s*[)\]}]")


def is_number(cell: str) -> bool:
    """Tell whether the cell is a number with either decimal mark."""
    cell = cell.translate(_SIGNS)
    return any(form.fullmatch(cell) for form in (_PLAIN, *_GROUPED.values()))


def is_gap(cell: str) -> bool:
    """Tell whether the cell is some program's word for a missing or infinite number."""
    return bool(_GAP.fullmatch(cell))


def is_value(cell: str) -> bool:
    """Tell whether a cell is a number, a gap or a damaged number, and so not a column's name."""
    return is_number(cell) or is_gap(cell) or bool(re.fullmatch(r"[+\-.]?[0-9]\S*[0-9.]", cell))


def number(cell: str, decimal: str) -> float:
    """Return the cell's value, or NaN if it is not a number with this decimal mark."""
    cell = cell.translate(_SIGNS)
    other = "," if decimal == "." else "."
    if _GROUPED[decimal].fullmatch(cell):
        cell = re.sub(f"{_GROUP}|[{other}]", "", cell)
    elif other in cell or not _PLAIN.fullmatch(cell):
        return float("nan")
    return float(cell.replace(",", ".").lower().replace("d", "e"))


def decimal_mark(cells: Iterable[tuple[int, str]], semicolons: bool) -> str:
    """Find the decimal mark from pairs of line number and cell. 1,234 alone is ambiguous."""
    either: dict[str, tuple[int, str]] = {}
    for line, cell in cells:
        cell = cell.translate(_SIGNS)
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        if not is_number(cell):
            continue
        if mark not in cell:
            continue
        if _EITHER.fullmatch(cell):
            either.setdefault(mark, (line, cell))
        elif cell.count(mark) == 1:
            return mark
        else:  # a mark that repeats separates thousands
            return "," if mark == "." else "."
    # Semicolons come from countries that write 1.234 for a thousand and more.
    unclear = either.get(",") or (either.get(".") if semicolons else None)
    if unclear:
        raise InputError(
            f"line {unclear[0]}: '{unclear[1]}' may have a decimal mark or a thousands separator. "
            'Say which mark is decimal: --decimal "," or ".", or decimal = "," in a load file.'
        )
    return "."


def split_unit(header: str) -> tuple[str, str]:
    """Return a header such as `Nxx [kN/m]` as its name and its unit, which may be empty."""
    match = _WITH_UNIT.fullmatch(header[:500])
    return (match[1], match[2]) if match else (header, "")


def key(name: str) -> str:
    """Return a name as it is compared: without letter case, spaces or underscores."""
    return re.sub(r"[\s_]", "", name).casefold()
