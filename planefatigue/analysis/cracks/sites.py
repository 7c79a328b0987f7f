"""Where cracks may start: every local peak of damage, on every hole and cut-out."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.life.edge_search import Rated
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import EdgeDamage, HotSpot, Life
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.model.loads.sequence import Loads

_DIP = 0.02  # a peak counts if the damage dips by this share on the way to any higher one
_OPENED = 0.5  # of an edge's most severe stress cycle: a flaw under less is not followed
_ALIGNED = 0.7  # the cosine within which a peak counts as being on a given side of its hole


class Start(NamedTuple):
    """A point of an edge, the way that a crack would grow, and the passes until one starts."""

    passes: float
    edge: int
    s: float
    direction: complex
    spot: HotSpot


class Sites:
    """The places where a crack may start in one case. `peaks` has the earliest first."""

    def __init__(self, life: Life, rating: Rating, loads: Loads) -> None:
        self._life = life
        self._rating = rating
        self._loads = loads
        self._edges = edges = rating.on(None).solved.panel.edges
        self._free = [x for x in life.on_all_faces if edges[x[0]].site in ("edge", "cut-out")]
        found = [
            start
            for i, edge in self._free
            for start in self._rated(i, edge, edge.s[_damage_peaks(edge, edges[i].contour.closed)])
        ]
        self.peaks = sorted(found, key=lambda x: (-x.passes, x.spot.severity), reverse=True)

    def flaws(self, limit: Array) -> Iterator[Start]:
        """List where a flaw could grow or break, whether or not a crack would start there.

        These are the peaks of damage, those of the service stress that opens a crack, and those of
        the stress in the `limit` states (state, load).
        """
        yield from self.peaks
        order = list(dict.fromkeys(start.edge for start in self.peaks))
        for i, edge in sorted(self._free, key=lambda one: order.index(one[0])):
            opening = np.maximum(edge.max_stress - edge.residual_stress, 0)
            cycle = np.sqrt(opening * (edge.max_stress - edge.min_stress))
            yield from self._at_peaks(i, edge, cycle)
            if len(limit):
                solved = self._rating.on(edge.face).solved
                at_limit = (solved.untreated or solved).influence(LoadPath(limit))
                largest = at_limit.at_edges({i: edge.s}).extremes[:, 1]
                yield from self._at_peaks(i, edge, np.maximum(largest, 0))

    def _at_peaks(self, i: int, edge: EdgeDamage, stress: Array) -> list[Start]:
        """List the starts at the larger peaks of a stress along an edge."""
        if not stress.any():
            return []
        tops = _peaks(stress, self._edges[i].contour.closed)
        large = tops[stress[tops] > _OPENED * stress.max()]
        return self._rated(i, edge, edge.s[large])

    def _rated(self, i: int, on: EdgeDamage, s: Array) -> list[Start]:
        edge = self._edges[i]
        found = []
        rated = Rated.of(self._rating.on(on.face).at_edges({i: s}), self._rating.method)
        frame = edge.contour.at(edge.contour.arc_of(s))
        for j, where in enumerate(s.tolist()):
            spot = replace(rated.spot(j, edge.name, frame.point[j], where, edge.site), face=on.face)
            passes = self._loads.life(spot.damage, spot.damage_first_pass)
            valid = passes if self._life.life_passes else 0.0
            found.append(Start(valid, i, where, complex(frame.outward[j]), spot))
        return found

    def facing(self, hole: int, direction: complex) -> Start:
        """Find the earliest peak on one side of a hole, or else its farthest point that way."""
        for start in self.peaks:
            if start.edge == hole and (start.direction / direction).real > _ALIGNED:
                return start
        contour = self._edges[hole].contour
        s = np.arange(720) / 720
        reach = (contour.at(contour.arc_of(s)).point / direction).real
        farthest = s[reach >= reach.max() - 1e-9 * contour.perimeter]
        return self._rated(hole, self._life.edges[hole], farthest[[len(farthest) // 2]])[0]

    def opposite(self, start: Start) -> Start | None:
        """Find where a second crack would start. A cut-out has no other side."""
        return self.facing(start.edge, -start.direction) if start.spot.site == "edge" else None


def _damage_peaks(edge: EdgeDamage, closed: bool) -> Array:
    """Find the indices of the peaks of damage. With no damage, take the largest stress range."""
    if not edge.damage.any():
        return np.array([np.argmax(edge.max_stress - edge.min_stress)])
    return _peaks(edge.damage, closed)


def _peaks(value: Array, closed: bool) -> Array:
    value = value if closed else np.append(value, 0)
    kept: list[int] = []
    tops = np.flatnonzero((value >= np.roll(value, 1)) & (value >= np.roll(value, -1)))
    for i in tops[np.argsort(-value[tops], kind="stable")].tolist():
        ahead = np.roll(value, -i)
        others = (np.array(kept, int) - i) % len(value)
        if not kept or (
            max(ahead[: others.min()].min(), ahead[others.max() :].min()) < (1 - _DIP) * value[i]
        ):
            kept.append(i)
    return np.array(kept)
