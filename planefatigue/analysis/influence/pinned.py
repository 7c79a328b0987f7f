"""A panel with interference pins. Contact breaks superposition, so each step is solved in turn.

The steps' stresses are then split into a few shapes with weights, which serve as the loads.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from planefatigue.analysis.influence.edge_samples import EdgePoints
from planefatigue.analysis.influence.elastic import Influence
from planefatigue.analysis.influence.treated import NOTABLE, WorkedInfluence, WorkedPanel
from planefatigue.analysis.life.results import HotSpot
from planefatigue.base.arrays import Array
from planefatigue.base.recent import Recent
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.fem.compiled.assembly import StiffnessSystem, hooke
from planefatigue.fem.membrane.nodal import nodal_slopes, nodal_values, on_edge
from planefatigue.fem.plastic.treatment import solve_cycle

_STEPS_PER_RAMP = 4  # load steps between the two states that are furthest apart
_MOST_STEPS = 200  # in one pass
_KEPT_FACTORS = 4  # solutions under other load factors that are kept for methods and searches
_MIN_SHAPE_RATIO = 1e-6  # a shape smaller than this share of the largest is left out
_SETTLED_RATIO = 0.002  # of the yield strength: the largest change of stress in a settled pass


class PinnedPanel(WorkedPanel):
    """A treated panel whose pins stay in their holes under load."""

    def influence(self, path: LoadPath) -> Influence:
        return PinnedInfluence(self, path)


class PinnedInfluence(WorkedInfluence):
    """The stresses of the settled pass. On a free edge, the pins add to the elastic stress."""

    def __init__(self, solved: WorkedPanel, path: LoadPath) -> None:
        super().__init__(solved, path)
        self._given = path
        self._under = Recent[Self](_KEPT_FACTORS)
        shares, rows = _steps(path.loads @ self.mix)
        steps = shares @ path.loads
        self.path = LoadPath(steps, rows if path.state is None else path.state[rows])
        unit = solved.solution.forces.nodal / solved.panel.thickness
        E = solved.material.E
        mesh = solved.solution.mesh
        shapes = solved.solver.shapes
        elastic = hooke(E, solved.material.nu)
        cycle = solve_cycle(solved.solver, unit, steps, elastic, _SETTLED_RATIO * solved.strength)
        self._cycle = cycle
        added = np.stack(cycle.stresses, axis=-1) - solved.residual[..., None]
        system = StiffnessSystem(mesh)
        system.factorise(shapes, elastic, E, solved.solution.bars)
        strains = [shapes.strain(system.solve(force)) for force in cycle.contact]
        by_pins = np.stack([nodal_values(mesh, strain @ elastic) for strain in strains], axis=-1)
        weights = _shapes(added, by_pins, steps.T)
        self._shape_path = LoadPath(weights, self.path.state)
        self._in_shapes = steps.T @ weights  # load, shape
        self._added = added @ weights
        self._by_pins = by_pins @ weights
        self._slopes = nodal_slopes(mesh, self._added)

    def scaled(self, factor: float) -> Self:
        """Solve the pass again under a factor on the loads, since contact is not linear."""
        path = LoadPath(factor * self._given.loads, self._given.state)
        return self._under.get(factor, lambda: type(self)(self.solved, path))

    def rescaled(self, spot: HotSpot, factor: float) -> Stresses:
        return (self if factor == 1 else self.scaled(factor)).at_spot(spot)

    def _of_shapes(self, unit: Array) -> Stresses:
        """Give the histories of points with these stresses per unit of each shape."""
        return Stresses(unit, self._shape_path, mix=self._in_shapes.T @ self.mix)

    def kind(self, edge: int) -> object:
        return "plastic" if edge in self.solved.yielded else super().kind(edge)

    def sloped(self, points: EdgePoints) -> Stresses:
        edges = self.solved.solution.mesh.edges
        arcs = {i: edges[i].contour.arc_of(s) for i, s in points.items()}
        if not self.solved.yielded.issuperset(points):
            free = super().sloped(points)
            unit = free.unit @ self._in_shapes + self.on_edges(self._by_pins, points)
            gradient = relative_gradient(free)
            return replace(self._of_shapes(unit), residual=free.residual, gradient=gradient)
        parts = []
        for i, arc in arcs.items():
            bore = self.at_nodes(edges[i].nodes)
            assert bore.residual is not None
            values = (bore.unit, bore.residual, relative_gradient(bore))
            parts.append([on_edge(edges[i], value, arc) for value in values])
        unit, residual, gradient = map(np.concatenate, zip(*parts, strict=True))
        return replace(bore, unit=unit, residual=residual, slopes=None, gradient=gradient)

    def at_nodes(self, nodes: Array) -> Stresses:
        return replace(
            self._of_shapes(self._added[nodes]),
            residual=self.solved.residual[nodes],
            slopes=self._slopes[nodes],
            plastic=True,
        )

    @property
    def remarks(self) -> Sequence[Remark]:
        cycle = self._cycle
        notable = NOTABLE * self.solved.strength
        if cycle.cyclic_yield > notable or cycle.drift > 0.2 * notable:
            text = (
                "the web yields again in every pass, so that its stresses may not be settled "
                "and the high-cycle methods do not hold. Lower the load."
            )
            return [Remark("cyclic-yield", text)]
        if cycle.first_yield > notable:
            text = (
                "the load yields the web again, and changes its residual stress by up to "
                f"{cycle.first_yield:.0f} MPa. The life at the treated holes includes that."
            )
            return [Remark("first-yield", text)]
        return ()


def _shapes(*fields: Array) -> Array:
    """Find orthonormal histories (step, shape) that make up all these fields (..., step)."""
    rows = [field.reshape(-1, field.shape[-1]) for field in fields]
    size, shapes = np.linalg.eigh(sum(r.T @ r / (np.sum(r * r) or 1.0) for r in rows))
    kept = max(int(np.sum(size > _MIN_SHAPE_RATIO**2 * size[-1])), 1)
    shapes = np.pad(shapes[:, -kept:], ((0, 0), (0, max(3 - kept, 0))))
    return np.ascontiguousarray(shapes)


def _steps(loads: Array) -> tuple[Array, Array]:
    """Divide the ramps between states into load steps.

    Return each step as weights on the states (step, state), and the state that it leads to.
    """
    states = np.eye(len(loads))
    ramps = loads - np.roll(loads, 1, axis=0)
    length = np.sqrt((ramps**2).sum(axis=1) + ramps[:, 2] ** 2)
    if not length.any():
        return states[:1], np.zeros(1, int)
    most = min(_STEPS_PER_RAMP, _MOST_STEPS // len(loads))
    counts = np.maximum(np.ceil(most * length / length.max() - 1e-9), 1).astype(int)
    steps = []
    for end, ramp, n in zip(states, states - np.roll(states, 1, axis=0), counts, strict=True):
        steps += [end - ramp * (k / n) for k in reversed(range(n))]
    return np.array(steps), np.repeat(np.arange(len(loads)), counts)
