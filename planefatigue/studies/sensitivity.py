"""The slopes of damage, stress, mass and the buckling factor in every variable of a design.

Each comes from the one factorisation (see `fem.membrane.perturbation`), and only the points that
could become the worst are rated again. A *row* is a logarithm and then its slopes. The rows of one
kind are measured from the worst of them, which is 0.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.influence.elastic import EdgePoints, Influence, SolvedPanel
from planefatigue.analysis.life.results import EdgeDamage, Life
from planefatigue.base.arrays import Array
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.studies.goal import LIFE_POWER

_FLOOR = 0.02  # of the worst damage: less than this is too far below to matter
_NEAR = 0.6  # and the same, of the largest stress range
_PEAKS = 6  # of one edge
_ALL_ROUND = 160  # points of an edge whose shape is free


class Probe(NamedTuple):
    """The points of one life that are followed: on edges, and perhaps one place in the web."""

    states: Array
    method: Method
    points: EdgePoints
    place: complex | None

    def stresses(self, influence: Influence) -> list[Stresses]:
        """Their histories, a group of one kind at a time."""
        found = [influence.at_edges(group) for group in influence.by_kind(self.points).values()]
        if self.place is None:
            return found
        nearest = np.abs(influence.solved.solution.mesh.nodes - self.place).argmin()
        return [*found, influence.at_nodes(np.array([nearest]))]


def _followed(edge: EdgeDamage, value: Array, least: float, free: bool) -> Array:
    peaks = np.flatnonzero((value >= np.roll(value, 1)) & (value >= np.roll(value, -1)))
    chosen = peaks[np.argsort(-value[peaks], kind="stable")[: 3 * _PEAKS if free else _PEAKS]]
    if free:
        chosen = np.union1d(chosen, np.arange(0, len(value), max(len(value) // _ALL_ROUND, 1)))
    return edge.s[chosen[value[chosen] > least]]


def probes(
    lives: Sequence[tuple[Life, Array, Method]], free: Sequence[str], by_range: bool
) -> list[Probe]:
    """The peaks of each life, with its states and method; and all of each edge that is `free`."""

    def value(edge: EdgeDamage) -> Array:
        return edge.max_stress - edge.min_stress if by_range else edge.damage

    top = max(value(edge).max() for life, _, _ in lives for edge in life.edges)
    top = top if by_range else max(top, *(life.damage for life, _, _ in lives))
    least, found = (_NEAR if by_range else _FLOOR) * top, []
    for life, states, method in lives:
        chosen = [
            _followed(e, value(e), least / (1 + 9 * (e.hole in free)), e.hole in free)
            for e in life.edges
        ]
        spot, points = life.hot_spot, {i: s for i, s in enumerate(chosen) if len(s)}
        off_edge = spot.s is None and spot.damage > least and not by_range
        if points or off_edge:
            found.append(
                Probe(states, method, points, complex(spot.x, spot.y) if off_edge else None)
            )
    return found


def rated(solved: SolvedPanel, chosen: Sequence[Probe], by_range: bool) -> Array:
    """The damage, or the stress range, at the probes' points."""
    return np.concatenate(
        [np.empty(0)]
        + [
            np.ptp(group.extremes, axis=1)
            if by_range
            else probe.method.suited_to(group).damage(group).settled
            for probe in chosen
            for group in probe.stresses(solved.influence(probe.states))
        ]
    )


def rows(
    here: Array, beside: Sequence[Array | None], level: Callable[[Array], Array] = np.log
) -> list[list[float]]:
    """Rows from the values here and one step along each variable. No value means no slope."""
    base = level(here)
    slopes = [0 * base if there is None else level(there) - base for there in beside]
    found: list[list[float]] = np.column_stack([base - base.max(initial=-np.inf), *slopes]).tolist()
    return found


def damage_level(worst: float) -> Callable[[Array], Array]:
    """A logarithm of damage that is about that of stress, and stays finite at none."""
    return lambda damage: LIFE_POWER * np.log(damage + _FLOOR * worst)
