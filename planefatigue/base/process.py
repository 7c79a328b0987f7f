"""Keep the caller's process as it was found, and start processes of our own."""

import ctypes
import itertools
import locale
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO

if sys.platform == "win32":

    def _environment() -> dict[str, str]:
        return dict(os.environ)

    def _restore_environment(saved: dict[str, str]) -> None:
        for name in ("PATH", "PYTHONPATH"):  # an empty value removes a variable
            os.putenv(name, saved.get(name, ""))

    def _keep_signals(undo: ExitStack) -> None:
        """Windows has no SIGPIPE."""

    @contextmanager
    def stack_limit_kept() -> Iterator[None]:
        """On Windows, a program cannot change the size of its stack."""
        yield

else:
    import resource

    _LIBC = ctypes.CDLL(None)

    def _environment() -> dict[str, str]:
        """The real environment. `os.environ` is a copy that does not see what a library sets."""
        entries = ctypes.POINTER(ctypes.c_char_p).in_dll(_LIBC, "environ")
        lines = itertools.takewhile(bool, (entries[i] for i in itertools.count()))
        return dict(os.fsdecode(line).partition("=")[::2] for line in lines) if entries else {}

    def _restore_environment(saved: dict[str, str]) -> None:
        now = _environment()
        for name in now.keys() - saved.keys():
            os.unsetenv(name)
        for name, value in saved.items() - now.items():
            os.putenv(name, value)

    def _keep_signals(undo: ExitStack) -> None:
        """The C library is asked, because `signal.signal` works on the main thread only."""
        for number in signal.valid_signals():
            action = ctypes.create_string_buffer(512)  # larger than any `struct sigaction`
            if _LIBC.sigaction(number, None, action) == 0:
                undo.callback(_LIBC.sigaction, number, action, None)

    @contextmanager
    def stack_limit_kept() -> Iterator[None]:
        """Put the limit on the size of the stack back afterwards, if the system allows it."""
        limit = resource.getrlimit(resource.RLIMIT_STACK)
        try:
            yield
        finally:
            # macOS may refuse even an unchanged limit. A larger stack harms no result.
            if resource.getrlimit(resource.RLIMIT_STACK) != limit:
                with suppress(ValueError, OSError):
                    resource.setrlimit(resource.RLIMIT_STACK, limit)


@contextmanager
def settings_kept() -> Iterator[None]:
    """Put signal handlers, the locale and the environment back afterwards, on any thread."""
    with ExitStack() as undo:
        undo.callback(locale.setlocale, locale.LC_ALL, locale.setlocale(locale.LC_ALL))
        undo.callback(_restore_environment, _environment())
        _keep_signals(undo)
        yield


def start_module(name: str, **variables: str) -> "subprocess.Popen[bytes]":
    """Run a module in a new process that finds the same packages, with a pipe each way."""
    variables["PYTHONPATH"] = os.pathsep.join(path for path in sys.path if path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", name],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | variables,
        start_new_session=True,
    )


def take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """In such a process: the pipes from and to its caller, moved out of the libraries' reach.

    What a library prints must not land among the replies. And on Windows, loading a Fortran
    library blocks for as long as another thread reads from a standard input that is a pipe.
    """
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return requests, replies
