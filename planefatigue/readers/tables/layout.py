"""Where a text table's parts are: its delimiter, column names, units row and first row of data.

Every delimiter is tried, and the one that makes the names and the numbers line up wins. Where
two fit equally well and give different numbers, the table is refused.
"""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from planefatigue.base.errors import InputError
from planefatigue.model.loads.names import is_counter
from planefatigue.readers import units
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.headings import name_and_unit, role

SPACES = " "
NONE = "\0"
_DELIMITERS = ("\t", ";", "|", ",", SPACES, NONE)
_HEAD = 2000  # lines searched for the column names
_EXTRA = 3  # lines of units and the like that may stand below the names
_COMMENT = re.compile(r"\s*\"?(#+|%+|!+|//+|\$+)")
_RULE = re.compile(r"[\s,;|+]*[-=_]{3,}[-=_\s,;|+]*")
_IndexedRow = tuple[int, list[str]]  # a line's index and its cells


class TableLayout(NamedTuple):
    """Where the parts of a text table are.

    `start` is the index of the first line that may hold data. `numeric` lists the columns of
    numbers, and `width` is the number of columns.
    """

    delimiter: str
    names: list[str]
    units: list[str]
    start: int
    numeric: list[int]
    width: int
    heading_lines: tuple[int, ...] = ()  # the indices of the names and of the units
    skipped: int = 0  # the lines at the top that the user passes over


def is_content(line: str) -> bool:
    """Tell whether a line holds more than empty cells or a comment. `#N/A` is not a comment."""
    if not line.strip(" \t,;|\"'\u00a0\x0c"):
        return False
    if not _COMMENT.match(line):
        return True
    first = re.split(r"[\s,;|]", line.strip(), maxsplit=1)[0].strip('"')
    return cells.is_gap(first) or bool(re.fullmatch(r"\s*#+[\t,;][-+#\d\s.,;eE]*\d\s*", line))


def split(line: str, delimiter: str) -> list[str]:
    """Split a line into cells. Drop quotes, padding, a comment and the empty cells at its end."""
    if "#" in line and '"' not in line:
        line = re.sub(r"(?<=\S)\s+#(\s.*|[A-Za-z]{2,}[^!?]*)?$", "", line)
    if delimiter == SPACES:
        parts = re.findall(r'"[^"]*"|[(\[][^()\[\]]*[)\]]|[^ \t]+(?: per [a-z]{1,2}\b)?', line)
        parts = [part.strip('"') for part in parts]
    elif '"' in line and len(line) < csv.field_size_limit():
        parts = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        parts = line.split(delimiter)
    parts = [part.strip() for part in parts]
    while parts and not parts[-1]:
        parts.pop()
    return parts


def content(lines: Sequence[str], start: int = 0) -> Iterator[tuple[int, str]]:
    """Return the lines from `start` on that are not blank or comments, with their indices."""
    return ((i, lines[i]) for i in range(start, len(lines)) if is_content(lines[i]))


def find_layout(
    lines: Sequence[str], wanted: Collection[str], delimiter: str | None, header_line: int | None
) -> TableLayout:
    """Return the layout of these lines. A line that has one of the `wanted` names is the header."""
    skip = 0
    if stated := re.fullmatch(r'"?sep=(.)"?\s*', lines[0]):
        delimiter = delimiter or stated[1]
        skip = 1
    skip = header_line - 1 if header_line else skip
    head = [
        (i, line) for i, line in islice(content(lines, skip), _HEAD) if not _RULE.fullmatch(line)
    ]
    if not head:
        raise InputError("it is empty. Give a row of column names, and rows of numbers.")
    sample = [line for _, line in head if re.search(r"\d", line)][-25:] or [head[0][1], head[-1][1]]
    present = [d for d in _DELIMITERS if d == NONE or any(len(split(s, d)) > 1 for s in sample)]
    keys = {cells.key(name) for name in wanted}
    if header_line and header_line > len(lines):
        raise InputError(f"header_line is {header_line}, but there are only {len(lines)} lines.")
    trials = [
        _trial(lines, head, d, keys, skip, bool(header_line))
        for d in ([delimiter] if delimiter else present)
    ]
    layout = max(trials, key=lambda trial: trial[0])[1]
    if delimiter or layout.delimiter not in (",", SPACES, NONE):
        return layout
    body = [(i, line.strip()) for i, line in head if i >= layout.start]
    if not body or not all(cells.is_number(line) for _, line in body):
        return layout
    # Each line is also one number, as 1,200 is. Only the heading can tell.
    for mark in (",", SPACES):
        if not all(mark in line for _, line in body):
            continue
        heading = uncommented(lines[layout.heading_lines[0]]) if layout.heading_lines else ""
        names = _names(heading, mark, 2) if mark == "," else split(heading, mark)
        if len(names) == 2 and (is_counter(names[0]) or units.is_unit(names[0])):
            return _trial(lines, head, mark, keys, skip, bool(header_line))[1]
        if not heading or (len(names) == 2 and mark == "," and units.is_unit(names[1])):
            flag = '--delimiter ","' if mark == "," else "--delimiter space"
            raise InputError(
                f"line {body[0][0] + 1}: '{body[0][1][:40]}' is ambiguous: it may be two columns, "
                f"or one number. Name each column, or give {flag} for two columns, or "
                "--delimiter none for one."
            )
    return layout


