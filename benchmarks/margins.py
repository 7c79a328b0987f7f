"""Buckling and collapse of the frame web."""

from collections.abc import Iterator
from functools import partial

import planefatigue as pf
from benchmarks.measure import (
    MANOEUVRES,
    Figure,
    analysis_of,
    fastest,
    frame_web,
    long_history,
    solved,
)
from planefatigue.analysis.judge import CHECKS
from planefatigue.analysis.margins.finding import Finding


def _check(name: str, loads: pf.Loads) -> Finding:
    return CHECKS[name](analysis_of(frame_web(), loads, **{name: True}))


def figures() -> Iterator[Figure]:
    web = frame_web()
    loads = pf.read_loads(MANOEUVRES)
    few, many, edges = fastest(
        partial(_check, "buckling", loads),
        partial(_check, "buckling", pf.Loads(history=long_history(1_000_000))),
        partial(pf.analyze, web, loads, field=False, buckling=False),
    )
    detail = f"{few:.2f} and {edges:.2f} s"
    yield Figure("Buckling over an edge-only analysis, 2,130 states", few / edges, detail, most=2)
    yield Figure("Buckling: a million states over 2,130", many / few, f"{many:.2f} s", most=3)
    job = partial(_check, "collapse", loads)
    whole, one = fastest(job, partial(solved, web), repeats=2)
    tried = job().detail.tried
    detail = f"{whole:.1f} s for {tried} states; {one * 1e3:.0f} ms with meshing"
    yield Figure(
        "Collapse, in elastic solutions a state tried", whole / tried / one, detail, most=60
    )
