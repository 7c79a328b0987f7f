"""The frame web under a million load states."""

from collections.abc import Iterator

import planefatigue as pf
from benchmarks.measure import Figure, alone, fastest, frame_web, long_history, solved
from planefatigue.analysis.life.edge_search import search_edges
from planefatigue.base.arrays import Array
from planefatigue.fatigue.endurance.surface import EnduranceMethod
from planefatigue.fatigue.stresses.load_path import LoadPath

STATES = 1_000_000
ROUNDS = 8  # of pyLife, so that both jobs last about as long and meet the same noise


def pylife_count(history: Array) -> None:
    from pylife.stress import rainflow

    rainflow.FourPointDetector(recorder=rainflow.LoopValueRecorder()).process(history)


def _whole_job() -> int:
    result = pf.analyze(frame_web(), pf.Loads(history=long_history(STATES)))
    return sum(len(edge.s) for edge in result.governing.edges)


def figures() -> Iterator[Figure]:
    material, loads = pf.read_material("AA7050-T7"), long_history(STATES)
    stressed = solved(frame_web())
    method, points = EnduranceMethod(material, pf.Options()), stressed.edge_points
    stresses = stressed.influence(LoadPath(loads)).sloped(points)
    sample = stresses[::101].histories()

    def ours() -> None:
        search_edges(stressed.influence(LoadPath(loads)), method)

    mine, theirs = fastest(
        ours,
        lambda: [pylife_count(history) for history in sample for _ in range(ROUNDS)],
        repeats=4,
    )
    mine, theirs = mine / len(stresses) / STATES * 1e9, theirs / sample.size / ROUNDS * 1e9
    yield Figure(
        "Gradient and endurance damage, times as fast as pyLife's counting",
        theirs / mine,
        f"{mine:.2f} and {theirs:.1f} ns a point and state; {len(stresses):,} points",
        least=10,
    )
    count, memory = alone(_whole_job)
    yield Figure("Frame web, a million states: peak MB", memory, f"{count:,} points", most=600)
