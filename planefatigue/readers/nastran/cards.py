"""Nastran bulk data as cards: a name, its values, and the file and line where it starts.

This module knows the small, large and free field formats, and how lines continue each other. It
does not know what any card means.
"""

import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.nastran.includes import BulkLine, deck_lines

_REAL = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED]([-+]?\d+)|([-+]\d+))?")
_REPLICATION = re.compile(r"=|\*\(?[-+.\d]")
_PART = re.compile(r"\s*BEGIN\s+(BULK\s+)?SUPER")
_SMALL = 8  # values on a line of small fields
_LARGE = 4  # values on a line of large fields


class Card(NamedTuple):
    """One card. `fields` are its values from index 0, without its name and continuation markers.

    A card is `cut` if it announces a continuation line that is not there. To ask such a card for
    a value beyond its end is an error. On any other card, that value is blank.
    """

    name: str
    fields: tuple[str, ...]
    file: Path
    line: int
    cut: bool = False

    @property
    def place(self) -> str:
        """The file and the line number, for a message."""
        return f"{self.file}: line {self.line}"

    def require(self, index: int, meaning: str) -> None:
        """Refuse the card if it ends before the line that holds the value at `index`."""
        if index >= len(self.fields):
            raise InputError(
                f"{self.place}: this {self.name} lacks the continuation line with {meaning}. "
                "Put that line directly below the card."
            )

    def text(self, index: int) -> str:
        """Return a value as it is written."""
        if self.cut:
            self.require(index, f"its value {index + 1}")
        return self.fields[index] if index < len(self.fields) else ""

    def whole(self, index: int, default: int | None = None) -> int:
        """Return a whole number that is not negative. A blank field needs a `default`."""
        if not self.text(index) and default is not None:
            return default
        if not re.fullmatch(r"\+?[0-9]{1,16}", self.text(index)):
            raise self._fault(index, "a whole number")
        return int(self.text(index))

    def real(self, index: int) -> float:
        """Return a number, which may be written as 1.5+3 or 1.5D3. A blank field is zero."""
        match = _REAL.fullmatch(self.text(index) or "0")
        value = float(f"{match[1]}e{match[2] or match[3] or 0}") if match else np.nan
        if not abs(value) < limits.MAGNITUDE:
            raise self._fault(index, "a number")
        return value

    def point(self, index: int) -> Array:
        """Return the three numbers that start at `index`."""
        return np.array([self.real(index + k) for k in range(3)])

    def _fault(self, index: int, wanted: str) -> InputError:
        return InputError(
            f"{self.place}: value {index + 1} of this {self.name} is '{self.text(index)}', not "
            f"{wanted}. Write each value out in its own field."
        )


class Deck(NamedTuple):
    """Cards in the order of the files, and the fingerprints of those files."""

    cards: list[Card]
    files: list[tuple[str, str]]
    control: list[str]  # the lines above the bulk data
    parts: list[BulkLine]  # the lines that start a part superelement


class _Row(NamedTuple):
    """A line in its parts: the first field, the values, and the marker in the last field."""

    head: str
    fields: list[str]
    marker: str
    line: BulkLine

    @property
    def continues(self) -> bool:
        return not self.head or self.head[0] in "+*"


def read_cards(path: Path, names: Collection[str] | None = None) -> Deck:
    """Read the cards with these `names`, or all cards. Faults in other cards are passed over."""
    control, lines, files = deck_lines(path)
    rows = [_row(line) for line in lines]
    successors = _successors(rows)
    joined = set(successors.values())
    cards = []
    wanted = False  # whether the card above this row is one to read
    for index, row in enumerate(rows):
        if row.head.startswith("="):
            if wanted:
                raise _replication(row)
        elif not row.continues:
            name = re.split(r"[\s*]", row.head)[0]
            wanted = name != "BEGIN" and (names is None or name in names)
            if wanted:
                cards.append(_card(name, _chain(rows, successors, index)))
        elif wanted and index not in joined:
            raise InputError(
                f"{row.line.place}: it is not clear which card the continuation '{row.head}' "
                "belongs to. Put it directly below its card, with the same marker on both lines."
            )
    parts = [line for line in lines if _PART.match(line.text)]
    return Deck(cards, files, [line.text for line in control], parts)


