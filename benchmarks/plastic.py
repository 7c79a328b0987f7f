"""One cold-worked hole, from geometry to residual stress."""

from collections.abc import Iterator

import planefatigue as pf
from benchmarks.measure import ROOT, Figure, fastest, solved


def figures() -> Iterator[Figure]:
    worked = pf.read_panel(ROOT / "geometries" / "cold_worked_strip.toml", material="2024-T3")
    plain = worked.replace(holes=[worked.holes[0].replace(cold_work=0)])
    plastic, elastic = fastest(
        lambda: solved(worked),
        lambda: solved(plain),
    )
    detail = f"{plastic * 1e3:.0f} and {elastic * 1e3:.0f} ms, meshing included"
    yield Figure("A cold-worked hole over its elastic solution", plastic / elastic, detail, most=60)
