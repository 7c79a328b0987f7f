"""Delimited text as a table."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.layout import (
    NONE,
    SPACES,
    Layout,
    content,
    find_layout,
    is_content,
    split,
)
from planefatigue.readers.tables.lines import Lines
from planefatigue.readers.tables.table import Table, TableFormat

_PADDING = " \t,;|"
_OPEN_QUOTE, _CLOSE_QUOTE = (
    re.compile(r'(?:^|[,;\t|])"(?:[^"]|"")*$'),
    re.compile(r'(?:[^"]|"")*"(?:[,;\t|]|$)'),
)
_TOTALS = {"total", "totals", "subtotal", "grandtotal", "sum", "average"}
_STATISTICS = {"mean", "avg", "max", "min", "maximum", "minimum", "rms", "std"}
_NAMED = {"tab": "\t", "space": SPACES}


class TextTable(Table):
    """A delimited table. Clean ones are parsed by numpy, and the others cell by cell."""

    def __init__(
        self,
        file: tuple[str, str],
        lines: Sequence[str],
        form: TableFormat,
        wanted: Collection[str],
        listed: Collection[str] = (),
    ) -> None:
        delimiter = _NAMED.get(form.delimiter or "", form.delimiter)
        if (
            form.decimal == ","
            and not delimiter
            and all(
                cells.is_number(s.strip())
                for _, s in islice(content(lines, max(len(lines) - 9, 0)), 1, None)
            )
        ):
            delimiter = NONE
        as_list = _list_layout(lines, wanted, listed)
        self._lines = [line.strip(_PADDING) for line in lines] if as_list else lines
        self._layout = as_list or find_layout(lines, wanted, delimiter, form.header_line)
        names, width = self._layout.names, self._layout.width
        super().__init__(file, names + [""] * (width - len(names)), self._layout.units)
        self.numeric, self._stated_decimal = self._layout.numeric, form.decimal
        if next(content(lines, self._layout.start), None) is None:
            raise InputError("it has no rows of values. Add at least one below the column names.")
        self._refuse_totals()

    def _refuse_totals(self) -> None:
        """A row of sums at the foot would pass for a load, and a large one."""
        for i, line in content(self._lines, max(len(self._lines) - 12, self._layout.start)):
            for k, cell in enumerate(split(line, self._layout.delimiter)[:2]):
                word = cells.key(cell).rstrip(":")
                if self.numeric and (
                    word in _TOTALS or (word in _STATISTICS and k in self.numeric)
                ):
                    raise InputError(
                        f"line {i + 1}: '{cell}' looks like a summary, not a row of values. "
                        "Remove it, or start it with #."
                    )

    def __len__(self) -> int:
        return len(self._rows if self._clean is None else self._clean)

    @cached_property
    def _clean(self) -> Array | None:
        lines, delimiter, start = self._lines, self._layout.delimiter, self._layout.start
        if self._stated_decimal == "," or not self.numeric or delimiter in (";", "|"):
            semicolons = delimiter == ";"
            if (
                not self.numeric
                or (self._stated_decimal or self._mark(self._split(300), semicolons)) == ","
            ):
                return None
        kinds = [(f"c{k}", float if k in self.numeric else object) for k in range(len(self.names))]
        try:
            table = np.loadtxt(
                lines.after(start) if isinstance(lines, Lines) else lines[start:],
                dtype=kinds,
                comments=None,
                delimiter=None if delimiter in (SPACES, NONE) else delimiter,
                quotechar='"',
                ndmin=1,
            )
        except ValueError:
            return None
        if 0 not in self.numeric and not all(map(_plain_label, set(table["c0"]))):
            return None
        return table

    def _split(self, most: int | None = None) -> list[tuple[int, list[str]]]:
        rows = islice(content(self._lines, self._layout.start), most)
        return [(i + 1, split(line, self._layout.delimiter)) for i, line in rows]

    @cached_property
    def _rows(self) -> list[tuple[int, list[str]]]:
        rows, width = self._split(), len(self.names)
        spaced = self._layout.delimiter == SPACES
        for line, row in rows:
            if len(row) > len(self._layout.names or self.names) or (spaced and len(row) < width):
                raise InputError(
                    f"line {line} has {len(row)} values, but the table has "
                    f"{len(self._layout.names) or width} columns. Look for a missing value, "
                    "a stray delimiter, or a decimal comma in a comma-separated file."
                )
            if len(row) <= max(self.numeric, default=-1) and self._lines[line - 1].count(
                self._layout.delimiter
            ) < max(self.numeric):
                raise InputError(
                    f"line {line}, column {self.label(len(row))}: the line ends early "
                    f"('{self._lines[line - 1].strip()[:40]}'). Complete it, or start it with # "
                    "if it is a remark."
                )
            row += [""] * (width - len(row))
        return rows

    def _mark(self, rows: list[tuple[int, list[str]]], semicolons: bool) -> str:
        found = ((line, row[k]) for line, row in rows for k in self.numeric if k < len(row))
        return cells.decimal_mark(found, semicolons)

    @cached_property
    def decimal(self) -> str:
        """The table's decimal mark."""
        return self._stated_decimal or self._mark(self._rows, self._layout.delimiter == ";")

    def _row_name(self, row: int) -> str:
        return f"line {self._rows[row][0]}"

    def texts(self, column: int) -> list[str]:
        if self._clean is not None and column not in self.numeric:
            return [cell.strip() for cell in self._clean[f"c{column}"]]
        return [row[column] for _, row in self._rows]

    def numbers(self, column: int) -> Array:
        if self._clean is not None and column in self.numeric:
            values = np.ascontiguousarray(self._clean[f"c{column}"])
        else:
            values = np.array([cells.number(cell, self.decimal) for cell in self.texts(column)])
        sound = np.abs(values) < limits.MAGNITUDE
        if not sound.all():
            row = int(sound.argmin())
            raise InputError(
                f"{self.place(row, column)}: {self._fault(self._rows[row][1][column])}"
            )
        return values

    def optional(self, column: int) -> list[float | None]:
        filled = [(line, row[column]) for line, row in self._rows]
        every = ((line, cell) for line, row in self._rows for cell in row)
        mark = self._stated_decimal or cells.decimal_mark(every, self._layout.delimiter == ";")
        values = [None if cell in ("", "-") else cells.number(cell, mark) for _, cell in filled]
        for row, value in enumerate(values):
            if value is not None and not abs(value) < limits.MAGNITUDE:
                raise InputError(f"{self.place(row, column)}: {self._fault(filled[row][1])}")
        return values

    def _fault(self, cell: str) -> str:
        if not cell:
            return "the value is missing. Fill it in, or remove the row."
        if cells.is_gap(cell) or not np.isnan(cells.number(cell, self.decimal)):
            return f"'{cell}' is not a finite value. Fill it in, or remove the row."
        if cells.is_number(cell):
            return (
                f"'{cell}' does not use the decimal mark '{self.decimal}' of the other rows. Use "
                "one mark."
            )
        return (
            f"'{cell[:40]}' is not a number. Mend it, or start the line with # if it is a remark. "
            "If the column names are on this line, give header_line (--header-line)."
        )


