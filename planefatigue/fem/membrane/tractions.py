"""Forces along the three-node sides of a mesh. Forces and points are complex numbers here.

They are integrated on the sides of the elements, so they balance exactly. `FacetBasis` is not used:
it fails on curved elements far from the origin.
"""

from typing import NamedTuple, Self

import numpy as np

from planefatigue.base.arrays import Array

_AT, _WEIGHTS = (np.polynomial.legendre.leggauss(6) + np.array([[1], [0]])) / 2


def side_shapes(at: Array) -> tuple[Array, Array]:
    """Give the shape functions (point, 3) of a three-node side from 0 to 1, and their slopes."""
    values = np.column_stack([(1 - at) * (1 - 2 * at), 4 * at * (1 - at), at * (2 * at - 1)])
    return values, np.column_stack([4 * at - 3, 4 - 8 * at, 4 * at - 1])


SHAPE, _SLOPE = side_shapes(_AT)


class SidePoints(NamedTuple):
    """The quadrature points (side, point) of three-node sides, and the step dz of each."""

    at: Array
    step: Array

    @classmethod
    def through(cls, nodes: Array) -> Self:
        """Place the points on sides with these first, middle and last nodes (side, 3)."""
        return cls(nodes @ SHAPE.T, (nodes - nodes[:, :1]) @ _SLOPE.T * _WEIGHTS)

    def traction(self, running: Array) -> Array:
        """Give the force at each point, from running loads (side, point, 3) left of the side."""
        xx, yy, shear = np.moveaxis(running, -1, 0)
        nx = self.step.imag
        ny = -self.step.real
        return xx * nx + shear * ny + 1j * (shear * nx + yy * ny)

    def spread(self, chosen: Array, at: Array, forces: Array) -> Array:
        """Spread forces linearly over the chosen sides, with the same resultant and moment."""
        length = np.abs(self.step) * chosen[:, None]
        centre = np.sum(length * self.at) / length.sum()
        arm = self.at - centre
        moment = np.vdot(at - centre, forces).imag
        turning = 1j * arm * moment / np.sum(length * np.abs(arm) ** 2)
        return length * (forces.sum() / length.sum() + turning)