def _trial(
    lines: Sequence[str],
    head: list[tuple[int, str]],
    delimiter: str,
    keys: set[str],
    skip: int,
    told: bool,
) -> tuple[tuple[float, ...], TableLayout]:
    """Score how well one delimiter fits the lines, and return the layout that it gives."""
    rows = [(i, split(line, delimiter)) for i, line in head]
    valued = [row for _, row in rows if any(map(cells.is_value, row))][-25:]
    # Nearer the end weighs more, since a short table may have a long preamble.
    votes: Counter[int] = Counter()
    for rank, row in enumerate(valued, 1):
        votes[len(row)] += rank**2
    width = votes.most_common(1)[0][0] if votes else len(rows[-1][1])
    typical = [row for row in valued if len(row) == width]
    numeric = [
        k for k in range(width) if 2 * sum(cells.is_value(r[k]) for r in typical) > len(typical)
    ]
    header = (skip, _names(uncommented(lines[skip]), delimiter, width)) if told else None
    header = header or _named_header(lines, rows, delimiter, keys, width, skip, numeric)
    named = header is not None
    header = header or _unnamed_header(lines, rows, delimiter, numeric, width, skip)
    index, names = header
    below = [row for row in rows if row[0] > index]
    unit_row: list[str] = []
    heading_lines = [index] if names else []
    if names and numeric:
        after = lines[index + 1] if index + 1 < len(lines) else ""
        remark = split(uncommented(after), delimiter) if _COMMENT.match(after) else []
        if len(remark) == len(names) and _is_units(remark):
            unit_row = remark
            heading_lines.append(index + 1)
        else:
            extra = list(takewhile(lambda row: _is_heading(row[1], numeric), below[:_EXTRA]))
            if extra and len(extra[0][1]) <= numeric[0] and not _has_units(extra[0][1]):
                extra = []  # a name with no numbers beside it is a row of the table
            if delimiter == NONE:  # the last line of a single column is always data
                extra = extra[: len(below) - 1]
            with_units = [row for row in extra if _has_units(row[1])]
            # Without a row of units, one line of text is taken for it and checked as one.
            extra = extra if with_units else extra[:1]
            if extra and len((chosen := (with_units or extra)[0])[1]) <= len(names):
                unit_row = chosen[1]
                below = below[len(extra) :]
                heading_lines.append(chosen[0])
    start = below[0][0] if below else len(lines)
    body = [row for _, row in below][-25:]
    shares = [sum(map(cells.is_number, row)) / max(sum(map(bool, row)), 1) for row in body]
    share = sum(shares) / max(len(body), 1)  # of the filled cells that are numbers
    fits = len(names) >= width and not (len(names) > 1 and _is_units(names[1:]) and width == 2)
    score = (share > 0, named and fits, fits and share > 0.3, round(share, 1), fits)
    if named and fits and delimiter == NONE and cells.key(names[0]) in keys:
        score = (True, *score[1:])  # a column of names, which may hold spaces and digits
    width = max(width, len(names))
    skipped = skip if told else 0
    return score, TableLayout(
        delimiter, names, unit_row, start, numeric, width, tuple(heading_lines), skipped
    )


def uncommented(line: str) -> str:
    """Return a line without the comment mark at its start."""
    mark = _COMMENT.match(line)
    return line[mark.end() :].strip() if mark and not is_content(line) else line


def _names(line: str, delimiter: str, width: int) -> list[str]:
    """Split a header line into names. Where spaces separate them, a unit stays with its name."""
    names = split(line, delimiter)
    if delimiter == SPACES and len(names) > width:
        joined: list[str] = []
        for name in names:
            if joined and units.is_unit(name) and (len(name) > 1 or name == "-"):
                joined[-1] += f" {name}"
            else:
                joined.append(name)
        spaced = re.split(r"\s{2,}|\t", line.strip())
        names = spaced if len(spaced) == width else joined
    return names


def _is_text(row: list[str], numeric: list[int]) -> bool:
    return not any(cells.is_value(row[k]) for k in numeric if k < len(row))


def _is_heading(row: list[str], numeric: list[int]) -> bool:
    """Tell whether a row is text, and not damaged values such as `12 MPa` or `~5`."""
    return _is_text(row, numeric) and not any(
        re.match(r"[^\w(\[]*\d(?!/)", row[k]) for k in numeric if k < len(row)
    )


