"""An Excel sheet as a table. Numbers are taken as they are stored, never through their text.

openpyxl is used rather than the faster calamine, which returns an error such as #DIV/0! as an
empty cell: a row of them would be passed over in silence.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Collection
from typing import Any

from planefatigue.base import limits
from planefatigue.base.errors import InputError, choose_from, listed
from planefatigue.readers.tables import cells
from planefatigue.readers.tables.asides import Aside
from planefatigue.readers.tables.delimited import arrange
from planefatigue.readers.tables.grid import UNCALCULATED, Cell, GridTable
from planefatigue.readers.tables.headings import name_and_unit
from planefatigue.readers.tables.layout import is_content
from planefatigue.readers.tables.table import TableFormat

_TOTAL = re.compile(r"=(?:SUM|AVERAGE|MAX|MIN|SUBTOTAL)\((?:\d+,)?\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)")


def is_workbook(data: bytes) -> bool:
    """Tell whether the bytes are a zip archive, as .xlsx is. An old .xls is refused here."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "it is an old or encrypted Excel file. Save it as .xlsx, with no password."
        )
    return data.startswith(b"PK\x03\x04")


class SheetTable(GridTable):
    """The cells of a sheet, with their stored types. Their text is used only to find the header."""

    def __init__(
        self,
        file: tuple[str, str],
        rows: list[list[Cell]],
        form: TableFormat,
        wanted: Collection[str],
        names: Collection[str],
    ) -> None:
        self._typed = rows
        lines, layout = arrange([*map(_line, rows)] or [""], wanted, names, "\t", form)
        self._is_list = layout.delimiter != "\t"
        super().__init__(file, lines, layout, form.decimal)

    def _cells(self, index: int) -> list[Cell]:
        row = [cell for cell in self._typed[index] if cell != "" or not self._is_list]
        while row and row[-1] == "":
            row.pop()
        return row

    def reads(self, index: int) -> bool:
        """Tell whether the row with this index is below the column names."""
        return index >= self._layout.start

    def _decimal(self, column: int) -> str:
        return self._mark(self._rows, [column])  # each column's text was typed on its own


