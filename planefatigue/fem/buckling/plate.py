"""The bending stiffness and the geometric stiffness of a supported web with its beams.

This is the compiled twin of `forms.py`, and is tested equal to it. Each corner node has three
unknowns. One that a support holds stays in the matrices, with a stiffness of 1 and no coupling.
"""

import numpy as np
from skfem import ElementTriP2
from skfem.quadrature import get_quadrature

from planefatigue.base.arrays import Array, xy
from planefatigue.base.compiled import summing_kernel
from planefatigue.fem.buckling.beams import beams_of
from planefatigue.fem.buckling.supports import free_motions, nodes_at
from planefatigue.fem.compiled.assembly import Shapes, hooke
from planefatigue.fem.compiled.triples import BlockPattern
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.meshing.mesh import Mesh

_BLOCK = 64  # elements, and states, that are worked on at a time
_PROP = 1e6  # times a node's own stiffness
_POINTS, _WEIGHTS = get_quadrature(ElementTriP2(), 4)
_VALUES, _SLOPES = map(
    np.array, zip(*(ElementTriP2().lbasis(_POINTS, i) for i in range(6)), strict=True)
)


def straightened(mesh: Mesh) -> Array:
    """Give the corners of straight triangles: those on a curve move out, to keep its area."""
    corners = mesh.nodes[: mesh.corner_count] - mesh.nodes[0]
    for curve in mesh.curves:
        first, middle, last = curve.sides.T
        bulge = (mesh.nodes[middle] - (mesh.nodes[first] + mesh.nodes[last]) / 2) / 3
        corners[first] += bulge
        corners[last] += bulge
    return xy(corners)


