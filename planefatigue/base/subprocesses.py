"""The one way to run work in another process: start a module, and exchange messages with it.

The caller holds a `Subprocess`, and the module that was started holds a `Caller`. A message is any
object that pickles. `multiprocessing` is not used, so users' scripts need no `__main__` guard, and
a Dask worker can have a subprocess too.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO, Any, Self

Inbox = queue.Queue[bytes | None]  # None says that the other process has ended


class ProcessEnded(Exception):
    """The subprocess crashed, or was stopped, before it replied."""

    def __init__(self, exit_code: int) -> None:
        super().__init__(exit_code)
        self.exit_code = exit_code


def _write(pipe: IO[bytes], message: object) -> None:
    # It is pickled twice. The thread that reads the pipe then sees bytes only, and imports nothing.
    pickled = pickle.dumps(message)
    with suppress(OSError, ValueError):  # the other process has ended; the next read finds that
        pickle.dump(pickled, pipe)
        pipe.flush()


def _read_until_closed(pipe: IO[bytes], inbox: Inbox) -> None:
    with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError), pipe:
        while True:
            inbox.put(pickle.load(pipe))
    inbox.put(None)


class Subprocess:
    """A module that runs in a new process. That process finds the same packages as this one."""

    def __init__(self, module: str, **environment: str) -> None:
        environment["PYTHONPATH"] = os.pathsep.join(path for path in sys.path if path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | environment,
            start_new_session=True,
        )
        assert self._process.stdin
        self._requests = self._process.stdin
        self._inbox: Inbox = queue.Queue()
        arguments = (self._process.stdout, self._inbox)
        threading.Thread(target=_read_until_closed, args=arguments, daemon=True).start()

    def send(self, message: object) -> None:
        """Send a message. If the process has ended, the next `receive` says so."""
        _write(self._requests, message)

    def receive(self, timeout: float | None = None) -> Any:
        """Wait for the next message, for at most `timeout` seconds.

        Raises:
            TimeoutError: No message came in time. The process still runs.
            ProcessEnded: No message will ever come.
        """
        try:
            pickled = self._inbox.get(timeout=timeout)
        except queue.Empty:
            raise TimeoutError from None
        if pickled is None:
            self._inbox.put(None)  # for the next call
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(1)  # let it exit, so that the exit code is not that of a kill
            raise ProcessEnded(self.stop())
        return pickle.loads(pickled)

    def stop(self) -> int:
        """End the process at once, and return its exit code. Any thread may call this."""
        self._process.kill()
        with suppress(OSError):
            self._requests.close()
        return self._process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


class Caller:
    """The process that started this one. When the caller ends, this process ends too."""

    def __init__(self) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller handles Ctrl-C
        # The pipes move out of the libraries' reach. What a library prints must not land among the
        # replies. And on Windows, loading a Fortran library blocks for as long as another thread
        # reads from a standard input that is a pipe.
        self._requests = os.fdopen(os.dup(0), "rb")
        self._replies = os.fdopen(os.dup(1), "wb")
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        self._inbox: Inbox = queue.Queue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        _read_until_closed(self._requests, self._inbox)
        os._exit(0)  # the main thread may be stuck in a library

    def receive(self) -> Any:
        """Wait for the next message from the caller."""
        pickled = self._inbox.get()
        if pickled is None:
            os._exit(0)
        return pickle.loads(pickled)

    def send(self, message: object) -> None:
        """Send a message to the caller."""
        _write(self._replies, message)
