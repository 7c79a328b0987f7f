"""Where cracks may start: every local peak of damage, on every edge."""

from typing import NamedTuple

import numpy as np

from planefatigue.analysis.life.edge_search import Rated
from planefatigue.analysis.life.results import EdgeDamage, HotSpot, Life
from planefatigue.base.arrays import Array
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.loads.sequence import Loads

_DIP = 0.02  # a peak counts if the damage dips by this share on the way to any higher one


class Start(NamedTuple):
    """A point of an edge, and the passes until a crack starts there."""

    passes: float
    spot: HotSpot


def starts(
    life: Life, method: Method, loads: Loads, states: Array, hole: str | None
) -> list[Start]:
    """The peaks of one hole, or of all, the earliest first."""
    found = []
    for edge in life.edges:
        if hole not in (None, edge.hole):
            continue
        k = _peaks(edge)
        stresses = Stresses(edge.unit_stress[k], states, gradient=edge.gradient[k])
        rated = Rated.of(stresses, method)
        for j, i in enumerate(k.tolist()):
            spot = rated.spot(j, edge.hole, complex(edge.x[i], edge.y[i]), float(edge.s[i]))
            passes = loads.life(spot.damage, spot.damage_first_pass) if life.life_passes else 0.0
            found.append(Start(passes, spot))
    return sorted(found, key=lambda start: (-start.passes, start.spot.severity), reverse=True)


def _peaks(edge: EdgeDamage) -> Array:
    """The indices of the peaks. On an edge with no damage, that of the largest stress range."""
    value = edge.damage
    if not value.any():
        return np.array([np.argmax(edge.max_stress - edge.min_stress)])
    kept: list[int] = []
    tops = np.flatnonzero((value >= np.roll(value, 1)) & (value >= np.roll(value, -1)))
    for i in tops[np.argsort(-value[tops], kind="stable")].tolist():
        ahead, others = np.roll(value, -i), (np.array(kept, int) - i) % len(value)
        if not kept or (
            max(ahead[: others.min()].min(), ahead[others.max() :].min()) < (1 - _DIP) * value[i]
        ):
            kept.append(i)
    return np.array(kept)
