"""Ten times the holes, and ten times the states. Memory is the peak of the whole process."""

from collections.abc import Iterator
from functools import cache

import planefatigue as pf
from benchmarks.measure import Figure, alone, fastest, long_history

_history = cache(long_history)


def _job(rows: int, columns: int, states: int) -> None:
    holes = [
        pf.Circle(center=(40 * i + 30, 40 * j + 30), diameter=10)
        for i in range(columns)
        for j in range(rows)
    ]
    x, y = 40 * columns + 20, 40 * rows + 20
    panel = pf.Panel(
        thickness=2, material="AA7050-T7", outline=[(0, 0), (x, 0), (x, y), (0, y)], holes=holes
    )
    pf.analyze(
        panel, pf.Loads(history=_history(states)), check_mesh=False, field=False, buckling=False
    )


def figures() -> Iterator[Figure]:
    base = alone(_job, 1, 1, 100)[1]
    for what, small, large in (
        ("20 to 200 holes", (4, 5, 2000), (10, 20, 2000)),
        ("200,000 to 2 million states", (2, 2, 200_000), (2, 2, 2_000_000)),
    ):
        few, many = fastest(lambda s=small: _job(*s), lambda s=large: _job(*s), repeats=3)
        yield Figure(f"{what}: time", many / few, f"{few:.2f} and {many:.2f} s", most=12)
        few, many = (alone(_job, *size)[1] for size in (small, large))
        above = f"{(many - base) / (few - base):.1f} times, above the {base:.0f} MB of a tiny job"
        yield Figure(
            f"{what}: memory", many / few, f"{few:.0f} and {many:.0f} MB; {above}", most=12
        )
