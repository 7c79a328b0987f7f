"""The loads in use, as the text of a load file and any tables that were uploaded for it."""

import hashlib
import os
import re
import tempfile
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomlkit

from planefatigue.app.disk import TextFile
from planefatigue.app.editing.edits import Edit
from planefatigue.app.editing.text import with_values
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.design import Design
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.service import Requirements
from planefatigue.readers.loads.load_file import read_loads, read_loads_text

FORMAT = ("unit", "decimal", "delimiter", "header_line", "sheet", "encoding")
SERVICE = tuple(Requirements.model_fields)
_KEPT_KEYS = (*SERVICE, "limit", "method")  # the keys that outlast a new table
_FILE_KEYS = ("history", "states", "limit", "bulk")  # the keys that name a file
_EXCLUDES = {"required_hours": "required_passes", "limit": "limit_factor"}  # only one of each pair
_EXCLUDES |= {second: first for first, second in _EXCLUDES.items()}
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def number(key: str, text: str) -> float | int:
    """Read a number as it was typed. Only a required life may have commas between its thousands.

    Any other value is small, so "1,500" would more likely mean 1.5.
    """
    grouped = key.startswith("required_") and _THOUSANDS.fullmatch(text)
    try:
        value = float(text.replace(",", "") if grouped else text)
    except ValueError:
        raise InputError(f"{key}: '{text}' is not a number. Give one such as 1.5.") from None
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def given(name: str) -> str:
    """Give the name that an uploaded table had, before it gained its digest."""
    return re.sub(r"-[0-9a-f]{6}(?=\.\w*$)", "", name)


def _with_names(content: dict[str, Any], rename: Any) -> dict[str, Any]:
    """Change each name of a file in the content of a load file, or of one of its flights."""
    new = {
        k: rename(v) if k in _FILE_KEYS and isinstance(v, str) else v for k, v in content.items()
    }
    if isinstance(flights := content.get("flight"), list):
        new["flight"] = [_with_names(flight, rename) for flight in flights]
    return new


@dataclass(frozen=True, eq=False)
class LoadSource:
    """The `loads` that the `text` of a load file gives, if that file is at `path`.

    `path` is a table if there is no load file yet. `uploads` are the tables that exist only here,
    by the names that the text has for them.
    """

    loads: Loads
    text: str
    path: Path
    uploads: dict[str, bytes]

    @classmethod
    def opened(cls, path: Path, design: Design) -> "LoadSource":
        """Read a load file or a table that the user named."""
        loads = read_loads(path, frame=design)
        if path.suffix.lower() == ".toml":
            return cls(loads, TextFile(path).text or "", path, {})
        return cls(loads, tomlkit.dumps({"history": path.name}), path, {})

    @classmethod
    def read(cls, text: str, path: Path, uploads: dict[str, bytes], design: Design) -> "LoadSource":
        """Read the text of a load file, with its uploaded tables in a temporary folder."""
        content = tomllib.loads(text)
        used = {name: data for name, data in uploads.items() if name in content.values()}
        with tempfile.TemporaryDirectory(prefix="planefatigue-") as folder:

            def as_uploaded(words: str) -> str:
                for name in used:
                    words = words.replace(str(Path(folder, name)), name).replace(name, given(name))
                return words

            for name, data in used.items():
                Path(folder, name).write_bytes(data)
            content = _with_names(content, lambda x: str(Path(folder, x)) if x in used else x)
            try:
                loads = read_loads_text(tomlkit.dumps(content), path.parent, design)
            except InputError as error:
                raise InputError(as_uploaded(str(error))) from None

            def renamed(read: Loads) -> Loads:
                said = {k: getattr(read, k).renamed(as_uploaded) for k in ("provenance", "spare")}
                return read.replace(**said, limit=read.limit and renamed(read.limit))

            return cls(renamed(loads), text, path, used)

    @property
    def content(self) -> dict[str, Any]:
        """The keys of the load file."""
        return tomllib.loads(self.text)

    @property
    def has_file(self) -> bool:
        """Whether `path` is a load file."""
        return self.path.suffix.lower() == ".toml"

    @property
    def files_on_disk(self) -> list[tuple[str, str]]:
        """The tables that were read from the disk, each with its digest."""
        files = self.loads.provenance.files
        files += self.loads.limit.provenance.files if self.loads.limit else ()
        load_file = (str(self.path),) if self.has_file else ()
        return [file for file in files if file[0] not in (*map(given, self.uploads), *load_file)]

    def with_values(self, values: dict[str, Any], design: Design) -> "LoadSource":
        """Set some keys, and remove those whose value is None or which the others replace."""
        values = {_EXCLUDES[k]: None for k, v in values.items() if k in _EXCLUDES and v} | values
        edits = [Edit(op="set", path=(key,), value=value) for key, value in values.items()]
        text = with_values(self.text, edits)
        return self if text == self.text else self.read(text, self.path, self.uploads, design)

    def text_in(self, folder: Path | None) -> str:
        """Give the text for a load file in another folder. With none, paths are absolute."""
        if folder and folder.resolve() == self.path.parent.resolve():
            return self.text

        def moved(name: str) -> str:
            if name in self.uploads:
                return name
            path = (self.path.parent / name).resolve()
            inside = folder and path.is_relative_to(folder.resolve())
            return (path.relative_to(folder.resolve()) if folder and inside else path).as_posix()

        content = self.content
        changed = {k: v for k, v in _with_names(content, moved).items() if v != content[k]}
        edits = [Edit(op="set", path=(key,), value=value) for key, value in changed.items()]
        return with_values(self.text, edits)


