"""One cold-worked hole, from geometry to residual stress."""

from collections.abc import Iterator

import planefatigue as pf
from benchmarks.measure import ROOT, Figure, fastest
from planefatigue.analysis.influence.solve import solve_panel
from planefatigue.fem.meshing.density import Density


def figures() -> Iterator[Figure]:
    worked = pf.read_panel(ROOT / "geometries" / "cold_worked_strip.toml")
    plain = worked.replace(holes=[worked.holes[0].replace(cold_work=0)])
    material = pf.read_material("2024-T3")
    plastic, elastic = fastest(
        lambda: solve_panel(worked, material, Density()),
        lambda: solve_panel(plain, material, Density()),
    )
    detail = f"{plastic * 1e3:.0f} and {elastic * 1e3:.0f} ms, meshing included"
    yield Figure("A cold-worked hole over its elastic solution", plastic / elastic, detail, most=60)
