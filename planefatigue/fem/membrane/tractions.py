"""Forces along the three-node sides of a mesh. Forces and points are complex numbers here.

They are integrated on the elements' own sides, so they balance exactly. `FacetBasis` is not used:
it fails on curved elements far from the origin.
"""

from typing import NamedTuple, Self

import numpy as np

from planefatigue.base.arrays import Array

_AT, _WEIGHTS = (np.polynomial.legendre.leggauss(6) + np.array([[1], [0]])) / 2
SHAPE = np.column_stack([(1 - _AT) * (1 - 2 * _AT), 4 * _AT * (1 - _AT), _AT * (2 * _AT - 1)])
_SLOPE = np.column_stack([4 * _AT - 3, 4 - 8 * _AT, 4 * _AT - 1])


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
        """Spread forces over the chosen sides as a + w x position, with the same sum and moment."""
        length = np.abs(self.step) * chosen[:, None]
        centre = np.sum(length * self.at) / length.sum()
        arm = self.at - centre
        moment = np.vdot(at - centre, forces).imag
        turning = 1j * arm * moment / np.sum(length * np.abs(arm) ** 2)
        return length * (forces.sum() / length.sum() + turning)
