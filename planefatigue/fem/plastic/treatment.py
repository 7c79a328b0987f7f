"""Cold working, fitting pins, and the load cycle of a panel with pins."""

from typing import NamedTuple

import numpy as np

from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.fem.compiled.assembly import hooke
from planefatigue.fem.membrane.nodal import nodal_values, von_mises
from planefatigue.fem.plastic.hardening import Memory, respond
from planefatigue.fem.plastic.solver import PlasticPanel
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.shapes import Circle

_MANDREL_STIFFNESS = 50  # times the web's E: rigid, to within 0.01% of the diameter
_EXPANSION_STEPS = 6  # to expand a hole; half as many release it
_MAX_PASSES = 12  # of a load cycle, to settle its stresses


class Cycle(NamedTuple):
    """The last pass of a load cycle, and measures of its yielding. Stresses are in MPa."""

    stresses: list[Array]  # nodal, at each step
    contact: list[Array]  # the change in the pins' nodal forces, at each step
    first_yield: float  # the largest change of residual stress that the cycling made
    cyclic_yield: float  # the largest range of plastic strain in the last pass, as a stress
    drift: float  # the largest change of stress from the pass before


def treat(solver: PlasticPanel, panel: Panel, E: float, nu: float) -> dict[int, float]:
    """Cold-work all such holes at once, then fit all pins. Returns each bore's peak pressure."""
    circles = {i: hole for i, hole in enumerate(panel.holes) if isinstance(hole, Circle)}
    pressures: dict[int, float] = {}
    unloaded = np.zeros_like(solver.force)

    def expand(stage: str, discs: dict[int, tuple[float, float]], oversize: list[float]) -> None:
        solver.insert(discs)
        progress.tell(stage, 0, 1)
        for done in solver.steps(unloaded, np.array(oversize), _EXPANSION_STEPS):
            progress.tell(stage, done, 1)
        for i, disc, forces in zip(discs, solver.discs, solver.contact, strict=True):
            pressures[i] = disc.pressure(forces)

    if worked := {i: hole.cold_work for i, hole in circles.items() if hole.cold_work}:
        mandrels = dict.fromkeys(worked, (_MANDREL_STIFFNESS * E, nu))
        expand("Cold working", mandrels, list(worked.values()))
        solver.force = solver.contact_force(solver.contact)
        solver.insert({})
        solver.advance(unloaded, steps=_EXPANSION_STEPS // 2)
    if pinned := {i: hole for i, hole in circles.items() if hole.interference}:
        moduli = {
            i: (hole.pin_E or E, nu if hole.pin_nu is None else hole.pin_nu)
            for i, hole in pinned.items()
        }
        expand("Fitting pins", moduli, [hole.interference for hole in pinned.values()])
    return pressures


def solve_cycle(
    start: PlasticPanel, unit: Array, loads: Array, elastic: Array, settled: float
) -> Cycle:
    """Repeat the forces `unit @ loads[step]` until no stress changes by `settled` in a pass."""
    solver = start.fork()
    solver.advance(unit @ loads[-1], steps=3)
    for repeat in range(_MAX_PASSES):
        before = solver.stress
        stresses = []
        contact = []
        low = high = _plastic_part(solver, elastic)
        for remote in progress.tracked(f"Load cycle {repeat + 1}", loads, len(loads)):
            solver.advance(unit @ remote)
            stresses.append(nodal_values(start.mesh, solver.stress))
            contact.append(
                solver.contact_force(solver.contact) - start.contact_force(start.contact)
            )
            plastic = _plastic_part(solver, elastic)
            low = np.minimum(low, plastic)
            high = np.maximum(high, plastic)
        drift = float(von_mises(solver.stress - before).max())
        if drift < settled:
            break
    solver.advance(0 * solver.force, steps=2)
    change = von_mises(solver.stress - start.stress).mean(axis=1).max()
    return Cycle(stresses, contact, change, von_mises(high - low).mean(axis=1).max(), drift)


def _plastic_part(solver: PlasticPanel, elastic: Array) -> Array:
    """Return the plastic strain as a stress in MPa: the elastic stress less the true stress."""
    return solver.shapes.strain(solver.displacement) @ elastic - solver.stress


def yielding(solver: PlasticPanel, unit: Array, loads: Array, E: float, nu: float) -> Array:
    """Estimate the residual stress, in MPa, that each element loses by yielding again under load.

    `unit` are the elastic displacements per load. Each load is applied alone, with those strains.
    Yield in compression counts only where the stress is at least half of the largest: any tension
    yields the two poles of a bore a little, and no crack starts there.
    """
    worked = np.flatnonzero(solver.memory.depth)
    memory = Memory(*(part[worked] for part in solver.memory))
    strain = solver.shapes.strain(solver.displacement).reshape(-1, 3)[worked]
    per_load = solver.shapes.strain(unit).reshape(-1, 3, unit.shape[2])[worked]
    residual = solver.stress.reshape(-1, 3)[worked]
    shortfall = np.zeros(solver.shapes.area.size)
    elastic = hooke(E, nu)
    largest = np.max([von_mises(per_load @ load @ elastic) for load in loads], axis=0)
    exposed = largest >= largest.max(initial=0) / 2
    for load in loads:
        added = per_load @ load
        stress, _ = respond(solver.layers, memory, strain + added, False)
        lost = von_mises(residual + added @ elastic - stress)
        lost *= exposed | (added[:, 0] + added[:, 1] > 0)
        shortfall[worked] = np.maximum(shortfall[worked], lost)
    return shortfall.reshape(solver.shapes.area.shape).mean(axis=1)
