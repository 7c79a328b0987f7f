"""The tables of results in an OP2 file, read a piece at a time.

An OP2 is a row of Fortran records, each with its length before and after it. A record of one
integer is a *key*. A positive key announces a record of data, a negative one ends a logical record,
and zero ends a table. In a table of results, a heading of 146 words comes before each set of rows.
A word has 32 or 64 bits. A length always has 32.
"""

import os
import struct
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import BinaryIO, Literal, NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.text import opened

_LENGTH = 4  # bytes
DISPLACEMENTS, ELEMENT_FORCES, GRID_POINT_FORCES = 1, 4, 19
_HEADING = 146  # words
_PIECE = 4_000_000  # bytes that are read at a time
_LINEAR_STATIC = (1, 7)  # the codes of statics, and of the static subcase of a buckling run
_SORT2 = (2, 3, 6)
_CUT_SHORT = "it is cut short. Copy the whole file, or check that the solver ran to its end."


class Heading(NamedTuple):
    """What the rows of one set are. `width` is the number of words in a row."""

    table: str
    code: int  # what the table holds, such as `ELEMENT_FORCES`
    element_type: int
    subcase: int
    width: int
    static: bool
    sort2: bool
    label: str


class _Records:
    """The Fortran records of an open file. Their content is read only when it is asked for."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._size = os.fstat(file.fileno()).st_size
        self.word = _word_type(file.read(_LENGTH))
        self._order: Literal["little", "big"] = "little" if self.word.str[0] == "<" else "big"
        self._key = struct.Struct(f"{self.word.str[0]}i{'i' if self.word.itemsize == 4 else 'q'}i")
        self._next = 0

    @property
    def ended(self) -> bool:
        """Whether the last record has been passed."""
        return self._next >= self._size

    def _integer(self, position: int, size: int = _LENGTH) -> int:
        if position + size > self._size:
            raise InputError(_CUT_SHORT)
        self._file.seek(position)
        return int.from_bytes(self._file.read(size), self._order, signed=True)

    def passed(self) -> range:
        """Go past the next record, and return the positions of its bytes."""
        length = self._integer(self._next)
        content = range(self._next + _LENGTH, self._next + _LENGTH + length)
        if length < 0 or length % _LENGTH or self._integer(content.stop) != length:
            raise self.damage()
        self._next = content.stop + _LENGTH
        return content

    def key(self) -> int:
        """Read the next record as a key."""
        self._file.seek(self._next)
        record = self._file.read(self._key.size)
        if len(record) < self._key.size:
            raise InputError(_CUT_SHORT)
        before, key, after = self._key.unpack(record)
        if not before == after == self.word.itemsize:
            raise self.damage()
        self._next += len(record)
        return int(key)

    def read(self, content: range) -> bytes:
        """Read the bytes at these positions."""
        self._file.seek(content.start)
        return self._file.read(len(content))

    def damage(self) -> InputError:
        """Write the error for a record that makes no sense."""
        return InputError(
            f"it is damaged near byte {self._next:,}. Copy it again, as a binary file."
        )


def _word_type(first: bytes) -> np.dtype[np.signedinteger]:
    """Tell the size and the byte order of a file's words, from the length of its first key."""
    for word in map(np.dtype, ("<i4", ">i4", "<i8", ">i8")):
        if first == np.array(word.itemsize, word.str[0] + "i4").tobytes():
            return word
    raise InputError("it is not an OP2 file. Run the solver with PARAM,POST,-1 to get one.")


def reals(words: Array) -> Array:
    """Read words as real numbers."""
    with np.errstate(invalid="ignore"):
        return np.ascontiguousarray(words).view(words.dtype.str.replace("i", "f")).astype(float)


def letters(words: Array) -> Array:
    """Read words (..., word) as bytes of text. A word of 64 bits may have only four letters."""
    text = np.ascontiguousarray(words).view(np.uint8).reshape(*words.shape, words.itemsize)
    if (text[..., 4:] == ord(" ")).all():
        text = text[..., :4]
    return text.reshape(*words.shape[:-1], words.shape[-1] * text.shape[-1])


def _blocks(records: _Records) -> Iterator[tuple[str, int, range]]:
    """Yield each block of data, with its table's name and the number of its logical record."""
    table = None
    number = 0
    while not records.ended:
        key = records.key()
        if key > 0:
            content = records.passed()
            if table is None:
                table = records.read(content[:16]).decode("latin-1").replace(" ", "")
                number = 0
            yield table, number, content
        elif key < 0:
            number = -key
            if number > 1:  # a word follows that gives the type of the next record
                records.key()
                records.passed()
        elif table is None:
            return  # a second zero in a row ends the file
        else:
            table = None
    if table is not None:
        raise InputError(_CUT_SHORT)


def _heading(table: str, words: Array) -> Heading:
    label = letters(words[114:]).tobytes()[:65].decode("latin-1")
    return Heading(
        table=table,
        code=int(words[1] % 1000),
        element_type=int(words[2]),
        subcase=int(words[3]),
        width=int(words[9]),
        static=words[0] // 10 in _LINEAR_STATIC,
        sort2=words[1] // 1000 in _SORT2,
        label=label.replace("\0", " ").strip(),
    )


def result_rows(
    path: Path, tables: tuple[str, ...], wanted: Callable[[Heading], bool]
) -> Iterator[tuple[Heading, Array]]:
    """Yield the `wanted` rows of the tables whose names start so, as integers (row, word).

    A long set of rows comes in several pieces, so memory does not grow with the file.
    """
    with opened(path) as file:
        records = _Records(file)
        word = records.word
        heading = None
        left = b""  # the start of a row that the next block completes
        for table, number, content in _blocks(records):
            if number < 3 or not table.startswith(tables):
                continue
            if number % 2:
                if left or len(content) != _HEADING * word.itemsize:
                    raise records.damage()
                heading = _heading(table, np.frombuffer(records.read(content), word))
                heading = heading if heading.width > 0 and wanted(heading) else None
                continue
            if heading is None:
                continue
            for start in range(0, len(content), _PIECE):
                data = left + records.read(content[start : start + _PIECE])
                count = len(data) // (word.itemsize * heading.width)
                left = data[count * word.itemsize * heading.width :]
                words = np.frombuffer(data, word, count * heading.width)
                yield heading, words.reshape(count, heading.width)
        if left:
            raise records.damage()


def model_records(path: Path, tables: tuple[str, ...]) -> Iterator[Array]:
    """Yield the words of each record of some tables of the model, which hold one kind of card."""
    with opened(path) as file:
        records = _Records(file)
        blocks = (x for x in _blocks(records) if x[1] > 2 and x[0] in tables)
        for _, pieces in groupby(blocks, lambda block: block[:2]):
            data = b"".join(records.read(content) for *_, content in pieces)
            yield np.frombuffer(data, records.word)
