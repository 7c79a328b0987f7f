"""A solved panel, and the influence that it hands to fatigue for each case."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.influence.interpolation import interpolated
from planefatigue.analysis.influence.sampling import sample
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.meshing.web import Web, concave
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material

_LONG = 20_000  # states, above which the gradient is interpolated along the edge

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

    def __init__(self, panel: Panel, material: Material, solution: UnitSolution) -> None:
        self.panel, self.material, self.solution = panel, material, solution
        self.choices: dict[str, object] = {}
        self.warnings: list[str] = []

    def influence(self, states: Array) -> "Influence":
        """The stresses under one case's loads (state, load)."""
        return Influence(self, states)

    @cached_property
    def web(self) -> Web:
        """The points off the edges."""
        return Web(self.panel, self.solution.mesh)

    @property
    def edges_may_not_govern(self) -> bool:
        """Whether the stress may peak away from the edges, whatever the loads are."""
        return bool(self.yielded) or concave(self.panel)

    @cached_property
    def edge_points(self) -> EdgePoints:
        """The points at which each edge is rated."""
        return dict(enumerate(map(sample, self.solution.edges)))


class Influence:
    """The stress histories of any points of a solved panel, in one case."""

    def __init__(self, solved: SolvedPanel, states: Array) -> None:
        self.solved, self.states, self.loads = solved, states, states

    def _stresses(self, unit: Array, slopes: Array | None = None) -> Stresses:
        return Stresses(unit, self.loads, slopes=slopes)

    def elastic(self, unit: Array) -> Stresses:
        """The histories of points with these stresses per unit load, and no gradient."""
        return self._stresses(unit)

    def kind(self, edge: int) -> str:
        """Edges of one kind can be asked for together."""
        return "free"

    def at_edges(self, points: EdgePoints) -> Stresses:
        """The histories at these points, with their gradients."""
        edges = self.solved.solution.edges
        parts = [edges[i].at(edges[i].contour.arc_of(s)) for i, s in points.items()]
        stress, normal, tangential = (np.concatenate(part) for part in zip(*parts, strict=True))
        sloped = self._stresses(stress, np.stack([normal, tangential], axis=1))
        whole = all(s is self.solved.edge_points[i] for i, s in points.items())
        if whole and len(sloped.envelope) > _LONG:
            gradient = interpolated(
                lambda some: relative_gradient(sloped[some]), [*points.values()]
            )
        else:
            gradient = relative_gradient(sloped)
        return replace(sloped, slopes=None, gradient=gradient)

    def at_nodes(self, nodes: Array) -> Stresses:
        """The histories at these nodes."""
        solution = self.solved.solution
        return self._stresses(solution.stress[nodes], solution.slopes[nodes])

    def residual_hoop(self, edge: int, s: Array) -> Array:
        """The hoop stress before any load."""
        return np.zeros(len(s))

    def warnings(self) -> Iterator[str]:
        """The ways in which these loads are outside the range of the solution."""
        return iter(())
