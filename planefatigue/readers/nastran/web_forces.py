"""The forces on a web's shells, from an OP2, in the frame's axes and in N and mm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.readers.nastran.element_axes import axes_of
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.op2_forces import LackingOutput, Output, finite

# Of the forces on an element: more than this left over means another geometry. With K6ROT, MYSTRAN
# itself leaves a few percent.
_UNBALANCED = 0.1
_OTHER_DECK = "Give the deck and the results of the same run."
_LOOSE = f"{_OTHER_DECK} If they are, the part is loose in the model: attach it."
_DRILLED = (
    "MYSTRAN writes such forces under PARAM,K6ROT: remove that line, and solve the model again. "
    "With another solver, check that the deck and the results are of the same run."
)


class WebForces(NamedTuple):
    """The forces of a web by subcase, which is each array's last axis.

    `on_shells` (shell, 4) act on the corners of each shell, and are in exact balance. `running`
    (shell, 3) is what the solver gives at each shell's centre, and `bending` (shell) its largest
    moment per unit length there. `sign` turns the file's grid point forces into forces on elements.
    """

    on_shells: Array
    running: Array
    bending: Array
    sign: float


def _centre_forces(web: FlatWeb, output: Output, subcases: Sequence[int]) -> tuple[Array, Array]:
    """Give the running loads (shell, 3, subcase) and the largest moments, in the deck's units."""
    values = np.zeros((len(web.numbers), 6, len(subcases)))
    for k, subcase in enumerate(subcases):
        by_element = output.forces.get(subcase, {})
        for i, number in enumerate(web.numbers.tolist()):
            if number not in by_element and by_element and web.cards[i].name == "CSHEAR":
                raise LackingOutput(
                    f"subcase {subcase} has no forces for the CSHEAR {number}. MYSTRAN writes none "
                    "to an OP2 file: model the web with CQUAD4 elements. With another solver, ask "
                    "for FORCE(PLOT) = ALL."
                )
            if number not in by_element or not by_element[number][0]:
                raise LackingOutput(
                    f"subcase {subcase} has no forces for element {number}. Add FORCE(PLOT) = ALL "
                    "above the subcases, or ELFORCE(PLOT,ENGR) = ALL for MYSTRAN, and run the "
                    f"model again. {_OTHER_DECK}"
                )
            kind, forces = by_element[number]
            values[i, :, k] = (
                forces[:6] if kind == "shell" else (0, 0, forces[9::2].mean(), 0, 0, 0)
            )
        finite(values[..., k], subcase)
    turns = []
    for number in web.numbers.tolist():
        axes = axes_of(web.deck.bulk.shell(number), web.plane.axes)
        x_axis = axes.element if axes.element is not None else axes.material or 0.0
        turns.append(axes.into_panel(x_axis))
    return np.array(turns) @ values[:, :3], np.abs(values[:, 3:]).max(axis=1)


def at_grids(web: FlatWeb, output: Output, subcases: Sequence[int], wanted: Array) -> Array:
    """Give the forces (row, 4, subcase) of rows of element and grid point.

    They are the force in the plane, the moment about the normal, the moment in the plane, and the
    force along the normal.
    """
    bulk = web.deck.bulk
    grids = wanted[:, 1].tolist()
    into_frame = {grid: web.plane.axes @ bulk.grid_directions(grid).T for grid in set(grids)}
    turns = np.array([into_frame[grid] for grid in grids])
    keys = wanted @ [1 << 32, 1]
    forces = np.empty((len(wanted), 4, len(subcases)), complex)
    for k, subcase in enumerate(subcases):
        numbers, values = output.on_grids(subcase)
        given = numbers @ np.array([1 << 32, 1])
        order = np.argsort(given)
        places = np.searchsorted(given, keys, sorter=order)
        if (lacking := np.append(given[order], -1)[places] != keys).any():
            element, grid = wanted[lacking][0]
            raise LackingOutput(
                f"subcase {subcase} has no force of element {element} on grid point {grid}. Add "
                f"GPFORCE(PLOT) = ALL above the subcases, and run the model again. {_OTHER_DECK}"
            )
        rows = values[order[places]].reshape(-1, 2, 3)
        local = rows @ turns.swapaxes(1, 2)
        forces[:, 0, k] = local[:, 0, 0] + 1j * local[:, 0, 1]
        forces[:, 1, k] = local[:, 1, 2]
        forces[:, 2, k] = local[:, 1, 0] + 1j * local[:, 1, 1]
        forces[:, 3, k] = local[:, 0, 2]
    return forces


