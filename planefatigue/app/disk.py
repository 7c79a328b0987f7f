"""Whether files still hold what was read from them."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from planefatigue.base import limits
from planefatigue.base.errors import InputError
from planefatigue.readers.text import fingerprint, read_bytes


@lru_cache(maxsize=64)
def _digest(name: str, stamp: tuple[int, ...]) -> str:
    """Return a file's SHA-256. It is cached, and the file is read again when `stamp` changes."""
    return fingerprint(Path(name), read_bytes(Path(name), limits.TABLE_BYTES))[1]


def changed(files: Iterable[tuple[str, str]]) -> list[str]:
    """Return the names of the files that are gone, or that no longer have their SHA-256."""

    def same(name: str, digest: str) -> bool:
        try:
            found = Path(name).stat()
            stamp = found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
            return _digest(name, stamp) == digest
        except (OSError, InputError):
            return False

    return list(dict.fromkeys(name for name, digest in files if not same(name, digest)))
