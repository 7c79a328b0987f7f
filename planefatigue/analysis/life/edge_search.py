"""Damage along the edges, with each one's peak located between the points."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from planefatigue.analysis.influence.edge_samples import EdgePoints, local_peaks
from planefatigue.analysis.influence.elastic import Influence
from planefatigue.analysis.life.coarse_to_fine import DamageCurves
from planefatigue.analysis.life.results import EdgeDamage, HotSpot
from planefatigue.analysis.point.damage import finite_damage
from planefatigue.base.arrays import Array
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.geometry.edges import Edge

SHORT = 200  # states: every point of a shorter history is rated
_MAX_POINT_STATES = 1e7  # for a report, every point is rated up to this many points times states
_PLANE_STRESS_COST = 15  # the time to rate a point in plane stress, relative to a free edge
_NEAR_PEAK_RATIO = 0.9  # a local peak above this share of the highest may be the true highest
_MAX_PEAKS = 4  # on each edge, this many peaks are located between the points


class Rated(NamedTuple):
    """Points with their damage by one method."""

    stresses: Stresses
    damage: Array
    first_pass: Array | None

    @classmethod
    def of(cls, stresses: Stresses, method: Method) -> "Rated":
        """Run the method on these points."""
        return cls(stresses, *finite_damage(stresses, method))

    def spot(
        self,
        i: int,
        hole: str,
        point: complex,
        s: float | None,
        site: str = "edge",
        extremes: Array | None = None,
    ) -> HotSpot:
        """Give point `i` as a hot spot. Pass its least and largest stress if they are known."""
        extremes = self.stresses.extremes[i] if extremes is None else extremes
        stresses = self.stresses[i : i + 1]
        return HotSpot(
            hole=hole,
            damage=float(self.damage[i]),
            damage_first_pass=None if self.first_pass is None else float(self.first_pass[i]),
            s=s,
            x=float(point.real),
            y=float(point.imag),
            gradient=float(relative_gradient(stresses)[0]),
            max_stress=float(extremes[1]),
            min_stress=float(extremes[0]),
            site=site,
            stresses=stresses,
        )


def ranking(damage: Array, first_pass: Array | None, extremes: Array) -> Array:
    """Rank points by damage, else by first-pass damage, else by stress range."""
    for measure in (damage, first_pass):
        if measure is not None and measure.any():
            return measure
    return np.ptp(extremes, axis=1)


def search_edges(
    influence: Influence,
    method: Method,
    edges: Sequence[int] | None = None,
    curves: bool = True,
    least: float = 0.0,
    faint: float = 0.0,
) -> tuple[list[HotSpot], list[EdgeDamage]]:
    """Find the hot spot and the damage of each of these edges; by default, of all.

    Without `curves`, only the worst point of all is sought, and the other values are rough.
    Even that point is not sought if its damage is below `least`. A damage below `faint` is plotted
    only roughly.
    """
    sampled = influence.solved.edge_points
    chosen = {i: sampled[i] for i in edges or sampled}
    groups = [
        DamageCurves(influence.samples(list(points)), method, influence.factor)
        for points in influence.by_kind(chosen)
    ]
    states = influence.path.work
    for group in groups:
        stresses = group.samples.stresses
        work = len(stresses) * states * (1 if stresses.uniaxial else _PLANE_STRESS_COST)
        if states <= SHORT or (curves and not faint and work <= _MAX_POINT_STATES):
            group.rate(np.arange(len(stresses)))
        else:
            group.start(_ends_of_cutouts(group, influence.solved.panel.edges), least)
    for group in sorted(groups, key=DamageCurves.worst, reverse=True):
        if not group.exact.all():
            group.finish(max(least, *map(DamageCurves.worst, groups)), curves, faint)
    least = 0.0 if curves else _NEAR_PEAK_RATIO * max(least, *map(DamageCurves.worst, groups))
    by_edge: dict[int, tuple[HotSpot, EdgeDamage]] = {}
    for group in groups:
        by_edge |= _with_peaks(influence, method, group, least)
    return [by_edge[i][0] for i in chosen], [by_edge[i][1] for i in chosen]


def _ends_of_cutouts(group: DamageCurves, shapes: Sequence[Edge]) -> Array:
    """List the points that tell whether the damage still rises where a cut-out's rating ends."""
    spans = (span for i, span in group.samples.spans.items() if shapes[i].site == "cut-out")
    return np.array([(x.start, x.start + 1, x.stop - 2, x.stop - 1) for x in spans], int).ravel()


