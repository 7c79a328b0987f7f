"""The points at which an edge is rated."""

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fem.membrane.edge_stress import Edge
from planefatigue.fem.meshing.sizing import spacing

_EVEN_POINTS = 360
_PER_ELEMENT = 3  # edge points, at least: damage peaks are narrower than stress peaks


def sample(edge: Edge) -> Array:
    """Even steps of s, divided further where the mesh is fine."""
    contour, nodes = edge.contour, edge.nodes
    s = np.arange(_EVEN_POINTS) / _EVEN_POINTS
    if (
        not len(contour.breaks)
        and spacing(contour, nodes.arc).min() > _PER_ELEMENT * contour.perimeter / _EVEN_POINTS
    ):
        return s
    size = spacing(contour, nodes.arc) / contour.perimeter
    for _ in range(12):
        step = np.diff(s, append=1.0)
        wanted = np.interp(s + step / 2, contour.s_of(nodes.middle_arc), size, period=1.0)
        coarse = step * _PER_ELEMENT > wanted
        if not coarse.any():
            break
        s = np.sort(np.append(s, (s + step / 2)[coarse]))
    return s
