"""Threads that each do one job at a time, and stop a job whose answer is no longer wanted."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import Context
from typing import TypeVar

from planefatigue.base import progress

T = TypeVar("T")


class Superseded(Exception):
    """A newer request has replaced the one that this job answers."""


class Lane:
    """A thread that runs jobs in order. Data that only its jobs use needs no lock."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(1)
        self.open = True
        self.stage = ""  # of the job under way

    async def run(self, job: Callable[[], T], wanted: Callable[[], bool] = lambda: True) -> T:
        """Run a job and return its value. Stop it at its next step if it is no longer `wanted`."""

        def check(stage: str = "", *_: object) -> None:
            if not (self.open and wanted()):
                raise Superseded
            self.stage = stage

        def guarded() -> T:
            check()
            try:
                with progress.listening(check):
                    return job()
            finally:
                self.stage = ""

        return await asyncio.get_running_loop().run_in_executor(self._pool, Context().run, guarded)

    def close(self) -> None:
        """Stop all jobs."""
        self.open = False
        self._pool.shutdown()