def listed_numbers(fields: Collection[str], known: Collection[int]) -> set[int]:
    """Find the `known` numbers that some fields name, one by one or as a range with THRU."""
    texts = [text for text in fields if text]
    named = {int(text) for text in texts if text.isdecimal()}
    for first, word, last in zip(texts, texts[1:], texts[2:], strict=False):
        if word == "THRU" and first.isdecimal() and last.isdecimal():
            span = range(int(first), int(last) + 1)
            named.update(span if len(span) < len(known) else (x for x in known if x in span))
    return {number for number in named if number in known}


def _row(line: BulkLine) -> _Row:
    """Split a line of any field format."""
    free = "," in line.text[:72]
    text = line.text if free else line.text.expandtabs(8)
    head = (text.partition(",")[0] if free else text[:8]).strip()
    large = "*" in head and not head.startswith("+")
    count = _LARGE if large else _SMALL
    if not free:
        width = 64 // count
        fields = [text[k : k + width].strip() for k in range(8, 72, width)]
        return _Row(head, fields, text[72:80].strip(), line)
    # A free line may hold more values than a fixed one. Its marker then follows the last full set.
    fields = [value for field in text.split(",")[1:] for value in _values(field.strip())]
    marker = ""
    if len(fields) > count and len(fields) % count == 1 and _is_marker(fields[-1]):
        marker = fields.pop()
    fields += [""] * (-len(fields) % count)
    return _Row(head, fields, marker, line)


def _values(field: str) -> list[str]:
    """Part the values that blanks separate. A gap that could be an empty field stays as written."""
    return [field] if " " * 8 in field else field.split() or [""]


def _is_marker(field: str) -> bool:
    """Tell whether the last field of a free line is a marker, such as +A or +12."""
    return not _REAL.fullmatch(field) or bool(re.fullmatch(r"\+\d+", field))


def _label(marker: str) -> str:
    """Return the part of a marker that is compared. Nastran pairs +000001 with ++000001."""
    return marker.lstrip("+* ")


def _successors(rows: list[_Row]) -> dict[int, int]:
    """Map the index of each row to that of the row that continues it.

    A continuation with a label may stand anywhere. One without a label follows its card.
    """
    successors = {}
    loose = []
    for index, row in enumerate(rows):
        if not row.continues:
            continue
        above = rows[index - 1].marker if index else ""
        if _label(row.head) and _label(row.head) in (_label(above), above[1:]):
            successors[index - 1] = index
        else:
            loose.append(index)
    waiting = defaultdict(list)
    for index, row in enumerate(rows):
        if index not in successors and _label(row.marker):
            waiting[_label(row.marker)].append(index)
    offered = defaultdict(list)
    for index in loose:
        offered[_label(rows[index].head)].append(index)
    for label, parents in waiting.items():
        if len(parents) == 1 and len(offered[label]) == 1:
            successors[parents[0]] = offered[label][0]
    for index in loose:
        label = _label(rows[index].head)
        if index == 0 or label in waiting or index - 1 in successors:
            continue
        if not label or not _label(rows[index - 1].marker):
            successors[index - 1] = index
    return successors


def _chain(rows: list[_Row], successors: dict[int, int], index: int) -> list[_Row]:
    """Collect the row that starts a card, and the rows that continue it."""
    chain = [rows[index]]
    while index in successors:
        index = successors[index]
        chain.append(rows[index])
    return chain


def _card(name: str, chain: list[_Row]) -> Card:
    """Join the rows of one card."""
    first = chain[0]
    if first.head.rstrip("* ") != name:
        raise InputError(
            f"{first.line.place}: a value of this {name} stands in the field of its name. Start "
            "the values in column 9, or put commas between them."
        )
    fields: list[str] = []
    for row in chain:
        if any(map(_REPLICATION.match, row.fields)):
            raise _replication(row)
        if len(fields) % _SMALL and "*" not in row.head[:1]:
            raise InputError(
                f"{row.line.place}: this continuation has small fields, but the line of large "
                "fields above it lacks its second half. Start that half with *."
            )
        fields += row.fields
    cut = chain[-1].marker.startswith(("+", "*"))
    return Card(name, tuple(fields), first.line.file, first.line.number, cut)


def _replication(row: _Row) -> InputError:
    return InputError(
        f"{row.line.place}: cards that repeat with = or * (replication) are not read. Write each "
        "card out in full."
    )
