"""Batches of the frame web, with its satellite holes moved a little."""

import resource
import time
from collections.abc import Iterator

import numpy as np

import planefatigue as pf
from benchmarks.measure import MANOEUVRES, Figure, alone, frame_web


def _batch(count: int, jobs: int, remesh: bool = False) -> tuple[float, float]:
    """The seconds from call to result, workers' start included, and the workers' peak MB."""
    web, random = frame_web(), np.random.default_rng(0)
    rows = [
        {
            f"{hole.name}.{axis}": value + random.uniform(-1.5, 1.5)
            for hole in web.holes[1:]
            for axis, value in zip("xy", hole.record()["center"], strict=True)
        }
        for _ in range(count)
    ]
    start = time.perf_counter()
    result = pf.batch(web, pf.read_loads(MANOEUVRES), variants=rows, jobs=jobs, remesh=remesh)
    assert not result.failed
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3


def figures() -> Iterator[Figure]:
    _batch(2, 1)
    runs = [alone(_batch, *how) for how in ((200, 1), (200, 2), (200, 1, True), (800, 2))]
    one, two, afresh, _ = (seconds for (seconds, _), _ in runs)
    yield Figure(
        "200 variants on two workers, times as fast as on one",
        one / two,
        f"{two:.1f} and {one:.1f} s",
        least=1.7,
    )
    detail = f"{200 / one:.1f} and {200 / afresh:.1f} variants a second, on one core"
    yield Figure("Moving the mesh, times as fast as remeshing", afresh / one, detail, least=3)
    few, many = (worker + caller for (_, worker), caller in runs[1::2])
    yield Figure(
        "Memory of 800 variants over that of 200",
        many / few,
        f"{many:.0f} and {few:.0f} MB, caller and one worker",
        most=1.1,
    )
