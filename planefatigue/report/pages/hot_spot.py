"""The part of a page that explains one point's damage; panels and single notches share it."""

from typing import Any

import numpy as np

from planefatigue.analysis.point.explain import Explanation
from planefatigue.analysis.point.pairs import state_positions
from planefatigue.fatigue.counting import rainflow
from planefatigue.report.figures import charts, cycle_charts

_ROWS = 8


def history_figure(found: Explanation) -> str:
    """Draw a point's stress and damage against the user's numbers of the states."""
    point = found.point
    return charts.stress_history(point.histories()[0], found.by_state, state_positions(point.path))


def spot_section(spots: list[Explanation], flights: dict[str, float] | None) -> dict[str, Any]:
    """Make the figures and rows for the hot spots by method. The critical one comes first."""
    point = spots[0].point
    history = point.histories()[0]
    section: dict[str, Any] = {"history": history_figure(spots[0])}
    section |= dict.fromkeys(("matrix", "rated_by", "rows", "loops", "flights"))
    if flights and any(flights.values()):
        section["flights"] = cycle_charts.damage_shares(flights, "Flight type")
    if not point.varies:
        return section
    for name, _, _, cycles, loops, _ in spots:
        if cycles and not section["matrix"]:
            low, high, _, damage = cycles
            section |= {
                "matrix": cycle_charts.range_mean_matrix(high - low, (high + low) / 2, damage),
                "rated_by": name,
            }
            kinds, kind, counts = np.unique(
                low + 1j * high, return_inverse=True, return_counts=True
            )
            share = np.bincount(kind, damage) / (damage.sum() or 1)
            section["rows"] = [
                (kinds[i].real, kinds[i].imag, counts[i], share[i])
                for i in np.argsort(-share)[:_ROWS]
                if share[i]
            ]
        if loops and not section["loops"]:
            section["loops"] = name, cycle_charts.hysteresis_loops(*loops)
    if not section["matrix"] and point.uniaxial:
        section["matrix"] = cycle_charts.range_mean_matrix(
            *rainflow.count(history, repeating=True)[:2], None
        )
    return section