def read_sheet(
    file: tuple[str, str],
    data: bytes,
    form: TableFormat,
    wanted: Collection[str],
    names: Collection[str],
) -> SheetTable:
    """Return the sheet that `form` names, or else the one that has the wanted column names."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        size = sum(item.file_size for item in archive.infolist())
        limits.check(
            size, limits.TABLE_BYTES, "bytes, once unpacked,", "Save the table alone, as CSV."
        )
        settings = b"".join(archive.read(n) for n in archive.namelist() if n.endswith("book.xml"))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            name = _choose({s.title: s for s in book.worksheets}, form.sheet, wanted)
            stored = _rows(book[name])
            formulas = _formulas(archive, data, name)
            beside = _beside(archive, book, name, wanted)
            hidden = _hidden_rows(archive, book[name])
            formats = {c.number_format for row in stored[:200] for c in row if c.value is not None}
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any way
        raise InputError(
            f"it is not a readable .xlsx workbook ({str(error)[:80]}). Save it again."
        ) from None
    rows = [[_cell(cell.value) for cell in row] for row in stored]
    # A program that cannot calculate stores nothing, or stores 0 and asks Excel to recalculate.
    zeros = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
    calculated = {k for i, k in formulas if rows[i][k] not in (0, "")}
    for i, k in formulas:
        empty = stored[i][k].value is None and stored[i][k].data_type != "str"
        if empty or (zeros and k not in calculated):
            rows[i][k] = UNCALCULATED
    table = SheetTable(file, rows, form, wanted, names)
    table.notes.append(f"sheet '{name}'")
    table.asides.append(Aside("the sheet's name", name))
    table.asides += [Aside("a number format", text) for text in sorted(formats)]
    table.asides += beside
    if hidden := [row for row in hidden if table.reads(row - 1)]:
        table.warn(
            "hidden-rows",
            f"row {listed(hidden, 8)} is hidden or filtered out, but is read. Delete the rows that "
            "do not belong to the table.",
        )
    if formulas and b'calcMode="manual"' in settings:
        table.warn(
            "manual-calculation",
            "calculation is set to manual, so formulas may be out of date. Recalculate it.",
        )
    for (i, k), formula in formulas.items():
        total = _TOTAL.fullmatch(formula)
        if total and total[1] == openpyxl.utils.get_column_letter(k + 1) and table.reads(i):
            table.warn(
                "summary-row",
                f"row {i + 1} is read as values, but {formula} is a summary. Remove it.",
            )
    return table


def _rows(sheet: Any, most: int | None = None) -> list[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some writers state them wrongly
    return list(sheet.iter_rows(max_row=most))


def _beside(archive: zipfile.ZipFile, book: Any, name: str, wanted: Collection[str]) -> list[Aside]:
    """Collect the notes on cells, and the text of other sheets that have no wanted column name."""
    notes = (archive.read(part) for part in archive.namelist() if "comment" in part.lower())
    asides = [
        Aside("a cell's note", re.sub(r"<[^>]*>", "", text), elsewhere=True)
        for part in notes
        for text in re.findall(r"<text>(.*?)</text>", part.decode(errors="replace"), re.DOTALL)
    ]
    for sheet in book.worksheets:
        rows = _rows(sheet, 200) if sheet.title != name else []
        if not _head(rows) & set(map(cells.key, wanted)):
            lines = (" ".join(str(c.value) for c in row if c.value is not None) for row in rows)
            asides += [Aside(f"sheet '{sheet.title}'", line, elsewhere=True) for line in lines]
    return asides


def _hidden_rows(archive: zipfile.ZipFile, sheet: Any) -> list[int]:
    """Read the numbers of the hidden rows from the XML, because a streamed sheet lacks them."""
    xml = archive.read(sheet._worksheet_path)  # noqa: SLF001
    tags = re.findall(rb'<(?:\w+:)?row\b[^>]*\bhidden="(?:1|true)"[^>]*>', xml)
    return [int(number[1]) for tag in tags if (number := re.search(rb'\br="(\d+)"', tag))]


def _head(rows: list[tuple[Any, ...]]) -> set[str]:
    """Collect the texts of some rows, spelt as column names are compared."""
    filled = (cell.value for row in rows for cell in row if cell.value is not None)
    return {cells.key(name_and_unit(str(value))[0]) for value in filled}


def _formulas(archive: zipfile.ZipFile, data: bytes, name: str) -> dict[tuple[int, int], str]:
    """Return a sheet's formulas, by row and column."""
    import openpyxl

    parts = (archive.read(part) for part in archive.namelist() if "sheet" in part)
    if not any(re.search(rb"[<:]f[ >/]", part) for part in parts):
        return {}
    rows = _rows(openpyxl.load_workbook(io.BytesIO(data), read_only=True)[name])
    return {
        (i, k): str(cell.value)
        for i, row in enumerate(rows)
        for k, cell in enumerate(row)
        if cell.data_type == "f"
    }


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return "" if value is None else re.sub(r"[\t\r\n]+", " ", str(value)).strip()


def _line(row: list[Cell]) -> str:
    """Write a row as a line of text. A row that holds a number is never made a comment."""
    texts = (str(cell).replace('"', '""') for cell in row)
    line = "\t".join(f'"{text}"' if '"' in text or " #" in text else text for text in texts)
    numbers = not all(isinstance(cell, str) for cell in row)
    return re.sub(r"^(\s*\"?)", r"\1_", line) if numbers and not is_content(line) else line


def _choose(sheets: dict[str, Any], given: str | int | None, wanted: Collection[str]) -> str:
    """Return the name of the `given` sheet, or else of the one sheet that may hold the table."""
    if given is not None:
        known = {str(n): name for n, name in enumerate(sheets, 1)} | {
            name.lower(): name for name in sheets
        }
        if str(given).lower() not in known:
            raise InputError(f"there is no sheet '{given}'. {choose_from(str(given), sheets)}")
        return known[str(given).lower()]
    heads = {
        name: _head(_rows(sheet, 200))
        for name, sheet in sheets.items()
        if sheet.sheet_state == "visible"
    }
    filled = [name for name, head in heads.items() if head] or list(sheets)[:1]
    likely = [
        name for name in filled if heads.get(name, set()) & set(map(cells.key, wanted))
    ] or filled
    if len(likely) > 1:
        raise InputError(
            f"the table may be on any of the sheets {listed(likely)}. Choose with --sheet, or "
            "sheet = in a load file."
        )
    return likely[0]
