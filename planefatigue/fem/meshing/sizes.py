"""The element size along each curve, from curvature, thin ligaments and the neighbours."""

import numpy as np
from scipy.spatial import cKDTree

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.meshing.density import Density, plastic_zones, spacing
from planefatigue.model.geometry.boundary import Boundary
from planefatigue.model.geometry.contours import CircleContour, Contour, Frame
from planefatigue.model.geometry.edges import Edge
from planefatigue.model.geometry.panel import Panel

_PER_TURN = 48  # elements round a circle at fineness 1
_PER_LIGAMENT = 4.5  # edge elements in one ligament width
_EDGE_SLOPE = 0.13  # growth of the size along a hole's edge
_AT_BREAK = 0.4  # the size where a fillet meets a side, relative to the fillet's
SPAN_ELEMENTS = 6  # the fewest between two breaks: a quintic spline needs five
_LOADED_FINENESS = 1.5  # of a bore that a fastener bears on, relative to an open hole
_STEP_FINENESS = 1.5  # the same for a step, whose stress is read from its nodes
_CUT_FINENESS = 1.15  # the same for a cut-out, which has no rings


def sizes_along(
    panel: Panel,
    density: Density,
    probes: list[Array],
    frames: list[Frame],
    spots: tuple[Array, Array] | None,
) -> list[Array]:
    """The element size at the probes of each contour."""
    contours = panel.contours
    holes = len(panel.holes)
    largest = density.largest(panel)
    ends = np.cumsum([0, *map(len, probes)])
    point = np.concatenate([f.point for f in frames])
    normal = np.concatenate([f.outward for f in frames])
    size = np.empty(len(point))
    parts = np.split(size, ends[1:-1])  # views of `size`
    parts[-1][:] = _outline_sizes(panel, probes[-1], density.fineness, largest)
    loaded = {force.hole for force in panel.forces}
    fineness = [density.at_edge(i) for i in range(len(panel.edges))]
    sources: list[tuple[Array, float]] = []  # the probes that others grow from, and by how much

    def between_edges(indices: Array, into: Array, across: Array | float) -> None:
        others = np.delete(point, indices)
        size[indices] = ligament(point[indices], into, others, size[indices] * across) / across

    for i, hole in enumerate(panel.holes):
        finer = fineness[i] * (_LOADED_FINENESS if hole.name in loaded else 1)
        # With no rings, the elements themselves must follow the bending round a large hole.
        cap = largest if density.rings else 0.4 * largest
        parts[i][:] = np.minimum(_hole_sizes(hole.contour, probes[i]) / finer, cap)
    if holes:
        indices = np.arange(ends[holes])
        # With fewer elements across a ligament, two holes' rings would meet.
        probe_fineness = np.repeat(fineness[:holes], np.diff(ends)[:holes])
        across = _PER_LIGAMENT * np.maximum(probe_fineness, 1 if density.rings else 0.3)
        between_edges(indices, normal[indices], across)
        sources.append((indices, 1.3))
    for k, edge in enumerate(panel.cuts):
        finer = fineness[holes + k]
        on, along, wanted = _cut_sizes(panel.boundary, k, probes[-1])
        indices = ends[-2] + on
        size[indices] = np.minimum(size[indices], wanted / (_CUT_FINENESS * finer))
        rated = indices[edge.rates(along)]
        between_edges(rated, -normal[rated], _PER_LIGAMENT * finer)
        rise = _EDGE_SLOPE / finer * edge.contour.perimeter * np.abs(along - along[:, None])
        size[indices] = (size[indices] + rise).min(axis=1)
        sources.append((indices, 1.3))
    for k, edge in enumerate(panel.steps):
        i = holes + k
        finer = fineness[holes + len(panel.cuts) + k]
        wanted = np.minimum(_step_sizes(edge, probes[i]), largest * density.fineness / 2)
        parts[i][:] = wanted / finer
        np.minimum(parts[i], largest, out=parts[i])
        rated = ends[i] + np.flatnonzero(edge.rates(edge.contour.s_of(probes[i])))
        for way in (1, -1) if len(rated) else ():
            between_edges(rated, way * normal[rated], max(finer, 1))
        sources.append((np.arange(ends[i], ends[i + 1]), 1.0))
    size[ends[holes + len(panel.steps)] : ends[-2]] = largest  # on the uprights
    rest = slice(ends[holes], None)
    for indices, size_factor in sources:
        grown = _spread(
            point[indices], size_factor * size[indices], point[rest], 0.8 * density.slope
        )
        size[rest] = np.minimum(size[rest], grown)
    if spots is not None:
        np.minimum(size, _spread(*spots, point, density.slope), out=size)
    for centre, radius, inside in plastic_zones(panel, density):
        beyond = np.maximum(np.abs(point - centre) - radius, 0)
        np.minimum(size, inside + density.slope * beyond, out=size)
    slopes = [_EDGE_SLOPE / f for f in fineness[:holes]] + [density.slope] * (len(parts) - holes)
    return list(map(_graded, contours, probes, parts, slopes))


