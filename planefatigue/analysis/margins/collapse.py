"""The least plastic limit factor over every state of every case.

The *usage* of a state is one over its factor. Each mechanism gives a lower bound on the usage of
every state. The states that were tried give an upper bound, since mixes of safe loads are safe.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from scipy.optimize import linprog

from planefatigue.analysis.margins.states import States
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.fem.membrane.nodal import von_mises
from planefatigue.fem.membrane.solution import solve_unit_loads
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.meshing.mesh import Mesh, doubled_areas
from planefatigue.fem.plastic.limit import Mechanism, RigidPlastic
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material

_STEPS, _SETTLED = 45, 5e-5
_TO_COME = 12  # times the last step's gain: more than the steps still to come will add
_TRIES, _CLOSE = 30, 1.01  # states at most; and how near the two bounds must be


@dataclass(frozen=True, kw_only=True)
class Collapse:
    """The critical state, and its mechanism as the strain `rate` of each element of `mesh`.

    No state has a factor below `proven`. `tried` states were solved to find that out.
    """

    factor: float
    case: str
    state: int
    proven: float
    tried: int
    bore: str | None  # the loaded hole, if the mechanism is no more than its crushing
    mesh: Mesh = field(repr=False, compare=False)
    rate: Array = field(repr=False, compare=False)


def yield_strength(material: Material) -> float:
    """The strength that collapse is found at."""
    if not material.yield_strength:
        raise InputError(
            f"collapse needs yield_strength, which '{material.name}' lacks. Add it to a material "
            "file, or remove --collapse."
        )
    return material.yield_strength


def _settle(web: RigidPlastic, state: Array, worst: float) -> tuple[Mechanism, float]:
    """A state's mechanism and the most that its usage may be. A safe one is not finished."""
    usage, gains, best = 0.0, [np.inf] * 2, None
    for mechanism in islice(web.mechanisms(state), _STEPS):
        gains.append(abs(mechanism.usage @ state - usage))
        if mechanism.usage @ state > usage:
            best, usage = mechanism, float(mechanism.usage @ state)
        if (gain := max(gains[-3:])) < _SETTLED * usage or usage + _TO_COME * gain < 0.9 * worst:
            break
    assert best
    return best, usage + (_TO_COME * gain if usage + _TO_COME * gain < 0.9 * worst else 0)


def _upper_bound(limits: Array, state: Array) -> float:
    """The least usage of a state as a mix of loads at their limit, and of their opposites."""
    scale = np.abs(np.vstack([limits, state])).max(axis=0) + 1e-300
    mix = linprog(
        np.ones(2 * len(limits)), A_eq=(np.vstack([limits, -limits]) / scale).T, b_eq=state / scale
    )
    return float(mix.fun) if mix.success else np.inf


def _crushed(mesh: Mesh, rate: Array) -> str | None:
    panel, corners = mesh.panel, mesh.nodes[mesh.elements[:, :3]]
    work = rate * doubled_areas(corners)
    for force in panel.forces:
        bore = panel.holes[panel.hole_names.index(force.hole)].contour
        near = np.abs(corners.mean(axis=1) - bore.centroid) < bore.perimeter / np.pi
        if work[near].sum() > 0.8 * work.sum():
            return force.hole
    return None


def find_collapse(
    panel: Panel, material: Material, names: Sequence[str], states: States, density: Density
) -> Collapse | None:
    """None where there is no load."""
    strength, (rows, _) = yield_strength(material), states.outermost()
    if not len(rows):
        return None
    size = max(panel.width / 14, np.sqrt(panel.area / 4000)) / density.fineness
    mesh = mesh_panel(panel.untreated(), Density(0.8 * density.fineness, size, rings=False))
    solution, loads = solve_unit_loads(mesh, material.E, material.nu, names), states.loads
    web, unit = RigidPlastic(solution, strength), solution.stress[: mesh.corner_count]
    elastic = np.array([von_mises(unit @ state) for state in loads[rows]])
    row, upper = int(rows[elastic.mean(axis=1).argmax()]), np.full(len(rows), np.inf)
    limits, lower, worst, tried = (
        np.empty((0, loads.shape[1])),
        np.zeros(len(rows)),
        0.0,
        list[int](),
    )
    while len(tried) < _TRIES:
        progress.tell("Collapse", len(tried), _TRIES)
        mechanism, most = _settle(web, loads[row], worst)
        limits = np.vstack([limits, loads[row] / most])
        tried.append(row)
        furthest = int(np.abs(loads @ mechanism.usage).argmax())
        if (usage := abs(float(loads[furthest] @ mechanism.usage))) > worst:
            worst, critical, shown = usage, furthest, mechanism
        lower = np.maximum(lower, np.abs(loads[rows] @ mechanism.usage))
        upper[np.isin(rows, tried)] = 0
        if critical not in tried:
            row = critical
            continue
        # The likeliest states first; a bound is renewed only when it is needed.
        for k in np.argsort(-np.where(len(tried) % 2, lower, elastic.mean(axis=1))).tolist():
            if upper[k] > _CLOSE * worst:
                upper[k] = _upper_bound(limits, loads[rows[k]])
            if upper[k] > _CLOSE * worst:
                row = int(rows[k])
                break
        else:
            break
    doubtful = [_upper_bound(limits, state) for state in loads[rows[upper > _CLOSE * worst]]]
    case, number = states.place(critical)
    return Collapse(
        factor=1 / worst,
        case=case,
        state=number,
        proven=1 / max([_CLOSE * worst, *doubtful]),
        tried=len(tried),
        bore=_crushed(mesh, shown.rate),
        mesh=mesh,
        rate=shown.rate / shown.rate.max(),
    )


def collapse_warnings(found: Collapse, material: Material, required: float) -> Iterator[str]:
    """Warnings about a collapse factor."""
    if found.proven < 0.97 * found.factor:
        yield (
            f"Collapse was solved for the {found.tried} likeliest states, of too many to try. "
            f"Another state may have a factor below {found.factor:.3g}, but none is below "
            f"{found.proven:.3g}. Give the limit cases alone to settle it."
        )
    if found.bore and found.factor < required:
        yield (
            f"Collapse is only the crushing of hole '{found.bore}' under a cosine pressure, which "
            "is on the safe side. The bearing margin rests on tests, and is the better measure."
        )
    design = material.static and material.static.Fty
    if (
        design
        and (lower := found.factor * design / yield_strength(material)) < required <= found.factor
    ):
        yield (
            f"Collapse is found at the yield strength of {material.yield_strength:g} MPa. At the "
            f"design value Fty of {design:g} MPa, the factor is {lower:.3g}, which fails."
        )
