"""Detect files that have changed since they were read, and replace files safely."""

import os
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.readers.text import decode, fingerprint, read_bytes

_SAVE_AS = "Your changes are still here: Save as keeps them under another name."


@lru_cache(maxsize=64)
def _digest(name: str, stamp: tuple[int, ...]) -> str:
    """Return a file's SHA-256. It is cached, and the file is read again when `stamp` changes."""
    return fingerprint(Path(name), read_bytes(Path(name), limits.TABLE_BYTES))[1]


def changed(files: Iterable[tuple[str, str]]) -> list[str]:
    """Return the names of the files that are gone, or that no longer have their SHA-256."""

    def same(name: str, digest: str) -> bool:
        try:
            status = Path(name).stat()
            stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
            return _digest(name, stamp) == digest
        except (OSError, InputError):
            return False

    return list(dict.fromkeys(name for name, digest in files if not same(name, digest)))


class TextFile:
    """A file that is being edited. It may not exist yet, and `text` is then None."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.data = self._read()

    def _read(self) -> bytes | None:
        with located(self.path):
            return read_bytes(self.path, limits.TOML_BYTES) if self.path.exists() else None

    @property
    def text(self) -> str | None:
        """The text that was last read or written."""
        return None if self.data is None else decode(self.data)

    @property
    def changed(self) -> bool:
        """Whether something else has written to the file, or removed it."""
        try:
            return self._read() != self.data
        except InputError:
            return True

    def check_writable(self) -> None:
        """Refuse to write over a change by something else, or over a read-only file."""
        if self.changed:
            raise InputError(f"{self.path} has changed on disk, so it was not replaced. {_SAVE_AS}")
        if self.data is not None and not os.access(self.path, os.W_OK):
            raise InputError(f"{self.path} is read-only. {_SAVE_AS}")

    def write(self, text: str) -> None:
        """Replace the file, with the line endings that it had."""
        self.check_writable()
        data = text.replace("\n", "\r\n" if b"\r\n" in (self.data or b"") else "\n").encode()
        write_whole(self.path, data)
        self.data = data


def write_whole(path: Path, data: bytes, mode: int = 0o666) -> None:
    """Write a file whole or not at all. A file that exists keeps its permissions."""
    target = path.resolve()
    temporary = target.with_name(f".planefatigue-{secrets.token_hex(6)}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with open(temporary, "xb", opener=partial(os.open, mode=mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        with suppress(OSError):
            temporary.unlink()
        raise InputError(f"{path} cannot be written ({error.strerror}). {_SAVE_AS}") from None
