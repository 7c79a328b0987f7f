"""A process that analyses variants, so that a crash or a hang in gmsh costs only one variant."""

import gc
import pickle
import time
from typing import Any

from planefatigue.base import progress
from planefatigue.base.subprocesses import Caller, ProcessEnded, Subprocess

_ONE_THREAD = ("PLANEFATIGUE_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
_STARTING = 120  # seconds allowed for imports and compilation, before the first sign of life
_ALIVE = "alive"
_ALIVE_EVERY = 0.5  # seconds


class Sandbox:
    """Sends tasks to one process. It starts the process when needed, and again after a failure.

    The outcome of a failure that may not happen again, such as a crash, has the key "transient".
    """

    def __init__(self) -> None:
        self._process: Subprocess | None = None
        self._study_sent = b""
        self._closed = False

    def run(self, study: bytes, task: Any, timeout: float) -> dict[str, Any]:
        """Return a task's outcome. A crash gets a second try, as its cause may be elsewhere."""
        exit_code = None
        for _ in range(2):
            if self._closed:
                break
            try:
                return self._ask(study, task, timeout)
            except ProcessEnded as ended:
                self._stop()
                exit_code = ended.exit_code
            except TimeoutError:
                self._stop()
                status = (
                    f"the analysis hung: no progress in {timeout:g} s. If it is only slow, "
                    "raise --timeout."
                )
                return {"status": status, "transient": True}
        status = f"the analysis crashed twice (exit code {exit_code}). Try another mesh."
        return {"status": status, "transient": True}

    def start(self) -> Subprocess:
        """Start the process, unless it is running."""
        if self._process is None:
            self._process = Subprocess(__name__, **dict.fromkeys(_ONE_THREAD, "1"))
            self._study_sent = b""
        return self._process

    def _ask(self, study: bytes, task: Any, timeout: float) -> dict[str, Any]:
        process = self.start()
        first_timeout = timeout if self._study_sent else max(timeout, _STARTING)
        new_study = None if study == self._study_sent else study
        process.send((new_study, task))
        self._study_sent = study
        message = process.receive(first_timeout)
        while message == _ALIVE:
            message = process.receive(timeout)
        return dict(message)

    def _stop(self) -> None:
        process = self._process
        self._process = None
        if process:
            process.stop()

    def close(self) -> None:
        """End the process for good. A task that is running returns at once."""
        self._closed = True
        self._stop()


def _serve() -> None:
    """Analyse the caller's tasks one by one, and send signs of life during each."""
    caller = Caller()
    last_sign = 0.0

    def show_life(*_: object) -> None:
        nonlocal last_sign
        if time.monotonic() - last_sign > _ALIVE_EVERY:
            caller.send(_ALIVE)
            last_sign = time.monotonic()

    gc.disable()
    from planefatigue.studies.trials.evaluate import Evaluator

    gc.freeze()  # the libraries' objects all stay, and need not be searched
    gc.enable()

    evaluator: Any = None
    with progress.listening(show_life):
        while True:
            new_study, task = caller.receive()
            if new_study:
                evaluator = Evaluator(pickle.loads(new_study))
            try:
                outcome = evaluator.evaluate(task)
            except Exception as error:  # one variant must not end the study
                outcome = {"status": f"the analysis failed: {error!r}", "transient": True}
            caller.send(outcome)


if __name__ == "__main__":
    _serve()
