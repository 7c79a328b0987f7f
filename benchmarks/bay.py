"""The frame bay with all its loads: against NGSolve, against three loads, and in memory."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

import planefatigue as pf
from benchmarks.measure import (
    ROOT,
    Figure,
    alone,
    analysis_of,
    fastest,
    frame_web,
    long_history,
    solved,
)
from benchmarks.stresses import best
from planefatigue.base.arrays import Array
from planefatigue.fem.meshing.density import PRESETS
from planefatigue.model.loads.names import RUNNING

BAY, MATERIAL = pf.read_panel(ROOT / "tests/data/frame_bay.toml"), pf.read_material("AA7050-T7")
_TABLE = pd.read_csv(ROOT / "tests/data/frame_bay.expected.csv")
EDGES = [
    (edge, edge.contour.locate((rows.x + 1j * rows.y).to_numpy()), rows.filter(like="stress_per"))
    for edge in BAY.edges
    if len(rows := _TABLE[_TABLE.hole == edge.name])
]


def error(stresses: list[Array]) -> float:
    """The worst of any load on any edge, over its peak there."""
    pairs = zip(stresses, (rows.to_numpy() for _, _, rows in EDGES), strict=True)
    return max((np.abs(a - b).max(axis=0) / np.abs(b).max(axis=0)).max() for a, b in pairs)


def ours(fineness: float) -> Callable[[], list[Array]]:
    edges = solved(BAY, fineness, RUNNING).solution.edges
    found = [own.hoop(arc) for own, (_, arc, _) in zip(edges, EDGES, strict=False)]
    return lambda: found


def _seven(states: int) -> dict[str, Array]:
    x, y, shear = long_history(states).T
    more = {
        "dNxx_dy": np.roll(x, 1) / 300,
        "dNyy_dx": np.roll(y, 1) / 300,
        "P": 30 * np.roll(shear, 2),
    }
    return {"Nxx": x, "Nyy": y, "Nxy": shear} | more


def _million() -> int:
    return len(pf.analyze(BAY, pf.Loads(history=_seven(1_000_000))).governing.edges)


def _seven_over_three() -> Figure:
    """Two more running loads and a force, which bears on a hole that is not rated here."""
    from planefatigue.analysis.life.edge_search import search_edges
    from planefatigue.fatigue.endurance.surface import EnduranceMethod

    web, history = frame_web(), np.column_stack(list(_seven(10_000).values()))
    history[:, 5] = np.abs(history[:, 5])  # so that both have the same number of states
    loaded = web.replace(forces=[pf.Force(name="P", hole="H2", reacted_on="E2")])
    method = EnduranceMethod(MATERIAL, pf.Options())

    def job(panel: pf.Panel, count: int) -> None:
        columns = dict(zip((*RUNNING, "P"), history[:, :count].T, strict=False))
        rating = analysis_of(panel, pf.Loads(history=columns)).ratings[0]
        search_edges(rating.on(None), method, [i for i in range(len(panel.edges)) if i != 1])

    seven, three = fastest(partial(job, loaded, 6), partial(job, web, 3))
    detail = f"{seven:.2f} and {three:.2f} s; free edges, 10,000 states"
    return Figure("Seven loads over three", seven / three, detail, most=2)


def figures() -> Iterator[Figure]:
    from benchmarks.bay_peer import theirs

    yield _seven_over_three()
    ours(1.0)
    own, own_error = best(
        [[partial(ours, fineness) for fineness in PRESETS.values()]], error, 0.007
    )
    families = [
        [partial(theirs, order, count, grading) for count in (6, 8, 12, 16, 24, 32, 48)]
        for order, grading in product((6, 5, 7, 4, 8), (0.4, 0.7))
    ]
    peer, peer_error = best(families, error, 0.007)
    mine, other = fastest(own, peer)
    detail = f"{mine * 1e3:.0f} ms for {own_error:.2%}; NGSolve {other * 1e3:.0f} ms"
    yield Figure(
        "Frame bay, seven loads, to 0.7%: times as fast as NGSolve",
        other / mine,
        f"{detail} for {peer_error:.2%} at order {peer.args[0]}",
        least=1,
    )
    yield Figure(
        "Frame bay, a million states: peak MB", alone(_million)[1], "seven loads", most=700
    )
