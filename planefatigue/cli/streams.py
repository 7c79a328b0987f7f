"""Standard output and error, made safe: a reader that goes away never costs a result."""

import errno
import io
import sys
from typing import Any

_READER_GONE = (errno.EPIPE, errno.EINVAL)  # Windows gives the second for a closed pipe


class _Pipe(io.FileIO):
    """Drops what is written once the other end is closed, as after `planefatigue run | head`."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in _READER_GONE:
                raise
            return len(data)


def make_streams_safe() -> None:
    """Let the work go on after a closed pipe, and after a name that a legacy code page lacks."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if not stream.isatty():
            pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
            stream = io.TextIOWrapper(pipe, stream.encoding, line_buffering=stream.line_buffering)
            setattr(sys, name, stream)
        stream.reconfigure(errors="replace")
