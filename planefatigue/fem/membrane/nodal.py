"""Smooth nodal fields from values at the quadrature points."""

import numpy as np
import scipy.sparse

from planefatigue.base.arrays import Array, along
from planefatigue.fem.compiled.assembly import NODES, POINTS, Shapes
from planefatigue.fem.meshing.mesh import EdgeNodes, Mesh

# The plane through the three quadrature points, evaluated at the six nodes.
_EXTRAPOLATE = np.vstack([np.ones(6), NODES]).T @ np.linalg.inv(np.vstack([np.ones(3), POINTS]).T)


def nodal_values(mesh: Mesh, values: Array) -> Array:
    """Carry values (element, point, ...) to the nodes, and average them there: (node, ...).

    The stress jumps at a step, so a node there has the value of the thin side alone.
    """
    at_nodes = _EXTRAPOLATE @ values.reshape(len(values), 3, -1)
    nodes = mesh.elements.ravel()
    counted = np.ones(len(nodes))
    if mesh.region.any():
        gauge = np.repeat(mesh.gauge, 6)
        thinnest = np.full(len(mesh.nodes), np.inf)
        np.minimum.at(thinnest, nodes, gauge)
        counted[gauge > thinnest[nodes]] = 0
    share = counted / np.bincount(nodes, counted)[nodes]
    mean = scipy.sparse.csc_matrix(
        (share, nodes, np.arange(len(nodes) + 1)), (len(mesh.nodes), len(nodes))
    )
    return np.reshape(mean @ at_nodes.reshape(len(nodes), -1), (-1, *values.shape[2:]))


def largest_principal(stress: Array) -> Array:
    """Give the first principal stress of components (..., 3)."""
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    return (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)


def von_mises(stress: Array) -> Array:
    """Give the von Mises stress of components (..., 3)."""
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    return np.sqrt(xx * xx - xx * yy + yy * yy + 3 * xy * xy)


def nodal_slopes(mesh: Mesh, values: Array) -> Array:
    """Give d/dx and d/dy of nodal values (node, ...), as (node, 2, ...)."""
    return nodal_values(mesh, Shapes(mesh).derivatives(values))


def uniaxial(direction: Array) -> Array:
    """Give the components xx, yy and xy of a unit stress along each complex direction."""
    x = direction.real
    y = direction.imag
    return np.stack([x * x, y * y, x * y], axis=-1)


def on_edge(edge: EdgeNodes, values: Array, arc: Array) -> Array:
    """Interpolate values (edge node, ...) at arc lengths. Corners and midsides are averaged."""
    at = edge.node_arc
    total = edge.contour.perimeter
    smooth = (np.roll(values, 1, axis=0) + 2 * values + np.roll(values, -1, axis=0)) / 4
    if edge.contour.closed:
        arc = at[0] + (arc - at[0]) % total
        at = np.append(at, at[0] + total)
    else:
        smooth[[0, -1]] = values[[0, -1]]
    place = np.interp(arc, at, np.arange(len(at)))
    i = place.astype(int)
    share = (place - i).reshape(-1, *[1] * (values.ndim - 1))
    return (1 - share) * smooth[i % len(values)] + share * smooth[(i + 1) % len(values)]


def hoop_on_edge(edge: EdgeNodes, stress: Array, arc: Array) -> Array:
    """Give the hoop stress at these arc lengths, from nodal stress (node, component, ...)."""
    factors = along(edge.contour.at(edge.node_arc).tangent)
    return on_edge(edge, np.einsum("nc,nc...->n...", factors, stress[edge.nodes]), arc)