def _plain_label(cell: str) -> bool:
    """Whether a first cell cannot be the start of a comment."""
    return not cell.lstrip().startswith(("#", "%", "!", "/", "$"))


def _list_layout(
    lines: Sequence[str], headers: Collection[str], names: Collection[str]
) -> Layout | None:
    """The layout of a file that is one column of the names, which may hold spaces and digits."""
    keys, titles = set(map(cells.key, names)), set(map(cells.key, headers))
    head = [
        (i, cells.key(line.strip(_PADDING + '"')))
        for i, line in islice(content(lines), 50 * bool(keys))
    ]
    for i, word in head:
        if word in titles - keys:
            return Layout(NONE, [word], [], i + 1, [], 1)
    words = [word for _, word in head]
    # One state's name over plain numbers is a column of weights, unless that name is a number too.
    weights = (
        len(words) > 1 and not cells.is_number(words[0]) and all(map(cells.is_number, words[1:]))
    )
    weights = weights and not all(word in keys for word in words)
    return Layout(NONE, [], [], 0, [], 1) if keys.intersection(words[:3]) and not weights else None


def join_quoted(lines: list[str]) -> list[str]:
    """Join the lines of a quoted cell that has line breaks. Blank lines keep the numbering."""
    for i in [i for i, line in enumerate(lines) if line.count('"') % 2]:
        if is_content(lines[i]) and _OPEN_QUOTE.search(lines[i]):
            for j in range(i + 1, min(i + 30, len(lines))):
                if lines[j].count('"') % 2:
                    if _CLOSE_QUOTE.match(lines[j]):
                        lines[i : j + 1] = [" ".join(lines[i : j + 1])] + [""] * (j - i)
                    break
    return lines
