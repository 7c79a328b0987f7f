"""Batches of the frame web, with each satellite hole moved by up to 1 mm in x and y."""

import resource
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

import planefatigue as pf
from benchmarks.measure import MANOEUVRES, Figure, alone, fastest, frame_web
from planefatigue.studies.study import Task
from planefatigue.studies.trials.evaluate import Evaluator


def _rows(count: int) -> list[dict[str, float]]:
    holes, random = frame_web().holes[1:], np.random.default_rng(0)
    return [
        {
            f"{hole.name}.{axis}": value + random.uniform(-1, 1)
            for hole in holes
            for axis, value in zip("xy", hole.record()["center"], strict=True)
        }
        for _ in range(count)
    ]


def _batch(count: int, jobs: int) -> tuple[float, float]:
    """The seconds from call to result, workers' start included, and the workers' peak MB."""
    start = time.perf_counter()
    result = pf.batch(
        frame_web(), pf.read_loads(MANOEUVRES), variants=_rows(count), jobs=jobs, buckling=False
    )
    assert not result.failed
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3


def figures() -> Iterator[Figure]:
    loads = pf.read_loads(MANOEUVRES)
    study = Evaluator(pf.batch(frame_web(), loads, jobs=1, buckling=False).study)
    rows = _rows(30)  # more than the meshes that are kept, so that each new one is really made

    def evaluate_all(base: dict[str, float] | None) -> None:
        for row in rows:
            study.evaluate(Task(0, row, base))

    totals = fastest(partial(evaluate_all, {}), partial(evaluate_all, None), repeats=2)
    moved, afresh = np.array(totals) / len(rows)
    detail = f"{1 / moved:.1f} and {1 / afresh:.1f} variants a second, in one worker"
    yield Figure("Moving the mesh, times as fast as remeshing", afresh / moved, detail, least=4)
    steps = dict.fromkeys(rows[0], 0.004)
    sloped, plain = fastest(
        *(partial(study.evaluate, Task(0, rows[0], {}, s)) for s in (steps, None))
    )
    detail = f"{sloped - plain:.2f} and {plain:.3f} s, on a moved mesh"
    yield Figure("A gradient in 16 variables, in analyses", sloped / plain - 1, detail, most=3)
    runs = [alone(_batch, *how) for how in ((1000, 1), (1000, 2), (200, 2))]
    one, two, _ = (seconds for (seconds, _), _ in runs)
    detail = f"{two:.1f} and {one:.1f} s, their start included"
    yield Figure(
        "1,000 variants on two workers, times as fast as on one", one / two, detail, least=1.8
    )
    many, few = (worker + caller for (_, worker), caller in runs[1:])
    detail = f"{many:.0f} and {few:.0f} MB, caller and one worker"
    yield Figure("Memory of 1,000 variants over that of 200", many / few, detail, most=1.1)
