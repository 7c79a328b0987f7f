"""Timing, peak memory, and the rows that every benchmark returns."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import planefatigue as pf
from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array
from planefatigue.fem.meshing.density import Density
from planefatigue.model.loads.names import COMPONENTS
from planefatigue.model.material import given
from planefatigue.model.options import Settings

ROOT = Path(__file__).parent.parent
MANOEUVRES = ROOT / "loadcases" / "manoeuvres.csv"


class Figure(NamedTuple):
    """A measured value, with the least or the most that it should be."""

    what: str
    value: float
    detail: str
    least: float | None = None
    most: float | None = None

    @property
    def met(self) -> bool:
        return (self.least or 0) <= self.value <= (np.inf if self.most is None else self.most)


def fastest(*jobs: Callable[[], Any], repeats: int = 5) -> list[float]:
    """Each job's best time in seconds. They take turns, so that a busy machine slows all alike."""
    best = [np.inf] * len(jobs)
    for job in jobs:
        job()
    for _ in range(repeats):
        for i, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def _with_peak(job: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    value = job(*arguments)
    status = Path("/proc/self/status")
    if status.exists():  # Linux's getrusage would include the parent's peak
        return value, int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1e3
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return value, peak / (1e6 if sys.platform == "darwin" else 1e3)


def alone(job: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """A job's value from a new process, and that process's peak memory in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, job, *arguments).result()


def frame_web() -> pf.Panel:
    return pf.read_panel(ROOT / "tests" / "data" / "frame_web.toml")


def analysis_of(
    panel: pf.Panel, loads: pf.Loads, fineness: float = 1.0, **settings: Any
) -> Analysis:
    """Bind a panel, of its own material, to some loads. No work is done yet."""
    chosen = Settings(options=pf.Options(), **settings)
    problem = Bays(Structure.of(panel, loads, given(panel.material), chosen)).problem(0)
    return Analysis(replace(problem, density=Density(fineness)))


def solved(
    panel: pf.Panel, fineness: float = 1.0, names: Sequence[str] = COMPONENTS
) -> SolvedPanel:
    """Mesh a panel, and solve it for these loads and for its forces."""
    history = {name: [0.0] for name in (*names, *panel.force_names)}
    return analysis_of(panel, pf.Loads(history=history), fineness).solved


def long_history(states: int) -> Array:
    """The example manoeuvres over and over, each state varied by 5% so that nothing repeats."""
    history = np.resize(pf.read_loads(MANOEUVRES).history, (states, 3))
    return history * np.random.default_rng(1).normal(1, 0.05, history.shape)
