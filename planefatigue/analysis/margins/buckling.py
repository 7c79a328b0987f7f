"""The least buckling factor over every state of every case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from planefatigue.analysis.margins.states import States
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.fem.buckling.modes import Modes
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.membrane.nodal import largest_principal, von_mises
from planefatigue.fem.membrane.solution import solve_unit_loads
from planefatigue.fem.membrane.unit_loads import plain_loads
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material

_ACROSS = 13  # elements across the panel, at fineness 1
_PER_WAVE = 0.75  # the largest element size times the wave number
_RIVALS, _PROVEN = 12, 5  # next-worst states whose modes are improved; and that are proved stable
_ABSURD = 0.15  # a peak strain
_NEAR_YIELD = 0.7  # of the yield strength: about the proportional limit


@dataclass(frozen=True, kw_only=True)
class Buckling:
    """The critical state, and its `mode` at the corner nodes of `mesh`.

    `reduced` (load, mode, mode) gives one over the factor of any state x, nearly: it is the largest
    eigenvalue of the sum of x[k] reduced[k].
    """

    factor: float
    case: str
    state: int
    loads: Array = field(repr=False, compare=False)  # of each unit case, in that state
    mesh: Mesh = field(repr=False, compare=False)
    mode: Array = field(repr=False, compare=False)
    vector: Array = field(repr=False, compare=False)  # the mode, in all its free unknowns
    reduced: Array = field(repr=False, compare=False)
    wave_number: float = field(repr=False)


def plate_density(panel: Panel, density: Density) -> Density:
    """A mode needs few elements round a hole, and an even mesh between the holes."""
    size = max(panel.width / _ACROSS, np.sqrt(panel.area / 8000))
    return Density(0.35 * density.fineness, size / density.fineness, rings=False)


def finer_for(found: Buckling, density: Density) -> Density | None:
    """The density that resolves a mode with short waves, if this one does not."""
    assert density.max_size
    wanted = max(_PER_WAVE / found.wave_number, np.sqrt(found.mesh.panel.area / 8000))
    if found.factor < 10 and wanted < 0.9 * density.max_size:
        return replace(density, max_size=0.85 * wanted)
    return None


def least_factor(modes: Modes, states: States) -> Buckling | None:
    """None where the factor is above 10, and so large that no metal would bear its stress."""
    rows, whole = states.outermost()
    if not len(rows):
        return None
    loads, solution = states.loads, modes.plate.solution
    stress = np.abs(loads[rows]) @ np.abs(solution.stress).max(axis=(0, 1))
    least, found = max(10.0, _ABSURD * solution.E / stress.max()), None
    usage = modes.usage(loads[rows])
    for step in range(3):
        progress.tell("Buckling", step, 4)
        order = np.argsort(-usage)
        rows = rows[order[: max(np.sum(usage > 0.6 * usage.max()), _RIVALS)][: 20 * _RIVALS]]
        if not whole:
            rows = np.union1d(
                rows, states.furthest(modes.per_load(modes.shapes(loads[rows[: 3 * _RIVALS]])))
            )
        shapes, usage = modes.shapes(loads[rows]), modes.usage(loads[rows])
        modes.improve(loads[rows[_different(shapes, usage)]])
        usage = modes.usage(loads[rows])
    for k in np.argsort(-usage, kind="stable")[: 1 + _PROVEN]:
        state = loads[rows[k]]
        if found and usage[k] * least < 0.7:
            break
        if usage[k] * least > 1 + 1e-9 or not modes.stable((1 - 1e-9) * least * state):
            least, mode = modes.exact(state, 1 / max(usage[k], 1 / least))
            found = int(rows[k]), mode
    if found is None:
        return None
    row, mode = found
    case, number = states.place(row)
    return Buckling(
        factor=least,
        case=case,
        state=number,
        loads=loads[row].copy(),
        mesh=solution.mesh,
        mode=modes.plate.deflection(mode),
        vector=mode,
        reduced=modes.reduced,
        wave_number=modes.plate.wave_number(mode),
    )


def _different(shapes: Array, usage: Array) -> list[int]:
    """The worst states, but only one of any that have nearly the same mode."""
    chosen: list[int] = []
    for k in np.argsort(-usage).tolist():
        if len(chosen) < _RIVALS and np.abs(shapes[chosen] @ shapes[k]).max(initial=0) < 0.99:
            chosen.append(k)
    return chosen


def find_buckling(
    panel: Panel, material: Material, names: Sequence[str], states: States, density: Density
) -> Buckling | None:
    """Mesh the panel as a plate, more finely if the mode needs it, and find its least factor."""
    wanted: Density | None = plate_density(panel, density)
    for _ in range(2):
        if wanted:
            solution = solve_unit_loads(
                mesh_panel(panel.untreated(), wanted), material.E, material.nu, names
            )
            found = least_factor(Modes(Plate(solution)), states)
            wanted = finer_for(found, wanted) if found else None
    return found


def buckling_warnings(found: Buckling, material: Material, cases: Sequence[str]) -> Iterator[str]:
    """Warnings about a buckling factor."""
    where, panel = f"state {found.state:,} of case '{found.case}'", found.mesh.panel
    if found.factor < 1:
        yield (
            f"The web buckles at {found.factor:.3g} times the loads of {where}. A buckled web "
            "bends and sheds load, so the fatigue life does not hold. Thicken or stiffen the web."
        )
    corners = np.array(panel.outline) @ [1, 1j] - panel.contour.centroid
    stress = plain_loads(corners, cases) @ found.loads / panel.thicknesses.min()
    mises = von_mises(stress)
    compressed = float(np.max(mises * (largest_principal(-stress) > 0.2 * mises)))
    elastic = _NEAR_YIELD * (material.yield_strength or np.inf)
    if found.factor * compressed > elastic and 4 * compressed > elastic:
        yield (
            f"The buckling stress of {found.factor * compressed:.0f} MPa in {where} is near or "
            f"above the yield strength of {material.yield_strength:g} MPa. Plasticity is left out, "
            f"so the true factor is below {found.factor:.3g}, and may be as low as "
            f"{elastic / compressed:.3g}."
        )
