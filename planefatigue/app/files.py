"""The files that the page may open and write: those in or below one folder."""

import os
import re
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from planefatigue.base.errors import InputError

_MAX_DEPTH = 3  # folders below the first
_MAX_FILES = 400  # in one listing
_HEAD_BYTES = 200_000  # the start of a file, which tells its kind
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".rsp")
_KIND_PATTERNS = {
    "geometry": re.compile(rb"(?m)^\s*(outline\s*=|dxf\s*=|\[nastran\])"),
    "loads": re.compile(rb"(?m)^\s*history\s*="),
}


class Folder:
    """The folder in which the command was started."""

    def __init__(self) -> None:
        self.root = Path.cwd().resolve()

    def path_of(self, name: str) -> Path:
        """Give the path of a name that the page sent. Refuse one that leads out of the folder."""
        try:
            path = (self.root / name.strip()).resolve()
        except (OSError, ValueError):
            raise InputError(f"'{name}' is not the name of a file. Give another.") from None
        if self.root not in path.parents:
            raise InputError(
                f"'{name}' is not a file in {self.root}, where the workbench was started. Give "
                "a name such as rib.toml."
            )
        return path.relative_to(self.root)

    def _files(self) -> Iterator[Path]:
        for folder, folders, names in os.walk(self.root):
            within = Path(folder).relative_to(self.root)
            deeper = len(within.parts) < _MAX_DEPTH and "result.json" not in names
            folders[:] = sorted(name for name in folders if deeper and not name.startswith("."))
            for name in sorted(names):
                is_result = "result.json" in names and not name.endswith(".toml")
                if name.lower().endswith((".toml", *_TABLE_SUFFIXES)) and not is_result:
                    yield within / name

    def listing(self) -> dict[str, list[str]]:
        """List the geometry files, and the load files and tables."""
        by_kind: dict[str, list[str]] = {kind: [] for kind in _KIND_PATTERNS}
        for path in islice(self._files(), _MAX_FILES):
            if path.suffix.lower() in _TABLE_SUFFIXES:
                by_kind["loads"].append(path.as_posix())
            elif (self.root / path).is_file() and os.access(self.root / path, os.R_OK):
                with (self.root / path).open("rb") as file:
                    head = file.read(_HEAD_BYTES)
                for kind, pattern in _KIND_PATTERNS.items():
                    if pattern.search(head):
                        by_kind[kind].append(path.as_posix())
        return by_kind


def free_path(wanted: Path, taken: tuple[Path, ...] = ()) -> Path:
    """Give this path or, if it is in use, the same with a number."""
    numbered = (wanted.with_stem(f"{wanted.stem}_{n}") if n > 1 else wanted for n in count(1))
    return next(path for path in numbered if not path.exists() and path.resolve() not in taken)
