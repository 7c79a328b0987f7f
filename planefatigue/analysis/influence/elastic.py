"""A solved panel, and the influence that it hands to fatigue for each case."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from planefatigue.analysis.influence.interpolation import long_gradient
from planefatigue.analysis.influence.sampling import sample
from planefatigue.analysis.life.results import HotSpot
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.meshing.web import Web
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

    The attributes below are those of an elastic panel; one that has yielded sets its own. The edges
    that are named in `held_gradients` keep that stress gradient all round, in 1/mm.
    """

    treatments: tuple[Treatment, ...] = ()
    residual: Array | None = None  # nodal stress before any load
    yielded: frozenset[int] = frozenset()  # edges round which the solver has followed the yield
    untreated: "SolvedPanel | None" = None  # what the life is compared with

    def __init__(
        self,
        material: Material,
        solution: UnitSolution,
        held_gradients: Mapping[str, float] | None = None,
    ) -> None:
        self.panel = solution.mesh.panel
        self.material = material
        self.solution = solution
        self.held_gradients = held_gradients or {}
        self.choices: dict[str, object] = {}
        self.warnings: list[str] = []

    def influence(self, path: LoadPath) -> "Influence":
        """Give the stresses under one case's weights of the unit loads."""
        return Influence(self, path)

    @cached_property
    def web(self) -> Web:
        """The points off the edges."""
        return Web(self.solution.mesh)

    @cached_property
    def edge_points(self) -> EdgePoints:
        """The points at which each edge is rated."""
        return dict(enumerate(map(sample, self.panel.edges, self.solution.mesh.edges)))


class Influence:
    """The stress histories of any points of a solved panel, under `factor` times one case."""

    def __init__(self, solved: SolvedPanel, path: LoadPath) -> None:
        self.solved = solved
        self.path = path
        self.factor = 1.0
        loads = solved.solution.loads
        columns = list(dict.fromkeys(load.column for load in loads))
        self.mix = np.zeros((len(loads), len(columns)))  # as in `Stresses`
        for k, load in enumerate(loads):
            self.mix[k, columns.index(load.column)] = load.severity(solved.panel)
        self._sampled: dict[tuple[int, ...], Stresses] = {}  # under a factor of 1

    def scaled(self, factor: float) -> Self:
        """Give the influence under a factor on the loads. What is known of the edges is kept."""
        other = copy(self)
        other.factor = self.factor * factor
        return other

    def rescaled(self, spot: HotSpot, factor: float) -> Stresses:
        """Give the history of a point of this case, under a factor on the case's own loads."""
        return spot.stresses.scaled(factor / spot.stresses.factor)

    @property
    def warnings(self) -> Sequence[str]:
        """The ways in which these loads are outside the range of the solution."""
        return ()

    def elastic(self, unit: Array, slopes: Array | None = None) -> Stresses:
        """Give the histories of points with these stresses and slopes per unit load."""
        return Stresses(unit, self.path, slopes=slopes, mix=self.mix).scaled(self.factor)

    def kind(self, edge: int) -> object:
        """Give a key that is the same for edges that can be asked for together."""
        return type(self.solved.solution.edges[edge]), bool(self.solved.panel.edges[edge].singular)

    def by_kind(self, points: EdgePoints) -> list[EdgePoints]:
        """Sort points into the groups that `at_edges` takes."""
        groups: dict[object, EdgePoints] = {}
        for i, s in points.items():
            groups.setdefault(self.kind(i), {})[i] = s
        return list(groups.values())

    def all_along(self, edges: Sequence[int]) -> Stresses:
        """Give the histories at all the points of these edges of one kind. Methods share them."""
        key = tuple(edges)
        if key not in self._sampled:
            points = {i: self.solved.edge_points[i] for i in edges}
            closed = not self.solved.panel.edges[edges[0]].singular
            self._sampled[key] = self.at_edges(points, closed).scaled(1 / self.factor)
        return self._sampled[key].scaled(self.factor)

    def at_edges(self, points: EdgePoints, all_round: bool = False) -> Stresses:
        """Give the histories at these points, with their gradients.

        `all_round` says that they are all the points of edges that close, so that the gradient of a
        long history may be interpolated between some of them.
        """
        edges = self.solved.solution.edges
        parts = [edges[i].rated(edges[i].contour.arc_of(s)) for i, s in points.items()]
        sloped = self.elastic(*(np.concatenate(part) for part in zip(*parts, strict=True)))
        if all_round and len(self.path.envelope) > LONG:
            gradient = long_gradient(sloped, [*points.values()])
        else:
            gradient = relative_gradient(sloped)
        held = [self.solved.held_gradients.get(self.solved.panel.edges[i].name, -1) for i in points]
        held_at = np.repeat(held, [len(s) for s in points.values()])
        return replace(sloped, slopes=None, gradient=np.where(held_at < 0, gradient, held_at))

    def at_nodes(self, nodes: Array) -> Stresses:
        """Give the histories at these nodes."""
        solution = self.solved.solution
        return self.elastic(solution.stress[nodes], solution.slopes[nodes])

    def at_stiffener(self, name: str) -> tuple[Array, Stresses]:
        """Give the points of a stiffener, and their histories with its stress concentration."""
        bars = self.solved.panel.stiffeners
        i = [bar.name for bar in bars].index(name)
        points, unit = self.solved.solution.stiffeners[i]
        return points, self.elastic((bars[i].kt or 1) * unit)

    def at_spot(self, spot: HotSpot) -> Stresses:
        """Give the history at the place of a hot spot, which may be from another mesh."""
        if spot.s is not None:
            edge = self.solved.panel.edge_names.index(spot.hole)
            return self.at_edges({edge: np.array([spot.s])})
        if not spot.in_web:
            points, stresses = self.at_stiffener(spot.hole)
            return stresses[np.array([np.abs(points - spot.point).argmin()])]
        nearest = np.abs(self.solved.solution.mesh.nodes - spot.point).argmin()
        return self.at_nodes(np.array([nearest]))

    def on_edges(self, stress: Array, points: EdgePoints) -> Array:
        """Give another field of nodal stress at these points, in the form of `at_edges`."""
        edges = self.solved.solution.edges
        return np.concatenate(
            [edges[i].of_nodal(stress, edges[i].contour.arc_of(s)) for i, s in points.items()]
        )

    def residual_hoop(self, edge: int, s: Array) -> Array:
        """Give the hoop stress before any load."""
        return np.zeros(len(s))
