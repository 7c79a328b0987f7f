"""The part of a page that explains one point's damage; panels and single notches share it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from planefatigue.fatigue.counting import rainflow
from planefatigue.fatigue.counting.miner import CountedMethod, NotchMethod
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.report.figures import charts
from planefatigue.report.figures import cycles as cycle_charts

_ROWS = 8
Spot = tuple[Method, Stresses]


def spot_section(spots: Mapping[str, Spot], flights: dict[str, float] | None) -> dict[str, Any]:
    """The figures and rows for the hot spots by method, the critical one first."""
    method, point = next(iter(spots.values()))
    history = point.histories()[0]
    section: dict[str, Any] = {"history": charts.stress_history(history, method.by_state(point))}
    section |= dict.fromkeys(("matrix", "rated_by", "rows", "loops", "flights"))
    if flights and any(flights.values()):
        section["flights"] = cycle_charts.damage_shares(flights, "Flight type")
    if not point.varies:
        return section
    for name, (counted, spot) in spots.items():
        if isinstance(counted, CountedMethod) and not section["matrix"] and spot.varies:
            low, high, _, damage = counted.cycles(spot)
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
        if (
            isinstance(counted, NotchMethod)
            and counted.remembers
            and not section["loops"]
            and spot.varies
        ):
            section["loops"] = (
                name,
                cycle_charts.hysteresis_loops(counted.notch, counted.reversals(spot)),
            )
    if not section["matrix"] and point.uniaxial:
        section["matrix"] = cycle_charts.range_mean_matrix(
            *rainflow.count(history, repeating=True)[:2], None
        )
    return section
