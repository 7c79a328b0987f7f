"""The part of a page that explains one point's damage; panels and single notches share it."""

from typing import Any

from planefatigue.analysis.point.explain import Explanation
from planefatigue.analysis.point.pairs import damaging_pairs, state_positions
from planefatigue.fatigue.counting import rainflow
from planefatigue.report.figures import charts, cycle_charts

_ROWS = 8


def history_figure(explained: Explanation) -> str:
    """Draw a point's stress and damage against the user's numbers of the states."""
    point = explained.point
    return charts.stress_history(
        point.histories()[0], explained.by_state, state_positions(point.path)
    )


def spot_figures(spots: list[Explanation], with_matrix: bool = True) -> dict[str, Any]:
    """Draw the history, the cycles and the loops of the hot spots. The critical one comes first."""
    section: dict[str, Any] = dict.fromkeys(("matrix", "rated_by", "rows", "loops", "flights"))
    section["history"] = history_figure(spots[0])
    point = spots[0].point
    if not point.varies:
        return section
    for spot in spots:
        if spot.loops and not section["loops"]:
            section["loops"] = (spot.method, cycle_charts.hysteresis_loops(*spot.loops))
        if spot.cycles and with_matrix and not section["matrix"]:
            low, high, _, damage = spot.cycles
            section["matrix"] = cycle_charts.range_mean_matrix(high - low, (high + low) / 2, damage)
            section["rated_by"] = spot.method
    if with_matrix and not section["matrix"] and point.uniaxial:
        ranges, means, _ = rainflow.count(point.histories()[0], repeating=True)
        section["matrix"] = cycle_charts.range_mean_matrix(ranges, means, None)
    return section


def spot_section(spots: list[Explanation], flights: dict[str, float] | None) -> dict[str, Any]:
    """Add the damage by flight and the most damaging cycles to the figures of a single notch."""
    section = spot_figures(spots)
    if flights and any(flights.values()):
        section["flights"] = cycle_charts.damage_shares(flights, "Flight type")
    if counted := next((spot for spot in spots if spot.cycles), None):
        total = counted.by_state.sum()
        section["rows"] = [
            (*pair.stresses, pair.repeats, pair.damage / total)
            for pair in damaging_pairs(counted, _ROWS)
        ]
    return section
