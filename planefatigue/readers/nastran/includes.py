"""The lines of Nastran bulk data, gathered from a file and from the files that it includes."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.readers.text import beside, decode, fingerprint, read_bytes

_DEEPEST = 20  # levels of files that include others
_INCLUDE = re.compile(r"\s*INCLUDE\b", re.IGNORECASE)
_BEGIN_BULK = re.compile(r"\s*BEGIN\s+BULK\b")
_END_OF_EXECUTIVE = re.compile(r"\s*CEND\b")
_END_OF_DATA = re.compile(r"\s*ENDDATA\b")
_MODEL_CARD = re.compile(r"(GRID|GRDSET|CORD[12][RCS]|CQUAD[48R]|CTRIA[36R]|CSHEAR)[\s,*]")


class BulkLine(NamedTuple):
    """A line in capitals, without its comment. `fault` says why an INCLUDE was not followed."""

    text: str
    file: Path
    number: int
    fault: str = ""

    @property
    def place(self) -> str:
        """The file and the line number, for a message."""
        return f"{self.file}: line {self.number}"


def deck_lines(path: Path) -> tuple[list[BulkLine], list[BulkLine], list[tuple[str, str]]]:
    """Read a deck's lines above the bulk data, those of the bulk data, and its files' fingerprints.

    An INCLUDE above the bulk data need not exist, since it holds no part of the model.
    """
    reader = _Reader(path)
    lines = []
    for line in reader.lines((path,)):
        if _END_OF_DATA.match(line.text):
            break
        lines.append(line)
    start = _start_of_bulk(lines)
    for line in lines[start:]:
        if line.fault:
            raise InputError(f"{line.place}: {line.fault}")
    return lines[:start], lines[start:], list(dict.fromkeys(reader.files))


def _start_of_bulk(lines: list[BulkLine]) -> int:
    """Find the first line of bulk data. A file may have bulk data only, with no BEGIN BULK."""
    start = 0
    for index, line in enumerate(lines):
        if _BEGIN_BULK.match(line.text):
            return index + 1
        if _END_OF_EXECUTIVE.match(line.text):
            start = index + 1
        if _MODEL_CARD.match(line.text):
            break
    return start


class _Reader:
    """Follows the INCLUDE lines of one main file."""

    def __init__(self, main: Path) -> None:
        self.files: list[tuple[str, str]] = []
        self._main = main
        self._size = 0

    def lines(self, chain: tuple[Path, ...]) -> Iterator[BulkLine]:
        """Yield the lines of the last file in a chain of files that include each other."""
        path = chain[-1]
        with located(path):
            data = read_bytes(path, limits.TABLE_BYTES)
            self._size += len(data)
            mend = "Include only the part of the model that is needed."
            limits.check(self._size, limits.TABLE_BYTES, "bytes of bulk data", mend)
            numbered = enumerate(decode(data).split("\n"), 1)
        self.files.append(fingerprint(path, data))
        for number, line in numbered:
            if _INCLUDE.match(line):
                name = _included_name(line, numbered)
                try:
                    included = self._find(name, chain)
                except InputError as error:
                    yield BulkLine("", path, number, f"INCLUDE '{name[:200]}' {error}")
                else:
                    yield from self.lines((*chain, included))
            elif text := line.partition("$")[0].rstrip():
                yield BulkLine(text.upper(), path, number)

    def _find(self, name: str, chain: tuple[Path, ...]) -> Path:
        """Find an included file. Solvers differ in the folder that a relative path starts from."""
        candidates = (beside(file.parent, name) for file in (chain[-1], self._main))
        paths = [path for path in dict.fromkeys(candidates) if os.path.isfile(path)]
        if not paths:
            raise InputError(
                f"is not found. Give its path from the folder of {self._main.name}, or remove "
                "the line if it has no part of the bay."
            )
        paths = [path for path in paths if not any(map(path.samefile, chain))]
        if not paths or len(chain) > _DEEPEST:
            raise InputError("includes itself. Remove the line.")
        if len(paths) == 2 and len({read_bytes(p, limits.TABLE_BYTES) for p in paths}) == 2:
            raise InputError(
                f"is ambiguous: both {paths[0]} and {paths[1]} exist, and they differ. Give the "
                "full path of the one that the solver read, or rename the other."
            )
        return paths[0]


def _included_name(line: str, following: Iterator[tuple[int, str]]) -> str:
    """Read the file name of an INCLUDE line. A name in quotes may run over several lines."""
    name = line.strip()[len("INCLUDE") :].strip()
    if not name.startswith("'"):
        name = name.partition("$")[0]
    while name.count("'") == 1 and (more := next(following, None)):
        name += more[1].strip()
    return name.split("'")[1] if "'" in name else name.strip('" ')
