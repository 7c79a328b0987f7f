"""The points that may become the worst as a design changes. An optimiser follows their damage."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from planefatigue.analysis.influence.edge_samples import EdgePoints
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import EdgeDamage, HotSpot, Life
from planefatigue.base.arrays import Array
from planefatigue.base.cores import cached_property

FAINT = 0.02  # a peak below this share of the worst damage is not followed
_MIN_RANGE_RATIO = 0.6  # a peak below this share of the largest stress range is not followed
_MAX_PEAKS = 6  # that are followed on each edge
_POINTS_ALL_ROUND = 160  # that are followed on an edge whose shape is being optimised


class Probes:
    """The peaks of `lives`, given by the index of their rating, under `factor` times the loads.

    The edges that are named in `free` are followed all round. Where nothing is damaged, the peaks
    are those of the stress range.
    """

    def __init__(self, lives: Mapping[int, Life], free: Collection[str], factor: float = 1) -> None:
        self._lives = lives
        self._free = free
        self._factor = factor
        self.by_range = not any(life.damage for life in lives.values())
        self._exponent = 0.0

    def _share(self, life: Life, edge: EdgeDamage) -> Array:
        """Give an edge's damage, or else its stress range, as a share of the worst of all."""
        if self.by_range:
            return (edge.max_stress - edge.min_stress) / self._worst
        return edge.damage / life.gains.get(edge.hole, 1) / self._worst

    @cached_property
    def _worst(self) -> float:
        lives = self._lives.values()
        if self.by_range:
            return max(life.stress_range for life in lives) or 1.0
        return max(life.damage / life.gains.get(life.critical_hole, 1) for life in lives)

    @cached_property
    def _places(self) -> dict[tuple[int, str | None], tuple[EdgePoints, list[HotSpot]]]:
        """The points to follow for each life and face: those on the edges, and spots off them."""
        places: dict[tuple[int, str | None], tuple[EdgePoints, list[HotSpot]]] = {}
        for k, life in self._lives.items():
            for i, edge in life.on_all_faces:
                if len(s := self._peaks(life, edge)):
                    places.setdefault((k, edge.face), ({}, []))[0][i] = s
            for spot in (*life.stiffeners, *([life.hot_spot] if life.hot_spot.in_web else [])):
                if spot.damage > FAINT * self._worst:
                    places.setdefault((k, spot.face), ({}, []))[1].append(spot)
        return places

    def _peaks(self, life: Life, edge: EdgeDamage) -> Array:
        share = self._share(life, edge)
        least = _MIN_RANGE_RATIO if self.by_range else FAINT
        peaks = np.flatnonzero((share >= np.roll(share, 1)) & (share >= np.roll(share, -1)))
        peaks = peaks[np.argsort(-share[peaks], kind="stable")]
        if edge.hole not in self._free:
            return edge.s[peaks[share[peaks] > least][:_MAX_PEAKS]]
        all_round = np.arange(0, len(share), max(len(share) // _POINTS_ALL_ROUND, 1))
        chosen = np.union1d(peaks[: 3 * _MAX_PEAKS], all_round)
        return edge.s[chosen[share[chosen] > least / 10]]

    def damage(self, ratings: Sequence[Rating]) -> Array:
        """Rate the points on another design, as shares of this design's worst damage or range."""
        values = [np.empty(0)]
        for (k, face), (points, spots) in self._places.items():
            rating = ratings[k].scaled(self._factor)
            influence = rating.on(face)
            names = influence.solved.panel.edge_names
            groups = [
                (influence.at_edges(group), [names[i] for i, s in group.items() for _ in s])
                for group in influence.by_kind(points)
            ]
            groups += [(influence.at_spot(spot), [spot.hole]) for spot in spots]
            for stresses, holes in groups:
                if self.by_range:
                    values.append(np.ptp(stresses.extremes, axis=1))
                else:
                    damage = rating.method.suited_to(stresses).damage(stresses).settled
                    values.append(damage / [rating.gains.get(hole, 1) for hole in holes])
        return np.concatenate(values) / self._worst

    def exponent(self, ratings: Sequence[Rating], k: int) -> float:
        """Estimate m in damage ~ load^m, at the hot spot of life `k`."""
        if not self._exponent:
            passes_at = ratings[k].life_at(self._lives[k].hot_spot)
            here, beyond = (passes_at(self._factor * more) for more in (1.0, 1.01))
            ratio = here / beyond if 0 < beyond < here < math.inf else 1.05
            self._exponent = math.log(ratio) / math.log(1.01)
        return self._exponent
