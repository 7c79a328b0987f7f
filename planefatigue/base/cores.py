"""How many cores to use, and how work is shared among them.

Threads do the work, since the kernels, gmsh and the linear algebra all release the GIL.
"""

import functools
import os
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from contextvars import copy_context
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from planefatigue.base import progress

THREADS = "PLANEFATIGUE_THREADS"
T = TypeVar("T")
U = TypeVar("U")
_this = threading.local()


def thread_count() -> int:
    """Count the cores that this thread may use. PLANEFATIGUE_THREADS sets a number for all."""
    if getattr(_this, "shares", False):
        return 1
    stated = os.environ.get(THREADS, "")
    if stated.isdecimal() and int(stated) > 0:
        return int(stated)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _on_one_core(work: Callable[..., U]) -> Callable[..., U]:
    """Wrap some work for another thread, where it reports no progress and starts no threads."""
    context = copy_context()

    def alone(*arguments: Any) -> U:
        _this.shares = True
        with progress.quiet():
            return work(*arguments)

    return lambda *arguments: context.copy().run(alone, *arguments)


@contextmanager
def alongside(work: Callable[[], U]) -> Iterator[Callable[[], U]]:
    """Do some work while a block runs, if there are cores for that. Yield a way to await it."""
    if thread_count() == 1:
        yield work
        return
    with threadpool_limits(1), ThreadPoolExecutor(1) as pool:
        yield pool.submit(_on_one_core(work)).result


def shared_out(work: Callable[[T], U], items: Sequence[T]) -> Generator[U, None, None]:
    """Yield the outcome of `work` on each item in turn, with one item on each core at a time."""
    threads = min(thread_count(), len(items))
    if threads <= 1:
        yield from map(work, items)
        return
    on_one_core = _on_one_core(work)
    pool = ThreadPoolExecutor(threads)
    try:
        with threadpool_limits(1):
            yield from pool.map(on_one_core, items)
    finally:
        pool.shutdown(cancel_futures=True)


class cached_property(functools.cached_property[T]):
    """The cached property of Python 3.12. That of 3.11 makes all instances wait for each other."""

    def __init__(self, function: Callable[[Any], T]) -> None:
        super().__init__(function)
        self.lock = nullcontext()
