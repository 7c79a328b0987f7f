"""Judge every bay of a structure on its own, and the one with the shortest life in full."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from planefatigue.analysis.judge import judge, traced, with_nodal_values
from planefatigue.analysis.judged import BayResult, shortest_bay
from planefatigue.analysis.margins.frame_buckling import Piece
from planefatigue.analysis.mesh_check import settled
from planefatigue.analysis.structure import Bays
from planefatigue.analysis.work import Analysis


class _Judging(NamedTuple):
    """How a bay is judged. The fields are as for `judge_all`."""

    check_mesh: bool | None
    target_life: float | None

    def briefly(self, analysis: Analysis) -> BayResult:
        """Judge a bay that may not have the shortest life."""
        return self._settled(analysis, traced(analysis, self.target_life), life=False)

    def as_shortest(self, analysis: Analysis, bay: BayResult) -> BayResult:
        """Add the nodal values to a bay, and settle the mesh of its life."""
        bay = bay if bay.governing.fields else with_nodal_values(analysis, bay)
        return self._settled(analysis, bay, life=True) if self.check_mesh else bay

    def _settled(self, analysis: Analysis, bay: BayResult, life: bool) -> BayResult:
        if self.check_mesh is False or bay.governing.mesh_check:
            return bay
        return settled(analysis, bay, partial(judge, target_life=self.target_life), life)


def each_alone(
    bays: Bays, field: bool | None, check_mesh: bool | None, target_life: float | None
) -> tuple[list[BayResult], list[Piece]]:
    """Judge each bay with its buckling on its own, and give its plate too."""
    judging = _Judging(check_mesh, target_life)
    briefly: dict[int, BayResult] = {}
    pieces: dict[int, Piece] = {}
    shortest: list[tuple[int, Analysis, BayResult]] = []
    for k, analysis, bay in bays.each_judged(
        partial(bays.for_report, field=field), judging.briefly
    ):
        briefly[k] = _without_nodal_values(bay)
        pieces[k] = Piece.of(analysis)
        rivals = [*shortest, (k, analysis, bay)]
        shortest = [max(rivals, key=lambda rival: (rival[2].governing.severity, -rival[0]))]
    results = [briefly[k] for k in sorted(briefly)]
    ((best, analysis, bay),) = shortest
    results[best] = judging.as_shortest(analysis, bay)
    detailed = {best}
    # A finer mesh can give a longer life, and another bay then has the shortest.
    while (best := _shortest(results)) not in detailed:
        analysis = bays.for_report(best, field)
        results[best] = judging.as_shortest(analysis, judging.briefly(analysis))
        detailed.add(best)
    return results, [pieces[k] for k in sorted(pieces)]


def _shortest(bays: Sequence[BayResult]) -> int:
    """Give the index of the bay that has the shortest life."""
    return [bay.name for bay in bays].index(shortest_bay(bays).name)


def _without_nodal_values(bay: BayResult) -> BayResult:
    lives = (replace(x, fields=None, damage_map=None, worst_state=None) for x in bay.results)
    return replace(bay, results=tuple(lives))
