"""Ten times the holes, the forces and the states. Memory is the peak of the whole process."""

from collections.abc import Iterator
from functools import cache

import numpy as np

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


def _bolted(count: int) -> None:
    """Assess a web of 40 holes, of which `count` have a named force of their own."""
    holes = [
        pf.Circle(name=f"H{k}", center=(40 * (k % 8) + 30, 40 * (k // 8) + 30), diameter=6)
        for k in range(40)
    ]
    forces = [pf.Force(name=f"P{k}", hole=f"H{k}", reacted_on="E4") for k in range(count)]
    outline = [(0, 0), (340, 0), (340, 220), (0, 220)]
    panel = pf.Panel(thickness=3, material="AA7050-T7", outline=outline, holes=holes, forces=forces)
    pushes = np.random.default_rng(0).uniform(-300, 300, (count, 10))
    history = {"Nxx": _history(10)[:, 0]} | {f"P{k}": push for k, push in enumerate(pushes)}
    pf.analyze(panel, pf.Loads(history=history), check_mesh=False, field=False)


def figures() -> Iterator[Figure]:
    few, many = fastest(lambda: _bolted(4), lambda: _bolted(40), repeats=2)
    yield Figure("4 to 40 named forces: time", many / few, f"{few:.2f} and {many:.2f} s", most=12)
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
