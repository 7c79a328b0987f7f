"""Buckling and collapse of the frame web."""

from collections.abc import Iterator
from functools import partial

import planefatigue as pf
from benchmarks.measure import MANOEUVRES, Figure, fastest, frame_web, long_history
from planefatigue.analysis.influence.solve import solve_panel
from planefatigue.analysis.margins.static import static_checks
from planefatigue.fem.meshing.density import Density
from planefatigue.model.options import Settings


def figures() -> Iterator[Figure]:
    web, material, loads = frame_web(), pf.read_material("AA7050-T7"), pf.read_loads(MANOEUVRES)
    buckle, collapse = (
        Settings(options=pf.Options(), **{key: True}) for key in ("buckling", "collapse")
    )
    few, many, edges = fastest(
        partial(static_checks, web, material, loads, buckle),
        partial(static_checks, web, material, pf.Loads(history=long_history(1_000_000)), buckle),
        partial(pf.analyze, web, loads, field=False, buckling=False),
    )
    detail = f"{few:.2f} and {edges:.2f} s"
    yield Figure("Buckling over an edge-only analysis, 2,130 states", few / edges, detail, most=2)
    yield Figure("Buckling: a million states over 2,130", many / few, f"{many:.2f} s", most=3)
    job = partial(static_checks, web, material, loads, collapse)
    whole, one = fastest(job, partial(solve_panel, web, material, Density()), repeats=2)
    tried = job().collapse.tried
    detail = f"{whole:.1f} s for {tried} states; {one * 1e3:.0f} ms with meshing"
    yield Figure(
        "Collapse, in elastic solutions a state tried", whole / tried / one, detail, most=60
    )
