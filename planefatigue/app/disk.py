"""Whether files still hold what was read from them."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from planefatigue.base import limits
from planefatigue.base.errors import InputError
from planefatigue.readers.text import fingerprint, read_bytes


@lru_cache(maxsize=64)
def _digest(name: str, stamp: tuple[int, ...]) -> str:
    """`stamp` is in the key, so that a long table is read again only after a write."""
    return fingerprint(Path(name), read_bytes(Path(name), limits.TABLE_BYTES))[1]


def changed(files: Iterable[tuple[str, str]]) -> list[str]:
    """The names of those files that are gone, or no longer have their SHA-256."""

    def same(name: str, digest: str) -> bool:
        try:
            found = Path(name).stat()
            stamp = found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
            return _digest(name, stamp) == digest
        except (OSError, InputError):
            return False

    return list(dict.fromkeys(name for name, digest in files if not same(name, digest)))
