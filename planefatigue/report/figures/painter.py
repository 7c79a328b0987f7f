"""Draw a report's figures on two cores: in this process, and in a second one, the painter."""

import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

from planefatigue.base.cores import thread_count
from planefatigue.base.subprocesses import ProcessEnded, Subprocess
from planefatigue.report import units

K = TypeVar("K")
COMPILE = "compile"  # the one request that is not a figure
_painter: ContextVar[Subprocess | None] = ContextVar("painter", default=None)


@contextmanager
def painter_ready(wanted: bool) -> Iterator[None]:
    """Start the painter now, so that it loads its libraries while the analysis runs."""
    if not wanted or thread_count() < 2:
        yield
        return
    with Subprocess("planefatigue.report.painter_process", OPENBLAS_NUM_THREADS="1") as painter:
        token = _painter.set(painter)
        try:
            yield
        finally:
            _painter.reset(token)


def warm_up() -> None:
    """On a first run, let the painter help to compile kernels until it has a figure to draw."""
    if painter := _painter.get():
        painter.send(COMPILE)


@contextmanager
def drawing(jobs: Mapping[K, Callable[[], str]], share: bool = True) -> Iterator[dict[K, str]]:
    """Draw the figure of each job. The dict of figures is complete when the block ends.

    With `share`, the painter starts at once from the first job. When the block ends, this process
    works from the last job, and also draws any figure that the painter failed to draw.
    """
    waiting = deque(jobs)
    drawn: dict[K, str] = {}
    painter = _painter.get()
    us_units = units.is_us()

    def hand_over() -> None:
        with suppress(IndexError, ProcessEnded, ValueError, pickle.PickleError):
            while painter and share:
                key = waiting.popleft()
                painter.send((us_units, jobs[key]))
                drawn[key] = painter.receive()

    thread = threading.Thread(target=hand_over, daemon=True)
    thread.start()
    figures: dict[K, str] = {}
    yield figures
    while True:
        try:
            key = waiting.pop()
        except IndexError:
            break
        drawn[key] = jobs[key]()
    thread.join()
    figures |= {key: drawn.get(key) or job() for key, job in jobs.items()}
