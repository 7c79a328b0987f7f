"""The least buckling factor over every state of every case."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.margins.plasticity import Plasticity, softening_stress
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis, even_mesh, finest_even_size
from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.convex.worst_state import StateSearch, UsageBounds, Worst
from planefatigue.base.errors import ComputationError, listed
from planefatigue.base.remarks import Remark
from planefatigue.fem.buckling.modes import Modes
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.membrane.unit_loads import plain_loads
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.panel import Panel

_LARGE_FACTOR = 10.0  # a factor above this need not be exact
_PER_WAVE = 0.75  # the largest element size times the wave number
_RIVALS = 8  # states whose modes are improved before the search starts
_TRIES = 400  # states that are tested for stability, unless the verdict needs more
_TOLERANCE = 1e-4
_ABSURD_STRAIN = 0.15  # a web that is stable up to this strain has no buckling load that matters
_PLASTIC_ROUNDS = 6  # searches for a state that plasticity makes worse than the one found
_PLASTIC_TOLERANCE = 2e-3
_SMALL_MARGIN = 0.25  # below this, it may matter that a side was taken as free


@dataclass(frozen=True, kw_only=True)
class Buckling:
    """The critical state, and its `mode` at the corner nodes of `mesh`.

    `factor` is `elastic_factor` corrected for plasticity, at `factor` times `stress` in MPa.
    `running_loads` are that state's mean Nxx, Nyy and Nxy over the bay, in N/mm.
    `reduced` (load, mode, mode) gives one over the elastic factor of any state x, nearly: it is the
    largest eigenvalue of the sum of x[k] reduced[k]. No state has a factor below `proven`.
    """

    factor: float
    case: str
    state: int
    proven: float
    required: float
    elastic_factor: float
    stress: float
    running_loads: tuple[float, ...]
    loads: Array = field(repr=False, compare=False)  # of each unit case, in that state
    mesh: Mesh = field(repr=False, compare=False)
    mode: Array = field(repr=False, compare=False)
    vector: Array = field(repr=False, compare=False)  # the mode, in all its free unknowns
    reduced: Array = field(repr=False, compare=False)
    wave_number: float = field(repr=False)


def check_buckling(analysis: Analysis) -> Finding:
    """Mesh the panel as a plate, more finely if the mode needs it, and find its least factor."""
    problem = analysis.problem
    if not problem.settings.buckling:
        text = "Buckling is not checked. Run it again without --no-buckling."
        matters = problem.required_passes or problem.panel.bends
        return Finding(remarks=[Remark("buckling-unchecked", text)] if matters else [])
    try:
        buckling = _least_factor(Plate(analysis.on_even_mesh()), problem)
    except limits.TooLarge as error:
        text = f"Buckling was not checked, since its mesh is too large: {error}"
        return Finding(remarks=[Remark("buckling-unchecked", text)])
    largest = math.inf
    remarks: list[Remark] = []
    if buckling and (size := _finer_size(buckling, problem)):
        try:
            buckling = _least_factor(Plate(analysis.on_even_mesh(size)), problem)
            largest = size
        except limits.TooLarge as error:
            remarks.append(
                Remark(
                    "coarse-buckling-mesh",
                    "The buckling factor may be too high, since the finer mesh that its mode "
                    f"needs is too large: {error}",
                )
            )
    if buckling is None:
        return Finding(Margin.of("buckling", _required(problem)))

    def follow(near: Analysis) -> Array:
        plate = Plate(near.on_even_mesh(largest))
        usage = float(plate.usage_per_load(buckling.vector) @ buckling.loads)
        (stress,) = softening_stress(_unit_stress(plate), buckling.loads[None])
        return np.array([1 / _plasticity(problem).corrected(1 / max(usage, 1e-12), stress)])

    margin = Margin.of(
        "buckling", buckling.required, buckling.factor, buckling.case, buckling.state
    )
    remarks += [*_remarks(buckling, problem), *_free_side_remarks(problem.panel, margin)]
    return Finding(margin.proven_to(buckling.proven), remarks, buckling, follow)


def _finer_size(buckling: Buckling, problem: Problem) -> float | None:
    """Give the element size that a mode with short waves needs, or None if the mesh will do."""
    if buckling.elastic_factor >= _LARGE_FACTOR:
        return None
    _, usual = even_mesh(problem.density.fineness, math.inf, problem.panel)
    size = max(_PER_WAVE / buckling.wave_number, finest_even_size(problem.panel))
    return 0.85 * size if usual.max_size and size < 0.9 * usual.max_size else None


def _required(problem: Problem) -> float:
    """Give the factor that is required of a state that has no ultimate factor of its own."""
    return problem.loads.min_buckling or problem.loads.ultimate_factor


def _plasticity(problem: Problem) -> Plasticity:
    """Choose the correction for plasticity. A web with two free sides is taken as a column."""
    support = problem.panel.support
    return Plasticity.of(problem.material, column=support is not None and len(support.free) > 1)


def _unit_stress(plate: Plate) -> Array:
    """Give the stresses (point, 3, load) that set the plasticity.

    They are those of the plain web at its corners, and the mean over the bay, where it is thinnest.
    """
    panel = plate.solution.mesh.panel
    corners = np.array(panel.outline) @ [1, 1j] - panel.contour.centroid
    running = np.vstack([plain_loads(corners, plate.solution.loads), plate.mean_loads[None]])
    return np.asarray(running / panel.thicknesses.min())


def _least_factor(plate: Plate, problem: Problem) -> Buckling | None:
    """Find the critical state. There is none if its factor passes, and is absurdly large."""
    states = problem.states
    path = states.static_path if problem.loads.min_buckling else states.levelled_path
    loads = path.loads
    solution = plate.solution
    peak_stress = (np.abs(loads) @ plate.peak_stress).max()
    if not peak_stress:
        return None
    usual = _required(problem)
    floor = 1 / max(_LARGE_FACTOR, usual, _ABSURD_STRAIN * solution.E / peak_stress)
    modes = Modes(plate, path.sizes)
    likely, usage = _likely_row(modes, loads, path.sizes)
    search = StateSearch(
        stage="Buckling",
        solve=partial(_tested, modes, 0.04 * max(usage, floor)),
        floor=floor,
        allowed=1 / usual,
        tolerance=_TOLERANCE,
        tries=_TRIES,
    )
    worst = search.run(loads, [likely])
    if worst.row is None:
        if worst.proven > 1 / usual:
            raise ComputationError(
                "buckling could not be ruled out in so many different states. Shorten the pass, or "
                "leave the check out with --no-buckling."
            )
        return None
    unit = _unit_stress(plate)
    worst = _with_plasticity(search, worst, loads, unit, _plasticity(problem))
    assert worst.row is not None
    state = states.static[worst.row].copy()
    required = problem.loads.min_buckling or float(states.ultimate_factors[worst.row])
    case, number = states.place(worst.row)
    return Buckling(
        factor=required / usual / worst.usage,
        case=case,
        state=number,
        proven=required / usual / worst.proven,
        required=required,
        elastic_factor=float(1 / (plate.usage_per_load(worst.shape) @ state)),
        stress=float(softening_stress(unit, state[None])[0]),
        running_loads=tuple((plate.mean_loads @ state).tolist()),
        loads=state,
        mesh=solution.mesh,
        mode=plate.deflection(worst.shape),
        vector=worst.shape,
        reduced=modes.reduced,
        wave_number=plate.wave_number(worst.shape),
    )


def _with_plasticity(
    search: StateSearch, elastic: Worst, loads: Array, unit: Array, plasticity: Plasticity
) -> Worst:
    """Turn the worst elastic state into the worst with plasticity, which may be another.

    A state is stable at the factor f if its loads over eta(f stress) are elastically stable at f.
    The states that could be worse than the one found are therefore scaled so, and searched again.
    """
    assert elastic.row is not None
    stress = softening_stress(unit, loads)
    factor = plasticity.corrected(1 / elastic.usage, stress[elastic.row])
    worst = elastic._replace(usage=1 / factor)
    for _ in range(_PLASTIC_ROUNDS):
        eta = plasticity.eta(stress / worst.usage)
        bounds = elastic.proven / eta
        enough = worst.usage * (1 + _PLASTIC_TOLERANCE)
        enough = min(enough, search.allowed) if worst.usage < search.allowed else enough
        rows = np.flatnonzero((bounds > enough) & (eta < eta[elastic.row]))
        proven = max(worst.usage, np.delete(bounds, rows).max(initial=0))
        if not len(rows):
            break
        other = replace(search, floor=enough).run(loads[rows] / eta[rows, None])
        proven = max(proven, other.proven)
        if other.row is None:
            break
        row = int(rows[other.row])
        factor = plasticity.corrected(1 / (other.usage * eta[row]), stress[row])
        worst = other._replace(row=row, usage=1 / factor)
    return worst._replace(proven=float(proven))


def _likely_row(modes: Modes, loads: Array, sizes: Array) -> tuple[int, float]:
    """Guess the worst row and its usage, and improve the modes of it and of its rivals."""
    leading = np.diag(sizes)[np.argsort(-sizes * np.abs(modes.reduced).max(axis=(1, 2)))[:_RIVALS]]
    states = np.vstack([leading, -leading])
    planes = modes.per_load(modes.shapes(states))
    for _ in range(2):
        rows = np.unique([(loads @ plane).argmax() for plane in planes])
        shapes = modes.shapes(loads[rows])
        planes = modes.per_load(shapes)
        usage = np.sum(planes * loads[rows], axis=1)
        best = np.argsort(-usage, kind="stable")[:_RIVALS]
        modes.improve(loads[rows[best]], shapes[best])
    return int(rows[best[0]]), float(usage[best[0]])


def _tested(modes: Modes, allowance: float, state: Array, worst: float) -> UsageBounds:
    """Prove that a state's usage is a little above its estimate, or else find it exactly."""
    plane = modes.per_load(modes.shapes(state[None]))[0]
    estimate = max(float(plane @ state), 0.0)
    if estimate < worst:
        guess = min(1.12 * estimate + allowance, estimate + (worst - estimate) / 3)
        while guess < worst:
            if modes.stable(state / guess):
                return UsageBounds(plane, guess)
            guess = 1.5 * guess + allowance
        if modes.stable(state / worst):
            return UsageBounds(plane, worst)
    factor, mode = modes.exact(state, 1 / max(estimate, worst))
    return UsageBounds(modes.plate.usage_per_load(mode), 1 / factor, mode)


