"""Where the corner nodes go on each curve, and how many elements that leads to."""

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.fem.meshing.density import Density, plastic_zones, spacing
from planefatigue.fem.meshing.sizes import SPAN_ELEMENTS, ligament, sizes_along
from planefatigue.model.geometry.contours import CircleContour, Contour
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.names import RUNNING

_ACHIEVED_GROWTH = 0.72  # the share of the requested growth in element size that gmsh achieves
_TOO_FINE = "Use a coarser mesh, a larger maximum size, or fewer holes."
_TRIANGLES_PER_SQUARE = 2.3  # equilateral triangles in a square of the same side: 4 / sqrt(3)


def edge_nodes(
    panel: Panel, density: Density, heading: float, spots: tuple[Array, Array] | None = None
) -> list[Array]:
    """Place the corner nodes on each of the panel's contours, and return their arc lengths.

    Circles start at the angle `heading`. `spots` are points with sizes that the edges must meet.
    Ligaments are measured between the nodes themselves, so sizing repeats until they resolve it.
    """
    edges = panel.contours
    largest = density.largest(panel)
    at_least = _TRIANGLES_PER_SQUARE * panel.area / largest**2  # elements, if all are the largest
    unit_loads = len(RUNNING) + 2 * len(panel.force_names)
    most_elements = min(limits.ELEMENTS, limits.ELEMENT_LOADS // unit_loads)
    what = "elements"
    if most_elements != limits.ELEMENTS:
        what += ", with so many named forces,"
    limits.check(at_least, most_elements, what, _TOO_FINE)
    arcs = [
        edge.stations(np.radians(10))
        + (heading * edge.radius if isinstance(edge, CircleContour) else 0)
        for edge in edges
    ]
    for attempt in range(25):
        probes = [_probes(edge, arc) for edge, arc in zip(edges, arcs, strict=True)]
        frames = [edge.at(probe) for edge, probe in zip(edges, probes, strict=True)]
        sizes = sizes_along(panel, density, probes, frames, spots)
        settled = attempt > 0 and all(
            np.all(spacing(edge, probe) <= 0.75 * size)
            for edge, probe, size in zip(edges, probes, sizes, strict=True)
        )
        arcs = [
            _distribute(edge, probe, size, SPAN_ELEMENTS if i < len(panel.holes) else 1)
            for i, (edge, probe, size) in enumerate(zip(edges, probes, sizes, strict=True))
        ]
        limits.check(7 * sum(map(len, arcs)), most_elements, what, _TOO_FINE)
        if settled:
            break
    near_limit = 20 * sum(map(len, arcs)) + at_least > most_elements / 4
    if panel.holes and (near_limit or panel.treated):
        count = round(expected_elements(panel, density, arcs), -2)
        limits.check(count, most_elements, what, _TOO_FINE)
    return arcs


def expected_elements(panel: Panel, density: Density, arcs: list[Array]) -> float:
    """Estimate the number of elements from the edge nodes, to refuse a huge mesh before meshing.

    Each edge element owns the strip of web up to half way to the next edge.
    """
    edges = panel.contours
    largest = density.largest(panel)
    frames = [edge.at(arc) for edge, arc in zip(edges, arcs, strict=True)]
    point, tangent, curvature = (np.concatenate(part[:-1]) for part in zip(*frames, strict=True))
    size = np.concatenate([spacing(edge, arc) for edge, arc in zip(edges, arcs[:-1], strict=False)])
    reach = 2 * np.maximum(largest - size, size) / density.slope
    depth = ligament(point, -1j * tangent, frames[-1].point, reach) / 2
    x = depth * ((np.arange(16) + 0.5) / 16)[:, None] ** 2
    area = size * np.maximum(1 + curvature * x, 0) * np.sqrt(x * depth) / 8
    graded = np.sum(area / np.minimum(size + _ACHIEVED_GROWTH * density.slope * x, largest) ** 2)
    rest = max(panel.area - area.sum(), 0) / largest**2
    zones = sum(
        np.pi * (radius / inside) ** 2 for _, radius, inside in plastic_zones(panel, density)
    )
    return float(2.31 * (graded + rest + zones) + 2 * len(point))


def _probes(edge: Contour, arc: Array) -> Array:
    """Return three evenly spaced arc lengths in each element, at which sizes are computed."""
    return (arc[:, None] + spacing(edge, arc)[:, None] * np.arange(3) / 3).ravel()


def _distribute(edge: Contour, probe: Array, size: Array, fewest: int) -> Array:
    """Place nodes at the wanted element sizes, with one node on every break of the contour."""
    arc = np.append(probe, probe[0] + edge.perimeter)
    size = np.append(size, size[0])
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
