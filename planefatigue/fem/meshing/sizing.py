"""Where the nodes go on each edge: sizes from curvature, thin ligaments and the neighbours."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from planefatigue.base import limits
from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError, choose_from
from planefatigue.model.geometry.contours import CircleContour, Contour, Frame
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.shapes import Circle

PRESETS = {"coarse": 0.65, "normal": 1.0, "fine": 1.6}
FINER = 1.5  # the step of the mesh check

_PER_TURN = 48  # elements round a circle at fineness 1
_PER_LIGAMENT = 4.5  # edge elements in one ligament width
_EDGE_SLOPE = 0.13  # growth of the size along a hole's edge
_FIELD_SLOPE = 0.36  # and away from it
_GRADED = 0.72  # the share of that slope that gmsh achieves
_AT_BREAK = 0.4  # the size where a fillet meets a side, relative to the fillet's
_SPAN_ELEMENTS = 6  # the fewest between two breaks: a quintic spline needs five
_OUT_OF_FOCUS = 0.42  # 20 elements round a circle
_IN_PLASTIC_ZONE = 0.2  # the size, in radii of the hole
_AIM = 0.75  # of the maximum size: gmsh makes some sides a third longer than it is asked to
_TOO_FINE = "Use a coarser mesh, a larger maximum size, or fewer holes."


@dataclass(frozen=True)
class Density:
    """How fine a mesh is: a factor on every element count, and the largest size in mm.

    With a `focus`, only those edges have that fineness, and the others just keep their stiffness.
    """

    fineness: float = 1.0
    max_size: float | None = None
    focus: frozenset[int] | None = None

    @classmethod
    def named(cls, preset: str, max_size: float | None = None) -> "Density":
        """One of the presets."""
        if preset not in PRESETS:
            raise InputError(f"unknown mesh '{preset}'. {choose_from(preset, PRESETS)}")
        if max_size is not None and not 0 < max_size < np.inf:
            raise InputError(f"the maximum element size is {max_size}. Give a positive length.")
        return cls(PRESETS[preset], max_size)

    def finer(self, focus: frozenset[int] | None = None) -> "Density":
        """The density that the mesh check compares with."""
        return Density(self.fineness * FINER, self.max_size and self.max_size / FINER, focus)

    def at_edge(self, edge: int) -> float:
        """The fineness of one edge."""
        return self.fineness if self.focus is None or edge in self.focus else _OUT_OF_FOCUS

    @property
    def slope(self) -> float:
        """The growth of the element size per mm from an edge."""
        return float(_FIELD_SLOPE / self.fineness**0.5)

    def largest(self, panel: Panel) -> float:
        """The largest element size in this panel."""
        width = 4 * panel.contour.polygon.area / panel.contour.perimeter
        return float(min(width / (5 * self.fineness), _AIM * (self.max_size or np.inf)))


def spacing(contour: Contour, arc: Array) -> Array:
    """The distance from each node to the next."""
    return np.diff(arc, append=arc[0] + contour.perimeter)


def plastic_zones(panel: Panel, density: Density) -> list[tuple[complex, float, float]]:
    """The centre, radius and element size of the region that each treated hole yields.

    The residual stress has a sharp tensile peak where that region ends, and cracks start there.
    """
    zones = []
    for i, hole in enumerate(panel.holes):
        if isinstance(hole, Circle) and (oversize := hole.cold_work or hole.interference):
            radius = hole.diameter / 2
            size = min(_IN_PLASTIC_ZONE * radius / density.at_edge(i), density.largest(panel))
            zones.append((hole.contour.centroid, radius * (1.6 + 30 * oversize), size))
    return zones


def edge_nodes(
    panel: Panel, density: Density, heading: float, spots: tuple[Array, Array] | None = None
) -> list[Array]:
    """The rising arc lengths of the corner nodes on each hole and, last, on the outline.

    Circles start at the angle `heading`. `spots` are points with sizes that the edges must meet.
    Ligaments are measured between the nodes themselves, so sizing repeats until they resolve it.
    """
    edges = panel.contours
    largest = density.largest(panel)
    area = panel.volume / panel.thickness
    limits.check(2.3 * area / largest**2, limits.ELEMENTS, "elements", _TOO_FINE)
    arcs = [
        edge.stations(np.radians(10))
        + (heading * edge.radius if isinstance(edge, CircleContour) else 0)
        for edge in edges
    ]
    for attempt in range(25):
        probes = [_probes(edge, arc) for edge, arc in zip(edges, arcs, strict=True)]
        frames = [edge.at(probe) for edge, probe in zip(edges, probes, strict=True)]
        sizes = _sizes(panel, density, probes, frames, spots)
        settled = attempt > 0 and all(
            np.all(spacing(edge, probe) <= 0.75 * size)
            for edge, probe, size in zip(edges, probes, sizes, strict=True)
        )
        arcs = [
            _distribute(edge, probe, size, 1 if edge is panel.contour else _SPAN_ELEMENTS)
            for edge, probe, size in zip(edges, probes, sizes, strict=True)
        ]
        limits.check(7 * sum(map(len, arcs)), limits.ELEMENTS, "elements", _TOO_FINE)
        if settled:
            break
    if 20 * sum(map(len, arcs)) + 2.3 * area / largest**2 > limits.ELEMENTS / 4 or panel.treated:
        count = round(expected_elements(panel, density, arcs), -2)
        limits.check(count, limits.ELEMENTS, "elements", _TOO_FINE)
    return arcs


def expected_elements(panel: Panel, density: Density, arcs: list[Array]) -> float:
    """About how many elements these edge nodes lead to, so that too many are never made.

    Each edge element owns the strip of web up to half way to the next edge.
    """
    edges, largest = panel.contours, density.largest(panel)
    frames = [edge.at(arc) for edge, arc in zip(edges, arcs, strict=True)]
    point, tangent, curvature = (np.concatenate(part[:-1]) for part in zip(*frames, strict=True))
    size = np.concatenate([spacing(edge, arc) for edge, arc in zip(edges, arcs[:-1], strict=False)])
    reach = 2 * np.maximum(largest - size, size) / density.slope
    depth = _ligament(point, -1j * tangent, frames[-1].point, reach) / 2
    x = depth * ((np.arange(16) + 0.5) / 16)[:, None] ** 2
    area = size * np.maximum(1 + curvature * x, 0) * np.sqrt(x * depth) / 8
    graded = np.sum(area / np.minimum(size + _GRADED * density.slope * x, largest) ** 2)
    rest = max(panel.volume / panel.thickness - area.sum(), 0) / largest**2
    zones = sum(np.pi * (radius / size) ** 2 for _, radius, size in plastic_zones(panel, density))
    return float(2.31 * (graded + rest + zones) + 2 * len(point))


def _probes(edge: Contour, arc: Array) -> Array:
    return (arc[:, None] + spacing(edge, arc)[:, None] * np.arange(3) / 3).ravel()


def _sizes(
    panel: Panel,
    density: Density,
    probes: list[Array],
    frames: list[Frame],
    spots: tuple[Array, Array] | None,
) -> list[Array]:
    fineness, largest = density.fineness, density.largest(panel)
    own = [
        np.minimum(_hole_sizes(hole.contour, probe) / density.at_edge(i), largest)
        for i, (hole, probe) in enumerate(zip(panel.holes, probes, strict=False))
    ]
    point = np.concatenate([frame.point for frame in frames[:-1]])
    normal = np.concatenate([frame.outward for frame in frames[:-1]])
    finenesses = np.repeat([density.at_edge(i) for i in range(len(own))], list(map(len, own)))
    across = _PER_LIGAMENT * np.maximum(finenesses, 1)  # with fewer, two holes' rings would meet
    size = _ligament(point, normal, frames[-1].point, np.concatenate(own) * across) / across
    outer = np.minimum(_outline_sizes(panel.contour, probes[-1], fineness, largest), largest)
    outer = np.minimum(outer, _spread(point, 1.3 * size, frames[-1].point, 0.8 * density.slope))
    if spots is not None:
        size = np.minimum(size, _spread(*spots, point, density.slope))
        outer = np.minimum(outer, _spread(*spots, frames[-1].point, density.slope))
    for centre, radius, inside in plastic_zones(panel, density):
        for sizes, at in ((size, point), (outer, frames[-1].point)):
            beyond = np.maximum(np.abs(at - centre) - radius, 0)
            np.minimum(sizes, inside + density.slope * beyond, out=sizes)
    parts = np.split(size, np.cumsum([len(part) for part in own])[:-1])
    return [
        _graded(hole.contour, probe, part, _EDGE_SLOPE / density.at_edge(i))
        for i, (hole, probe, part) in enumerate(zip(panel.holes, probes, parts, strict=False))
    ] + [_graded(panel.contour, probes[-1], outer, density.slope)]


def _sharpest(edge: Contour, probe: Array) -> tuple[Array, Array]:
    """The curvature on either side of each probe."""
    step = 1e-9 * edge.perimeter
    return edge.at(probe - step).curvature, edge.at(probe + step).curvature


def _hole_sizes(edge: Contour, probe: Array) -> Array:
    if isinstance(edge, CircleContour):
        return np.full(len(probe), edge.perimeter / _PER_TURN)
    curvature = np.maximum(*np.abs(_sharpest(edge, probe)))
    size = 2 * np.pi / _PER_TURN / np.maximum(1.3 * curvature, 2 * np.pi / edge.perimeter)
    if len(edge.breaks):
        span = spacing(edge, edge.breaks)
        at = np.searchsorted(probe, edge.breaks - 1e-9 * edge.perimeter)
        size[at] = np.minimum(
            _AT_BREAK * size[at], np.minimum(span, np.roll(span, 1)) / _SPAN_ELEMENTS
        )
    return size


def _outline_sizes(edge: Contour, probe: Array, fineness: float, largest: float) -> Array:
    """Only a concave outline raises stress; a convex arc just needs its shape kept."""
    before, after = _sharpest(edge, probe)
    concave, convex = -np.minimum(before, after), np.maximum(before, after)
    per_mm = np.maximum(_PER_TURN * concave, 12 * convex) / (2 * np.pi)
    size = 1 / np.maximum(fineness * per_mm, 1 / largest)
    if len(edge.breaks):
        span = spacing(edge, edge.breaks)
        at = np.searchsorted(probe, edge.breaks - 1e-9 * edge.perimeter)
        size[at] = np.minimum(size[at], 1.5 * np.minimum(span, np.roll(span, 1)))
    corner, turn = edge.corners()
    at = np.searchsorted(probe, corner[turn < 0] - 1e-9 * edge.perimeter)
    size[at] = np.minimum(size[at], largest / 20)
    return size


def _ligament(point: Array, normal: Array, others: Array, reach: Array) -> Array:
    """The diameter, up to `reach`, of the largest circle of material that touches each point."""
    cloud = np.concatenate([point, others])
    tree = cKDTree(xy(cloud), balanced_tree=False)
    radius, live = reach / 2, np.arange(len(point))
    for _ in range(40):
        distance, nearest = tree.query(xy(point[live] + radius[live] * normal[live]))
        intruded = distance < 0.999 * radius[live]
        live = live[intruded]
        if not len(live):
            break
        chord = cloud[nearest[intruded]] - point[live]
        radius[live] = np.abs(chord) ** 2 / (2 * (chord * normal[live].conj()).real)
    return 2 * radius


def _spread(source: Array, size: Array, target: Array, slope: float) -> Array:
    """The size at each target, if it grows at `slope` from the sources near it."""
    count = min(len(source), 8)
    distance, nearest = cKDTree(xy(source), balanced_tree=False).query(
        xy(target), range(1, count + 1)
    )
    return np.min(size[nearest] + slope * distance, axis=1)


def _graded(edge: Contour, probe: Array, size: Array, slope: float) -> Array:
    """The largest sizes below these that change by at most `slope` along the closed edge."""
    rise = slope * np.concatenate([probe - edge.perimeter, probe, probe + edge.perimeter])
    size = np.tile(size, 3)
    forward = np.minimum.accumulate(size - rise) + rise
    backward = np.minimum.accumulate((size + rise)[::-1])[::-1] - rise
    return np.minimum(forward, backward)[len(probe) : 2 * len(probe)]


def _distribute(edge: Contour, probe: Array, size: Array, fewest: int) -> Array:
    """Nodes at the wanted sizes, with one on every break."""
    arc, size = np.append(probe, probe[0] + edge.perimeter), np.append(size, size[0])
    # The size is linear between probes, so its reciprocal integrates to a logarithm.
    growth = size[1:] / size[:-1] - 1
    growth[np.abs(growth) < 1e-12] = 1e-12
    count = np.append(0, np.cumsum(np.diff(arc) / size[:-1] * np.log1p(growth) / growth))
    starts = edge.breaks if len(edge.breaks) else arc[:1]
    if starts[0] > arc[0] + 1e-9 * edge.perimeter:  # the last span runs on past the first probe
        arc = np.append(arc, arc[1:] + edge.perimeter)
        count = np.append(count, count[1:] + count[-1])
    marks = np.interp(np.append(starts, starts[0] + edge.perimeter), arc, count)
    nodes = []
    for start, first, last in zip(starts, marks[:-1], marks[1:], strict=True):
        n = max(int(np.ceil(last - first - 1e-3)), fewest)
        nodes += [[start], np.interp(first + (last - first) * np.arange(1, n) / n, count, arc)]
    return np.concatenate(nodes)
