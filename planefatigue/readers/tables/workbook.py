"""An Excel sheet as tab-separated lines, so that it is read by the same rules as any table.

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
from planefatigue.readers.tables.layout import name_and_unit

Rows = list[tuple[Any, ...]]


def is_workbook(data: bytes) -> bool:
    """Whether the bytes are a zip archive, as .xlsx is. An old .xls is refused here."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "it is an old or encrypted Excel file. Save it as .xlsx, with no password."
        )
    return data.startswith(b"PK\x03\x04")


def sheet_lines(
    data: bytes, sheet: str | int | None, wanted: Collection[str]
) -> tuple[str, list[str]]:
    """The sheet's name, and a line per row. With none named, the one that has the wanted names."""
    import openpyxl

    try:
        size = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
        limits.check(
            size, limits.TABLE_BYTES, "bytes, once unpacked,", "Save the table alone, as CSV."
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            name = _choose({s.title: s for s in book.worksheets}, sheet, wanted)
            rows = _rows(book[name])
            # A formula that was never calculated has no value, and must not pass for an empty cell.
            gaps = any(None in row for row in rows)
            written = (
                _rows(openpyxl.load_workbook(io.BytesIO(data), read_only=True)[name])
                if gaps
                else rows
            )
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any way
        raise InputError(
            f"it is not a readable .xlsx workbook ({str(error)[:80]}). Save it again."
        ) from None
    return name, [
        "\t".join(map(_text, row, typed)) for row, typed in zip(rows, written, strict=True)
    ] or [""]


def _rows(sheet: Any, most: int | None = None) -> Rows:
    sheet.reset_dimensions()  # some writers state them wrongly
    return list(sheet.iter_rows(max_row=most, values_only=True))


def _text(value: Any, typed: Any) -> str:
    if value is None:
        return "" if typed is None else "#N/A"
    if not isinstance(value, str):
        return str(value)
    value = re.sub(r"[\t\r\n]+", " ", value)
    return '"' + value.replace('"', '""') + '"' if '"' in value else value


def _choose(sheets: dict[str, Any], given: str | int | None, wanted: Collection[str]) -> str:
    if given is not None:
        known = {str(n): name for n, name in enumerate(sheets, 1)} | {
            name.lower(): name for name in sheets
        }
        if str(given).lower() not in known:
            raise InputError(f"there is no sheet '{given}'. {choose_from(str(given), sheets)}")
        return known[str(given).lower()]
    heads = {
        name: {
            cells.key(name_and_unit(str(cell))[0])
            for row in _rows(sheet, 200)
            for cell in row
            if cell is not None
        }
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
