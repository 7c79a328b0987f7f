"""The least plastic limit factor over every state of every case."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

import numpy as np

from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array
from planefatigue.base.convex.worst_state import StateSearch, Trial
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.mesh import Mesh, doubled_areas
from planefatigue.fem.plastic.limit import RigidPlastic
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material

_STEPS = 45  # of linear matching, at most
_SETTLED = 5e-5  # the gain of a step, as a share of the usage, at which the usage is known
_TRIES = 40  # states that are solved, unless the verdict needs more
_TOLERANCE = 0.01
_TIGHT = 1.15  # a safe state's two bounds are brought this close, so that it rules out others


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


def _settled(web: RigidPlastic, state: Array, worst: float) -> Trial:
    """Find a state's usage and mechanism, or prove that its usage is below `worst`."""
    best = Trial(np.zeros(len(state)), np.inf)
    usage = 0.0
    gains = [np.inf, np.inf]
    for mechanism in islice(web.mechanisms(state), _STEPS):
        found = float(mechanism.usage @ state)
        gains.append(abs(found - usage))
        if found > usage:
            best = Trial(mechanism.usage, found, mechanism.rate)
            usage = found
        if mechanism.most < min(worst, _TIGHT * usage):
            return best._replace(most=mechanism.most)
        if max(gains[-3:]) < _SETTLED * usage:
            break
    return best


def _crushed(mesh: Mesh, rate: Array) -> str | None:
    panel = mesh.panel
    corners = mesh.nodes[mesh.elements[:, :3]]
    work = rate * doubled_areas(corners)
    for force in panel.forces:
        bore = panel.holes[panel.hole_names.index(force.hole)].contour
        near = np.abs(corners.mean(axis=1) - bore.centroid) < bore.perimeter / np.pi
        if work[near].sum() > 0.8 * work.sum():
            return force.hole
    return None


def check_collapse(analysis: Analysis) -> Finding:
    """Find the least factor at which the web forms a plastic mechanism, if that is asked for."""
    problem = analysis.problem
    strength = problem.material.yield_strength
    if not (problem.settings.collapse and strength):
        return Finding()
    required = problem.loads.ultimate_factor
    fineness = problem.density.fineness

    def rule(panel: Panel) -> tuple[Panel, Density]:
        size = max(panel.width / 14, np.sqrt(panel.area / 4000)) / fineness
        return panel.untreated(), Density(0.8 * fineness, size, rings=False)

    solution = analysis.meshes.solve("collapse", problem, rule)
    mesh = solution.mesh
    states = problem.states
    search = StateSearch(
        stage="Collapse",
        solve=partial(_settled, RigidPlastic(solution, strength)),
        floor=0.0,
        allowed=1 / required,
        tolerance=_TOLERANCE,
        tries=_TRIES,
        symmetric=True,
    )
    worst = search.run(states.static)
    if worst.row is None:
        return Finding(Margin.of("collapse", required))
    case, number = states.place(worst.row)
    found = Collapse(
        factor=1 / worst.usage,
        case=case,
        state=number,
        proven=1 / worst.proven,
        tried=worst.tried,
        bore=_crushed(mesh, worst.shape),
        mesh=mesh,
        rate=worst.shape / worst.shape.max(),
    )
    margin = Margin.of("collapse", required, found.factor, case, number, found.bore)
    return Finding(margin, list(_warnings(found, problem.material, required)), found)


def _warnings(found: Collapse, material: Material, required: float) -> Iterator[str]:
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
        and (lower := found.factor * design / (material.yield_strength or design))
        < required
        <= found.factor
    ):
        yield (
            f"Collapse is found at the yield strength of {material.yield_strength:g} MPa. At the "
            f"design value Fty of {design:g} MPa, the factor is {lower:.3g}, which fails."
        )
