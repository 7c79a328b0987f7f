"""The correction of a buckling stress for plasticity (NACA TN 3781).

The buckling stress S solves S = eta(S) S_elastic. With Ramberg and Osgood's curve,

    1/Es = 1/E + 0.002 S^(n-1) / Fcy^n        1/Et = 1/E + 0.002 n S^(n-1) / Fcy^n
    eta  = g (Es/E) (1 - nu_e^2) / (1 - nu^2)  nu = 0.5 - (0.5 - nu_e) Es/E
    g    = 0.5 + 0.25 sqrt(1 + 3 Et/Es)

That g is a hinged plate's in compression. It is below those of a flange and of a plate in shear.
A column has eta = Et/E.

Beside a hole the web yields first, so each element has its own eta, at its elastic stress. Only the
most stressed part of the web's area, which is above the stress S, is relieved by Neuber's rule:

    s^2 / Es(s) = s_elastic^2 / Es(S)
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from scipy.optimize import brentq

from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.membrane.nodal import largest_principal, von_mises
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.unit_loads import plain_loads
from planefatigue.fem.meshing.mesh import doubled_areas
from planefatigue.model.material import Material

ASSUMED_EXPONENT = 9.0  # that of 2024-T351, whose curve bends earliest among the usual alloys
_LEAST_ETA = 1e-3
_OF_YIELD = np.geomspace(0.05, 5, 3000)  # the stresses over Fcy at which eta is tabulated
_RELIEVED = 0.05  # the share of the web's area in which yielding lowers the stress
_BLOCK = 500  # states that are worked on at a time
# The length of this matrix times a stress is its von Mises value.
_VON_MISES = np.linalg.cholesky(np.array([[2, -1, 0], [-1, 2, 0], [0, 0, 6]]) / 2).T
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

    def _plastic_strain(self, stress: Array | float) -> Array:
        """Give the plastic strain over the elastic strain, which is E/Es - 1."""
        ratio = np.minimum(np.asarray(stress) / self.Fcy, 10)
        return np.asarray(0.002 * self.E / self.Fcy * ratio ** (self.n - 1))

    def eta(self, stress: Array | float) -> Array:
        """Give the plastic over the elastic buckling stress, at each stress in MPa."""
        plastic_strain = self._plastic_strain(stress)
        secant = 1 / (1 + plastic_strain)
        tangent = 1 / (1 + self.n * plastic_strain)
        nu = 0.5 - (0.5 - self.nu) * secant
        g = 0.5 + 0.25 * np.sqrt(1 + 3 * tangent / secant)
        eta = tangent if self.column else g * secant * (1 - self.nu**2) / (1 - nu**2)
        return np.asarray(np.maximum(eta, _LEAST_ETA))

    def local_eta(self, elastic: Array, nominal: float) -> Array:
        """Give eta at some elastic stresses, of which those above `nominal` are relieved."""
        if np.isinf(self.Fcy):
            return np.ones(len(elastic))
        product = elastic**2 * (1 + self._plastic_strain(np.minimum(elastic, nominal)))
        return np.interp(product, *self._neuber_table())

    @cache  # noqa: B019, since there are only a few materials
    def _neuber_table(self) -> tuple[Array, Array]:
        """Tabulate s^2 E/Es and eta for some stresses s."""
        stress = self.Fcy * _OF_YIELD
        return stress**2 * (1 + self._plastic_strain(stress)), self.eta(stress)

    def corrected(self, elastic_stress: float) -> float:
        """Correct a buckling stress that is the same everywhere."""
        return elastic_stress * settled_share(lambda share: float(self.eta(share * elastic_stress)))


def settled_share(eta_at: Callable[[float], float]) -> float:
    """Find the share of an elastic buckling load at which eta equals that share."""
    if eta_at(1.0) >= 1:
        return 1.0
    return float(brentq(lambda share: eta_at(share) - share, _LEAST_ETA / 2, 1.0, rtol=1e-10))


def plain_stress(solution: UnitSolution, states: Array) -> tuple[Array, Array]:
    """Give each state's largest von Mises stress, and its largest compression, in the plain web.

    They are taken at the web's corners and as means over it, where it is thinnest.
    """
    panel = solution.mesh.panel
    corners = np.array(panel.outline) @ [1, 1j] - panel.contour.centroid
    running = np.vstack([plain_loads(corners, solution.loads), solution.mean_loads[None]])
    largest, compression = np.zeros((2, len(states)))
    for point in running / panel.thicknesses.min():
        stress = states @ point.T
        np.maximum(largest, von_mises(stress), out=largest)
        np.maximum(compression, largest_principal(-stress), out=compression)
    return largest, compression


class Yielding:
    """The eta of each element of a plate, under any loads."""

    def __init__(self, plate: Plate, plasticity: Plasticity) -> None:
        self._solution = plate.solution
        self._plasticity = plasticity
        mesh = plate.solution.mesh
        self._areas = doubled_areas(mesh.nodes[mesh.elements[:, :3]])
        self._unit = np.einsum("ij,ejk->iek", _VON_MISES, plate.stress)

    def least_eta(self, states: Array) -> Array:
        """Give each element's least eta in any of some states (state, load).

        A web that is nearly all in tension has collapsed when it yields. Its stresses are
        therefore counted up to yield only.
        """
        plain, compression = plain_stress(self._solution, states)
        counted = np.minimum(plain, np.maximum(_COMPRESSED * compression, self._plasticity.Fcy))
        states = states * np.divide(counted, plain, np.ones(len(plain)), where=plain > 0)[:, None]
        corners = LoadPath(states).corners[:, : states.shape[1]]
        squares = np.zeros(self._unit.shape[1])
        for block in np.array_split(corners, len(corners) // _BLOCK + 1):
            stress = self._unit @ block.T
            np.maximum(squares, np.einsum("ies,ies->es", stress, stress).max(axis=1), out=squares)
        elastic = np.sqrt(squares)
        nominal = np.quantile(elastic, 1 - _RELIEVED, weights=self._areas, method="inverted_cdf")
        return self._plasticity.local_eta(elastic, nominal)
