"""A Dask cluster, and how it judges the bays of one frame."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from planefatigue import __version__
from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.structure import Outcomes, Spread, Work
from planefatigue.analysis.work import Analysis
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.sources import package_digest

_CONNECTING = 30  # seconds


@cache
def release() -> str:
    """Name this planefatigue, so that two copies with different code differ."""
    return f"{__version__} (source {package_digest()})"


def check_release(wanted: str) -> None:
    """Refuse work on a worker that has another planefatigue than the caller."""
    if wanted != release():
        raise ComputationError(
            f"a worker has planefatigue {release()}, not {wanted}. Install the same on all, and "
            "restart the workers."
        )


class Cluster(NamedTuple):
    """A Dask client. `mend` says what to do if it has no workers."""

    client: Any
    address: str
    mend: str

    def check(self, patience: float) -> None:
        """Return as soon as there is a worker, and raise if none comes within some seconds."""
        try:
            self.client.wait_for_workers(1, timeout=patience)
        except TimeoutError:
            raise ComputationError(
                f"the scheduler at '{self.address}' has had no workers for {patience:g} s. "
                f"{self.mend}"
            ) from None


@contextmanager
def connected(address: str, patience: float, mend: str) -> Iterator[Cluster]:
    """Connect to a scheduler, and wait for its first worker."""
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
        cluster = Cluster(client, address, mend)
        cluster.check(max(patience, _CONNECTING))
        yield cluster


def _outcome(work: Work, analysis: Analysis, wanted: str) -> tuple[Analysis, BayResult]:
    check_release(wanted)
    return analysis, work(analysis)


def _awaited(
    future: "Future[tuple[Analysis, BayResult]]", cluster: Cluster
) -> tuple[Analysis, BayResult]:
    """Wait for a bay. Dask itself would wait for ever once its last worker has gone."""
    try:
        while not future.done():
            cluster.check(_CONNECTING)
            wait([future], timeout=1)
        return future.result()
    except (CancelledError, OSError):
        raise ComputationError(
            f"the scheduler at '{cluster.address}' has stopped. Start it, and run this again."
        ) from None


@contextmanager
def bays_on(address: str) -> Iterator[Spread]:
    """Share the bays of a frame among the workers of a scheduler."""
    with connected(address, _CONNECTING, "Start some.") as cluster:
        executor = cluster.client.get_executor(pure=False)

        def spread(work: Work, prepare: Callable[[int], Analysis], bays: Sequence[int]) -> Outcomes:
            futures = [executor.submit(_outcome, work, prepare(bay), release()) for bay in bays]
            for future in futures:
                yield _awaited(future, cluster)

        yield spread
