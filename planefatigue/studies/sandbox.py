"""A process that analyses variants, so that a crash or a hang in gmsh costs one row.

It is started as a module rather than through `multiprocessing`: users' scripts then need no
`__main__` guard, and a Dask worker can have one too. It ends when its input closes.
"""

import contextlib
import gc
import os
import pickle
import queue
import signal
import subprocess
import threading
import time
from typing import IO, Any

from planefatigue.base import progress
from planefatigue.base.process import start_module, take_pipes

_ONE_THREAD = ("PLANEFATIGUE_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
_STARTING = 120  # seconds allowed for imports and compilation, before the first sign of life
_ALIVE = "alive"


def _receive(stream: IO[bytes], inbox: "queue.Queue[Any]") -> None:
    with contextlib.suppress(EOFError, OSError, ValueError, pickle.UnpicklingError), stream:
        while True:
            inbox.put(pickle.load(stream))
    inbox.put(None)


class Sandbox:
    """The caller's end. A process is started when one is needed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._inbox: queue.Queue[Any] = queue.Queue()
        self._study = b""
        self._closed = False

    def run(self, study: bytes, task: Any, timeout: float) -> dict[str, Any]:
        """A task's outcome. A crash is tried once more, since the cause may be outside the task."""
        for _ in range(2):
            try:
                outcome = None if self._closed else self._ask(study, task, timeout)
            except queue.Empty:
                self._stop()
                return {
                    "status": (
                        f"the analysis hung: no progress in {timeout:g} s. If it is only slow, "
                        "raise --timeout."
                    ),
                    "passing": True,
                }
            if outcome is not None:
                return outcome
            code = self._stop()
        return {
            "status": f"the analysis crashed twice (exit code {code}). Try another mesh.",
            "passing": True,
        }

    def _ask(self, study: bytes, task: Any, timeout: float) -> dict[str, Any] | None:
        wait = timeout
        if self._process is None:
            self._process = self._start()
            wait = max(timeout, _STARTING)
        requests = self._process.stdin
        assert requests
        with contextlib.suppress(OSError, ValueError):  # it has died; the inbox will say so
            pickle.dump((None if study is self._study else study, task), requests)
            requests.flush()
        self._study = study
        while (message := self._inbox.get(timeout=wait)) == _ALIVE:
            wait = timeout
        return message  # type: ignore[no-any-return, unused-ignore]

    def _start(self) -> "subprocess.Popen[bytes]":
        process = start_module(__name__, **dict.fromkeys(_ONE_THREAD, "1"))
        self._inbox = queue.Queue()
        self._study = b""
        threading.Thread(target=_receive, args=(process.stdout, self._inbox), daemon=True).start()
        return process

    def _stop(self) -> int | None:
        process = self._process
        self._process = None
        if process is None:
            return None
        process.kill()
        with contextlib.suppress(OSError):
            assert process.stdin
            process.stdin.close()
        return process.wait()

    def close(self) -> None:
        """End the process for good; a task that is running returns at once."""
        self._closed = True
        self._stop()


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies = take_pipes()
    inbox: queue.Queue[Any] = queue.Queue()
    last = 0.0

    def listen() -> None:
        _receive(requests, inbox)
        os._exit(0)  # the caller has gone, and the main thread may be stuck

    def reply(message: object) -> None:
        nonlocal last
        if message != _ALIVE or time.monotonic() - last > 0.5:
            pickle.dump(message, replies)
            replies.flush()
            last = time.monotonic()

    threading.Thread(target=listen, daemon=True).start()
    gc.disable()
    from planefatigue.studies.evaluate import Evaluator

    gc.freeze()  # the libraries' objects all stay, and need not be searched
    gc.enable()

    evaluator: Any = None
    with progress.listening(lambda *_: reply(_ALIVE)), contextlib.suppress(BrokenPipeError):
        while request := inbox.get():
            evaluator = Evaluator(pickle.loads(request[0])) if request[0] else evaluator
            try:
                outcome = evaluator.evaluate(request[1])
            except Exception as error:  # one variant must not end the study
                outcome = {"status": f"the analysis failed: {error!r}", "passing": True}
            reply(outcome)


if __name__ == "__main__":
    _serve()