def _remarks(buckling: Buckling, problem: Problem) -> Iterator[Remark]:
    where = f"state {buckling.state:,} of case '{buckling.case}'"
    if buckling.factor < 1:
        yield Remark(
            "buckled",
            f"The web buckles at {buckling.factor:.3g} times the loads of {where}. A buckled web "
            "bends and sheds load, so the fatigue life does not hold. Thicken or stiffen the web.",
        )
    ultimate = float(problem.states.ultimate_factors.max())
    if problem.loads.min_buckling and buckling.required <= buckling.factor < ultimate:
        yield Remark(
            "post-buckling",
            f"The web buckles at {buckling.factor:.3g} times the loads of {where}, which is below "
            "ultimate load. Its strength after buckling is not checked. Remove min_buckling, or "
            "show that strength in another way.",
        )
    if buckling.proven < 0.99 * buckling.factor:
        yield Remark(
            "buckling-unproved",
            "The history has too many different states to test each for buckling. Another state "
            f"may have a factor below {buckling.factor:.3g}, but none is below "
            f"{buckling.proven:.3g}.",
        )


def _free_side_remarks(panel: Panel, margin: Margin) -> Iterator[Remark]:
    """Say which sides were taken as free, if that may be why the margin is small."""
    free = panel.unheld_sides
    if not free or margin.rank >= _SMALL_MARGIN:
        return
    ends = (panel.sides[i].ends for i in panel.side_numbers(free))
    sides = [
        f"{name} from {place(a)} to {place(b)}" for name, (a, b) in zip(free, ends, strict=True)
    ]
    yield Remark(
        "free-side",
        f"Buckling takes side {listed(sides, 3)} as free, since no bar or other structure "
        "lies along it. That is on the safe side. If something holds it, give the bay its "
        "support in a [[bay]] table.",
    )
