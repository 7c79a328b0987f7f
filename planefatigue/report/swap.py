"""Replace several files of a folder in one step. No other file in the folder is touched.

The work is done in a hidden folder inside it:

1. The new files are written to `new`.
2. Each old file goes to `old`, and a link to `shown/NAME` takes its place. `shown` is itself a link
   to `old`, so a reader sees no change. A file that is locked fails here.
3. `pending`, a link to `new`, is renamed to `shown`. This one step changes all the files.
4. The files of `new` replace their links.

After a failure before step 3, the files of `old` replace their links instead. After a kill, the
next writer does that. Where there are no links, as on Windows, the names are absent from step 2 to
step 4: a kill can then leave files missing until the next write, but never old ones beside new.
"""

import os
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_WORK = ".planefatigue-writing"
_PATIENCE = 10  # seconds to wait for another writer, where a folder cannot be locked


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Wait for any other writer of this folder, and clear up after one that was killed."""
    with ExitStack() as held:
        if not _lock(folder, held):
            deadline = time.monotonic() + _PATIENCE
            while (folder / _WORK).exists() and time.monotonic() < deadline:
                time.sleep(0.05)
        _settle(folder)
        yield


def swap(folder: Path, contents: Mapping[str, bytes], removed: Iterable[str]) -> None:
    """Write `contents` and delete the files `removed`: all, or nothing. Use it in `sole_writer`."""
    work = folder / _WORK
    work.mkdir()  # not `mkdtemp`: on Windows, files keep its private permissions when moved out
    try:
        linked = _link(work / "pending", "new") and _link(work / "shown", "old")
        if not os.path.lexists(work / "pending"):
            (work / "pending").touch()
        (work / "old").mkdir()
        (work / "new").mkdir()
        for name, content in contents.items():
            (work / "new" / name).write_bytes(content)
        for name in (*contents, *removed):
            if linked:
                _replace_by_link(folder, name)
            elif os.path.lexists(folder / name):
                (folder / name).replace(work / "old" / name)
        (work / "pending").replace(work / "shown")
    finally:
        _settle(folder)


def _lock(folder: Path, held: ExitStack) -> bool:
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # some network drives have no locks
            handle = os.open(folder, os.O_RDONLY)
            held.callback(os.close, handle)
            fcntl.flock(handle, fcntl.LOCK_EX)
            return True
    return False


def _link(path: Path, target: str) -> bool:
    if sys.platform != "win32":
        with suppress(OSError):  # some drives have no links
            path.symlink_to(target)
            return True
    return False


def _replace_by_link(folder: Path, name: str) -> None:
    work = folder / _WORK
    if (folder / name).exists():
        try:
            os.link((folder / name).resolve(), work / "old" / name)
        except OSError:
            shutil.copy2(folder / name, work / "old" / name)
    (work / "link").symlink_to(Path(_WORK, "shown", name))
    (work / "link").replace(folder / name)


def _settle(folder: Path) -> None:
    """Put real files in place: the new ones if step 3 was reached, else the old. Safe to repeat."""
    work = folder / _WORK
    if not work.exists():
        return
    kept, dropped = ("old", "new") if os.path.lexists(work / "pending") else ("new", "old")
    with os.scandir(folder) as entries:
        links = {entry.name for entry in entries if entry.is_symlink()}
    links = {name for name in links if (folder / name).readlink() == Path(_WORK, "shown", name)}
    for file in sorted((work / kept).glob("*")):
        if file.name in links or not os.path.lexists(folder / file.name):
            file.replace(folder / file.name)
            links.discard(file.name)
    for name in links:
        (folder / name).unlink()
    if (work / dropped).exists():  # first, while `pending` still says which side it is
        shutil.rmtree(work / dropped)
    shutil.rmtree(work)
