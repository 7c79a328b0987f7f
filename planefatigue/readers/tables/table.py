"""A table of any kind. A value is read right, or refused with its place."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from, listed, located
from planefatigue.model.checked import Checked
from planefatigue.model.provenance import Provenance
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.layout import name_and_unit
from planefatigue.readers.units import Quantity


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

    def optional(self, column: int) -> list[float | None]:
        """A column's values, with None for an empty cell or a dash."""
        return list(self.numbers(column).tolist())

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
            if stated and (foreign := [str(u) for u in given[:-1] if not quantity.lookup(str(u))]):
                given = [unit for unit in given if unit not in foreign]
                self.warnings.append(
                    f"{self.file[0]}: column {self.label(column)} is in '{foreign[0]}', and is "
                    f"read as {stated}, as you told."
                )
            with located(f"column {self.label(column)}"):
                mend = (
                    ""
                    if stated
                    else " If the numbers are in one, say so with --unit, or unit = in a load file."
                )
                factors = {quantity.factor(str(unit), mend) for unit in given}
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
