"""The correction of a buckling stress for plasticity (NACA TN 3781).

The buckling stress S solves S = eta(S) S_elastic. With Ramberg and Osgood's curve,

    1/Es = 1/E + 0.002 S^(n-1) / Fcy^n        1/Et = 1/E + 0.002 n S^(n-1) / Fcy^n
    eta  = g (Es/E) (1 - nu_e^2) / (1 - nu^2)  nu = 0.5 - (0.5 - nu_e) Es/E
    g    = 0.5 + 0.25 sqrt(1 + 3 Et/Es)

That g is a hinged plate's in compression. It is below those of a flange and of a plate in shear.
A flange has g = 1, and a column eta = Et/E.

Beside a hole the web yields first, so each element has its own eta, at its elastic stress. Only the
most stressed part of the web's area, which is above the stress S, is relieved by Neuber's rule:

    s^2 / Es(s) = s_elastic^2 / Es(S)
"""

from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple, Self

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

Kind = Literal["plate", "flange", "column"]
ASSUMED_EXPONENT = 9.0  # that of 2024-T351, whose curve bends earliest among the usual alloys
_LEAST_ETA = 1e-3
_OF_YIELD = np.geomspace(0.05, 5, 3000)  # the stresses over Fcy at which eta is tabulated
_RELIEVED = 0.05  # the share of the web's area in which yielding lowers the stress
_SLIGHT = 1e-5  # a smaller correction needs no iteration
_BLOCK = 500  # states that are worked on at a time
# The length of this matrix times a stress is its von Mises value.
_VON_MISES = np.linalg.cholesky(np.array([[2, -1, 0], [-1, 2, 0], [0, 0, 6]]) / 2).T
_COMPRESSED = 5  # a stress counts in full if it is at most this many times its compression


class Plasticity(NamedTuple):
    """A material's curve in compression, for a "plate", a "flange" or a "column"."""

    E: float
    nu: float
    Fcy: float
    n: float
    kind: Kind = "plate"

    @classmethod
    def of(cls, material: Material, kind: Kind = "plate") -> Self:
        """Take a material's curve. One with no yield strength stays elastic."""
        static = material.static
        strength = (static and static.Fcy) or material.design_yield or np.inf
        exponent = (static and static.n_compression) or ASSUMED_EXPONENT
        return cls(material.E, material.nu, strength, exponent, kind)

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
        g = 1 if self.kind == "flange" else 0.5 + 0.25 * np.sqrt(1 + 3 * tangent / secant)
        eta = tangent if self.kind == "column" else g * secant * (1 - self.nu**2) / (1 - nu**2)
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
    if (first := eta_at(1.0)) > 1 - _SLIGHT:
        return min(first, 1.0)
    return float(brentq(lambda share: eta_at(share) - share, _LEAST_ETA / 2, 1.0, rtol=1e-10))


class PlainWeb:
    """The stresses of the plain web, at its corners and as means over it, where it is thinnest."""

    def __init__(self, solution: UnitSolution) -> None:
        panel = solution.mesh.panel
        corners = np.array(panel.outline) @ [1, 1j] - panel.contour.centroid
        running = np.vstack([plain_loads(corners, solution.loads), solution.mean_loads[None]])
        self._unit = running / panel.thicknesses.min()

    def largest(self, states: Array) -> tuple[Array, Array]:
        """Give each state's largest von Mises stress, and its largest compression."""
        parts = []
        for block in np.array_split(states, len(states) // (20 * _BLOCK) + 1):
            stress = (self._unit @ block.T).swapaxes(1, 2)
            parts.append([von_mises(stress).max(axis=0), largest_principal(-stress).max(axis=0)])
        largest, compression = np.hstack(parts)
        return largest, np.maximum(compression, 0)


class Yielding:
    """The eta of each element of a plate, under any loads. A beam's is that of a column."""

    def __init__(self, plate: Plate, plasticity: Plasticity) -> None:
        self._plain = PlainWeb(plate.solution)
        self._beams = plate.beams
        self._plasticity = plasticity
        mesh = plate.solution.mesh
        self._areas = doubled_areas(mesh.nodes[mesh.elements[:, :3]])
        self._unit = np.einsum("ij,ejk->iek", _VON_MISES, plate.stress)

    def least_eta(self, states: Array) -> Array:
        """Give each element's least eta in any of some states (state, load).

        A web that is nearly all in tension has collapsed when it yields. Its stresses are
        therefore counted up to yield only.
        """
        plain, compression = self._plain.largest(states)
        counted = np.minimum(plain, np.maximum(_COMPRESSED * compression, self._plasticity.Fcy))
        states = states * np.divide(counted, plain, np.ones(len(plain)), where=plain > 0)[:, None]
        corners = LoadPath(states).corners[:, : states.shape[1]]
        squares = np.zeros(self._unit.shape[1])
        for block in np.array_split(corners, len(corners) // _BLOCK + 1):
            stress = self._unit @ block.T
            np.maximum(squares, np.einsum("ies,ies->es", stress, stress).max(axis=1), out=squares)
        elastic = np.sqrt(squares)
        nominal = np.quantile(elastic, 1 - _RELIEVED, weights=self._areas, method="inverted_cdf")
        in_beams = self._beams.stress @ corners.T
        left = 1 + in_beams.min(axis=1, initial=0) / self._beams.spent
        column = self._plasticity._replace(kind="column")
        of_beams = column.eta(np.abs(in_beams).max(axis=1)) * np.maximum(left, _LEAST_ETA)
        return np.append(self._plasticity.local_eta(elastic, nominal), of_beams)
