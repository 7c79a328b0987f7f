"""Stress intensity factors of a straight through crack from a hole's edge.

Each length has its own mesh, with quarter-point elements at the tip. K comes from the interaction
integral with the exact near-tip field, over a ring that touches no edge.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely
from scipy.interpolate import CubicSpline, PchipInterpolator
from skfem import ElementTriP2
from skfem.quadrature import get_quadrature

from planefatigue.base import progress
from planefatigue.base.arrays import Array, along, xy
from planefatigue.fem.compiled.assembly import Shapes, hooke
from planefatigue.fem.membrane.solution import solve_unit_loads
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import filled, lay_out, node_arcs
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.panel import Panel

REACH = 0.97  # of the way to the next edge: K has no bound there, and the rest takes no time
_GRAZE = 0.02  # of the length: an edge this near is as good as reached
_STEP = 0.6  # between lengths, in log(length / what is left)
_AT_TIP = 10  # elements across the clear distance round the tip


class CrackPath:
    """The ray from a point of a hole's edge, normal to it, up to the next edge that it grazes."""

    def __init__(self, panel: Panel, hole: int, s: float) -> None:
        self.panel, self.hole = panel, hole
        contours = panel.contours
        self.arc = contours[hole].arc_of(np.array([s]))
        frame = contours[hole].at(self.arc)
        self.mouth, self.direction = complex(frame.point[0]), complex(frame.outward[0])
        self._edges = [contour.polygon.exterior for contour in contours]
        start = 2 * contours[hole].sag + 1e-6
        ray = shapely.LineString(xy(self.at(np.array([start, panel.contour.perimeter]))))
        hits = shapely.distance(
            shapely.Point(xy(np.array(self.mouth))), shapely.intersection(ray, self._edges)
        )
        self.target = int(np.nanargmin(hits))  # a hole's index, or one past them for the outline
        self.ligament = float(hits[self.target])
        probes = np.geomspace(min(5 * start, self.ligament / 2), REACH * self.ligament, 1500)
        gaps = self._gaps(probes)
        if (grazes := gaps.min(axis=1) < _GRAZE * probes).any():
            k = int(grazes.argmax())
            self.target, self.ligament = int(gaps[k].argmin()), float(probes[k] / REACH)
        gap = gaps.min(axis=1)
        least = 1 + np.flatnonzero((gap[1:-1] < gap[:-2]) & (gap[1:-1] < gap[2:]))
        least = least[gap[least] < probes[least] / 3]
        # K changes quickly at these lengths, where the crack passes a hole.
        self.passing = (
            probes[least, None] + gap[least, None] * np.array([-4, -2, -1, 0, 1, 2, 4])
        ).ravel()

    def at(self, length: Array) -> Array:
        """The tip at these lengths."""
        return self.mouth + self.direction * length

    @cached_property
    def section(self) -> tuple[float, float]:
        """The gross and the net width of the uncracked panel, along the crack's line."""
        panel, mouth = self.panel, shapely.Point(xy(np.array(self.mouth)))
        line = shapely.LineString(xy(self.at(np.array([-1, 1]) * panel.contour.perimeter)))
        chord = min(shapely.get_parts(line & panel.contour.polygon), key=mouth.distance)
        holes = shapely.intersection(chord, [hole.contour.polygon for hole in panel.holes])
        return chord.length, chord.length - shapely.length(holes).sum()

    def yield_length(self, loads: Array, strength: float) -> float:
        """The length at which the net section yields, in a state that opens the crack."""
        normal = 1j * self.direction
        opening = loads @ along(np.array(normal))
        shear = loads @ along(np.array(normal * np.exp(0.25j * np.pi))) - loads[:, :2].mean(axis=1)
        load = np.sqrt(opening**2 + 3 * shear**2)[opening > 0].max(initial=0)
        gross, net = self.section
        return float(net - gross * load / (self.panel.thickness * strength))

    def clearance(self, length: Array) -> Array:
        """The distance from the tip to the nearest edge."""
        return self._gaps(length).min(axis=1)

    def _gaps(self, length: Array) -> Array:
        return shapely.distance(shapely.points(xy(self.at(length)))[:, None], self._edges)


def cracked_mesh(path: CrackPath, length: float, density: Density) -> tuple[Mesh, float]:
    """The mesh, with the crack's faces apart; and the clear distance round its tip."""
    panel, probes = path.panel, length * np.linspace(0, 1, 400)
    clear = float(min(length, path.clearance(probes[-1:])[0]))
    size = clear / (_AT_TIP * density.fineness) + 0.6 * density.slope * (length - probes)
    size = np.minimum(size, np.maximum(path.clearance(probes), clear / 8 + probes[::-1] / 50))
    size = np.minimum(size, density.largest(panel))
    spots = path.at(probes[::-21]), size[::-21]
    arcs = node_arcs(panel, density, spots)
    contours = panel.contours
    perimeter = contours[path.hole].perimeter
    ahead = (path.arc - arcs[path.hole] + perimeter / 2) % perimeter - perimeter / 2
    mouth = int(np.abs(ahead).argmin())
    arcs[path.hole][mouth] += ahead[mouth]
    size[0] = min(size[0], np.abs(np.delete(ahead, mouth)).min())
    size = np.minimum(size, size[0] + density.slope * probes)
    count = np.append(0, np.cumsum(np.diff(probes) * 2 / (size[1:] + size[:-1])))
    steps = np.interp(np.linspace(0, count[-1], int(count[-1]) + 2), count, probes)[1:]
    layout = lay_out(panel, arcs, rings=False)
    seam = np.append(layout.chains[path.hole][mouth], len(layout.points) + np.arange(len(steps)))
    points = np.append(layout.points, path.at(steps))
    mesh = filled(panel, density, layout._replace(points=points, seams=[*layout.seams, seam]))
    return _opened(mesh, seam, path), clear


