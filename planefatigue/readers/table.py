"""The one table reader behind every command. A value is read right, or refused with its place."""

from collections.abc import Collection
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from, listed, located
from planefatigue.model.checked import Checked
from planefatigue.model.loads import Provenance
from planefatigue.readers import cells
from planefatigue.readers.layout import NONE, SPACES, content, find_layout, name_and_unit, split
from planefatigue.readers.text import decode, fingerprint, read_bytes
from planefatigue.readers.units import Quantity

_NAMED = {"tab": "\t", "space": SPACES}


class TableFormat(Checked):
    """What a table does not show by itself."""

    delimiter: Literal[",", ";", "|", "\t", " ", "tab", "space"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    header_line: Annotated[int, Field(ge=1)] | None = None
    sheet: str | int | None = None
    unit: str | None = None


class Table:
    """Named columns with their units. Subclasses supply the values."""

    def __init__(self, file: tuple[str, str], headers: list[str], units: list[str]) -> None:
        self.file, self.headers = file, headers
        parts = [name_and_unit(header) for header in headers]
        self.names = [name for name, _ in parts]
        row = [cells.split_unit(unit)[1] or unit for unit in units] + [""] * len(headers)
        self._units = [(unit, below) for (_, unit), below in zip(parts, row, strict=False)]
        self.numeric = list(range(len(headers)))
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def __len__(self) -> int:
        raise NotImplementedError

    def numbers(self, column: int) -> Array:
        """A column's finite values."""
        raise NotImplementedError

    def texts(self, column: int) -> list[str]:
        """A column's cells as they are written."""
        return [f"{value:g}" for value in self.numbers(column)]

    def place(self, row: int, column: int | None = None) -> str:
        """Where a row or a cell is, for a message."""
        return self._row_name(row) + ("" if column is None else f", column {self.label(column)}")

    def _row_name(self, row: int) -> str:
        return f"row {row + 1}"

    def label(self, column: int) -> str:
        """A column's number and name."""
        return f"{column + 1} ({self.names[column]})" if self.names[column] else f"{column + 1}"

    def find(self, *names: str) -> int | None:
        """The column with one of these names, in any letter case."""
        keys = {cells.key(name) for name in names}
        for known in (self.headers, self.names):
            found = [k for k, name in enumerate(known) if cells.key(name) in keys]
            same = [k for k, name in enumerate(self.names) if cells.key(name) in keys]
            if len(found) > 1 or (found and len(same) > 1 and found[0] in same):
                raise InputError(
                    f"columns {listed(self.label(k) for k in sorted({*found, *same}))} have the "
                    "same name. Rename one, or choose by number."
                )
            if found:
                return found[0]
        return None

    def choose(self, column: str | int) -> int:
        """The column that the user names, or numbers from 1."""
        found = self.find(column) if isinstance(column, str) else None
        if found is not None:
            return found
        if not str(column).isdecimal():
            raise InputError(
                f"there is no column '{column}'. "
                f"{choose_from(str(column), filter(None, self.names))}"
            )
        if not 1 <= int(column) <= len(self.names):
            raise InputError(
                f"there is no column {column}. Give a number from 1 to {len(self.names)}."
            )
        return int(column) - 1

    def unit(self, column: int) -> str:
        """The unit that the file states for a column, or nothing."""
        return next((unit for unit in reversed(self._units[column]) if unit not in ("", "-")), "")

    def measured(
        self,
        column: int,
        quantity: Quantity | None,
        stated: str | None,
        name: str = "",
        varying: bool = True,
    ) -> Array:
        """A column in the product's units, with a note of what was read. No quantity, no change."""
        values, own = self.numbers(column), self.unit(column)
        said = f" {own}".rstrip()
        if quantity:
            given = [unit for unit in (*self._units[column], stated) if unit not in (None, "", "-")]
            with located(f"column {self.label(column)}"):
                factors = {quantity.factor(str(unit)) for unit in given}
                if len(factors) > 1:
                    raise InputError(
                        f"its unit is given as {' and as '.join(map(str, given))}. Remove one."
                    )
            values = values * (factors.pop() if factors else 1.0)
            converted = given and given[0] != quantity.unit
            said = f" {quantity.unit}" + (f" (from {given[0]})" if converted else "")
        own_name = self.names[column]
        title = own_name or f"column {column + 1}"
        title = title if not name or cells.key(name) == cells.key(own_name) else f"{name} = {title}"
        self.notes.append(f"{title} {values.min():.6g} to {values.max():.6g}{said}")
        if varying and len(values) > 1 and values.min() == values.max():
            self.warnings.append(
                f"{self.file[0]}: column {self.label(column)} is constant at {values[0]:g}. "
                "Check that it is not a dead channel or a placeholder."
            )
        return values

    def provenance(self, used: Collection[int]) -> Provenance:
        """What was read, naming the columns that were not."""
        ignored = [name for k, name in enumerate(self.names) if name and k not in used]
        parts = [f"{len(self):,} rows", *self.notes] + (
            [f"ignored: {listed(ignored)}"] if ignored else []
        )
        return Provenance(
            (self.file,), (f"{Path(self.file[0]).name}: {'; '.join(parts)}",), tuple(self.warnings)
        )


class TextTable(Table):
    """A delimited table. Clean ones are parsed by numpy, and the others cell by cell."""

    def __init__(
        self, file: tuple[str, str], lines: list[str], form: TableFormat, wanted: Collection[str]
    ) -> None:
        limits.check(len(lines), limits.STATES + 10_000, "lines", "Shorten the table.")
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
        self._lines, self._layout = lines, find_layout(lines, wanted, delimiter, form.header_line)
        names, width = self._layout.names, self._layout.width
        super().__init__(file, names + [""] * (width - len(names)), self._layout.units)
        self.numeric, self._stated_decimal = self._layout.numeric, form.decimal
        if self._layout.start >= len(lines):
            raise InputError("it has no rows of values. Add at least one below the column names.")

    def __len__(self) -> int:
        return len(self._rows if self._clean is None else self._clean)

    @cached_property
    def _clean(self) -> Array | None:
        delimiter, start = self._layout.delimiter, self._layout.start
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
                self._lines[start:],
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


def read_table(path: Path, form: TableFormat | None = None, wanted: Collection[str] = ()) -> Table:
    """Open a table. `wanted` are column names that may help to find its header."""
    form = form or TableFormat()
    data = read_bytes(path, limits.TABLE_BYTES)
    return TextTable(fingerprint(path, data), decode(data, form.encoding).split("\n"), form, wanted)
