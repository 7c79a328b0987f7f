"""Where variants run: on this machine, or on a Dask cluster. Each thread has a `Sandbox`."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, NamedTuple

from planefatigue.studies.running.cluster import check_release, connected, release
from planefatigue.studies.running.sandbox import Sandbox

RESUME = "Finished variants are kept: run the same command again."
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


def _on_cluster(study: bytes, task: Any, timeout: float, wanted: str) -> dict[str, Any]:
    check_release(wanted)
    if not hasattr(_on_thread, "sandbox"):
        _on_thread.sandbox = Sandbox()
    return _on_thread.sandbox.run(study, task, timeout)  # type: ignore[no-any-return, unused-ignore]


@contextmanager
def cluster(timeout: float, address: str) -> Iterator[Workers]:
    """Run tasks on a Dask cluster. The study travels with the tasks, so no file is shared."""
    mend = f"Start some, or raise --timeout to wait longer. {RESUME}"
    with connected(address, timeout, mend) as dask:
        client = dask.client
        # Unlike scattered data, the result of a task survives the loss of a worker.
        shared = cache(partial(client.submit, bytes, pure=False))
        executor = client.get_executor(pure=False)
        own = release()
        yield Workers(
            lambda study, task: executor.submit(_on_cluster, shared(study), task, timeout, own),
            max(16, sum(client.nthreads().values())),
            partial(dask.check, timeout),
        )
