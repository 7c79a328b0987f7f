"""Damage along the edges, with each one's peak located between the points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.influence.elastic import LONG, EdgePoints, Influence
from planefatigue.analysis.influence.interpolation import interpolated
from planefatigue.analysis.life.results import EdgeDamage, HotSpot
from planefatigue.analysis.point.damage import finite_damage
from planefatigue.base.arrays import Array
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fem.membrane.unit_loads import UNIFORM
from planefatigue.model.geometry.edges import Edge

_RIVAL = 0.8  # a local peak this near the highest may be the true one
_FRACTIONS = np.arange(1, 9) / 9  # of the way to each neighbouring point


class Rated(NamedTuple):
    """Points with their damage by one method."""

    stresses: Stresses
    damage: Array
    first_pass: Array | None

    @classmethod
    def of(cls, stresses: Stresses, method: Method) -> "Rated":
        """Run the method on these points."""
        return cls(stresses, *finite_damage(stresses, method))

    def rank(self, points: slice | Array) -> Array:
        """What the worst of these points is chosen by: the first measure that is not all zero."""
        for measure in (self.damage, self.first_pass):
            if measure is not None and measure[points].any():
                return measure[points]
        return np.ptp(self.stresses.extremes[points], axis=1)

    def spot(
        self, i: int, hole: str, point: complex, s: float | None, site: str = "edge"
    ) -> HotSpot:
        """One of the points as a hot spot."""
        stresses = self.stresses[i : i + 1]
        (low, high) = self.stresses.extremes[i]
        return HotSpot(
            hole=hole,
            damage=float(self.damage[i]),
            damage_first_pass=None if self.first_pass is None else float(self.first_pass[i]),
            s=s,
            x=float(point.real),
            y=float(point.imag),
            gradient=float(relative_gradient(stresses)[0]),
            max_stress=float(high),
            min_stress=float(low),
            site=site,
            stresses=stresses,
        )


def search_edges(
    influence: Influence, method: Method, edges: Sequence[int] | None = None
) -> tuple[list[HotSpot], list[EdgeDamage]]:
    """Find the hot spot and the damage of each of these edges; by default, of all."""
    sampled = influence.solved.edge_points
    chosen = {i: sampled[i] for i in edges or sampled}
    found: dict[int, tuple[HotSpot, EdgeDamage]] = {}
    for points in influence.by_kind(chosen):
        found |= _search_alike(influence, method, points)
    return [found[i][0] for i in chosen], [found[i][1] for i in chosen]


def _search_alike(
    influence: Influence, method: Method, points: EdgePoints
) -> dict[int, tuple[HotSpot, EdgeDamage]]:
    """Rate edges of one kind at their points, and then more closely round their peaks."""
    solved = influence.solved
    shapes = solved.panel.edges
    stresses = influence.all_along(list(points))
    long = len(stresses.path.envelope) > LONG and not shapes[next(iter(points))].singular
    rated = _along(stresses, method, points) if long else Rated.of(stresses, method)
    spans = _spans(points)
    extra = {i: _near_peaks(s, rated.rank(spans[i]), shapes[i]) for i, s in points.items()}
    closer = Rated.of(influence.at_edges(extra), method)
    extra_spans = _spans(extra)
    found = {}
    for i, s in points.items():
        edge = solved.solution.edges[i]
        candidates = []
        for where, source, span in ((s, rated, spans[i]), (extra[i], closer, extra_spans[i])):
            best = int(source.rank(span).argmax())
            point = edge.contour.at(edge.contour.arc_of(where[best : best + 1])).point[0]
            place = shapes[i].name, point, float(where[best]), shapes[i].site
            candidates.append(source.spot(span.start + best, *place))
        columns = _columns(rated, spans[i], s)
        sampled, between = candidates
        if between.severity > sampled.severity:
            peak = _columns(closer, extra_spans[i], extra[i])[best]
            columns = np.insert(columns, np.searchsorted(s, peak[0]), peak, axis=0)
        found[i] = max(candidates, key=lambda x: x.severity), _edge_damage(influence, i, columns)
    return found


def _edge_damage(influence: Influence, i: int, columns: Array) -> EdgeDamage:
    solution = influence.solved.solution
    edge = solution.edges[i]
    s, gradient, low, high, damage = columns.T
    arc = edge.contour.arc_of(s)
    point = edge.contour.at(arc).point
    hoop = dict(zip(solution.loads, edge.hoop(arc).T, strict=True))
    uniform = np.column_stack([hoop.pop(load) for load in UNIFORM])
    return EdgeDamage(
        hole=influence.solved.panel.edges[i].name,
        s=s,
        x=point.real,
        y=point.imag,
        unit_stress=uniform,
        gradient=gradient,
        min_stress=low,
        max_stress=high,
        damage=damage,
        residual_stress=influence.residual_hoop(i, s),
        extra_stress={load.name: values for load, values in hoop.items()},
    )


def _along(stresses: Stresses, method: Method, points: EdgePoints) -> Rated:
    """Damage that is exact round every peak of stress, and interpolated where that will do."""

    def exact(some: Array) -> Array:
        rated = Rated.of(stresses[some], method)
        return np.column_stack(
            [rated.damage] + ([] if rated.first_pass is None else [rated.first_pass])
        )

    peaks = np.zeros(len(stresses), bool)
    (low, high) = stresses.extremes.T
    for span in _spans(points).values():
        for value in (high[span], (high - low)[span], (np.maximum(high, 0) * (high - low))[span]):
            top = (value > np.roll(value, 1)) & (value >= np.roll(value, -1))
            peaks[span] |= top & (value > 0.7 * value.max())
    damage, *first = interpolated(exact, [*points.values()], peaks).T
    return Rated(stresses, damage, first[0] if first else None)


def _spans(points: EdgePoints) -> dict[int, slice]:
    ends = np.cumsum([len(s) for s in points.values()]).tolist()
    return {i: slice(end - len(s), end) for (i, s), end in zip(points.items(), ends, strict=True)}


def _columns(rated: Rated, span: slice, s: Array) -> Array:
    stresses = rated.stresses
    assert stresses.gradient is not None
    return np.column_stack(
        [s, stresses.gradient[span], stresses.extremes[span], rated.damage[span]]
    )


def _near_peaks(s: Array, value: Array, edge: Edge) -> Array:
    is_peak = (
        (value >= np.roll(value, 1))
        & (value >= np.roll(value, -1))
        & (value >= _RIVAL * value.max())
    )
    peaks = np.flatnonzero(is_peak)
    peaks = peaks[np.argsort(-value[peaks], kind="stable")[:4]]
    step = np.diff(s, append=s[0] + 1)
    offsets = np.hstack([-step[peaks - 1, None] * _FRACTIONS, step[peaks, None] * _FRACTIONS])
    near = (s[peaks, None] + offsets).ravel() % 1.0
    return near[edge.rates(near)]
