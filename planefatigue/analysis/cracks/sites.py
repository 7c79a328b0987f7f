"""Where cracks may start: every local peak of damage, on every hole and cut-out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.life.edge_search import Rated
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import EdgeDamage, HotSpot, Life
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.load_path import LoadPath

_DIP = 0.02  # a peak counts if the damage dips by this share on the way to any higher one
_OPENED = 0.5  # of an edge's most severe stress cycle: a flaw under less is not followed
_SAME_SITE = 0.06  # of an edge's length
_ALIGNED = 0.7  # the cosine within which a peak counts as being on a given side of its hole


class Start(NamedTuple):
    """A point of an edge, the way that a crack would grow, and the passes until one starts.

    `rating` gives the point its shortest life.
    """

    passes: float
    edge: int
    s: float
    direction: complex
    spot: HotSpot
    rating: Rating


class Sites:
    """The places where a crack may start in one case. `peaks` has the earliest first.

    `lives` are those that count, each with its rating. An edge has the peaks of its shortest life.
    """

    def __init__(self, lives: Sequence[tuple[Life, Rating]]) -> None:
        self._lives = lives
        self.influence = lives[0][1].on(None)
        self._edges = edges = self.influence.solved.panel.edges
        self._free = [
            (i, edge)
            for i, shape in enumerate(edges)
            if shape.site in ("edge", "cut-out")
            for edge in self._faces(i)
        ]
        starts = [start for i, edge in self._free for start in self._at_damage_peaks(i, edge)]
        self.peaks = sorted(starts, key=lambda x: (-x.passes, x.spot.severity), reverse=True)

    def _faces(self, i: int) -> list[EdgeDamage]:
        """Give the damage along one edge in the life that is shortest there, worse face first."""
        life = max((life for life, _ in self._lives), key=lambda life: life.holes[i].urgency)
        others = [edge for edge in life.other_faces if edge.hole == life.edges[i].hole]
        return [life.edges[i], *others]

    def flaws(self, limit: Array) -> Iterator[Start]:
        """List where a flaw could grow or break, whether or not a crack would start there.

        These are the peaks of damage by every life, those of the service stress that opens a crack,
        and those of the stress in the `limit` states (state, load).
        """
        yield from self.peaks
        order = list(dict.fromkeys(start.edge for start in self.peaks))
        for i, edge in sorted(self._free, key=lambda pair: order.index(pair[0])):
            opening = np.maximum(edge.max_stress - edge.residual_stress, 0)
            cycle = np.sqrt(opening * (edge.max_stress - edge.min_stress))
            yield from self._at_peaks(i, edge, cycle)
            if len(limit):
                solved = self._lives[0][1].on(edge.face).solved
                at_limit = (solved.untreated or solved).influence(LoadPath(limit))
                largest = at_limit.at_edges({i: edge.s}).extremes[:, 1]
                yield from self._at_peaks(i, edge, np.maximum(largest, 0))
        for life, _ in self._lives:
            for i, edge in life.on_all_faces:
                known = [start.s for start in self.peaks if start.edge == i]
                for start in self._at_damage_peaks(i, edge) if known else ():
                    if not any(beside(start.s, s) for s in known):
                        yield start

    def _at_damage_peaks(self, i: int, edge: EdgeDamage) -> list[Start]:
        return self._rated(i, edge, edge.s[_damage_peaks(edge, self._edges[i].contour.closed)])

    def _at_peaks(self, i: int, edge: EdgeDamage, stress: Array) -> list[Start]:
        """List the starts at the larger peaks of a stress along an edge."""
        if not stress.any():
            return []
        tops = _peaks(stress, self._edges[i].contour.closed)
        large = tops[stress[tops] > _OPENED * stress.max()]
        return self._rated(i, edge, edge.s[large])

    def _rated(self, i: int, on: EdgeDamage, s: Array) -> list[Start]:
        """Rate some points of an edge by every life, and start each from its shortest."""
        edge = self._edges[i]
        frame = edge.contour.at(edge.contour.arc_of(s))
        by_point: list[list[Start]] = [[] for _ in s]
        for life, rating in self._lives:
            rated = Rated.of(rating.on(on.face).at_edges({i: s}), rating.method)
            for j, where in enumerate(s.tolist()):
                spot = rated.spot(j, edge.name, frame.point[j], where, edge.site)
                spot = replace(spot, face=on.face)
                passes = rating.passes(spot) if life.life_passes else 0.0
                by_point[j].append(Start(passes, i, where, complex(frame.outward[j]), spot, rating))
        return [min(starts, key=lambda start: start.passes) for starts in by_point]

    def facing(self, hole: int, direction: complex) -> Start:
        """Find the earliest peak on one side of a hole, or else its farthest point that way."""
        for start in self.peaks:
            if start.edge == hole and (start.direction / direction).real > _ALIGNED:
                return start
        contour = self._edges[hole].contour
        s = np.arange(720) / 720
        reach = (contour.at(contour.arc_of(s)).point / direction).real
        farthest = s[reach >= reach.max() - 1e-9 * contour.perimeter]
        return self._rated(hole, self._faces(hole)[0], farthest[[len(farthest) // 2]])[0]

    def opposite(self, start: Start) -> Start | None:
        """Find where a second crack would start. A cut-out has no other side."""
        return self.facing(start.edge, -start.direction) if start.spot.site == "edge" else None


def beside(s: float, other: float) -> bool:
    """Say whether cracks from two places on one edge would be nearly the same."""
    return abs((s - other + 0.5) % 1 - 0.5) < _SAME_SITE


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
