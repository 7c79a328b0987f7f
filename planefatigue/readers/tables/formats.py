"""Open a table of any format. The content decides the format, and the file's name does not."""

from collections.abc import Collection
from pathlib import Path

from planefatigue.base import limits
from planefatigue.readers.tables.delimited import DelimitedTable, join_quoted
from planefatigue.readers.tables.lines import Lines
from planefatigue.readers.tables.rpc import RpcTable, is_rpc
from planefatigue.readers.tables.table import Table, TableFormat
from planefatigue.readers.tables.workbook import is_workbook, read_sheet
from planefatigue.readers.text import decode, fingerprint, read_bytes


def read_table(
    path: Path,
    form: TableFormat,
    wanted: Collection[str] = (),
    names: Collection[str] = (),
    data: bytes | None = None,
) -> Table:
    """Open a table. `wanted` are column names that may help to find its header.

    A file that only lists some of the `names`, one a line, is a column with no header.
    With `data`, the path is only the table's name.
    """
    mapped = [c for c in form.columns.values() if isinstance(c, str) and not c.isdecimal()]
    wanted = [*wanted, *mapped]
    data = read_bytes(path, limits.TABLE_BYTES) if data is None else data
    file = fingerprint(path, data)
    if is_rpc(data):
        return RpcTable(file, data)
    if is_workbook(data):
        return read_sheet(file, data, form, wanted, names)
    if len(data) > 2 * limits.STATES:
        limits.check(data.count(b"\n"), limits.STATES + 10_000, "lines", "Shorten the table.")
    text = decode(data, form.encoding)
    lines = join_quoted(text.split("\n")) if b'"' in data else Lines(text)
    return DelimitedTable(file, lines, form, wanted, names)
