"""The nodal forces of each unit load.

One rule gives them all: apply the forces that would hold the plain bay, with no openings and no
pads, in the stress state of the global model. They are integrated on the elements' own sides, so
they balance exactly. `FacetBasis` is not used: it fails on curved elements far from the origin.
Forces and points are complex numbers here.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.boundary import Boundary
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.parts import REVERSED
from planefatigue.model.loads.sequence import COMPONENTS, RUNNING

_AT, _WEIGHTS = (np.polynomial.legendre.leggauss(6) + np.array([[1], [0]])) / 2
_SHAPE = np.column_stack([(1 - _AT) * (1 - 2 * _AT), 4 * _AT * (1 - _AT), _AT * (2 * _AT - 1)])
_SLOPE = np.column_stack([4 * _AT - 3, 4 - 8 * _AT, 4 * _AT - 1])


def unit_cases(panel: Panel, loads: Sequence[str] = COMPONENTS) -> tuple[str, ...]:
    """The running loads among these, and then each of the panel's forces in both directions."""
    both = (name + way for name in panel.force_names for way in ("", REVERSED))
    return (*(name for name in loads if name in RUNNING), *both)


def plain_loads(at: Array, cases: Sequence[str]) -> Array:
    """Nxx, Nyy and Nxy (point, 3, case) in the plain bay, at points measured from its centroid."""
    found = np.zeros((*at.shape, 3, len(cases)))
    for k, name in enumerate(cases):
        if name in RUNNING:
            i = RUNNING.index(name)
            found[..., i % 3, k] = (1, 1, 1, at.imag, at.real)[i]
    return found


def _plain_displacement(at: Array, cases: Sequence[str], nu: float) -> Array:
    """The same bay's displacements (point, case), times E and the thickness."""
    x, y = at.real, at.imag
    fields = {
        "Nxx": x - 1j * nu * y,
        "Nyy": 1j * y - nu * x,
        "Nxy": (1 + nu) * (y + 1j * x),
        "dNxx_dy": x * y - 0.5j * (x * x + nu * y * y),
        "dNyy_dx": 1j * x * y - 0.5 * (y * y + nu * x * x),
    }
    return np.column_stack([fields.get(name, 0 * at) for name in cases])


class _Sides(NamedTuple):
    """The quadrature points (side, point) of three-node sides, and the step dz of each."""

    at: Array
    step: Array

    @classmethod
    def through(cls, nodes: Array) -> "_Sides":
        return cls(nodes @ _SHAPE.T, (nodes - nodes[:, :1]) @ _SLOPE.T * _WEIGHTS)

    def traction(self, cases: Sequence[str]) -> Array:
        """The forces (side, point, case) of N . n."""
        xx, yy, shear = np.moveaxis(plain_loads(self.at, cases), -2, 0)
        nx, ny = self.step.imag[..., None], -self.step.real[..., None]
        return xx * nx + shear * ny + 1j * (shear * nx + yy * ny)

    def spread(self, chosen: Array, at: Array, forces: Array) -> Array:
        """The distribution a + w x position on the chosen sides that is equal to these forces."""
        length = np.abs(self.step) * chosen[:, None]
        centre = np.sum(length * self.at) / length.sum()
        arm, forces = self.at - centre, forces.reshape(at.size, -1)
        moment = ((at.ravel() - centre).conj() @ forces).imag
        turning = 1j * arm[..., None] * moment / np.sum(length * np.abs(arm) ** 2)
        return length[..., None] * (forces.sum(axis=0) / length.sum() + turning)


def _bearing(panel: Panel, hole: str, cases: Sequence[str]) -> Iterator[tuple[int, complex]]:
    """The unit cases in which a fastener bears on a hole, and its force."""
    for force in panel.forces:
        if force.hole == hole:
            push = force.share * np.exp(1j * np.radians(force.angle))
            yield cases.index(force.name), push
            yield cases.index(force.name + REVERSED), -push


def bore_load(panel: Panel, hole: int, outward: Array, cases: Sequence[str]) -> Array:
    """The radial load (..., case), in N/mm, where a hole's edge has these normals."""
    found, contour = np.zeros((*outward.shape, len(cases))), panel.holes[hole].contour
    for k, push in _bearing(panel, panel.hole_names[hole], cases):
        found[..., k] = 4 * np.maximum((push * outward.conj()).real, 0) / contour.perimeter
    return found


class UnitLoads(NamedTuple):
    """The forces of each unit case, in N: on each node, and their sums on each side and bore."""

    nodal: Array  # node, direction, case
    on_sides: Array  # element of the boundary, case
    on_bores: Array  # case


def unit_loads(mesh: Mesh, cases: Sequence[str], bars: Any, E: float, nu: float) -> UnitLoads:
    """`bars` is the stiffeners' matrix."""
    panel, boundary = mesh.panel, mesh.boundary
    nodes = mesh.nodes - panel.contour.centroid
    nodal, on_bores = np.zeros((len(nodes), len(cases)), complex), np.zeros(len(cases), complex)
    sides = _Sides.through(nodes[boundary.sides])
    outer = sides.traction(cases)
    if isinstance(boundary.contour, Boundary):
        outer[mesh.side_numbers < 0] = 0
        for gap in boundary.contour.gaps:
            # The plain bay is in balance, so a chord carries what the piece of side would.
            a, b = gap.piece.ends - panel.contour.centroid
            chord = _Sides.through(np.array([[a, (a + b) / 2, b]]))
            outer += sides.spread(mesh.side_numbers == gap.side, chord.at, chord.traction(cases))
    for force in panel.forces:
        i = panel.hole_names.index(force.hole)
        bore = _Sides.through(nodes[mesh.curves[i].sides])
        outward = -1j * bore.step / np.abs(bore.step)
        pressure = bore_load(panel, i, outward, cases) * (-1j * bore.step)[..., None]
        np.add.at(nodal, mesh.curves[i].sides, _SHAPE.T @ pressure)
        reacting = np.isin(mesh.side_numbers, panel.side_numbers(force.reacted_on))
        outer -= sides.spread(reacting, bore.at, pressure)
        on_bores += pressure.sum(axis=(0, 1))
    np.add.at(nodal, boundary.sides, _SHAPE.T @ outer)
    forces = np.ascontiguousarray(xy(nodal).swapaxes(1, 2))
    if bars.nnz:
        plain = xy(_plain_displacement(nodes, cases, nu)).swapaxes(1, 2) / (E * panel.thickness)
        forces += (bars @ plain.reshape(-1, len(cases))).reshape(forces.shape)
    return UnitLoads(forces, outer.sum(axis=1), on_bores)
