"""The files that the page may open and write: those in or below one folder."""

import os
import re
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from planefatigue.base.errors import InputError

_DEEPEST = 3  # folders below the first
_MOST = 400  # files of a list
_HEAD = 200_000  # bytes of a file that tell its kind
_TABLES = (".csv", ".tsv", ".xlsx", ".rsp")
_KINDS = {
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
            deeper = len(within.parts) < _DEEPEST and "result.json" not in names
            folders[:] = sorted(name for name in folders if deeper and not name.startswith("."))
            for name in sorted(names):
                is_result = "result.json" in names and not name.endswith(".toml")
                if name.lower().endswith((".toml", *_TABLES)) and not is_result:
                    yield within / name

    def listing(self) -> dict[str, list[str]]:
        """List the geometry files, and the load files and tables."""
        found: dict[str, list[str]] = {kind: [] for kind in _KINDS}
        for path in islice(self._files(), _MOST):
            if path.suffix.lower() in _TABLES:
                found["loads"].append(path.as_posix())
            elif (self.root / path).is_file() and os.access(self.root / path, os.R_OK):
                with (self.root / path).open("rb") as file:
                    head = file.read(_HEAD)
                for kind in (kind for kind, pattern in _KINDS.items() if pattern.search(head)):
                    found[kind].append(path.as_posix())
        return found


def free_path(wanted: Path, taken: tuple[Path, ...] = ()) -> Path:
    """Give this path or, if it is in use, the same with a number."""
    numbered = (wanted.with_stem(f"{wanted.stem}_{n}") if n > 1 else wanted for n in count(1))
    return next(path for path in numbered if not path.exists() and path.resolve() not in taken)
