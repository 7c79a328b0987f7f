"""The least plastic limit factor over every state, or a proof that it is large enough.

A stress field that balances the loads and stays below yield proves that the web does not collapse.
One such field often serves for all states at once. Where it does not, the states are solved one by
one. A mesh is stronger than the web, so a bound is lowered by the mesh's error.
The *usage* of a state is one over its factor.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

import numpy as np

from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.margins.plasticity import PlainWeb
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis
from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.convex.worst_state import StateSearch, UsageBounds
from planefatigue.base.remarks import Remark
from planefatigue.fem.meshing.mesh import Mesh, doubled_areas
from planefatigue.fem.plastic.limit import RigidPlastic

_STEPS = 45  # of linear matching, at most
_SETTLED = 5e-5  # the gain of a step, as a share of the usage, at which the usage is known
_TRIES = 40  # states that are solved, unless the verdict needs more
_TOLERANCE = 0.01
_TIGHT = 1.15  # a safe state's two bounds are brought this close, so that it rules out others
MESH_ERROR = 0.05  # a factor on the normal mesh may be this much too high; 0.045 is the most found
_CLEAR = 1.05  # times the required factor: a bound that reaches this ends the check
_FIELDS = 12  # that are tried for all states at once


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


def check_collapse(analysis: Analysis) -> Finding:
    """Check collapse. The factor is exact if it is asked for, or is close."""
    problem = analysis.problem
    material = problem.material
    asked = problem.settings.collapse
    if asked is False or not material.design_yield:
        return Finding(remarks=[_unchecked(problem)] if problem.required_passes else [])
    required = problem.loads.ultimate_factor
    allowance = 1 + MESH_ERROR / problem.density.fineness**2
    floor = 0.0 if asked else 1 / (_CLEAR * allowance * required)
    try:
        web = _web(analysis)
    except limits.TooLarge as error:
        text = f"Collapse was not checked, since its mesh is too large: {error}"
        return Finding(remarks=[Remark("collapse-unchecked", text)])
    loads = _raised_for_compression(analysis, problem.states.levelled_path.loads)
    if not loads.any():
        return Finding(Margin.of("collapse", required))
    if floor and (most := _bound_of_all(web, loads, floor)) <= floor:
        return Finding(Margin.of("collapse", required, 1 / (allowance * most), bound=True))
    search = StateSearch(
        stage="Collapse",
        solve=partial(_settled, web),
        floor=floor,
        allowed=1 / required,
        tolerance=_TOLERANCE,
        tries=_TRIES,
        symmetric=True,
    )
    worst = search.run(loads)
    if worst.row is None:
        margin = Margin.of("collapse", required, 1 / (allowance * worst.proven), bound=True)
        text = "Collapse could not be ruled out in so many different states. Use --collapse."
        return Finding(margin, [Remark("collapse-unproved", text)] if margin.fails else [])
    case, number = problem.states.place(worst.row)
    own = float(problem.states.ultimate_factors[worst.row])
    collapse = Collapse(
        factor=own / required / worst.usage,
        case=case,
        state=number,
        proven=own / required / worst.proven,
        tried=worst.tried,
        bore=_crushed(web.mesh, worst.shape.rate),
        mesh=web.mesh,
        rate=worst.shape.rate / worst.shape.rate.max(),
    )

    def follow(near: Analysis) -> Array:
        return np.array([_web(near).usage(worst.shape.velocity) @ loads[worst.row]])

    margin = Margin.of("collapse", own, collapse.factor, case, number, collapse.bore)
    return Finding(
        margin.proven_to(collapse.proven), list(_remarks(collapse, problem)), collapse, follow
    )


def _raised_for_compression(analysis: Analysis, loads: Array) -> Array:
    """Raise each state by Fty over its own yield strength F, where Fcy is the lower.

    F = Fty - c (Fty - Fcy), where c is the plain web's compression over its von Mises stress.
    """
    material = analysis.problem.material
    tensile = material.design_yield
    compressive = material.static and material.static.Fcy
    if not (tensile and compressive and compressive < tensile):
        return loads
    stress, compression = PlainWeb(analysis.on_even_mesh()).largest(loads)
    share = np.minimum(compression / (stress + 1e-300), 1)
    return np.asarray(loads / (1 - share * (1 - compressive / tensile))[:, None])


def _web(analysis: Analysis) -> RigidPlastic:
    """Set up the plastic web. Where bearing is checked, the crushing of a bore is left to that."""
    material = analysis.problem.material
    assert material.design_yield
    solution = analysis.on_even_mesh()
    bearing = bool(material.static and material.static.Fbru)
    return RigidPlastic(solution, material.design_yield, bores_crush=not bearing)


def _bound_of_all(web: RigidPlastic, loads: Array, wanted: float) -> float:
    """Bound the usage of every state by one stress field per unit load, below `wanted` if it can.

    The field is shaped for a few states, and then tried on all. A state that it fails joins the
    few.
    """
    rows = {int(pick(column)) for column in loads.T for pick in (np.argmin, np.argmax)}
    modulus = None
    most = np.inf
    for _ in range(_FIELDS):
        if (stress := web.safe_stress(modulus)) is None:
            break
        peaks = np.linalg.norm(stress @ loads[sorted(rows)].T, axis=1).max(axis=1)
        if peaks.max() <= wanted:
            search = StateSearch(
                stage="Collapse",
                solve=partial(_peak, stress),
                floor=0.0,
                allowed=wanted,
                tolerance=2 * _TOLERANCE,
                tries=_TRIES,
                symmetric=True,
            )
            worst = search.run(loads)
            most = min(most, worst.proven)
            if most <= wanted or worst.row is None:
                break
            rows.add(worst.row)
            peaks = np.maximum(peaks, np.linalg.norm(stress @ loads[worst.row], axis=1))
        modulus = web.softened(modulus, peaks / wanted)
    return most


def _peak(stress: Array, state: Array, _: float) -> UsageBounds:
    """Find the largest von Mises stress in one state, of a field (point, 3, load)."""
    in_state = (stress.reshape(-1, len(state)) @ state).reshape(-1, 3)
    squares = np.einsum("pi,pi->p", in_state, in_state)
    point = squares.argmax()
    peak = float(np.sqrt(squares[point]))
    return UsageBounds(in_state[point] @ stress[point] / (peak or 1), peak)


def _settled(web: RigidPlastic, state: Array, worst: float) -> UsageBounds:
    """Find a state's usage and mechanism, or prove that its usage is below `worst`."""
    best = UsageBounds(np.zeros(len(state)), np.inf)
    usage = 0.0
    gains = [np.inf, np.inf]
    for mechanism in islice(web.mechanisms(state), _STEPS):
        reached = float(mechanism.usage @ state)
        gains.append(abs(reached - usage))
        if reached > usage:
            best = UsageBounds(mechanism.usage, reached, mechanism)
            usage = reached
        if mechanism.most < min(worst, _TIGHT * usage):
            return best._replace(most=mechanism.most)
        if max(gains[-3:]) < _SETTLED * usage:
            break
    return best


