"""The base class of all tables. A value that cannot be read is refused, with its place."""

import re
from collections.abc import Collection, Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from, listed, located
from planefatigue.base.remarks import Remark
from planefatigue.base.units import FORCE, GRADIENT, Quantity, consistent
from planefatigue.model.checked import Checked
from planefatigue.model.loads.names import is_counter
from planefatigue.model.loads.spare import IGNORED_COLUMN
from planefatigue.model.provenance import Provenance
from planefatigue.readers import units
from planefatigue.readers.tables import asides, cells
from planefatigue.readers.tables.headings import name_and_unit, role


class TableFormat(Checked):
    """The options for reading a table, for what cannot be detected from the file."""

    delimiter: Literal[",", ";", "|", "\t", " ", "tab", "space", "none"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    header_line: Annotated[int, Field(ge=1)] | None = None
    sheet: str | int | None = None
    unit: str | None = None
    columns: dict[str, str | int] = {}  # what a column holds, and its name or number


class Table:
    """Named columns with their units. Subclasses supply the values."""

    def __init__(self, file: tuple[str, str], headers: list[str], below: list[str]) -> None:
        self.file = file
        self.headers = headers
        parts = [name_and_unit(header) for header in headers]
        row = [cells.split_unit(unit)[1] or unit for unit in below] + [""] * len(headers)
        for k, (_, unit) in enumerate(parts):
            # Beside a stated unit, the bracket of `Web gauge (LH)` is a part of the name.
            if units.mentions(row[k]) and not (units.is_unit(unit) or units.mentions(unit)):
                parts[k] = headers[k], ""
        self.names = [name for name, _ in parts]
        self._units = [(unit, under) for (_, unit), under in zip(parts, row, strict=False)]
        self.asides = [asides.Aside("the file's name", Path(file[0]).stem)]
        self.numeric = list(range(len(headers)))
        self.rows_may_repeat = True  # whether a text such as "500 cycles" may be about the rows
        self.notes: list[str] = []
        self._converted_from: dict[str, None] = {}  # the units that columns were converted from
        self.remarks: list[Remark] = []

    def warn(self, code: str, text: str) -> None:
        """Add a remark about this file."""
        self.remarks.append(Remark(code, f"{self.file[0]}: {text}", self.file[0]))

    def warn_ignored(self, columns: Collection[int], text: str) -> None:
        """Add a remark about each of these columns, which holds only while it is ignored."""
        for k in columns:
            words = f"{self.file[0]}: column {self.label(k)} {text}"
            self.remarks.append(Remark(IGNORED_COLUMN, words, self.names[k] or self.file[0]))

    def __len__(self) -> int:
        raise NotImplementedError

    def numbers(self, column: int) -> Array:
        """Return a column's finite values."""
        raise NotImplementedError

    def first_gap(self, column: int) -> int | None:
        """Return the first row with no finite number, or None if a quick look finds none."""
        return None

    def optional(self, column: int) -> list[float | None]:
        """Return a column's values, with None for an empty cell or a dash."""
        return list(self.numbers(column).tolist())

    def texts(self, column: int) -> list[str]:
        """Return a column's cells as they are written."""
        return [f"{value:g}" for value in self.numbers(column)]

    def contents(self, column: int) -> Array | list[str]:
        """Return a column's numbers, or its text if it is not all numbers."""
        try:
            return self.numbers(column) if column in self.numeric else self.texts(column)
        except InputError:
            return self.texts(column)

    def place(self, row: int, column: int | None = None) -> str:
        """Tell where a row or a cell is, for a message."""
        return self._row_name(row) + ("" if column is None else f", column {self.label(column)}")

    def _row_name(self, row: int) -> str:
        return f"row {row + 1}"

    def label(self, column: int) -> str:
        """Return a column's number and name."""
        return f"{column + 1} ({self.names[column]})" if self.names[column] else f"{column + 1}"

    def find(self, *names: str) -> int | None:
        """Return the column with one of these names, in any letter case."""
        keys = {cells.key(name) for name in names}
        for known in (self.headers, self.names):
            matches = [k for k, name in enumerate(known) if cells.key(name) in keys]
            same = [k for k, name in enumerate(self.names) if cells.key(name) in keys]
            if len(matches) > 1 or (matches and len(same) > 1 and matches[0] in same):
                raise InputError(
                    f"columns {listed(self.label(k) for k in sorted({*matches, *same}))} have the "
                    "same name. Rename one, or choose by number."
                )
            if matches:
                return matches[0]
        return None

    def choose(self, column: str | int) -> int:
        """Return the index of a column that the user gives by name, or by its number from 1."""
        if isinstance(column, str) and self.headers.count(column) == 1:
            return self.headers.index(column)
        named = self.find(column) if isinstance(column, str) else None
        if named is not None:
            return named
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

    def mapped(self, columns: Mapping[str, str | int], known: Collection[str]) -> dict[str, int]:
        """Return the index of each column that the user maps to one of the `known` names."""
        names = {name.lower(): name for name in known}
        indices = {}
        for name, column in columns.items():
            if name.strip().lower() not in names:
                raise InputError(f"'{name}' cannot be mapped here. {choose_from(name, known)}")
            indices[names[name.strip().lower()]] = self.choose(column)
        return indices

    def roles(self, known: Collection[str], mapped: Mapping[str, int]) -> dict[str, int]:
        """Return the mapped columns, and those whose headings mean one of the `known` names."""
        indices = dict(mapped)
        for k, name in enumerate(self.names):
            meaning = role(name)
            if meaning in known and meaning not in mapped and k not in mapped.values():
                if meaning in indices:
                    raise InputError(
                        f"columns {self.label(indices[meaning])} and {self.label(k)} both mean "
                        f"{meaning}. Choose one: --map {meaning}=COLUMN."
                    )
                indices[meaning] = k
        if len(set(indices.values())) < len(indices):
            raise InputError("one column is mapped to two names. Give each its own column.")
        return indices

    def unit(self, column: int) -> str:
        """Return the unit that the file states for a column, or nothing."""
        return next((unit for unit in reversed(self._units[column]) if unit not in ("", "-")), "")

    def unit_below(self, column: int) -> str:
        """Return the unit in the row below a column's heading, or nothing."""
        unit = self._units[column][1]
        return "" if unit == "-" else unit

    @cached_property
    def _text_cells(self) -> dict[int, list[asides.Aside]]:
        """The distinct texts in each column of text, such as one headed `unit` or `remarks`."""
        return {
            k: [
                asides.Aside(
                    f"column {self.label(k)}", f"unit: {text}" if units.is_unit(text) else text
                )
                for text in sorted(set(self.texts(k)))[:1000]
            ]
            for k in sorted(set(range(len(self.names))) - set(self.numeric))
        }

    def texts_beside(self, used: Collection[int] = ()) -> list[asides.Aside]:
        """Return the file's name, the other asides, and the texts of columns that are not used."""
        len(self)  # reading the rows finds the comments among them
        columns = (texts for k, texts in self._text_cells.items() if k not in used)
        return [*self.asides, *(aside for texts in columns for aside in texts)]

    def implied_unit(self, column: int) -> str:
        """Return a column's own unit, or else the one that a line such as `Unit: ksi` gives it."""
        name = self.names[column]
        if unit := self.unit(column):
            return unit
        if declared := asides.declared_unit(self.texts_beside()[1:], name):
            return declared[0]
        return "strain" if re.search(r"(?i)(?<![a-z])strain(?![ _]?ga)", name) else ""

    def conversion(
        self, column: int, quantity: Quantity | None, stated: str | None
    ) -> tuple[float, str]:
        """Return the factor that converts a column to the quantity's unit, and that unit as text.

        `stated` is the unit that the user gave, if any.
        """
        written = [unit for unit in self._units[column] if unit not in ("", "-")]
        implied = self.implied_unit(column)
        if quantity and not written:  # `Unit: lbf/in` puts the forces in lbf
            implied = consistent(implied, quantity) or implied
        factor = 1.0
        said = f" {implied}".rstrip()
        if quantity:
            given = written or ([implied] if implied and not stated else [])
            if stated and (foreign := [unit for unit in given if not quantity.lookup(unit)]):
                given = [unit for unit in given if unit not in foreign]
                self.warn(
                    "unit-overridden",
                    f"column {self.label(column)} is in '{foreign[0]}', and is read as {stated}, "
                    "as you told.",
                )
            if stated:
                given = [*given, stated]
            with located(f"column {self.label(column)}"):
                factors = {quantity.factor(unit, _advice(unit, stated, quantity)) for unit in given}
                if len(factors) > 1:
                    raise InputError(f"its unit is given as {' and as '.join(given)}. Remove one.")
            factor = factors.pop() if factors else 1.0
            converted = given and given[0] != quantity.unit
            self._converted_from |= {given[0]: None} if converted else {}
            said = f" {quantity.unit}" + (f" (from {given[0]})" if converted else "")
        self._check_context(column, quantity, factor, bool(written), bool(stated), said)
        return factor, said

    def _check_context(
        self,
        k: int,
        quantity: Quantity | None,
        factor: float,
        has_unit: bool,
        told: bool,
        said: str,
    ) -> None:
        """Refuse a column if the file names a unit that the column is not read in."""
        texts = [asides.Aside("its heading", self.names[k])] if has_unit else []
        if not has_unit and not told:
            texts += self.texts_beside()
            texts += [
                asides.Aside(f"column {j + 1}", f"{self.names[j]} {self.unit(j)}")
                for j in range(len(self.names))
                if quantity
                and (quantity.lookup(self.unit(j)) or consistent(self.unit(j), quantity))
            ]
        elif declared := asides.declared_unit(self.texts_beside()[1:], self.names[k]):
            texts.append(declared[1])
        other = asides.other_unit(texts, quantity, factor)
        if other and other[0] not in said.split():
            unit, aside = other
            mend = "Remove one of the two" if has_unit or told else "Write its unit in its heading"
            raise InputError(
                f"{aside} names {unit}, but column {self.label(k)} "
                f"{'' if has_unit else 'has no unit and '}would be read as"
                f"{said or ' plain numbers'}. {mend}."
            )
        self.check_multiple(k)

    def check_multiple(self, column: int) -> None:
        """Warn of a heading such as `Cycles x1000`."""
        if multiple := asides.MULTIPLE.search(self.names[column]):
            self.warn(
                "multiple-in-heading",
                f"the heading of column {self.label(column)} says '{multiple[0]}', but its numbers "
                "are used as they stand. Convert them if they are not plain values.",
            )

    def note_range(self, column: int, values: Array, unit: str = "", name: str = "") -> None:
        """Put a column's range in the summary."""
        own_name = self.names[column]
        title = own_name or f"column {column + 1}"
        title = title if not name or cells.key(name) == cells.key(own_name) else f"{name} = {title}"
        self.notes.append(f"{title} {np.min(values):.6g} to {np.max(values):.6g}{unit}")

    def measured(
        self,
        column: int,
        quantity: Quantity | None,
        stated: str | None,
        name: str = "",
        varying: bool = True,
    ) -> Array:
        """Read a column in the unit of `quantity`, and note its range.

        Without a quantity, the values are not converted. If the column should be `varying`, a
        constant one gets a warning.
        """
        values = self.numbers(column)
        factor, said = self.conversion(column, quantity, stated)
        values = values * factor
        self.note_range(column, values, said, name)
        if varying and len(values) > 1 and values.min() == values.max():
            self.warn(
                "constant-column",
                f"column {self.label(column)} is constant at {values[0]:g}. It is taken as a "
                "steady load, and not as a dead channel.",
            )
        return values

    def resemblance(self, column: int) -> str:
        """Name what an ignored column looks like, such as "counts". Return "" if it is harmless."""
        return asides.resemblance(self.names[column], self.unit(column), self.contents(column))

    def _check_unused(self, used: Collection[int]) -> None:
        """Warn of the unused columns that could change the result, and refuse such a text."""

        def stem(k: int) -> str:
            return cells.key(self.names[k]).rstrip("0123456789")

        written = [k for k, name in enumerate(self.names) if name == "warning"]  # by `spectrum`
        siblings = {stem(k) for k in used} - {""}  # gauge 2 beside gauge 1 is another signal
        asides.refuse_settings(self.texts_beside([*used, *written])[1:], self.rows_may_repeat)
        for k in sorted(set(range(len(self.names))) - set(used)):
            if stem(k) not in siblings and (kind := self.resemblance(k)):
                mend = "If the column matters, apply it to the rows."
                if kind == asides.SAFETY_FACTOR:
                    mend = "In a table of limit loads, head it ultimate_factor."
                ignored = "is ignored: every row is used once, as it stands."
                self.warn_ignored([k], f"looks like {kind}, and {ignored} {mend}")
            if k in written:
                for text in filter(None, dict.fromkeys(self.texts(k))):
                    self.warn("unchecked-spectrum", text)
            elif is_counter(self.names[k]) and (
                row := asides.out_of_order(self.names[k], self.contents(k))
            ):
                self.warn(
                    "time-runs-back",
                    f"{self.place(row, k)} is less than the row before. Every row is used once, in "
                    "the order of the file. If that is wrong, sort the rows.",
                )

    def provenance(self, used: Collection[int], spare: Collection[str] = ()) -> Provenance:
        """Describe what was read, and name the columns that are not `used`. Some may be `spare`."""
        notes = [f"{len(self):,} rows", *self.notes]
        unused = [n for k, n in enumerate(self.names) if n not in ("", "warning") and k not in used]
        if ignored := [name for name in unused if name not in spare]:
            notes.append(f"ignored: {listed(ignored)}")
        if forces := [name for name in unused if name in spare]:
            notes.append(f"ignored unless the panel has such a force: {listed(forces)}")
        if titles := [str(aside) for aside in self.asides if aside.title]:
            notes.append(f"text that is not applied: {listed(titles, most=6)}")
        self._check_unused(used)
        note = f"{Path(self.file[0]).name}: {'; '.join(notes)}"
        remarks = tuple(dict.fromkeys(self.remarks))
        return Provenance((self.file,), (note,), remarks, load_units=tuple(self._converted_from))


def _advice(unit: str, stated: str | None, quantity: Quantity) -> str:
    """Advise how to mend an unknown unit. Suggest --unit only if that cannot hide a conversion."""
    if quantity in (FORCE, GRADIENT):
        return " Correct the heading, or convert the numbers."
    if other := units.other_quantity(unit):
        return f" {other}"
    if stated or units.is_unit(unit) or units.mentions(unit) or re.search(r"[\d/%]", unit):
        return " Convert the numbers to one of them."
    return " If it is not a unit at all, give the unit with --unit, or unit = in a load file."