def _with_peaks(
    influence: Influence, method: Method, group: DamageCurves, least: float
) -> dict[int, tuple[HotSpot, EdgeDamage]]:
    """Give each edge's hot spot and curve. A peak of `least` or more is sought between points."""
    samples = group.samples
    shapes = influence.solved.panel.edges
    extremes = samples.extremes(influence.factor)
    ranks = {}
    between: EdgePoints = {}
    for i, span in samples.spans.items():
        first_pass = None if group.first_pass is None else group.first_pass[span]
        ranks[i] = ranking(group.damage[span], first_pass, extremes[span])
        if group.worst(span) >= least:
            between[i] = _tops(samples.points[i], ranks[i], group.exact[span], shapes[i])
    between = {i: s for i, s in between.items() if len(s)}
    closer = Rated.of(influence.at_edges(between), method) if between else None
    by_edge = {}
    first = 0
    for i, span in samples.spans.items():
        shape = shapes[i]
        s = samples.points[i]
        best = int(np.where(group.exact[span], ranks[i], -1).argmax())
        row = span.start + best
        points, unit = influence.solved.along_edge(i)
        first_pass = None if group.first_pass is None else group.first_pass[[row]]
        worst = Rated(
            samples.at(np.array([row]), influence.factor), group.damage[[row]], first_pass
        )
        spot = worst.spot(0, shape.name, points[best], float(s[best]), shape.site, extremes[row])
        gradient = samples.gradient[span]
        if (unknown := np.isnan(gradient)).any():
            gradient = np.interp(s, s[~unknown], gradient[~unknown], period=1)
        columns = [s, points, unit, gradient, extremes[span], group.damage[span]]
        if closer and i in between:
            rows = slice(first, first + len(between[i]))
            first = rows.stop
            first_pass = None if closer.first_pass is None else closer.first_pass[rows]
            ends = closer.stresses.extremes[rows]
            k = int(ranking(closer.damage[rows], first_pass, ends).argmax())
            top_s = float(between[i][k])
            (point,), (hoop,) = influence.solved.along_edge(i, np.array([top_s]))
            top = closer.spot(rows.start + k, shape.name, point, top_s, shape.site)
            if top.severity > spot.severity:
                spot = top
                peak: list[Any] = [top_s, point, hoop, top.gradient, ends[k], top.damage]
                at = np.searchsorted(s, top_s)
                columns = [np.insert(x, at, y, axis=0) for x, y in zip(columns, peak, strict=True)]
        by_edge[i] = spot, influence.edge_damage(i, *columns)
    return by_edge


def _tops(s: Array, value: Array, exact: Array, edge: Edge) -> Array:
    """Estimate the position s of each high peak, from a parabola through three points."""
    peaks = np.flatnonzero(local_peaks(value) & exact & (value >= _NEAR_PEAK_RATIO * value.max()))
    peaks = peaks[np.argsort(-value[peaks], kind="stable")[:_MAX_PEAKS]]
    following = (peaks + 1) % len(s)
    before = (s[peaks] - s[peaks - 1]) % 1
    after = (s[following] - s[peaks]) % 1
    rise = (value[peaks] - value[peaks - 1]) / before
    fall = (value[peaks] - value[following]) / after
    tops = s[peaks] + (rise * after - fall * before) / (2 * (rise + fall))
    if edge.site in ("step", "outline"):  # its stress is linear between nodes, so a peak is sharp
        tops = np.concatenate([tops, (tops + s[peaks]) / 2, 1.5 * tops - s[peaks] / 2])
    tops = tops % 1.0
    return tops[edge.rates(tops)]
