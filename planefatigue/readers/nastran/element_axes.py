"""The axes in which Nastran gives a shell's forces, and the turn from them to the panel's."""

from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.model.checked import Number
from planefatigue.readers.nastran.bulk import Shell

Vector = tuple[Number, Number, Number]
PARALLEL = 2.0  # degrees within which two directions count as the same
_STEEP = 0.02  # the share of a direction that must lie in an element to give it an axis


class Axes(NamedTuple):
    """How an element lies in the panel. Angles are in degrees, counter-clockwise from its x axis.

    `element` and `material` are the two x axes, or None where the bulk data does not settle one.
    `upward` says that the normal is on the side of the panel's z axis. `skew` is how far the
    lines between the middles of a quadrilateral's sides are from a right angle.
    """

    element: float | None
    material: float | None
    upward: bool
    skew: float = 0.0

    def into_panel(self, x_axis: float) -> Array:
        """Return the matrix that takes membrane forces along `x_axis` into the panel's axes."""
        # With a reversed normal, the element's y axis lies clockwise from its x axis.
        return turning(-x_axis) * [1, 1, 1 if self.upward else -1]


def turning(degrees: float) -> Array:
    """Return the matrix that takes Nxx, Nyy and Nxy into axes turned counter-clockwise."""
    c = np.cos(np.radians(degrees))
    s = np.sin(np.radians(degrees))
    return np.round(
        [[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]], 15
    )


def unit_axes(x_axis: Vector | None, y_axis: Vector | None) -> Array:
    """Give a panel's three unit axes in the basic system, as rows."""
    if (x_axis is None) != (y_axis is None):
        raise InputError("only one of x_axis and y_axis is given. Give both, or neither.")
    x = np.array(x_axis or (1.0, 0, 0))
    y = np.array(y_axis or (0, 1.0, 0))
    if not abs(x @ y) < 0.02 * np.linalg.norm(x) * np.linalg.norm(y):
        raise InputError("x_axis and y_axis are not two directions at 90°. Correct them.")
    z = np.cross(x, y)
    axes = np.array([x, np.cross(z, x), z])
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)


def normal(shell: Shell) -> Array:
    """Return a vector along the element's normal, in the basic system."""
    corners = shell.corners
    return np.cross(corners[2] - corners[0], corners[-1] - corners[1])


def axes_of(shell: Shell, frame: Array) -> Axes:
    """Work out an element's axes. The rows of `frame` are the panel's unit axes."""
    own_z = normal(shell) / np.linalg.norm(normal(shell))
    upward = bool(own_z @ frame[2] > 0)
    sense = 1 if upward else -1
    plane = _tilted(frame, sense * own_z)
    corners = shell.corners @ plane
    midsides = shell.midsides @ plane

    # THETA starts from the first side, or from the line of constant eta through the centre.
    reference = corners[1] - corners[0]
    if shell.kind == "CQUAD8":
        reference = midsides[1] - midsides[3]
    elif shell.kind == "CTRIA6":
        reference += 4 * (midsides[1] - midsides[2])

    element: float | None = _degrees(reference)
    skew = 0.0
    if len(corners) == 4:
        along = midsides[1] - midsides[3]
        across = (midsides[2] - midsides[0]) * -1j * sense  # turned back by a right angle
        skew = abs(_degrees(across * np.conj(along)))
        if shell.kind in ("CQUAD4", "CQUADR"):
            element = _bisector(corners[2] - corners[0], corners[1] - corners[3])
        elif shell.kind == "CSHEAR" or skew <= 2 * PARALLEL:
            element = _bisector(along, across)
        else:  # solvers differ in the axes of a skewed CQUAD8
            element = None

    material = None
    if isinstance(shell.material, float):
        material = _degrees(reference) + sense * shell.material
    elif abs(shell.material @ plane) > _STEEP * np.linalg.norm(shell.material):
        material = _degrees(complex(shell.material @ plane))
    return Axes(element, material, upward, skew)


def _tilted(frame: Array, own_z: Array) -> Array:
    """Return the panel's axes as x + iy, tilted the shortest way into an element's plane.

    A curved skin is thus unrolled: the angles in each element stay as they are.
    """
    halfway = (frame[2] + own_z) / (1 + frame[2] @ own_z)
    x, y = (axis - (axis @ own_z) * halfway for axis in frame[:2])
    return np.array(x + 1j * y)


def _degrees(direction: complex) -> float:
    return float(np.angle(direction, deg=True))


def _bisector(first: complex, second: complex) -> float:
    return _degrees(np.exp(1j * np.angle([first, second])).sum())
