"""The least buckling factor over every state of every case."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis, even_mesh, finest_even_size
from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.convex.worst_state import StateSearch, UsageBounds
from planefatigue.base.errors import ComputationError, listed
from planefatigue.base.remarks import Remark
from planefatigue.fem.buckling.modes import Modes
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.membrane.nodal import largest_principal, von_mises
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
_BENDING_GROWS = 2.0  # the factor below which compression adds notably to a pad's bending
_GROWTH_UNKNOWN = Remark(
    "bending-grows",
    "Compression adds to the bending from a pad on one face if the buckling factor is below 2. "
    "Buckling was not checked, so the stresses may be too low.",
)
_SMALL_MARGIN = 0.25  # below this, it may matter that a side was taken as free
_NEAR_YIELD = 0.7  # of the yield strength: about the proportional limit


@dataclass(frozen=True, kw_only=True)
class Buckling:
    """The critical state, and its `mode` at the corner nodes of `mesh`.

    `reduced` (load, mode, mode) gives one over the factor of any state x, nearly: it is the largest
    eigenvalue of the sum of x[k] reduced[k]. No state has a factor below `proven`.
    """

    factor: float
    case: str
    state: int
    proven: float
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
        return Finding(remarks=[_GROWTH_UNKNOWN] if problem.panel.bends else [])
    required = problem.settings.min_buckling
    try:
        buckling = _least_factor(Plate(analysis.on_even_mesh()), problem)
    except limits.TooLarge as error:
        if problem.required_passes:
            raise limits.TooLarge(
                f"the verdict needs buckling, whose mesh is too large: {error} Or leave the check "
                "out with --no-buckling."
            ) from error
        return Finding(
            remarks=[
                Remark(
                    "buckling-unchecked",
                    f"Buckling was not checked, since its mesh is too large: {error}",
                )
            ]
        )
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
        return Finding(Margin.of("buckling", required))

    def follow(near: Analysis) -> Array:
        plate = Plate(near.on_even_mesh(largest))
        return np.array([plate.usage_per_load(buckling.vector) @ buckling.loads])

    margin = Margin.of("buckling", required, buckling.factor, buckling.case, buckling.state)
    remarks += [*_remarks(buckling, problem), *_free_side_remarks(problem.panel, margin)]
    return Finding(margin.proven_to(buckling.proven), remarks, buckling, follow)


def _finer_size(buckling: Buckling, problem: Problem) -> float | None:
    """Give the element size that a mode with short waves needs, or None if the mesh will do."""
    if buckling.factor >= _LARGE_FACTOR:
        return None
    _, usual = even_mesh(problem.density.fineness, math.inf, problem.panel)
    size = max(_PER_WAVE / buckling.wave_number, finest_even_size(problem.panel))
    return 0.85 * size if usual.max_size and size < 0.9 * usual.max_size else None


def _least_factor(plate: Plate, problem: Problem) -> Buckling | None:
    """Find the critical state. There is none if its factor passes, and is absurdly large."""
    loads = problem.states.static
    sizes = problem.states.static_path.sizes
    solution = plate.solution
    peak_stress = (np.abs(loads) @ plate.peak_stress).max()
    if not peak_stress:
        return None
    required = problem.settings.min_buckling
    floor = 1 / max(_LARGE_FACTOR, required, _ABSURD_STRAIN * solution.E / peak_stress)
    modes = Modes(plate, sizes)
    likely, usage = _likely_row(modes, loads, sizes)
    search = StateSearch(
        stage="Buckling",
        solve=partial(_tested, modes, 0.04 * max(usage, floor)),
        floor=floor,
        allowed=1 / required,
        tolerance=_TOLERANCE,
        tries=_TRIES,
    )
    worst = search.run(loads, [likely])
    if worst.row is None:
        if worst.proven > 1 / required:
            raise ComputationError(
                "buckling could not be ruled out in so many different states. Shorten the pass, or "
                "leave the check out with --no-buckling."
            )
        return None
    case, number = problem.states.place(worst.row)
    return Buckling(
        factor=1 / worst.usage,
        case=case,
        state=number,
        proven=1 / worst.proven,
        loads=loads[worst.row].copy(),
        mesh=solution.mesh,
        mode=plate.deflection(worst.shape),
        vector=worst.shape,
        reduced=modes.reduced,
        wave_number=plate.wave_number(worst.shape),
    )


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
    panel = problem.panel
    material = problem.material
    if buckling.factor < 1:
        yield Remark(
            "buckled",
            f"The web buckles at {buckling.factor:.3g} times the loads of {where}. A buckled web "
            "bends and sheds load, so the fatigue life does not hold. Thicken or stiffen the web.",
        )
    if panel.bends and 1 <= buckling.factor < _BENDING_GROWS:
        yield Remark(
            "bending-grows",
            f"The buckling factor in {where} is below {_BENDING_GROWS:g}. The bending from a pad "
            "on one face grows under compression, so the stresses in that state are too low: by "
            "about 12% at a factor of 1.4. Thicken the web, or put the pad on both faces.",
        )
    if buckling.proven < 0.99 * buckling.factor:
        yield Remark(
            "buckling-unproved",
            "The history has too many different states to test each for buckling. Another state "
            f"may have a factor below {buckling.factor:.3g}, but none is below "
            f"{buckling.proven:.3g}.",
        )
    corners = np.array(panel.outline) @ [1, 1j] - panel.contour.centroid
    stress = plain_loads(corners, problem.unit_loads) @ buckling.loads / panel.thicknesses.min()
    mises = von_mises(stress)
    compressed = float(np.max(mises * (largest_principal(-stress) > 0.2 * mises)))
    elastic = _NEAR_YIELD * (material.yield_strength or np.inf)
    if buckling.factor * compressed > elastic and 4 * compressed > elastic:
        yield Remark(
            "plastic-buckling",
            f"The buckling stress of {buckling.factor * compressed:.0f} MPa in {where} is near or "
            f"above the yield strength of {material.yield_strength:g} MPa. Plasticity is left out, "
            f"so the true factor is below {buckling.factor:.3g}, and may be as low as "
            f"{elastic / compressed:.3g}.",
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