def _opened(mesh: Mesh, seam: Array, path: CrackPath) -> Mesh:
    """The left face gets nodes of its own, and the midsides at the tip go to the quarter points."""
    nodes, elements, tip = mesh.nodes.copy(), mesh.elements.copy(), seam[-1]
    first, second, middle = elements[:, :3], np.roll(elements[:, :3], -1, axis=1), elements[:, 3:]
    at_tip = middle[(first == tip) | (second == tip)]
    nodes[at_tip] = (nodes[at_tip] + nodes[tip]) / 2
    face = np.append(seam[:-1], np.unique(middle[np.isin(first, seam) & np.isin(second, seam)]))
    left = ((nodes[first].mean(axis=1) - path.mouth) / path.direction).imag > 0
    twin = np.arange(len(nodes))
    twin[face] = len(nodes) + np.arange(len(face))
    elements[left] = twin[elements[left]]
    return replace(mesh, nodes=np.append(nodes, nodes[face]), elements=elements)


def _near_tip(z: Array, K: complex, E: float, nu: float) -> Array:
    """The displacement u + iv round a tip at the origin with K = K_I - i K_II."""
    root, kappa = np.sqrt(z / (2 * np.pi)), (3 - nu) / (1 + nu)
    return (K * (kappa * root - root.conj()) - 1j * z.imag * np.conj(K * root / z)) * (1 + nu) / E


def intensities(path: CrackPath, length: float, density: Density, E: float, nu: float) -> Array:
    """K (mode, load) in MPa √mm per N/mm."""
    mesh, clear = cracked_mesh(path, length, density)
    u = solve_unit_loads(mesh, E, nu).displacement
    # From here on, the axes are the crack's.
    z = (mesh.nodes - path.at(np.array(length))) / path.direction
    u = xy((u[:, 0] + 1j * u[:, 1]) / path.direction).swapaxes(1, 2)
    weight = np.clip((0.75 - np.abs(z) / clear) / 0.5, 0, 1)
    ring = replace(mesh, nodes=z).part(np.ptp(weight[mesh.elements], axis=1) > 0)
    shapes = Shapes(ring, *get_quadrature(ElementTriP2(), 5))
    at, slope = z[ring.elements] @ shapes.values.T, shapes.derivatives(weight)
    stress, du = hooke(E, nu) @ shapes.strain(u), shapes.derivatives(u)[:, :, 0]
    found = []
    for K in (1, -1j):
        h = 1e-6 * np.abs(at)
        dx, dy = (
            (_near_tip(at + d, K, E, nu) - _near_tip(at - d, K, E, nu)) / (2 * h)
            for d in (h, 1j * h)
        )
        strain = np.stack([dx.real, dy.imag, dx.imag + dy.real], axis=-1)[..., None]
        field = _flux(stress, xy(dx)[..., None], slope) + _flux(hooke(E, nu) @ strain, du, slope)
        field -= (stress * strain).sum(axis=2) * slope[..., :1]
        found.append(E / 2 * np.einsum("eq,eqk->k", shapes.area, field))
    return np.array(found)


def _flux(stress: Array, du: Array, slope: Array) -> Array:
    """sigma_ij du_i/dx dq/dx_j."""
    (xx, yy, shear), (u, v) = np.moveaxis(stress, 2, 0), np.moveaxis(du, 2, 0)
    return (xx * u + shear * v) * slope[..., :1] + (shear * u + yy * v) * slope[..., 1:]


class IntensityCurve:
    """K (length, mode, load) at solved `lengths` from `start` to `stop`, and between them."""

    def __init__(
        self, path: CrackPath, start: float, stop: float, density: Density, E: float, nu: float
    ) -> None:
        self.path, solved = path, dict[float, Array]()
        ends = self._stretched(np.array([start, stop]))
        wanted = np.linspace(ends[0], ends[1], max(int(np.ptp(ends) / _STEP) + 2, 5))
        for t in self._stretched(path.passing[(path.passing > start) & (path.passing < stop)]):
            wanted = np.append(wanted, t) if np.abs(wanted - t).min() > 0.01 else wanted
        for _ in range(5):
            for t in progress.tracked("Cracked panel", wanted.tolist(), len(wanted)):
                solved[t] = intensities(path, path.ligament / (1 + np.exp(-t)), density, E, nu)
            known = np.array(sorted(solved))
            self.lengths = path.ligament / (1 + np.exp(-known))
            self.K = np.array([solved[t] for t in known.tolist()])
            smooth = self.K / self._trend(self.lengths)[:, None, None]
            self._spline, middles = CubicSpline(known, smooth), (known[1:] + known[:-1]) / 2
            error = np.abs(self._spline(middles) - PchipInterpolator(known, smooth)(middles))
            wanted = middles[error[:, 0].max(axis=1) > 0.004 * np.abs(smooth[1:, 0]).max(axis=1)]
        self.settled = not len(wanted)

    def _stretched(self, length: Array) -> Array:
        return np.log(length / (self.path.ligament - length))

    def _trend(self, length: Array) -> Array:
        return np.sqrt(length / (1 - length / self.path.ligament))

    def __call__(self, length: Array) -> Array:
        return self._spline(self._stretched(length)) * self._trend(length)[..., None, None]
