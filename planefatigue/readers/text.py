"""Bytes to text, and text to TOML: the one place where files are opened and decoded."""

import hashlib
import io
import math
import re
import tomllib
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import charset_normalizer

from planefatigue.base import limits
from planefatigue.base.errors import InputError, choose_from

_ENCODINGS = ["utf_8", "utf_16", "cp1252"]  # the first that fits is taken


@contextmanager
def opened(path: Path) -> Iterator[io.BufferedReader]:
    """Open a file for its bytes. A failure to open or to read it is an `InputError`."""
    try:
        if path.is_dir():
            raise InputError("this is a folder. Name a file.")
        with path.open("rb") as file:
            yield file
    except FileNotFoundError:
        near = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
        hint = choose_from(path.name, near)
        raise InputError(
            f"there is no such file. {hint if hint.startswith('Did') else 'Check the path.'}"
        ) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be read ({getattr(error, 'strerror', error)}).") from None


def read_bytes(path: Path, limit: int) -> bytes:
    """Read a file. Refuse one of more than `limit` bytes before reading it."""
    with opened(path) as file:
        limits.check(path.stat().st_size, limit, "bytes", "Split or shorten the file.")
        data = file.read() if path.is_file() else file.read(limit + 1)
    limits.check(len(data), limit, "bytes", "Split or shorten the file.")
    return data


def beside(folder: Path, name: str) -> Path:
    """Resolve a path that a file in `folder` names. The path may have Windows separators."""
    return folder / name.replace("\\", "/")


def fingerprint(path: Path, data: bytes) -> tuple[str, str]:
    """Return a file's path and SHA-256, by which a result can be traced."""
    return str(path), hashlib.sha256(data).hexdigest()


def fingerprint_of_file(path: Path) -> tuple[str, str]:
    """Give the fingerprint of a file that may be too large to hold in memory."""
    with opened(path) as file:
        return str(path), hashlib.file_digest(file, "sha256").hexdigest()


def decode(data: bytes, encoding: str | None = None) -> str:
    """Decode UTF-8, marked UTF-16 or Windows-1252 bytes, or else `encoding`, to Unix lines."""
    try:
        text = data.decode(encoding) if encoding else _detected(data)
    except LookupError:
        raise InputError(f"unknown encoding '{encoding}'. Give one such as cp1250.") from None
    except ValueError:
        text = None
    if text is None or "\0" in text:
        tried = encoding or "UTF-8, Windows-1252, or UTF-16 with a byte-order mark"
        raise InputError(
            f"it is not a text file in {tried}. Save it as UTF-8, or give its encoding."
        )
    lines = text.replace("\r\n", "\n").replace("\r", "\n")
    return lines.lstrip("\ufeff").removesuffix("\x1a")


def _detected(data: bytes) -> str | None:
    # Tables of numbers are not prose, so no limit is put on how unlike a language they look.
    matches = charset_normalizer.from_bytes(
        data, cp_isolation=_ENCODINGS, threshold=math.inf, preemptive_behaviour=False
    )
    match = min(matches, key=lambda match: _ENCODINGS.index(match.encoding), default=None)
    return None if match is None else str(match)


def parse_toml(data: bytes) -> dict[str, Any]:
    """Return the content of a TOML file, in any encoding that an editor saves."""
    text = decode(data)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        at_line = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(at_line[1]) - 1].strip()[:80] if at_line else ""
        mend = "Text needs straight quotes, and numbers a decimal point."
        if re.search(r"=[^\"'#]*\d\s*[*^/]", line):
            mend = "Write the number itself: this key takes no arithmetic."
        if "\\" in line:
            mend = "Write paths with / in place of \\."
        whole = text.split("\n")[int(at_line[1]) - 1] if at_line else text
        column = re.search(r"column (\d+)", str(error))
        for c in whole[max(int(column[1]) - 2, 0) :][:3] if column else "":
            if c != " " and unicodedata.category(c) in ("Zs", "Cf"):
                mend = (
                    f"It has an invisible {unicodedata.name(c).lower()} (U+{ord(c):04X}), as "
                    "text copied from a document may. Delete it, and type an ordinary space."
                )
        raise InputError(f"it is not valid TOML: {error}{line and ': ' + line}. {mend}") from None


def read_toml(path: Path) -> dict[str, Any]:
    """Open a TOML file."""
    return parse_toml(read_bytes(path, limits.TOML_BYTES))


def take_tables(values: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """Remove and return the `[[key]]` blocks."""
    blocks = values.pop(key, [])
    if not isinstance(blocks, list) or not all(isinstance(block, dict) for block in blocks):
        raise InputError(f"start each {key} with a line [[{key}]], in double brackets.")
    return blocks