def _balanced(web: FlatWeb, forces: Array, moments: Array) -> Array:
    """Balance the corner forces (shell, 4, subcase) exactly. Refuse them if they are far off.

    What is left is rounding, and any drilling `moments`, which become couples of forces.
    """
    real = (np.arange(4) < np.array([len(loop) for loop in web.loops])[:, None])[..., None]
    count = real.sum(axis=1, keepdims=True)
    corners = web.corners[..., None] * real
    arms = (corners - corners.sum(axis=1, keepdims=True) / count) * real
    total = forces.sum(axis=1, keepdims=True)
    turning_left = (arms.conj() * forces).imag.sum(axis=1, keepdims=True)
    size = np.abs(forces).sum(axis=1)
    size = size + 0.01 * size.max(axis=0) + 1e-300
    reach = np.abs(arms).max(axis=1)
    left = np.abs(total[:, 0]) + np.abs(turning_left[:, 0] + moments.sum(axis=1)) / reach
    if (off := (left / size).max(axis=1) > _UNBALANCED).any():
        drilled = web.deck.bulk.parameter("K6ROT", 0)
        raise InputError(
            f"the grid point forces of element {listed(web.numbers[off], 4)} are not in balance "
            f"on the deck's geometry and coordinate systems. {_DRILLED if drilled else _LOOSE}"
        )
    inertia = (np.abs(arms) ** 2).sum(axis=1, keepdims=True)
    return np.asarray(forces - real * total / count - 1j * arms * turning_left / inertia)


def _mean_running(web: FlatWeb, forces: Array) -> Array:
    """Work out each shell's mean running loads (shell, 3, subcase) from the forces on it."""
    arms = (web.corners - web.corners[:, :1])[..., None]
    parts = (forces.real * arms.real, forces.imag * arms.imag, forces.real * arms.imag)
    return np.stack([part.sum(axis=1) for part in parts], axis=1) / web.areas[:, None, None]


def read_web_forces(
    web: FlatWeb, output: Output, subcases: Sequence[int], force: Array
) -> WebForces:
    """Collect the forces of a web. The deck's unit of force is `force` N in each subcase."""
    if not output.has_grid_forces:
        raise InputError(
            "it has no grid point forces. Add GPFORCE(PLOT) = ALL above the subcases, and run "
            "the model again."
        )
    running, bending = _centre_forces(web, output, subcases)
    running *= force / web.length
    slots = [(k, corner) for k, loop in enumerate(web.loops) for corner in range(len(loop))]
    wanted = [(web.numbers[k], web.loops[k][corner]) for k, corner in slots]
    rows = force * at_grids(web, output, subcases, np.array(wanted, np.int64))
    on_corners = np.zeros((len(web.loops), 4, 4, len(subcases)), complex)
    on_corners[tuple(np.array(slots).T)] = rows
    on_shells = _balanced(web, on_corners[:, :, 0], web.length * on_corners[:, :, 1].real)
    # Solvers differ in the sign of these forces. Tension is positive in every solver's own output.
    sign = np.sign(np.sum(web.areas[:, None, None] * running * _mean_running(web, on_shells))) or 1
    return WebForces(sign * on_shells, running, force * bending, float(sign))
