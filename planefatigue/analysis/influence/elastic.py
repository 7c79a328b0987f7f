"""A solved panel, and the stress histories that it gives to the fatigue methods for each case."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from planefatigue.analysis.influence.edge_samples import EdgePoints, EdgeSamples
from planefatigue.analysis.influence.sampling import anchors, sample
from planefatigue.analysis.life.fields import Fields
from planefatigue.analysis.life.results import EdgeDamage, HotSpot
from planefatigue.base.arrays import Array, along
from planefatigue.base.cores import cached_property
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.ceiling import Ceiling
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.unit_loads import UNIFORM, plain_loads
from planefatigue.fem.meshing.web import Web
from planefatigue.model.geometry.parts import ASSUMED_KT
from planefatigue.model.material import Material


class Treatment(NamedTuple):
    """What a mandrel or a pin does to one hole before any load, in MPa."""

    hole: str
    pressure: float  # the mean on the bore, when it is fully expanded
    bore_stress: float  # the mean residual hoop stress


class SolvedPanel:
    """A panel with its unit solutions. It serves every load case and method.

    The attributes below are those of an elastic panel; a treated panel replaces them. The edges
    that are named in `held_gradients` keep that stress gradient all round, in 1/mm.
    """

    treatments: tuple[Treatment, ...] = ()
    residual: Array | None = None  # nodal stress before any load
    yielded: frozenset[int] = frozenset()  # edges with an elastic-plastic solution
    untreated: "SolvedPanel | None" = None  # the same panel with open holes, for comparison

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
        self.remarks: list[Remark] = []
        self._along: dict[int, tuple[Array, Array]] = {}

    @property
    def faces(self) -> tuple["SolvedPanel", ...]:
        """One solved panel for each face if the web bends, and otherwise only this panel."""
        return self._bent_faces or (self,)

    @cached_property
    def _bent_faces(self) -> tuple["SolvedPanel", ...]:
        bent = (face for face in self.solution.faces if face is not self.solution)
        return tuple(SolvedPanel(self.material, face, self.held_gradients) for face in bent)

    @cached_property
    def fields(self) -> Fields:
        """The mesh and the nodal values that the figures need."""
        return Fields.of(self.solution, self.residual, self.web.singular)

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

    def along_edge(self, edge: int, s: Array | None = None) -> tuple[Array, Array]:
        """Give points of an edge and their hoop stress per unit load; by default, `edge_points`."""
        if s is None:
            if edge not in self._along:
                self._along[edge] = self.along_edge(edge, self.edge_points[edge])
            return self._along[edge]
        stress = self.solution.edges[edge]
        arc = stress.contour.arc_of(s)
        return stress.contour.at(arc).point, stress.hoop(arc)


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
        self._samples: dict[tuple[int, ...], EdgeSamples] = {}  # shared with its scaled copies
        self._rivals: list[tuple[Stresses, Ceiling]] = []

    @property
    def face(self) -> str | None:
        """The face that these stresses are on, if the faces differ."""
        return self.solved.solution.face

    def scaled(self, factor: float) -> Self:
        """Give the influence under a factor on the loads. The copy shares the cached samples."""
        other = copy(self)
        other.factor = self.factor * factor
        return other

    def rescaled(self, spot: HotSpot, factor: float) -> Stresses:
        """Give the history of a hot spot, under `factor` times the unscaled loads of this case."""
        return spot.stresses.scaled(factor / spot.stresses.factor)

    @property
    def remarks(self) -> Sequence[Remark]:
        """Warnings about loads that are outside the range of the solution."""
        return ()

    def elastic(self, unit: Array, slopes: Array | None = None) -> Stresses:
        """Give the histories of points with these stresses and slopes per unit load."""
        return Stresses(unit, self.path, slopes=slopes, mix=self.mix).scaled(self.factor)

    def nominal(self) -> Stresses:
        """Give the stress far from any hole."""
        solved = self.solved
        return self.elastic(
            plain_loads(np.zeros(1), solved.solution.loads) / solved.panel.thickness
        )

    def outline_rivals(self) -> tuple[Stresses, Ceiling]:
        """Give the far field and the outline's most stressed points, with their damage bound.

        The load factor is 1. These points show whether a point off the edges may govern, as it does
        where a thin ligament bends.
        """
        if not self._rivals:
            outline = self.solved.solution.outline_stress
            unit = self.nominal().unit / self.factor
            if len(outline):
                directions = along(np.exp(1j * np.radians([0, 45, 90, 135])))
                normal = (directions @ outline).reshape(-1, outline.shape[2])
                low, high = Stresses(normal, self.path).extremes.reshape(-1, 4, 2).T
                measures = np.vstack([high, high - low, np.maximum(high, 0) * (high - low)])
                unit = np.concatenate([unit, outline[np.unique(measures.argmax(axis=1))]])
            rivals = Stresses(unit, self.path, mix=self.mix)
            self._rivals.append((rivals, Ceiling(rivals)))
        return self._rivals[0]

    def kind(self, edge: int) -> object:
        """Give a key that is equal for edges whose points can go in one call of `at_edges`."""
        return type(self.solved.solution.edges[edge])

    def by_kind(self, points: EdgePoints) -> list[EdgePoints]:
        """Sort points into the groups that `at_edges` takes."""
        groups: dict[object, EdgePoints] = {}
        for i, s in points.items():
            groups.setdefault(self.kind(i), {})[i] = s
        return list(groups.values())

    def samples(self, edges: Sequence[int]) -> EdgeSamples:
        """Give all the points of these edges of one kind, under a factor of 1."""
        key = tuple(edges)
        if key not in self._samples:
            points = {i: self.solved.edge_points[i] for i in edges}
            stresses = self.sloped(points).scaled(1 / self.factor)
            fixed = np.concatenate([anchors(self.solved.panel.edges[i], points[i]) for i in edges])
            gradient = self._known_gradient(points, stresses)
            self._samples[key] = EdgeSamples(points, stresses, gradient, fixed)
        return self._samples[key]

    def sloped(self, points: EdgePoints) -> Stresses:
        """Give the histories at these points, with their slopes or else their gradients."""
        edges = self.solved.solution.edges
        parts = [edges[i].rated(edges[i].contour.arc_of(s)) for i, s in points.items()]
        return self.elastic(*(np.concatenate(part) for part in zip(*parts, strict=True)))

    def _known_gradient(self, points: EdgePoints, stresses: Stresses) -> Array:
        """Give each point's gradient where it is already known or is prescribed, and else NaN."""
        if stresses.gradient is not None:
            return stresses.gradient
        names = self.solved.panel.edge_names
        held = [self.solved.held_gradients.get(names[i], np.nan) for i in points]
        return np.repeat(held, [len(s) for s in points.values()])

    def at_edges(self, points: EdgePoints) -> Stresses:
        """Give the histories at these points, with their gradients."""
        sloped = self.sloped(points)
        gradient = self._known_gradient(points, sloped)
        if (unknown := np.isnan(gradient)).any():
            gradient[unknown] = relative_gradient(sloped[unknown])
        return replace(sloped, slopes=None, gradient=gradient)

    def edge_damage(
        self,
        edge: int,
        s: Array,
        points: Array,
        hoop: Array,
        gradient: Array,
        extremes: Array,
        damage: Array,
    ) -> EdgeDamage:
        """Collect one edge's values point by point. `hoop` is the stress (point, unit load)."""
        per_load = dict(zip(self.solved.solution.loads, hoop.T, strict=True))
        uniform = np.column_stack([per_load.pop(load, np.zeros(len(s))) for load in UNIFORM])
        return EdgeDamage(
            hole=self.solved.panel.edges[edge].name,
            s=s,
            x=points.real,
            y=points.imag,
            unit_stress=uniform,
            gradient=gradient,
            min_stress=extremes[:, 0],
            max_stress=extremes[:, 1],
            damage=damage,
            residual_stress=self.residual_hoop(edge, s),
            extra_stress={load.name: values for load, values in per_load.items()},
            face=self.face,
        )

    def at_nodes(self, nodes: Array) -> Stresses:
        """Give the histories at these nodes."""
        solution = self.solved.solution
        return self.elastic(solution.stress[nodes], solution.slopes[nodes])

    def at_stiffener(self, name: str) -> tuple[Array, Stresses]:
        """Give the points of a stiffener, and their histories with its stress concentration."""
        stress = next(x for x in self.solved.solution.stiffeners if x.bar.name == name)
        points, unit = stress.nominal(self.solved.panel.framing.zones).at_fibres
        return points, self.elastic((stress.bar.kt or ASSUMED_KT) * unit)

    def at_spot(self, spot: HotSpot) -> Stresses:
        """Give the history at the place of a hot spot, which may be from another mesh."""
        if spot.s is not None:
            edge = self.solved.panel.edge_names.index(spot.hole)
            return self.at_edges({edge: np.array([spot.s])})
        if not spot.in_web:
            points, stresses = self.at_stiffener(spot.hole)
            place = points[np.abs(points - spot.point).argmin()]
            fibres = stresses[np.flatnonzero(points == place)]
            extremes = spot.stresses.extremes * fibres.factor / spot.stresses.factor
            return fibres[np.array([np.abs(fibres.extremes - extremes).sum(axis=1).argmin()])]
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
