"""The stress-strain curve, in one form that covers both Ramberg and Osgood's and Bautin's.

strain = stress / E + (max(stress - limit, 0) / coefficient)^exponent
"""

import math
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.model.material import Material
from planefatigue.model.options import Options

_PROOF_STRAIN = 0.002  # the plastic strain at the proof strength


class Curve(NamedTuple):
    """Plastic strain is ((stress - limit) / coefficient)**exponent above the proportional limit."""

    E: float
    limit: float
    coefficient: float
    exponent: float

    def plastic(self, stress: Array) -> Array:
        """The plastic strain at a stress that is not negative."""
        return (np.maximum(stress - self.limit, 0) / self.coefficient) ** self.exponent

    def strain(self, stress: Array) -> Array:
        """The total strain."""
        return stress / self.E + self.plastic(stress)

    def plastic_work(self, stress: Array) -> Array:
        """The integral of stress over plastic strain."""
        return self.plastic(stress) * (self.limit + self.exponent * stress) / (self.exponent + 1)

    def stress_at(self, plastic: Array) -> Array:
        """The stress at a plastic strain."""
        return self.limit + self.coefficient * plastic ** (1 / self.exponent)

    @property
    def proof_strength(self) -> float:
        """The stress at a plastic strain of 0.2%."""
        return float(self.stress_at(np.array(_PROOF_STRAIN)))

    def polyline(self) -> tuple[Array, Array]:
        """Plastic strains and stresses from first yield on, within about 0.3% of the curve."""
        plastic = np.geomspace(1e-5, 1.0, 28)
        stress = self.stress_at(plastic)
        # Ramberg and Osgood's curve has no first yield, so one is put just below the first point.
        slope = (stress[1] - stress[0]) / (plastic[1] - plastic[0])
        first = self.limit or max(stress[0] - 1.5 * slope * plastic[0], 0.01 * stress[0])
        return np.append(0, plastic), np.append(first, stress)


def curve_section(material: Material, options: Options) -> str:
    """Name the material's section that holds the curve: the chosen one, else the one it has."""
    if options.curve is None:
        return "tensile" if material.tensile and not material.cyclic else "cyclic"
    return "tensile" if options.curve == "bautin" else "cyclic"


def curve_name(material: Material, options: Options) -> str:
    """The value of the option `curve` that is in effect."""
    return "bautin" if curve_section(material, options) == "tensile" else "ramberg-osgood"


def stress_strain(material: Material, options: Options) -> Curve:
    """The material's curve. Bautin's (equation 8) passes through the 0.2% and ultimate points."""
    if curve_section(material, options) == "cyclic":
        assert material.cyclic
        return Curve(material.E, 0.0, material.cyclic.K, 1 / material.cyclic.n)
    test = material.tensile
    assert test
    rise = test.proof_strength - test.proportional_limit
    ultimate_plastic = test.elongation - test.ultimate_strength / material.E
    ultimate_rise = test.ultimate_strength - test.proportional_limit
    exponent = math.log(ultimate_plastic / _PROOF_STRAIN) / math.log(ultimate_rise / rise)
    coefficient = rise / _PROOF_STRAIN ** (1 / exponent)
    return Curve(material.E, test.proportional_limit, coefficient, exponent)
