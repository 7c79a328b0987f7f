"""A crack in the frame web, with the loads scaled so that it grows for ten million cycles."""

from collections.abc import Iterator

import numpy as np

import planefatigue as pf
from benchmarks.measure import MANOEUVRES, Figure, fastest, frame_web, long_history
from planefatigue.fatigue.growth.integration import grow
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fem.cracks.intensity import REACH, CrackPath, IntensityCurve
from planefatigue.fem.meshing.density import Density


def figures() -> Iterator[Figure]:
    material, path = pf.read_material("2024-T351"), CrackPath(frame_web(), 7, 0.26)
    law, ends = GrowthLaw(material, pf.CrackOptions()), (1.0, REACH * path.ligament)

    def solve() -> IntensityCurve:
        return IntensityCurve(path, *ends, Density(), material.E, material.nu)

    curve = solve()
    for history in (pf.read_loads(MANOEUVRES).history, long_history(200_000)):
        loads = 0.08 * history

        def passes(loads: np.ndarray = loads) -> float:
            return grow(law, lambda a: curve(np.array(a))[0], loads, *ends).life

        cycles = passes() * pf.count_cycles(loads @ curve.K[0, 0]).count.sum()
        assert cycles > 1e7
        growth, elements = fastest(passes, solve, repeats=2)
        yield Figure(
            f"Crack growth over its finite elements, {len(loads):,} states a pass",
            growth / elements,
            f"{growth:.2f} and {elements:.2f} s; {cycles / 1e6:.0f} million cycles",
            most=1,
        )
