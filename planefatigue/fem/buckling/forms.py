"""The plate as scikit-fem weak forms, on the discrete Kirchhoff triangle.

The element is that of Batoz, Bathe and Ho (1980).
These define the mechanics. `plate.py` is their compiled twin, and is tested equal to them.
"""

from typing import Any

import numpy as np
from skfem import BilinearForm, DiscreteField, Element, ElementTriP2
from skfem.refdom import RefTri

from planefatigue.base.arrays import Array
from planefatigue.fem.membrane.forms import plane_stress_work

_QUADRATIC = ElementTriP2()


class KirchhoffTriangle(Element):
    """A plate triangle with w and its two slopes at each corner. Its field is the slope, grad w.

    It is quadratic. At the middle of a side, its part along the side is that of the cubic w
    between the two corners, and its part across the side is their mean.
    """

    nodal_dofs = 3
    maxdeg = 2
    dofnames = ["u", "u_x", "u_y"]
    doflocs = np.repeat([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], 3, axis=0)
    refdom = RefTri

    def gbasis(self, mapping: Any, X: Array, i: int, tind: Any = None) -> tuple[DiscreteField]:
        corner, kind = divmod(i, 3)
        points = mapping.mesh.p[:, mapping.mesh.t]
        at_corner = np.eye(3)[kind, 1:, None] * np.ones(points.shape[2])
        slopes = {corner: at_corner}  # at the corner, and at the two midsides beside it
        for other, midside in (
            ((corner + 1) % 3, 3 + corner),
            ((corner + 2) % 3, 3 + (corner + 2) % 3),
        ):
            side = points[:, other] - points[:, corner]
            along = 1.5 * (kind == 0) + 0.75 * np.sum(at_corner * side, axis=0)
            slopes[midside] = at_corner / 2 - side * along / np.sum(side**2, axis=0)
        inverse = mapping.invDF(X[:, :1])[..., 0]
        values, gradients = zip(*(_QUADRATIC.lbasis(X, node) for node in slopes), strict=True)
        nodal = np.stack(list(slopes.values()), axis=-1)  # direction, element, node
        local = np.stack([nodal @ np.array(gradients)[:, k] for k in (0, 1)], axis=1)
        grad = np.sum(local[:, :, None] * inverse[..., None], axis=1)
        return (DiscreteField(value=nodal @ np.array(values), grad=grad),)


@BilinearForm
def bending(u: Any, v: Any, w: Any) -> Array:
    """Give a thin plate's stiffness. The fields are slopes, so their strains are curvatures."""
    return w.rigidity * plane_stress_work(u, v, w.nu)


@BilinearForm
def geometric(u: Any, v: Any, w: Any) -> Array:
    """Give the work that the running loads N release as the plate deflects."""
    return -((w.N[0] * u[0] + w.N[2] * u[1]) * v[0] + (w.N[2] * u[0] + w.N[1] * u[1]) * v[1])


@BilinearForm
def beam_bending(u: Any, v: Any, w: Any) -> Array:
    """Give a beam's stiffness against its deflection, which is cubic along it."""
    return w.EI * u.hess[0, 0] * v.hess[0, 0]


@BilinearForm
def beam_slopes(u: Any, v: Any, w: Any) -> Array:
    """Give a beam's stiffness against twist for k = GJ, or the work of its force for k = -N."""
    return w.k * u.grad[0] * v.grad[0]
