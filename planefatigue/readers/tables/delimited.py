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
from planefatigue.readers.tables.grid import GridTable
from planefatigue.readers.tables.layout import (
    NONE,
    SPACES,
    TableLayout,
    content,
    find_layout,
    is_content,
)
from planefatigue.readers.tables.lines import Lines
from planefatigue.readers.tables.table import TableFormat

_PADDING = " \t,;|"
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])"(?:[^"]|"")*$')
_CLOSE_QUOTE = re.compile(r'(?:[^"]|"")*"(?:[,;\t|]|$)')
_NAMED = {"tab": "\t", "space": SPACES, "none": NONE}


class DelimitedTable(GridTable):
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
        super().__init__(file, *arrange(lines, wanted, listed, delimiter, form), form.decimal)

    def __len__(self) -> int:
        return len(self._rows if self._clean is None else self._clean)

    @cached_property
    def _clean(self) -> Array | None:
        """The whole table as numpy parses it, or None if it must be read cell by cell."""
        lines = self._lines
        delimiter = self._layout.delimiter
        start = self._layout.start
        if not self.numeric or self._stated_decimal == ",":
            return None
        if delimiter in (";", "|"):
            head = [(i + 1, self._cells(i)) for i, _ in islice(content(lines, start), 300)]
            try:
                if self._mark(head, self.numeric) == ",":
                    return None
            except InputError:  # a later row may show the mark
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

    def texts(self, column: int) -> list[str]:
        if self._clean is not None and column not in self.numeric:
            return [cell.strip() for cell in self._clean[f"c{column}"]]
        return super().texts(column)

    def numbers(self, column: int) -> Array:
        if self._clean is not None and column in self.numeric:
            values = np.ascontiguousarray(self._clean[f"c{column}"])
            if (np.abs(values) < limits.MAGNITUDE).all():
                return values
        return super().numbers(column)

    def first_gap(self, column: int) -> int | None:
        if self._clean is None or column not in self.numeric:
            return None
        sound = np.abs(self._clean[f"c{column}"]) < limits.MAGNITUDE
        return None if sound.all() else int(sound.argmin())

    def contents(self, column: int) -> Array | list[str]:
        if self._clean is not None and column in self.numeric:
            return np.nan_to_num(self._clean[f"c{column}"], posinf=0, neginf=0)
        return super().contents(column)


def arrange(
    lines: Sequence[str],
    wanted: Collection[str],
    listed: Collection[str],
    delimiter: str | None,
    form: TableFormat,
) -> tuple[Sequence[str], TableLayout]:
    """Return the lines and their layout. The file may be a plain list of the `listed` names."""
    if as_list := _list_layout(lines, wanted, listed):
        return [line.strip(_PADDING) for line in lines], as_list
    return lines, find_layout(lines, wanted, delimiter, form.header_line)


def _plain_label(cell: str) -> bool:
    """Tell whether the first cell of a row is a label, and not the start of a comment."""
    return not cell.lstrip().startswith(("#", "%", "!", "/", "$"))


def _list_layout(
    lines: Sequence[str], headers: Collection[str], names: Collection[str]
) -> TableLayout | None:
    """Return the layout of a file that lists one of the `names` on each line, or else None.

    The names may hold spaces and digits.
    """
    keys = set(map(cells.key, names))
    if not keys:
        return None
    titles = set(map(cells.key, headers))
    head = [(i, cells.key(line.strip(_PADDING + '"'))) for i, line in islice(content(lines), 50)]
    for i, word in head:
        if word in titles - keys:
            return TableLayout(NONE, [word], [], i + 1, [], 1, (i,))
        headings = map(cells.key, re.split("[\t,;|]", lines[i]))
        if word not in keys and not (titles - keys).isdisjoint(headings):
            return None  # the heading of several columns, whose later cells may be empty
    words = [word for _, word in head]
    # One state's name over plain numbers is a column of weights, unless that name is a number too.
    weights = (
        len(words) > 1 and not cells.is_number(words[0]) and all(map(cells.is_number, words[1:]))
    )
    if weights and all(word in keys for word in words):
        raise InputError(
            f"line {head[0][0] + 1} may head a column of weights, or start a list of states. Write "
            "the weights with a decimal point, as in 3.0, or head the list with 'state'."
        )
    if weights or keys.isdisjoint(words[:3]):
        return None
    return TableLayout(NONE, [], [], 0, [], 1)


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
