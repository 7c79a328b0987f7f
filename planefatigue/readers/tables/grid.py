"""A table whose cells are read one by one. Any row of values that is skipped gets a warning."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.asides import Aside
from planefatigue.readers.tables.layout import (
    SPACES,
    TableLayout,
    content,
    is_content,
    split,
    uncommented,
)
from planefatigue.readers.tables.table import Table

Cell = str | float  # text, or a number that a workbook stores as one
Row = tuple[int, list[Cell]]  # a line's number and its cells
UNCALCULATED = "#UNCALCULATED!"
_TOTALS = {"total", "totals", "subtotal", "grandtotal", "sum", "average"}
_STATISTICS = {"mean", "avg", "max", "min", "maximum", "minimum", "rms", "std"}


class GridTable(Table):
    """Lines of cells. Subclasses may supply the cells of a line, or a faster way to the values."""

    def __init__(
        self, file: tuple[str, str], lines: Sequence[str], layout: TableLayout, decimal: str | None
    ) -> None:
        self._lines = lines
        self._layout = layout
        self._stated_decimal = decimal
        names = layout.names
        super().__init__(file, names + [""] * (layout.width - len(names)), layout.units)
        self.numeric = layout.numeric
        if next(content(lines, layout.start), None) is None:
            raise InputError("it has no rows of values. Add at least one below the column names.")
        self._refuse_totals()
        self._pass_over([i for i in range(layout.start) if i not in layout.heading_lines])
        for i in layout.heading_lines:
            self._keep_comment(i)

    def _cells(self, index: int) -> list[Cell]:
        return [*split(self._lines[index], self._layout.delimiter)]

    def _keep_comment(self, index: int) -> None:
        if comment := re.search(r"\S\s+#(.*)", self._lines[index]):
            self.asides.append(Aside(f"line {index + 1}", comment[1], title=True))

    def _pass_over(self, indices: Sequence[int]) -> None:
        """Keep lines as asides, and warn of those that could be rows of values."""
        rows = []
        for i in indices:
            line = self._lines[i]
            if line.strip(" \t,;|"):
                passed_over = i < self._layout.skipped
                self.asides.append(
                    Aside(f"line {i + 1}", line, passed_over=passed_over, title=True)
                )
                row = split(uncommented(line), self._layout.delimiter)
                above = bool(self._layout.heading_lines) and i < self._layout.heading_lines[0]
                if self._is_values(row) and not (above and len(self.numeric) < 2 <= len(row)):
                    rows.append(i + 1)
        if rows:
            self.warn(
                "row-not-read",
                f"line {listed(rows, 8)} looks like a row of values, but is not read: it is a "
                "comment, or stands above the table. If it is one, remove the comment mark or "
                "move the line.",
            )

    def _is_values(self, row: Sequence[Cell]) -> bool:
        return (
            bool(self.numeric)
            and max(self.numeric) < len(row) <= len(self.names)
            and all(cells.is_number(str(row[k])) for k in self.numeric)
        )

    def _refuse_totals(self) -> None:
        """Refuse a row of sums at the foot of the table, which would be read as a large load."""
        for i, line in content(self._lines, max(len(self._lines) - 12, self._layout.start)):
            row = split(line, self._layout.delimiter)
            for k, cell in enumerate(row[:2] if any(map(cells.is_value, row)) else ()):
                word = cells.key(cell).rstrip(":")
                if self.numeric and (
                    word in _TOTALS or (word in _STATISTICS and k in self.numeric)
                ):
                    raise InputError(
                        f"line {i + 1}: '{cell}' looks like a summary, not a row of values. "
                        "Remove it, or start it with #."
                    )

    def __len__(self) -> int:
        return len(self._rows)

    def _body(self) -> Iterator[Row]:
        comments = []
        for i in range(self._layout.start, len(self._lines)):
            line = self._lines[i]
            if not is_content(line):
                comments.append(i)
                continue
            if "#" in line:
                self._keep_comment(i)
            yield i + 1, self._cells(i)
        self._pass_over(comments)

    def _without_repeats(self, body: Iterator[Row]) -> list[Row]:
        """Return the rows without the headers that a test rig repeats before each block."""
        layout = self._layout
        if not layout.heading_lines or not self.numeric:
            return list(body)
        top = layout.heading_lines[0]
        names = self._cells(top)
        if any(cells.is_number(str(name)) for name in names) and self._is_values(names):
            return list(body)
        below = [self._cells(i) for i, _ in _between(self._lines, top + 1, layout.start)]
        titles = [_shape(line) for _, line in _between(self._lines, 0, top)]
        rows: list[Row] = []
        repeats = 0
        for line, row in body:
            if row != names:
                rows.append((line, row))
                continue
            repeats += 1
            for _ in titles:
                if not rows or not self._is_title(rows[-1], titles):
                    break
                title = rows.pop()[0]
                self.asides.append(Aside(f"line {title}", self._lines[title - 1], title=True))
            for expected in below:
                if (following := next(body, None)) and following[1] != expected:
                    raise InputError(
                        f"line {following[0]}: the column names repeat here, but not the units "
                        "below them. Give every block the same units, or split the file."
                    )
        if not rows:
            raise InputError("it has no rows of values. Add at least one below the column names.")
        if repeats:
            self.notes.append(f"{repeats + 1:,} blocks with the same header, joined in order")
        return rows

    def _is_title(self, row: Row, titles: list[str]) -> bool:
        shape = _shape(self._lines[row[0] - 1])
        if shape in titles and re.search(r"[^\W\d]", shape):
            return True
        return not any(
            cells.is_value(str(cell)) for k, cell in enumerate(row[1]) if k in self.numeric
        )

    @cached_property
    def _rows(self) -> list[Row]:
        rows = self._without_repeats(self._body())
        width = len(self.names)
        spaced = self._layout.delimiter == SPACES
        for line, row in rows:
            if len(row) > len(self._layout.names or self.names) or (spaced and len(row) < width):
                raise InputError(
                    f"line {line} has {len(row)} values, but the table has "
                    f"{len(self._layout.names) or width} columns. Look for a missing value, "
                    "a stray separator, or a decimal comma in a comma-separated file."
                )
            if self._ends_early(line, row):
                raise InputError(
                    f"line {line}, column {self.label(len(row))}: the line ends early "
                    f"('{self._lines[line - 1].strip()[:40]}'). Complete it, or start it with # "
                    "if it is a remark."
                )
            row += [""] * (width - len(row))
        return rows

    def _ends_early(self, line: int, row: list[Cell]) -> bool:
        """Tell whether a line stops before its last column of numbers, with no empty cell there."""
        last = max(self.numeric, default=-1)
        return len(row) <= last and self._lines[line - 1].count(self._layout.delimiter) < last

    def _mark(self, rows: Sequence[Row], columns: Sequence[int]) -> str:
        numbered = ((line, row[k]) for line, row in rows for k in columns if k < len(row))
        return self._stated_decimal or cells.decimal_mark(
            ((line, cell) for line, cell in numbered if isinstance(cell, str)),
            self._layout.delimiter == ";",
        )

    def _decimal(self, column: int) -> str:
        """Find the decimal mark of a column, with the help of the other columns of numbers."""
        return self._mark(self._rows, sorted({column, *self.numeric}))

    def _row_name(self, row: int) -> str:
        return f"line {self._rows[row][0]}"

    def texts(self, column: int) -> list[str]:
        return [str(row[column]) for _, row in self._rows]

    def numbers(self, column: int) -> Array:
        return np.array(self._values(column, ()))

    def optional(self, column: int) -> list[float | None]:
        return self._values(column, ("", "-"))

    def _values(self, column: int, empty: tuple[str, ...]) -> list[float | None]:
        filled = [row[column] for _, row in self._rows]
        mark = self._decimal(column) if any(isinstance(cell, str) for cell in filled) else "."
        values: list[float | None] = []
        for row, cell in enumerate(filled):
            value = cells.number(cell, mark) if isinstance(cell, str) else cell
            if cell in empty:
                values.append(None)
            elif abs(value) < limits.MAGNITUDE:
                values.append(float(value))
            else:
                raise InputError(f"{self.place(row, column)}: {_fault(str(cell), mark)}")
        return values


def _between(lines: Sequence[str], start: int, end: int) -> list[tuple[int, str]]:
    return [(i, lines[i]) for i in range(start, end) if is_content(lines[i])]


def _shape(line: str) -> str:
    """Remove the numbers from a title line, because they change from block to block."""
    return re.sub(r"[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?|\s", "", line)


def _fault(cell: str, decimal: str) -> str:
    """Explain why a cell cannot be read as a number, and how to mend it."""
    if not cell:
        return "the value is missing. Fill it in, or remove the row."
    if cell == UNCALCULATED:
        return (
            "this formula has never been calculated. Open the workbook in Excel, recalculate it "
            "(Ctrl+Alt+F9) and save it."
        )
    if cells.is_gap(cell) or not np.isnan(cells.number(cell, decimal)):
        return f"'{cell[:40]}' is not a finite value. Fill it in, or remove the row."
    if cells.is_number(cell):
        return (
            f"'{cell}' does not use the decimal mark '{decimal}' of the other rows. Use one mark."
        )
    return (
        f"'{cell[:40]}' is not a number. Correct it, or start the line with # if it is a remark. "
        "If the table's first column names are on this line, give header_line (--header-line)."
    )