def _crushed(mesh: Mesh, rate: Array) -> str | None:
    """Name the loaded hole round which a mechanism does nearly all its work, if there is one."""
    panel = mesh.panel
    corners = mesh.nodes[mesh.elements[:, :3]]
    work = rate * doubled_areas(corners)
    for force in panel.forces:
        bore = panel.holes[panel.hole_names.index(force.hole)].contour
        near = np.abs(corners.mean(axis=1) - bore.centroid) < bore.perimeter / np.pi
        if work[near].sum() > 0.8 * work.sum():
            return force.hole
    return None


def _unchecked(problem: Problem) -> Remark:
    if problem.settings.collapse is False:
        text = "Collapse is not checked. Run it again without --no-collapse."
    else:
        name = problem.material.name
        text = f"Collapse is not checked, since '{name}' has no yield_strength. Add it."
    return Remark("collapse-unchecked", text)


def _remarks(collapse: Collapse, problem: Problem) -> Iterator[Remark]:
    material = problem.material
    required = problem.loads.ultimate_factor
    if collapse.proven < 0.97 * collapse.factor:
        yield Remark(
            "collapse-unproved",
            f"Collapse was solved for the {collapse.tried} likeliest states, of too many to try. "
            f"Another state may have a factor below {collapse.factor:.3g}, but none is below "
            f"{collapse.proven:.3g}.",
        )
    if (
        collapse.bore
        and collapse.factor < required
        and not (material.static and material.static.Fbru)
    ):
        yield Remark(
            "crushed-bore",
            f"Collapse is only the crushing of hole '{collapse.bore}' under a cosine pressure, "
            "which is on the safe side. Give the material Fbru in [static] to check bearing in "
            "its place.",
            collapse.bore,
        )