def _cut_sizes(boundary: Contour, number: int, probe: Array) -> tuple[Array, Array, Array]:
    """Find the boundary's probes on one cut-out. Return their indices, their s and their sizes."""
    assert isinstance(boundary, Boundary)
    piece = int(np.flatnonzero(boundary.cutout == number)[0])
    cut = boundary.pieces[piece].contour
    slack = 1e-9 * boundary.perimeter
    back = (probe - boundary.starts[piece] + slack) % boundary.perimeter - slack
    on = np.flatnonzero(back < cut.perimeter + slack)
    on = on[np.argsort(-back[on])]
    arc = np.clip(cut.perimeter - back[on], 0, cut.perimeter)
    size = _hole_sizes(cut, arc)
    size[-1] = size[0] = min(size[0], size[-1])
    span = spacing(cut, cut.breaks)[np.searchsorted(cut.breaks, arc, side="right") - 1]
    return on, arc / cut.perimeter, np.minimum(size, span / SPAN_ELEMENTS * 2)


def _step_sizes(edge: Edge, probe: Array) -> Array:
    contour = edge.contour
    curvature = np.maximum(*np.abs(_sharpest(contour, probe)))
    angle = 2 * np.pi / _PER_TURN / _STEP_FINENESS
    size = angle / np.maximum(curvature, 2 * np.pi / contour.perimeter)
    at = np.searchsorted(probe, np.array(edge.singular) - 1e-9 * contour.perimeter) % len(probe)
    if edge.singular:
        size[at] = np.minimum(size[at], edge.reaches / 3)
    return size


def _sharpest(edge: Contour, probe: Array) -> tuple[Array, Array]:
    """Return the curvature just before and just after each probe."""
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
            _AT_BREAK * size[at], np.minimum(span, np.roll(span, 1)) / SPAN_ELEMENTS
        )
    return size


def _outline_sizes(panel: Panel, probe: Array, fineness: float, largest: float) -> Array:
    """Return the element size at each probe of the outline.

    Only a concave part raises the stress. A convex arc needs just enough elements to keep its
    shape.
    """
    edge = panel.boundary
    before, after = _sharpest(edge, probe)
    concave = -np.minimum(before, after)
    convex = np.maximum(before, after)
    per_mm = np.maximum(_PER_TURN * concave, 12 * convex) / (2 * np.pi)
    size = 1 / np.maximum(fineness * per_mm, 1 / largest)
    if len(edge.breaks):
        span = spacing(edge, edge.breaks)
        at = np.searchsorted(probe, edge.breaks - 1e-9 * edge.perimeter)
        size[at] = np.minimum(size[at], 1.5 * np.minimum(span, np.roll(span, 1)))
    at = np.searchsorted(probe, panel.inward_corners(edge) - 1e-9 * edge.perimeter)
    size[at] = np.minimum(size[at], largest / 20)
    return np.minimum(size, largest)


def ligament(point: Array, normal: Array, others: Array, reach: Array) -> Array:
    """Measure the ligament at each point: the largest circle of material that touches it there.

    Return the diameter of that circle, or `reach` if that is less.
    """
    cloud = np.concatenate([point, others])
    tree = cKDTree(xy(cloud), balanced_tree=False)
    radius = reach / 2
    live = np.arange(len(point))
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
    """Lower the sizes until they change by at most `slope` per mm along the closed edge."""
    rise = slope * np.concatenate([probe - edge.perimeter, probe, probe + edge.perimeter])
    size = np.tile(size, 3)
    forward = np.minimum.accumulate(size - rise) + rise
    backward = np.minimum.accumulate((size + rise)[::-1])[::-1] - rise
    return np.minimum(forward, backward)[len(probe) : 2 * len(probe)]