class Plate:
    """A plate that buckles under the loads x at the factor f where K - f sum(x_k G_k) is singular.

    K is `stiffness`, and `softenings` has a G for each unit load. All are blocks on `pattern`.
    `stress` (element, 3, load) is the mean in each triangle. The `elements` are the triangles and
    then the `beams`. `effects` has the size of each G.
    """

    def __init__(self, solution: UnitSolution) -> None:
        self.solution = solution
        mesh = solution.mesh
        self._triangles = np.ascontiguousarray(mesh.elements[:, :3])
        self._corners = straightened(mesh)
        self.free = free_motions(mesh)
        self.beams = beams = beams_of(solution, self.free)
        self.elements = np.vstack([self._triangles, beams.nodes])
        self.pattern = BlockPattern(self.elements)
        stress = self._stress_at_points()
        self.stress = np.tensordot(_WEIGHTS / _WEIGHTS.sum(), stress, (0, 1))
        count = len(self._triangles)
        bending = np.zeros((len(self.elements), 3, 3, 9))
        bending[count:] = beams.bending
        self.softenings = self._assembled(stress, beams.force, bending)
        self._by_element = self.pattern.by_element(bending)
        self._held = np.zeros(self.softenings.shape[1:])
        node, unknown = np.nonzero(~self.free.any(axis=1))
        self._held[self.pattern.diagonal[node], 4 * unknown] = 1.0
        self._joints = self.pattern.diagonal[nodes_at(mesh, mesh.panel.framing.joints)]
        self.stiffness = self.yielded(np.ones(len(bending)))
        self.effects = np.sqrt(np.einsum("kpc,kpc->k", self.softenings, self.softenings))

    def _stress_at_points(self) -> Array:
        """Give the stress (element, point, 3, load) at the points of the quadrature."""
        mesh = self.solution.mesh
        return self.solution.element_stress(mesh, Shapes(mesh, _POINTS, _WEIGHTS))

    def _assembled(self, stress: Array, force: Array, bending: Array) -> Array:
        """Give G (load, pair, 9) for some stresses, and forces in the beams. Fill in `bending`."""
        mesh = self.solution.mesh
        thickness = mesh.panel.thickness * mesh.gauge
        elastic = hooke(mesh.panel.framing.bending_ratio * self.solution.E, self.solution.nu)
        of_beams = self.pattern.by_element(self.beams.geometric, len(self._triangles)) @ force
        geometry = self._corners, self._triangles, self.free
        softenings = np.ascontiguousarray(of_beams.T).reshape(force.shape[1], -1, 9)
        pairs = self.pattern.of_element
        stress = np.ascontiguousarray(stress)
        _assemble(*geometry, thickness, elastic, stress, pairs, bending, softenings)
        return softenings

    def envelope(self, states: Array) -> Array:
        """Give a G that softens every mode at least as much as that of any of some states does.

        It has each point's largest compression in any of them, in all directions at once.
        """
        at_points = self._stress_at_points()
        compression = np.zeros(at_points.shape[:2])
        for block in np.array_split(states, len(states) // _BLOCK + 1):
            for first in range(0, len(at_points), _BLOCK):
                some = slice(first, first + _BLOCK)
                in_states = at_points[some].reshape(-1, states.shape[1]) @ block.T
                _raise_compression(in_states, compression[some].reshape(-1))
        stress = -compression[:, :, None, None] * np.array([[1.0], [1.0], [0.0]])
        force = (self.beams.force @ states.T).min(axis=1, keepdims=True, initial=0)
        unused = np.zeros((len(self.elements), 3, 3, 9))
        return np.asarray(self._assembled(stress, force, unused)[0])

    def unpropped(self, eta: Array) -> Array:
        """Give K with each element's stiffness times its eta, and with the joints left free."""
        return np.asarray(self._held + (self._by_element @ eta).reshape(-1, 9))

    def yielded(self, eta: Array) -> Array:
        """Give `unpropped`, with a stiff spring at each joint in place of the other bays."""
        stiffness = self.unpropped(eta)
        stiffness[self._joints, 0] *= _PROP
        return stiffness

    def softening(self, state: Array) -> Array:
        """Give G in one state."""
        if len(acting := np.flatnonzero(state)) == 1:
            return np.asarray(state[acting[0]] * self.softenings[acting[0]])
        return np.tensordot(state, self.softenings, 1)

    def projected(self, first: Array, second: Array) -> Array:
        """Give first' G second (load, column, column) for each unit load."""
        return np.array([first.T @ self.pattern.times(x, second) for x in self.softenings])

    def strain_energies(self, mode: Array) -> Array:
        """Give each element's part of w' K w, for a mode w."""
        return np.asarray(self.pattern.products(mode).ravel() @ self._by_element)

    def work_per_load(self, mode: Array) -> Array:
        """Give w' G w of a mode w, for each unit load."""
        return np.tensordot(self.softenings, self.pattern.products(mode), 2)

    def deflection(self, mode: Array) -> Array:
        """Give a mode's w at the corner nodes."""
        return np.asarray(np.einsum("nj,nj->n", self.free[:, 0], mode.reshape(-1, 3)))

    def wave_number(self, mode: Array) -> float:
        """Give the root mean square of a mode's curvature over that of its slope, in 1/mm."""
        slopes = np.einsum("nij,nj->ni", self.free[:, 1:], mode.reshape(-1, 3))[self._triangles]
        corners = self._corners[self._triangles]
        sides = corners[:, 1:] - corners[:, :1]
        area = np.abs(np.linalg.det(sides))
        curvature = np.linalg.solve(sides, slopes[:, 1:] - slopes[:, :1])
        squares = np.sum(slopes**2, axis=(1, 2)) + np.sum(slopes.sum(axis=1) ** 2, axis=1)
        return float(np.sqrt(area @ np.sum(curvature**2, axis=(1, 2)) / (area @ squares / 12)))


@summing_kernel
def _raise_compression(stress: Array, most: Array) -> None:
    """Raise `most` (point) to the largest compression in `stress` (3 × point, state)."""
    compression = np.empty(stress.shape[1])
    for p in range(len(most)):
        xx, yy, shear = stress[3 * p], stress[3 * p + 1], stress[3 * p + 2]
        largest = most[p]
        for t in range(len(compression)):
            half = (xx[t] - yy[t]) / 2
            compression[t] = np.sqrt(half * half + shear[t] * shear[t]) - (xx[t] + yy[t]) / 2
        for t in range(len(compression)):
            largest = max(largest, compression[t])
        most[p] = largest


@summing_kernel
def _nodal_slopes(points: Array, free: Array, nodes: Array, slopes: Array) -> None:
    """Write the slopes (node, direction, unknown) at the six nodes of a Kirchhoff triangle."""
    slopes[:] = 0.0
    for corner in range(3):
        motion = free[nodes[corner]]  # w and its two slopes, per unknown
        for j in range(3):
            unknown = 3 * corner + j
            slopes[corner, 0, unknown] = motion[1, j]
            slopes[corner, 1, unknown] = motion[2, j]
            for step in (1, 2):
                other = nodes[(corner + step) % 3]
                midside = 3 + (corner if step == 1 else (corner + 2) % 3)
                x = points[other, 0] - points[nodes[corner], 0]
                y = points[other, 1] - points[nodes[corner], 1]
                along = 1.5 * motion[0, j] + 0.75 * (motion[1, j] * x + motion[2, j] * y)
                along /= x * x + y * y
                slopes[midside, 0, unknown] = motion[1, j] / 2 - x * along
                slopes[midside, 1, unknown] = motion[2, j] / 2 - y * along


@summing_kernel
def _assemble(
    points: Array,
    triangles: Array,
    free: Array,
    thickness: Array,
    elastic: Array,
    stress: Array,
    pair_of: Array,
    bending: Array,
    softening: Array,
) -> None:
    """Write each triangle's K to `bending`, and add its G of each load to `softening`.

    K = integral t^3/12 curvature' C curvature,    G = -integral t slope' stress slope
    """
    nodal = np.empty((6, 2, 9))
    slope = np.empty((2, 9))
    curvature = np.empty((3, 9))
    products = np.empty((3 * len(_WEIGHTS), 81))  # G per unit of each stress at each point
    local = np.empty(81)
    for e in range(len(triangles)):
        nodes = triangles[e]
        _nodal_slopes(points, free, nodes, nodal)
        xu = points[nodes[1], 0] - points[nodes[0], 0]
        yu = points[nodes[1], 1] - points[nodes[0], 1]
        xv = points[nodes[2], 0] - points[nodes[0], 0]
        yv = points[nodes[2], 1] - points[nodes[0], 1]
        jacobian = xu * yv - xv * yu
        rigidity = thickness[e] ** 3 / 12
        local[:] = 0.0
        for q in range(len(_WEIGHTS)):
            slope[:] = 0.0
            curvature[:] = 0.0
            for a in range(6):
                dx = (_SLOPES[a, 0, q] * yv - _SLOPES[a, 1, q] * yu) / jacobian
                dy = (_SLOPES[a, 1, q] * xu - _SLOPES[a, 0, q] * xv) / jacobian
                for i in range(9):
                    slope[0, i] += _VALUES[a, q] * nodal[a, 0, i]
                    slope[1, i] += _VALUES[a, q] * nodal[a, 1, i]
                    curvature[0, i] += dx * nodal[a, 0, i]
                    curvature[1, i] += dy * nodal[a, 1, i]
                    curvature[2, i] += dy * nodal[a, 0, i] + dx * nodal[a, 1, i]
            area = abs(jacobian) * _WEIGHTS[q]
            volume = area * thickness[e]
            for i in range(9):
                xx = elastic[0, 0] * curvature[0, i] + elastic[0, 1] * curvature[1, i]
                yy = elastic[1, 0] * curvature[0, i] + elastic[1, 1] * curvature[1, i]
                twist = elastic[2, 2] * curvature[2, i]
                for j in range(9):
                    work = xx * curvature[0, j] + yy * curvature[1, j] + twist * curvature[2, j]
                    local[9 * i + j] += area * rigidity * work
                    a = 27 * (i // 3) + 9 * (j // 3) + 3 * (i % 3) + j % 3
                    products[3 * q, a] = volume * slope[0, i] * slope[0, j]
                    products[3 * q + 1, a] = volume * slope[1, i] * slope[1, j]
                    mixed = slope[0, i] * slope[1, j] + slope[1, i] * slope[0, j]
                    products[3 * q + 2, a] = volume * mixed
        for a in range(3):
            for b in range(3):
                for i in range(3):
                    for j in range(3):
                        bending[e, a, b, 3 * i + j] = local[27 * a + 9 * i + 3 * b + j]
        by_load = stress[e].reshape(len(products), -1).T @ products
        for block in range(9):
            pair = pair_of[e, block // 3, block % 3]
            for k in range(len(softening) if pair >= 0 else 0):
                for i in range(9):
                    softening[k, pair, i] -= by_load[k, 9 * block + i]
