"""Keep the settings of the caller's process as they were, whatever a library changes."""

import ctypes
import itertools
import locale
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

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

    _LIBC = ctypes.PyDLL(None)  # which keeps the GIL, since these calls are many and short
    _SIGNALS = sorted(map(int, signal.valid_signals()))

    def _environment() -> dict[str, str]:
        """Read the real environment. `os.environ` is a copy that misses what a library sets."""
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
        """Save the signal handlers through C, as `signal.signal` works on the main thread only."""
        for number in _SIGNALS:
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
