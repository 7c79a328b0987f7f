"""The points at which an edge is rated."""

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fem.meshing.density import spacing
from planefatigue.fem.meshing.mesh import EdgeNodes
from planefatigue.model.geometry.edges import Edge

FEWEST_POINTS = 120  # on an edge whose stress is read from its nodes, more add nothing
_EVEN_POINTS = {"edge": 360, "cut-out": 400}
_PER_ELEMENT = 3  # the fewest points per element: damage peaks are narrower than stress peaks
_ANCHOR_SPACING = 7  # elements from one anchor to the next


def sample(edge: Edge, nodes: EdgeNodes) -> Array:
    """Choose even steps of s over the rated spans, and divide them where the mesh is fine."""
    contour = edge.contour
    count = _EVEN_POINTS.get(edge.site, FEWEST_POINTS)
    s = np.arange(count) / count
    size = spacing(contour, nodes.arc) / contour.perimeter
    per_element = _PER_ELEMENT if count > FEWEST_POINTS else 1
    may_be_coarse = len(contour.breaks) or size.min() <= per_element / count
    halvings = 12 if may_be_coarse else 0
    for _ in range(halvings):
        step = np.diff(s, append=1.0)
        wanted = np.interp(s + step / 2, contour.s_of(nodes.middle_arc), size, period=1.0)
        coarse = step * per_element > wanted
        if not coarse.any():
            break
        s = np.sort(np.append(s, (s + step / 2)[coarse]))
    return (
        np.unique(np.append(s[edge.rates(s)], edge.spans).round(13))
        if edge.singular or edge.zones
        else s
    )


def anchors(edge: Edge, s: Array) -> Array:
    """Mark evenly spaced points of `sample`, and the two ends of each rated span."""
    marked = np.zeros(len(s), bool)
    marked[:: _ANCHOR_SPACING * (_PER_ELEMENT if edge.site in _EVEN_POINTS else 1)] = True
    if edge.singular or edge.zones:
        marked[np.abs(s[:, None] - edge.spans.ravel()).argmin(axis=0)] = True
    return marked
