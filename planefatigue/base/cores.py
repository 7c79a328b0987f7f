"""How many cores to use."""

import os

THREADS = "PLANEFATIGUE_THREADS"


def thread_count() -> int:
    """Count the cores that this process may use, unless PLANEFATIGUE_THREADS sets a number."""
    stated = os.environ.get(THREADS, "")
    if stated.isdecimal() and int(stated) > 0:
        return int(stated)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