def _has_units(row: list[str]) -> bool:
    known = (units.is_unit(cell) and units.mentions(cell) for cell in row)
    return _is_units(row) or any(known)


def _is_units(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return 2 * sum(map(units.is_unit, filled)) >= max(len(filled), 1)


def _spellings(heading: str) -> set[str]:
    if not heading.strip("0123456789+-.,; \t") or cells.is_number(heading):
        return {cells.key(heading)}
    name = name_and_unit(heading)[0]
    return {cells.key(heading), cells.key(name), cells.key(role(name) or name)}


def _starts_values(row: list[str], numeric: list[int]) -> bool:
    return any(map(cells.is_value, row[:1])) or (
        bool(numeric) and all(k < len(row) and cells.is_number(row[k]) for k in numeric)
    )


def _named_header(
    lines: Sequence[str],
    rows: list[_IndexedRow],
    delimiter: str,
    keys: set[str],
    width: int,
    skip: int,
    numeric: list[int],
) -> _IndexedRow | None:
    """Find the header line: the last line above the data that has the most wanted names.

    A comment is taken if no other line fits. If no column is `numeric`, the rows of data may be
    wanted names themselves, so the first such line is taken.
    """
    if not keys:
        return None
    plain = {i for i, _ in rows}
    best: tuple[tuple[int, ...], _IndexedRow] | None = None
    for i in range(skip, rows[-1][0] + 1):
        if (
            i in plain
            and best
            and best[0][0]
            and i > best[1][0]
            and _starts_values(split(lines[i], delimiter), numeric)
        ):
            break
        names = _names(uncommented(lines[i]), delimiter, width)
        hits = sum(not keys.isdisjoint(_spellings(name)) for name in names)
        values = sum(cells.is_number(n) and cells.key(n) not in keys for n in names)
        rank = (len(names) >= width and not values, i in plain, hits)
        if hits and (i in plain or len(names) == width) and (best is None or rank >= best[0]):
            is_row = not numeric or any(map(cells.is_number, names))
            if best and best[0][:2] == (True, True) and is_row:
                break
            best = rank, (i, names)
    return best[1] if best else None


def _unnamed_header(
    lines: Sequence[str],
    rows: list[_IndexedRow],
    delimiter: str,
    numeric: list[int],
    width: int,
    skip: int,
) -> _IndexedRow:
    """Find the column names just above the first row of numbers.

    If there are none, return the index of the line above that row, and no names.
    """
    if not numeric:
        return rows[0] if len(rows) == 1 or delimiter != NONE else (skip - 1, [])

    def is_data(row: list[str]) -> bool:
        # A line such as "rate, 100" above the names is not data, and a damaged first row is.
        values = [k < len(row) and cells.is_value(row[k]) for k in numeric]
        return (
            len(row) >= width
            and all(values)
            or (values[0] and numeric[0] == 0)
            or (len(row) == width and width > 2 and sum(values) >= max(len(values) - 1, 1))
        )

    first = next((n for n, (_, row) in enumerate(rows) if is_data(row)), len(rows) - 1)
    if numeric[0] > 0:  # such lines do look like data where the first column is text
        titles = [
            n for n, (_, r) in enumerate(rows[:60]) if len(r) >= width and _is_text(r, numeric)
        ]
        if titles and titles[0] > first:
            first = next((n for n in range(titles[0], len(rows)) if is_data(rows[n][1])), first)
    while first and len(rows[first - 1][1]) == width and not _is_text(rows[first - 1][1], numeric):
        if (
            first < 2
            or not _is_text(rows[first - 2][1], numeric)
            or len(rows[first - 2][1]) < width
        ):
            break
        first -= 1
    above = [
        (i, _names(lines[i], delimiter, width)) for i, _ in rows[max(first - _EXTRA - 1, 0) : first]
    ]
    for n in reversed(range(1, len(above))):
        if not _is_heading(above[n][1], numeric):
            break
        named = len(above[n - 1][1]) >= width and _is_heading(above[n - 1][1], numeric)
        if named and _has_units(above[n][1]) and (n == len(above) - 1 or width > 1):
            return above[n - 1]
    if above and len(above[-1][1]) >= width and _is_text(above[-1][1], numeric):
        return above[-1]
    for i in reversed(range(max(skip, rows[first][0] - 2), rows[first][0])):
        names = _names(uncommented(lines[i]), delimiter, width)
        unit = width > 1 or (len(names) == 1 and units.is_unit(name_and_unit(names[0])[1]))
        fits = not is_content(lines[i]) and len(names) == width and _is_text(names, numeric)
        if fits and unit and not (_is_units(names) and i == rows[first][0] - 1 and i > skip):
            return i, names
    return rows[first][0] - 1, []
