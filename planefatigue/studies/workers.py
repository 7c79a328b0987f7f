"""Where variants run: on this machine, or on a Dask cluster. Each thread has a `Sandbox`."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from planefatigue import __version__
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.studies.sandbox import Sandbox

Submit = Callable[[Any], "Future[dict[str, Any]]"]
_CONNECTING = 30  # seconds
_on_thread = threading.local()


@contextmanager
def local(study: bytes, timeout: float, jobs: int) -> Iterator[tuple[Submit, int]]:
    """A way to submit tasks, and how many can run at once."""
    own, sandboxes = threading.local(), []

    def begin() -> None:
        own.sandbox = Sandbox()
        sandboxes.append(own.sandbox)

    pool = ThreadPoolExecutor(jobs, initializer=begin)
    try:
        yield lambda task: pool.submit(lambda: own.sandbox.run(study, task, timeout)), jobs
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for sandbox in sandboxes:
            sandbox.close()


def _on_cluster(study: bytes, task: Any, timeout: float, version: str) -> dict[str, Any]:
    if version != __version__:
        raise ComputationError(
            f"a worker has planefatigue {__version__}, not {version}. Install the same on all."
        )
    if not hasattr(_on_thread, "sandbox"):
        _on_thread.sandbox = Sandbox()
    return _on_thread.sandbox.run(study, task, timeout)  # type: ignore[no-any-return, unused-ignore]


@contextmanager
def cluster(study: bytes, timeout: float, address: str) -> Iterator[tuple[Submit, int]]:
    """The same on a Dask cluster. The study travels with the tasks, so no file is shared."""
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
    with client:
        try:
            client.wait_for_workers(1, timeout=max(timeout, _CONNECTING))
        except TimeoutError:
            raise ComputationError(
                f"the scheduler at '{address}' has no workers. Start some, and run this again."
            ) from None
        shared = client.submit(
            bytes, study, pure=False
        )  # unlike scattered data, it survives a worker
        executor = client.get_executor(pure=False)
        yield (
            lambda task: executor.submit(_on_cluster, shared, task, timeout, __version__),
            max(16, sum(client.nthreads().values())),
        )
