"""The least buckling factor over every state of every case."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.margins.plasticity import Plasticity, Yielding
from planefatigue.analysis.margins.stability import Critical, Stability, factor_of_mode
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis, even_mesh, finest_even_size
from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.panel import Panel

_LARGE_FACTOR = 10.0  # a factor above this need not be exact
_PER_WAVE = 0.75  # the largest element size times the wave number
_ABSURD_STRAIN = 0.15  # a web that is stable up to this strain has no buckling load that matters
_SMALL_MARGIN = 0.25  # below this, it may matter that a side was taken as free


@dataclass(frozen=True, kw_only=True)
class Buckling:
    """The critical state, and its `mode` at the corner nodes of `mesh`.

    `factor` is `elastic_factor` corrected for plasticity.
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
    before_ultimate: bool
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
        yielding = _yielding(plate, problem)
        return np.array([1 / factor_of_mode(plate, yielding, buckling.loads, buckling.vector)])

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


def _yielding(plate: Plate, problem: Problem) -> Yielding:
    """Choose the correction for plasticity. A web with two free sides is taken as a column."""
    support = problem.panel.support
    column = support is not None and len(support.free) > 1
    return Yielding(plate, Plasticity.of(problem.material, column))


def _least_factor(plate: Plate, problem: Problem) -> Buckling | None:
    """Find the critical state. There is none if its factor passes, and is absurdly large."""
    states = problem.states
    path = states.static_path if problem.loads.min_buckling else states.levelled_path
    solution = plate.solution
    peak_stress = (np.abs(path.loads) @ np.abs(plate.stress).max(axis=(0, 1))).max()
    if not peak_stress:
        return None
    usual = _required(problem)
    large = max(_LARGE_FACTOR, usual, _ABSURD_STRAIN * solution.E / peak_stress)
    stability = Stability(plate, _yielding(plate, problem), path.loads, usual, large)
    critical = stability.critical()
    if critical is None:
        return None
    state = states.static[critical.row].copy()
    required = problem.loads.min_buckling or float(states.ultimate_factors[critical.row])
    case, number = states.place(critical.row)
    return Buckling(
        factor=required / usual * critical.factor,
        case=case,
        state=number,
        proven=required / usual * critical.proven,
        required=required,
        elastic_factor=required / usual * critical.elastic_factor,
        before_ultimate=_before_ultimate(plate, problem, critical),
        running_loads=tuple((solution.mean_loads @ state).tolist()),
        loads=state,
        mesh=solution.mesh,
        mode=plate.deflection(critical.mode),
        vector=critical.mode,
        reduced=stability.modes.reduced,
        wave_number=plate.wave_number(critical.mode),
    )


def _before_ultimate(plate: Plate, problem: Problem, critical: Critical) -> bool:
    """Tell whether a lower `min_buckling` lets any state buckle below its own ultimate load."""
    states = problem.states
    if not problem.loads.min_buckling or critical.proven >= states.ultimate_factors.max():
        return False
    if critical.factor < states.ultimate_factors[critical.row]:
        return True
    at_ultimate = states.static * states.ultimate_factors[:, None]
    worst = Stability(plate, _yielding(plate, problem), at_ultimate, 1, _LARGE_FACTOR).critical()
    return worst is not None and worst.proven < 1


def _remarks(buckling: Buckling, problem: Problem) -> Iterator[Remark]:
    where = f"state {buckling.state:,} of case '{buckling.case}'"
    if buckling.factor < 1:
        yield Remark(
            "buckled",
            f"The web buckles at {buckling.factor:.3g} times the loads of {where}. A buckled web "
            "bends and sheds load, so the fatigue life does not hold. Thicken or stiffen the web.",
        )
    if buckling.required <= buckling.factor and buckling.before_ultimate:
        yield Remark(
            "post-buckling",
            "The web buckles below ultimate load, and its strength after buckling is not checked. "
            "Remove min_buckling, or show that strength in another way.",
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
