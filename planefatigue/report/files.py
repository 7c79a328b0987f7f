"""Writing results: whole or not at all, and with users' text kept as text."""

import csv
import errno
import hashlib
import io
import json
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from planefatigue import __version__
from planefatigue.base.errors import InputError
from planefatigue.base.remarks import Remark, warnings_of
from planefatigue.report.swap import sole_writer, swap

FORMAT = 1
_LONGEST_NAME = 255  # characters, on all usual file systems
_SPECTRUM_HEADER = re.compile(rb"[^,]*,(flight|flight,warning|state,warning)\r\n")
FITTED = b"# Fitted by planefatigue"
# Text near the start of each optional file, which shows that planefatigue wrote it.
_SIGNATURES = {
    "report.html": b'<meta name="generator" content="planefatigue',
    "fields.vtu": b"<!--planefatigue-->",
    "best.dxf": b"999\nplanefatigue",
    "hot_spot.csv": b"state,stress",
    "governing_spot.csv": b"state,stress",
    "edges.csv": b"case,method,",
    "crack_beta.csv": b"case,length_mm,beta,K_residual,",
    "crack_spectrum.csv": b"case,max_MPa,min_MPa,cycles",
}


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(remarks: Sequence[Remark], **content: Any) -> str:
    """Write a result as a JSON document. An unlimited life becomes null."""
    head: dict[str, Any] = {
        "format": FORMAT,
        "version": __version__,
        "warnings": warnings_of(remarks),
    }
    head["remarks"] = [remark._asdict() for remark in remarks]
    return json.dumps(_plain(head | content), indent=1, allow_nan=False) + "\n"


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        like_formula = value.lstrip().startswith(("=", "+", "-", "@")) or value[:1] in ("\t", "\r")
        return f"'{value}" if like_formula else value
    return f"{value:.12g}" if isinstance(value, float) else value


def csv_text(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """Write a table as CSV. Text that looks like a formula gets an apostrophe in front."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\r\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


@contextmanager
def _writing_to(place: Path) -> Iterator[None]:
    """Turn the operating system's refusal into a message."""
    try:
        yield
    except OSError as error:
        if error.errno == errno.ENAMETOOLONG:
            raise InputError(f"{place}: this name is too long. Give a shorter --out.") from None
        raise InputError(
            f"{place}: the results cannot be written ({error.strerror or error}). "
            "Close any that are open, or give another --out."
        ) from None


def check_folder(folder: Path, names: Iterable[str] = (), inputs: Iterable[Path] = ()) -> None:
    """Refuse, before the work starts, a place where the results could not or must not go."""
    with _writing_to(folder):
        _check_length(folder)
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(
            f"{nearest}: results cannot be written there. Give a writable folder with --out."
        )
    given = {os.path.realpath(path) for path in inputs}
    for path in (folder / name for name in names):
        with _writing_to(path):
            _check_length(path)
            if path.is_dir() or os.path.realpath(path) in given:
                what = "a folder" if path.is_dir() else "an input"
                raise InputError(
                    f"{path}: this is {what}, and a result would replace it. Give another --out."
                )


def _check_length(path: Path) -> None:
    """Refuse too long a name. The system does not check names in a folder that is not yet made."""
    if any(len(part) > _LONGEST_NAME for part in path.parts):
        raise OSError(errno.ENAMETOOLONG, "")


def digest(content: bytes) -> str:
    """Return a short checksum of a file's content."""
    return hashlib.sha256(content).hexdigest()[:12]


def _written_by_planefatigue(path: Path, kind: str) -> bool:
    with path.open("rb") as file:
        if kind != "material.toml":
            return _SIGNATURES[kind] in file.read(400)
        first = file.readline(200)
        return first.startswith(FITTED) and digest(file.read()).encode() in first


def check_replaceable(path: Path, kind: str) -> None:
    """Refuse to replace a file, unless planefatigue wrote it as a file of this kind."""
    with _writing_to(path):
        if path.is_file() and path.stat().st_size and not _written_by_planefatigue(path, kind):
            raise InputError(
                f"{path}: this file is your own or has been edited, and would be lost. Remove it, "
                "or give another --out."
            )


def write_files(folder: Path, files: Mapping[str, str | bytes | None]) -> list[Path]:
    """Write all the files, or none. None in place of content removes an earlier run's file.

    An earlier file could be mistaken for a part of this result. It is removed only if its content
    shows that planefatigue wrote it.
    """
    check_folder(folder, files)
    contents = {
        name: content.encode(errors="replace") if isinstance(content, str) else content
        for name, content in files.items()
        if content is not None
    }
    with _writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with sole_writer(folder):
            stale = [name for name in files if name not in contents and _is_stale(folder / name)]
            swap(folder, contents, stale)
    return [folder / name for name in contents]


def _is_stale(path: Path) -> bool:
    kind = "report.html" if path.suffix == ".html" else path.name
    return path.is_file() and _written_by_planefatigue(path, kind)


def write_table(path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """Write a generated spectrum. It replaces only an empty file, or another such spectrum."""
    check_folder(path.parent, [path.name])
    if path.is_file():
        with _writing_to(path), path.open("rb") as file:
            first = file.readline(200)
        if first and not _SPECTRUM_HEADER.fullmatch(first):
            raise InputError(
                f"{path}: this is another kind of file, and would be lost. Remove it, or give "
                "another --out."
            )
    write_files(path.parent, {path.name: csv_text(header, rows)})
