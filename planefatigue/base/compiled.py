"""Compiled kernels and the threads that run them.

Kernels release the GIL and run on a thread pool. numba's own `parallel=True` is avoided because
its OpenMP layer kills forked children.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.cores import thread_count
from planefatigue.base.progress import COMPILING
from planefatigue.base.sources import module_digest

F = TypeVar("F", bound=Callable[..., Any])


def _compile(function: F, **options: Any) -> F:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        # numba checks only a kernel's own file, though the machine code holds what it imports too.
        # It names the cache files after the function, so the digest of all these goes in the name.
        sources = module_digest(function.__module__, Path(function.__code__.co_filename))
        function.__qualname__ += f"_{sources}"
        return cast(F, numba.njit(cache=True, **options)(function))
    except (OSError, RuntimeError):  # no source files, or nowhere to keep a cache
        return cast(F, numba.njit(**options)(function))


class _Compiling(event.Listener):
    """Tells the user that a first run is waiting for the compiler."""

    count = 0

    def on_start(self, started: Any) -> None:
        # numba calls this for the caller's functions too, and they may have no module.
        function = getattr(started.data.get("dispatcher"), "py_func", None)
        module = getattr(function, "__module__", None)
        if isinstance(module, str) and module.startswith("planefatigue."):
            self.count += 1
            progress.tell(COMPILING, self.count, max(self.count + 1, 30))

    def on_end(self, ended: Any) -> None:
        """Do nothing: the next stage of the work replaces the message."""


event.register("numba:compile", _Compiling())


def kernel(function: F) -> F:
    """Compile a function, and keep the machine code for the next run."""
    return _compile(function)


def inlined(function: F) -> F:
    """Compile a small function into its callers. From Python, call only its `py_func`."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True)


def summing_kernel(function: F) -> F:
    """Compile a kernel that may reorder its sums, which lets the compiler vectorise them."""
    return _compile(function, fastmath={"reassoc", "contract", "nsz", "nnan", "ninf"})


def in_blocks(stage: str, work: Callable[[slice], Array], count: int, size: int) -> Array:
    """Run `work` on `count` points in blocks of `size`, and join the results along the first axis.

    The blocks do not depend on the number of threads, so neither does the result.
    """
    blocks = [slice(start, min(start + size, count)) for start in range(0, max(count, 1), size)]
    threads = min(thread_count(), len(blocks))
    if threads == 1:
        return np.concatenate(list(progress.tracked(stage, map(work, blocks), len(blocks))))
    pool = ThreadPoolExecutor(threads)
    try:
        return np.concatenate(list(progress.tracked(stage, pool.map(work, blocks), len(blocks))))
    finally:
        pool.shutdown(cancel_futures=True)
