"""The correction of a buckling stress for plasticity (NACA TN 3781).

The buckling stress S solves S = eta(S) S_elastic. With Ramberg and Osgood's curve,

    1/Es = 1/E + 0.002 S^(n-1) / Fcy^n        1/Et = 1/E + 0.002 n S^(n-1) / Fcy^n
    eta  = g (Es/E) (1 - nu_e^2) / (1 - nu^2)  nu = 0.5 - (0.5 - nu_e) Es/E
    g    = 0.5 + 0.25 sqrt(1 + 3 Et/Es)

That g is a hinged plate's in compression. It is below those of a flange and of a plate in shear.
A column has eta = Et/E.
"""

from typing import NamedTuple, Self

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fem.membrane.nodal import largest_principal, von_mises
from planefatigue.model.material import Material

ASSUMED_EXPONENT = 9.0  # that of 2024-T351, whose curve bends earliest among the usual alloys
_LEAST_ETA = 1e-3
_COMPRESSED = 5  # a stress counts in full if it is at most this many times its compression


class Plasticity(NamedTuple):
    """A material's curve in compression, for a plate or for a `column`."""

    E: float
    nu: float
    Fcy: float
    n: float
    column: bool = False

    @classmethod
    def of(cls, material: Material, column: bool = False) -> Self:
        """Take a material's curve. One with no yield strength stays elastic."""
        static = material.static
        strength = (static and static.Fcy) or material.design_yield or np.inf
        exponent = (static and static.n_compression) or ASSUMED_EXPONENT
        return cls(material.E, material.nu, strength, exponent, column)

    def eta(self, stress: Array | float) -> Array:
        """Give the plastic over the elastic buckling stress, at each stress in MPa."""
        ratio = np.minimum(np.asarray(stress) / self.Fcy, 10)
        plastic_strain = 0.002 * self.E / self.Fcy * ratio ** (self.n - 1)  # over the elastic one
        secant = 1 / (1 + plastic_strain)
        tangent = 1 / (1 + self.n * plastic_strain)
        nu = 0.5 - (0.5 - self.nu) * secant
        g = 0.5 + 0.25 * np.sqrt(1 + 3 * tangent / secant)
        eta = tangent if self.column else g * secant * (1 - self.nu**2) / (1 - nu**2)
        return np.asarray(np.maximum(eta, _LEAST_ETA))

    def corrected(self, elastic_factor: float, stress: float) -> float:
        """Correct the buckling factor of a state that has this stress at a factor of 1."""
        low = _LEAST_ETA
        high = 1.0
        for _ in range(50):  # halve the range in which eta lies
            middle = (low + high) / 2
            if self.eta(middle * elastic_factor * stress) < middle:
                high = middle
            else:
                low = middle
        return low * elastic_factor


def softening_stress(unit: Array, states: Array) -> Array:
    """Give each state's largest von Mises stress at the points of `unit` (point, 3, load).

    A stress that is nearly all tension buckles nothing, so it counts only by its compression.
    """
    largest = np.zeros(len(states))
    for point in unit:
        stress = states @ point.T
        counted = np.minimum(von_mises(stress), _COMPRESSED * largest_principal(-stress))
        np.maximum(largest, counted, out=largest)
    return largest
