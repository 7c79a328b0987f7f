"""A panel with cold-worked holes or pins: its residual stress, and the load cycle round pins."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array, along
from planefatigue.base.errors import InputError, listed
from planefatigue.fatigue.counting.stress_strain import curve_name, curve_section, stress_strain
from planefatigue.fem.compiled.assembly import System, hooke
from planefatigue.fem.membrane.nodal import nodal_slopes, nodal_values
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.meshing.mesh import EdgeNodes
from planefatigue.fem.plastic.hardening import Layers
from planefatigue.fem.plastic.solver import PlasticPanel
from planefatigue.fem.plastic.treatment import Cycle, solve_cycle, treat, yielding
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material
from planefatigue.model.options import Options

_STEPS_A_RAMP, _MOST_STEPS = 4, 200
_NOTABLE = 0.05  # of the yield strength: a change of residual stress that is worth a warning
_DIRECTIONS = np.array([d for d in product(range(-2, 3), repeat=3) if any(d)], float)


class Treatment(NamedTuple):
    """What a mandrel or a pin does to one hole before any load, in MPa."""

    hole: str
    pressure: float  # the mean on the bore, when it is fully expanded
    bore_stress: float  # the mean residual hoop stress


class PinCycle(NamedTuple):
    """The solved steps of a pass: their running loads, and the nodal stress that these add."""

    loads: Array
    added: Array  # node, component, step
    slopes: Array  # of `added`: node, direction, component, step
    by_pins: Array  # as `added`, of the pins' forces alone on the elastic web
    solved: Cycle


def hardening(material: Material, options: Options) -> tuple[Layers, str]:
    """The layers that follow the material's curve, and the curve's name."""
    section = curve_section(material, options)
    if getattr(material, section):
        points = stress_strain(material, options).polyline()
        return Layers.through(*points, material.E, material.nu), curve_name(material, options)
    if options.curve or not material.yield_strength:
        raise InputError(
            "the elastic-plastic solution needs "
            f"[{section if options.curve else 'cyclic] or [tensile'}], which '{material.name}' "
            "lacks. Add it to a material file."
        )
    flat = np.array([0.0, 1.0]), np.full(2, material.yield_strength)
    return Layers.through(*flat, material.E, material.nu), "no hardening"


def on_edge(edge: EdgeNodes, values: Array, arc: Array) -> Array:
    """Values (edge node, ...) at these arc lengths. Corner and midside errors are averaged out."""
    values = (np.roll(values, 1, axis=0) + 2 * values + np.roll(values, -1, axis=0)) / 4
    at = np.append(edge.node_arc, edge.arc[0] + edge.contour.perimeter)
    place = np.interp(at[0] + (arc - at[0]) % edge.contour.perimeter, at, np.arange(len(at)))
    i = place.astype(int)
    share = (place - i).reshape(-1, *[1] * (values.ndim - 1))
    return (1 - share) * values[i % len(values)] + share * values[(i + 1) % len(values)]


def hoop_on_edge(edge: EdgeNodes, stress: Array, arc: Array) -> Array:
    """The hoop stress, at these arc lengths, of nodal stress (node, component, ...)."""
    factors = along(edge.contour.at(edge.node_arc).tangent)
    return on_edge(edge, np.einsum("nc,nc...->n...", factors, stress[edge.nodes]), arc)


class Treated:
    """The state after all treatments, from which every case starts."""

    def __init__(
        self, panel: Panel, material: Material, options: Options, unit: UnitSolution
    ) -> None:
        self.panel, self.material, self.unit = panel, material, unit
        layers, self.curve = hardening(material, options)
        self.strength = material.yield_strength or stress_strain(material, options).proof_strength
        self.solver = PlasticPanel(unit.mesh, layers)
        pressures = treat(self.solver, panel, material.E, material.nu)
        self.residual = nodal_values(unit.mesh, self.solver.stress)
        edges = unit.mesh.edges
        self.treatments = tuple(
            Treatment(
                panel.hole_names[i],
                pressure,
                float(hoop_on_edge(edges[i], self.residual, edges[i].arc).mean()),
            )
            for i, pressure in sorted(pressures.items())
        )
        self._last: tuple[Array, PinCycle] | None = None

    def cycle(self, loads: Array) -> PinCycle:
        """The settled pass of a panel with pins. The last one is kept."""
        if self._last is None or not np.array_equal(self._last[0], loads):
            steps, elastic = _steps(loads), hooke(self.material.E, self.material.nu)
            solved = solve_cycle(
                self.solver, steps / self.panel.thickness, elastic, 0.002 * self.strength
            )
            added = np.stack(solved.stresses, axis=-1) - self.residual[..., None]
            mesh, shapes = self.unit.mesh, self.solver.shapes
            system = System(mesh)
            system.factorise(shapes, elastic, self.material.E)
            strains = [shapes.strain(system.solve(force)) for force in solved.contact]
            by_pins = np.stack(
                [nodal_values(mesh, strain @ elastic) for strain in strains], axis=-1
            )
            self._last = (
                loads,
                PinCycle(
                    steps,
                    added,
                    nodal_slopes(mesh, added),
                    by_pins,
                    solved._replace(stresses=[], contact=[]),
                ),
            )
        return self._last[1]

    def warnings(self, loads: Array) -> Iterator[str]:
        """The ways in which these loads disturb what the treatment left."""
        notable = _NOTABLE * self.strength
        if self.panel.pinned:
            solved = self.cycle(loads).solved
            if solved.cyclic_yield > notable or solved.drift > 0.2 * notable:
                yield (
                    "the web yields again in every pass, so that its stresses may not be settled "
                    "and the high-cycle methods do not hold. Lower the load."
                )
            elif solved.first_yield > notable:
                yield (
                    f"the load yields the web again, and changes its residual stress by up to "
                    f"{solved.first_yield:.0f} MPa. The life at the treated holes includes that."
                )
            return
        outermost = np.unique([(loads @ direction).argmax() for direction in _DIRECTIONS])
        E, nu, mesh = self.material.E, self.material.nu, self.unit.mesh
        lost = yielding(self.solver, self.unit.displacement, loads[outermost], E, nu)
        if lost.max() > notable:
            places = mesh.nodes[mesh.elements[lost > notable, 0]]
            centres = np.array([hole.contour.centroid for hole in self.panel.holes])
            near = np.unique(np.abs(places[:, None] - centres).argmin(axis=1))
            yield (
                f"the load would yield the residual field again, by up to {lost.max():.0f} MPa, "
                f"near {listed((self.panel.hole_names[i] for i in near), 6)}. The life assumes "
                "that the field stays, and may be too long."
            )


def check_pin_history(states: int) -> None:
    """Refuse a pass that is too long to solve state by state."""
    if states > limits.PIN_STATES:
        raise InputError(
            f"a pin's contact breaks superposition, so each load state is solved in turn, and "
            f"{states:,} states are more than the limit of {limits.PIN_STATES}. Give one "
            "representative cycle or flight, or analyse the hole as open."
        )


def _steps(loads: Array) -> Array:
    """The states, with steps on the longer ramps to them: contact bends the stress path."""
    check_pin_history(len(loads))
    ramps = loads - np.roll(loads, 1, axis=0)
    length = np.sqrt(ramps**2 @ [1, 1, 2])
    if not length.any():
        return loads[:1]
    most = min(_STEPS_A_RAMP, _MOST_STEPS // len(loads))
    counts = np.maximum(np.ceil(most * length / length.max() - 1e-9), 1).astype(int)
    return np.array(
        [
            end - ramp * (k / n)
            for end, ramp, n in zip(loads, ramps, counts, strict=True)
            for k in range(n)[::-1]
        ]
    )
