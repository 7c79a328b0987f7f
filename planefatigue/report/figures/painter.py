"""Drawing a report's figures on two cores: this process, and one that was started beforehand."""

import contextlib
import gc
import pickle
import subprocess
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from importlib import import_module
from typing import TypeVar

from planefatigue.base.cores import thread_count
from planefatigue.base.process import start_module, take_pipes
from planefatigue.report import units

K = TypeVar("K")
_helper: ContextVar["subprocess.Popen[bytes] | None"] = ContextVar("helper", default=None)


@contextlib.contextmanager
def painter_ready(wanted: bool) -> Iterator[None]:
    """Start the second process now, so that it loads its libraries while the analysis runs."""
    if not wanted or thread_count() < 2:
        yield
        return
    process = start_module(__name__, OPENBLAS_NUM_THREADS="1")
    token = _helper.set(process)
    try:
        yield
    finally:
        _helper.reset(token)
        process.kill()
        with contextlib.suppress(OSError), process:
            pass


def warm_up() -> None:
    """On a first run, let the second process compile too, until there is something to draw."""
    if (helper := _helper.get()) and helper.stdin:
        with contextlib.suppress(OSError):
            pickle.dump(None, helper.stdin)
            helper.stdin.flush()


@contextlib.contextmanager
def drawing(jobs: Mapping[K, Callable[[], str]], share: bool = True) -> Iterator[dict[K, str]]:
    """The figure of each job, complete once the block ends. The second process starts at once.

    Whatever it has not drawn by then, or fails to draw, is drawn here.
    """
    waiting = deque(jobs)
    drawn = dict[K, str]()
    helper = _helper.get()
    us = units.is_us()

    def hand_over() -> None:
        assert helper and helper.stdin and helper.stdout
        with contextlib.suppress(IndexError, OSError, EOFError, ValueError, pickle.PickleError):
            while True:
                key = waiting.popleft()
                pickle.dump((us, jobs[key]), helper.stdin)
                helper.stdin.flush()
                drawn[key] = pickle.load(helper.stdout)

    thread = threading.Thread(target=hand_over if helper and share else None, daemon=True)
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


def _serve() -> None:
    requests, replies = take_pipes()
    gc.disable()  # this process is short-lived
    with contextlib.suppress(Exception):  # the caller draws it again, and reports any error
        import_module("planefatigue.report.pages.panel")
        import_module("matplotlib.backends.backend_svg")
        while True:
            if (request := pickle.load(requests)) is None:
                import_module("planefatigue.fatigue.warm_up").compile_late_kernels()
                continue
            us, job = request
            with units.showing(us):
                pickle.dump(job(), replies)
            replies.flush()


if __name__ == "__main__":
    _serve()