def with_table(
    old: LoadSource | None, name: str, data: bytes, fields: dict[str, str], design: Design
) -> LoadSource:
    """Take an uploaded table as the history, or as the limit loads if `fields` has that `role`.

    A new history keeps the hours, the factors, the requirements, the limit loads and the method.
    The table's name gains a part of its digest, so that no other table can pass for it.
    """
    if name.lower().endswith(".toml"):
        raise InputError(f"{name} is a load file, which names other files. Open it with Open.")
    stem, suffix = (re.sub(r"[^\w.-]", "_", part) for part in os.path.splitext(Path(name).name))
    unique = f"{stem[:60]}-{hashlib.sha256(data).hexdigest()[:6]}{suffix[:9] or '.txt'}"
    uploads = (old.uploads if old else {}) | {unique: data}
    if fields.get("role") == "limit":
        if not old:
            raise InputError("limit loads go with a history. Open a table of loads first.")
        return replace(old, uploads=uploads).with_values({"limit": unique}, design)
    typed = {key: text for key in (*FORMAT, *SERVICE) if (text := fields.get(key, "").strip())}
    numeric = (*SERVICE, "header_line")
    values: dict[str, Any] = {k: number(k, v) if k in numeric else v for k, v in typed.items()}
    pairs = [pair.strip() for pair in fields.get("map", "").split(";") if pair.strip()]
    columns = {a.strip(): b.strip() for a, _, b in (pair.partition("=") for pair in pairs)}
    if len(columns) < len(pairs) or not all(columns.values()):
        raise InputError("columns: give each name once, with its column, as in Nxx=FX; Nyy=FY.")
    kept = {key: value for key, value in old.content.items() if key in _KEPT_KEYS} if old else {}
    if old and old.loads.hours:  # they may have come from the flights of a duty cycle
        kept["hours"] = old.loads.hours
    if "limit" in kept and old and kept["limit"] not in old.uploads:
        kept["limit"] = str((old.path.parent / kept["limit"]).resolve())
    kept = {key: value for key, value in kept.items() if _EXCLUDES.get(key) not in values}
    content = {"history": unique} | kept | values | ({"columns": columns} if columns else {})
    return LoadSource.read(tomlkit.dumps(content), Path(unique), uploads, design)
