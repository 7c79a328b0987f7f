"""A solved panel, and the influence that it hands to fatigue for each case."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.influence.interpolation import long_gradient
from planefatigue.analysis.influence.reversal import weights
from planefatigue.analysis.influence.sampling import sample
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.meshing.web import Web, concave
from planefatigue.model.material import Material

LONG = 20_000  # states, above which gradient and damage are interpolated along an edge

EdgePoints = dict[int, Array]  # positions s, by the edge's index


class Treatment(NamedTuple):
    """What a mandrel or a pin does to one hole before any load, in MPa."""

    hole: str
    pressure: float  # the mean on the bore, when it is fully expanded
    bore_stress: float  # the mean residual hoop stress


class SolvedPanel:
    """A panel with its unit solutions. It serves every load case and method.

    The attributes below are those of an elastic panel; one that has yielded sets its own.
    """

    treatments: tuple[Treatment, ...] = ()
    residual: Array | None = None  # nodal stress before any load
    yielded: frozenset[int] = frozenset()  # edges round which the solver has followed the yield
    untreated: "SolvedPanel | None" = None  # what the life is compared with

    def __init__(self, material: Material, solution: UnitSolution) -> None:
        self.panel, self.material, self.solution = solution.mesh.panel, material, solution
        self.choices: dict[str, object] = {}
        self.warnings: list[str] = []

    def influence(self, states: Array) -> "Influence":
        """The stresses under one case's loads (state, load)."""
        return Influence(self, states)

    @cached_property
    def web(self) -> Web:
        """The points off the edges."""
        return Web(self.solution.mesh)

    @property
    def edges_may_not_govern(self) -> bool:
        """Whether the stress may peak away from the edges, whatever the loads are."""
        return bool(self.yielded) or concave(self.panel)

    @cached_property
    def edge_points(self) -> EdgePoints:
        """The points at which each edge is rated."""
        return dict(enumerate(map(sample, self.panel.edges, self.solution.mesh.edges)))


class Influence:
    """The stress histories of any points of a solved panel, in one case."""

    driver: Array | None = None  # as in `Stresses`

    def __init__(self, solved: SolvedPanel, states: Array) -> None:
        self.solved, self.states = solved, states
        self.loads, self.mix, self.state = weights(solved.panel, states)

    def _stresses(self, unit: Array, slopes: Array | None = None) -> Stresses:
        return Stresses(
            unit, self.loads, slopes=slopes, driver=self.driver, mix=self.mix, state=self.state
        )

    def elastic(self, unit: Array) -> Stresses:
        """The histories of points with these stresses per unit load, and no gradient."""
        return self._stresses(unit)

    def kind(self, edge: int) -> str:
        """Edges of one kind can be asked for together."""
        stress = self.solved.solution.edges[edge]
        return f"{type(stress).__name__} {bool(self.solved.panel.edges[edge].singular)}"

    def by_kind(self, points: EdgePoints) -> dict[str, EdgePoints]:
        """These points, in groups that `at_edges` takes."""
        groups: dict[str, EdgePoints] = {}
        for i, s in points.items():
            groups.setdefault(self.kind(i), {})[i] = s
        return groups

    def all_round(self, points: EdgePoints) -> bool:
        """Whether these are all the points of edges that close."""
        solved = self.solved
        return all(
            s is solved.edge_points[i] and not solved.panel.edges[i].singular
            for i, s in points.items()
        )

    def at_edges(self, points: EdgePoints) -> Stresses:
        """The histories at these points, with their gradients."""
        edges = self.solved.solution.edges
        parts = [edges[i].rated(edges[i].contour.arc_of(s)) for i, s in points.items()]
        sloped = self._stresses(*(np.concatenate(part) for part in zip(*parts, strict=True)))
        if self.all_round(points) and len(sloped.envelope) > LONG:
            gradient = long_gradient(sloped, [*points.values()])
        else:
            gradient = relative_gradient(sloped)
        return replace(sloped, slopes=None, gradient=gradient)

    def at_nodes(self, nodes: Array) -> Stresses:
        """The histories at these nodes."""
        solution = self.solved.solution
        return self._stresses(solution.stress[nodes], solution.slopes[nodes])

    def on_edges(self, stress: Array, points: EdgePoints) -> Array:
        """Another field of nodal stress at these points, in the form of `at_edges`."""
        edges = self.solved.solution.edges
        return np.concatenate(
            [edges[i].of_nodal(stress, edges[i].contour.arc_of(s)) for i, s in points.items()]
        )

    def residual_hoop(self, edge: int, s: Array) -> Array:
        """The hoop stress before any load."""
        return np.zeros(len(s))

    def warnings(self) -> Iterator[str]:
        """The ways in which these loads are outside the range of the solution."""
        return iter(())
