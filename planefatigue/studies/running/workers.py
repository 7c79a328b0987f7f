"""Where variants run: on this machine, or on a Dask cluster. Each thread has a `Sandbox`."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, NamedTuple

from planefatigue import __version__
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.sources import package_digest
from planefatigue.studies.running.sandbox import Sandbox

RESUME = "Finished variants are kept: run the same command again."
_CONNECTING = 30  # seconds
_STARTED_EARLY = 2  # workers: a search always has work for as many
_on_thread = threading.local()


class Workers(NamedTuple):
    """A way to submit a pickled study with one of its tasks, and how many can run at once.

    `check` returns as soon as there is a worker, and raises if none comes in time. `start` has the
    workers load their libraries before the first task comes.
    """

    submit: Callable[[bytes, Any], "Future[dict[str, Any]]"]
    slots: int
    check: Callable[[], None] = lambda: None
    start: Callable[[], None] = lambda: None


@contextmanager
def local(timeout: float, jobs: int) -> Iterator[Workers]:
    """Run tasks in `jobs` processes on this machine. A process that dies is replaced."""
    per_thread = threading.local()
    sandboxes = [Sandbox() for _ in range(jobs)]
    unused = sandboxes[::-1]

    def start_thread() -> None:
        if sys.platform != "win32":  # a caller's own gmsh makes a write to a dead worker fatal
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
        per_thread.sandbox = unused.pop()

    def submit(study: bytes, task: Any) -> "Future[dict[str, Any]]":
        return pool.submit(lambda: per_thread.sandbox.run(study, task, timeout))

    def start() -> None:
        for sandbox in sandboxes[:_STARTED_EARLY]:
            sandbox.start()

    pool = ThreadPoolExecutor(jobs, initializer=start_thread)
    try:
        yield Workers(submit, jobs, start=start)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for sandbox in sandboxes:
            sandbox.close()


def _release() -> str:
    return f"{__version__} (source {package_digest()})"


def _on_cluster(study: bytes, task: Any, timeout: float, release: str) -> dict[str, Any]:
    if not hasattr(_on_thread, "sandbox"):
        _on_thread.sandbox = Sandbox()
        _on_thread.release = _release()
    if release != _on_thread.release:
        raise ComputationError(
            f"a worker has planefatigue {_on_thread.release}, not {release}. Install the same on "
            "all, and restart the workers."
        )
    return _on_thread.sandbox.run(study, task, timeout)  # type: ignore[no-any-return, unused-ignore]


@contextmanager
def cluster(timeout: float, address: str) -> Iterator[Workers]:
    """Run tasks on a Dask cluster. The study travels with the tasks, so no file is shared."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install it: pip install "planefatigue[dask]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECTING // 3, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at '{address}' ({error}). Start one, or check the address."
        ) from None

    def check(patience: float = timeout) -> None:
        try:
            client.wait_for_workers(1, timeout=patience)
        except TimeoutError:
            raise ComputationError(
                f"the scheduler at '{address}' has had no workers for {patience:g} s. Start some, "
                f"or raise --timeout to wait longer. {RESUME}"
            ) from None

    with client:
        check(max(timeout, _CONNECTING))
        # Unlike scattered data, the result of a task survives the loss of a worker.
        shared = cache(partial(client.submit, bytes, pure=False))
        executor = client.get_executor(pure=False)
        release = _release()
        yield Workers(
            lambda study, task: executor.submit(_on_cluster, shared(study), task, timeout, release),
            max(16, sum(client.nthreads().values())),
            check,
        )
