"""A panel with interference pins. Contact breaks superposition, so each step is solved in turn.

The steps' stresses are then split into a few shapes with weights, which serve as the loads.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planefatigue.analysis.influence.elastic import EdgePoints, Influence
from planefatigue.analysis.influence.treated import NOTABLE, WorkedInfluence, WorkedPanel
from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fem.compiled.assembly import StiffnessSystem, hooke
from planefatigue.fem.membrane.nodal import nodal_slopes, nodal_values, on_edge
from planefatigue.fem.plastic.treatment import solve_cycle

_STEPS_A_RAMP, _MOST_STEPS = 4, 200
_SLIGHT = 1e-6  # of the largest shape: a smaller one is left out


class PinnedPanel(WorkedPanel):
    """A treated panel whose pins stay in."""

    def influence(self, states: Array) -> Influence:
        return PinnedInfluence(self, states)


class PinnedInfluence(WorkedInfluence):
    """The settled pass. A free edge has its elastic stress, plus that of the pins' forces."""

    def __init__(self, solved: WorkedPanel, states: Array) -> None:
        super().__init__(solved, states)
        check_pin_history(len(states))
        applied = self.loads if self.mix is None else self.loads @ self.mix
        mix, rows = _steps(applied)
        steps = self.loads = mix @ self.loads
        self.driver = mix @ applied
        self.state = rows if self.state is None else self.state[rows]
        unit = solved.solution.forces.nodal / solved.panel.thickness
        E, mesh, shapes = solved.material.E, solved.solution.mesh, solved.solver.shapes
        elastic = hooke(E, solved.material.nu)
        self._cycle = cycle = solve_cycle(
            solved.solver, unit, steps, elastic, 0.002 * solved.strength
        )
        added = np.stack(cycle.stresses, axis=-1) - solved.residual[..., None]
        system = StiffnessSystem(mesh)
        system.factorise(shapes, elastic, E, solved.solution.bars)
        strains = [shapes.strain(system.solve(force)) for force in cycle.contact]
        by_pins = np.stack([nodal_values(mesh, strain @ elastic) for strain in strains], axis=-1)
        self._weights = _shapes(added, by_pins, steps.T)
        self._added, self._by_pins = added @ self._weights, by_pins @ self._weights
        self._slopes = nodal_slopes(mesh, self._added)

    def _weighted(self, stresses: Stresses, unit: Array) -> Stresses:
        return replace(stresses, unit=unit, loads=self._weights)

    def kind(self, edge: int) -> str:
        return "plastic" if edge in self.solved.yielded else super().kind(edge)

    def at_edges(self, points: EdgePoints) -> Stresses:
        edges = self.solved.solution.mesh.edges
        arcs = {i: edges[i].contour.arc_of(s) for i, s in points.items()}
        if not self.solved.yielded.issuperset(points):
            free = super().at_edges(points)
            unit = free.unit @ (self.loads.T @ self._weights) + self.on_edges(self._by_pins, points)
            return self._weighted(free, unit)
        parts = []
        for i, arc in arcs.items():
            bore = self.at_nodes(edges[i].nodes)
            assert bore.residual is not None
            values = (bore.unit, bore.residual, relative_gradient(bore))
            parts.append([on_edge(edges[i], value, arc) for value in values])
        unit, residual, gradient = map(np.concatenate, zip(*parts, strict=True))
        return replace(bore, unit=unit, residual=residual, slopes=None, gradient=gradient)

    def at_nodes(self, nodes: Array) -> Stresses:
        return Stresses(
            self._added[nodes],
            self._weights,
            self.solved.residual[nodes],
            self._slopes[nodes],
            driver=self.driver,
            state=self.state,
            plastic=True,
        )

    def warnings(self) -> Iterator[str]:
        cycle, notable = self._cycle, NOTABLE * self.solved.strength
        if cycle.cyclic_yield > notable or cycle.drift > 0.2 * notable:
            yield (
                "the web yields again in every pass, so that its stresses may not be settled "
                "and the high-cycle methods do not hold. Lower the load."
            )
        elif cycle.first_yield > notable:
            yield (
                f"the load yields the web again, and changes its residual stress by up to "
                f"{cycle.first_yield:.0f} MPa. The life at the treated holes includes that."
            )


def _shapes(*fields: Array) -> Array:
    """Orthonormal histories (step, shape) of which all these fields (..., step) are made."""
    rows = [field.reshape(-1, field.shape[-1]) for field in fields]
    size, shapes = np.linalg.eigh(sum(r.T @ r / (np.sum(r * r) or 1.0) for r in rows))
    kept = max(int(np.sum(size > _SLIGHT**2 * size[-1])), 1)
    shapes = np.pad(shapes[:, -kept:], ((0, 0), (0, max(3 - kept, 0))))
    return np.ascontiguousarray(shapes)


def check_pin_history(states: int) -> None:
    """Refuse a pass that is too long to solve state by state."""
    if states > limits.PIN_STATES:
        raise InputError(
            f"a pin's contact breaks superposition, so each load state is solved in turn, and "
            f"{states:,} states are more than the limit of {limits.PIN_STATES}. Give one "
            "representative cycle or flight, or analyse the hole as open."
        )


def _steps(loads: Array) -> tuple[Array, Array]:
    """Steps along the ramps between states, as mixes (step, state); and the state after each."""
    own = np.eye(len(loads))
    ramps = loads - np.roll(loads, 1, axis=0)
    length = np.sqrt((ramps**2).sum(axis=1) + ramps[:, 2] ** 2)
    if not length.any():
        return own[:1], np.zeros(1, int)
    most = min(_STEPS_A_RAMP, _MOST_STEPS // len(loads))
    counts = np.maximum(np.ceil(most * length / length.max() - 1e-9), 1).astype(int)
    steps = np.array(
        [
            end - ramp * (k / n)
            for end, ramp, n in zip(own, own - np.roll(own, 1, axis=0), counts, strict=True)
            for k in range(n)[::-1]
        ]
    )
    return steps, np.repeat(np.arange(len(loads)), counts)
