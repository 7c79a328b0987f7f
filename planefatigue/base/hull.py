"""The corners of the convex hull of a table of loads, where any convex measure is largest."""

import weakref

import numpy as np

from planefatigue.base.arrays import Array

_FEW = 600  # rows whose hull is found first, to rule out most of the others
_BLOCK = 20_000  # rows that are worked on at a time
_known: dict[int, Array | None] = {}


def _spread(loads: Array) -> tuple[Array, Array]:
    """The mean, and the matrix that gives a unit spread along each independent direction."""
    mean = loads.mean(axis=0)
    offsets = (block - mean for block in np.array_split(loads, len(loads) // _BLOCK + 1))
    second = np.sum([offset.T @ offset for offset in offsets], axis=0) / len(loads)
    scale = np.sqrt(np.diag(second)) + 1e-12 * np.abs(loads[0]) + 1e-100
    size, axes = np.linalg.eigh(second / np.outer(scale, scale))
    kept = size > 1e-13 * max(size[-1], 1.0)
    return mean, axes[:, kept] / scale[:, None] / np.sqrt(size[kept])


def whitened(loads: Array) -> Array:
    """The rows about their mean, with a unit spread along each independent direction."""
    mean, matrix = _spread(loads)
    points = np.empty((len(loads), matrix.shape[1]))
    for first in range(0, len(loads), _BLOCK):
        points[first : first + _BLOCK] = (loads[first : first + _BLOCK] - mean) @ matrix
    return points


def outer_rows(points: Array) -> tuple[Array, Array]:
    """The rows of whitened points that are furthest out, and every point's radius."""
    radius, rows = np.sqrt(np.einsum("ij,ij->i", points, points)), np.arange(len(points))
    far = rows if len(rows) <= _FEW else np.argpartition(-radius, _FEW)[:_FEW]
    return np.union1d(far, [end(c) for c in points.T for end in (np.argmin, np.argmax)]), radius


def _corner_rows(loads: Array) -> Array | None:
    from scipy.spatial import ConvexHull

    if loads.shape[1] > 3 and len(loads) > _BLOCK and _spread(loads)[1].shape[1] > 3:
        return None
    points = whitened(loads)
    if (rank := points.shape[1]) < 2:
        return np.unique([points.argmin(), points.argmax()] if rank else [0])
    rows, radius = outer_rows(points)
    if rank > 3 or len(points) < 8:
        return rows if len(rows) == len(points) else None
    if len(rows) < len(points):
        inner = -ConvexHull(points[rows], qhull_options="QJ").equations[:, -1].max()
        rows = np.flatnonzero(radius >= inner - 1e-9)
    return np.sort(rows[ConvexHull(points[rows], qhull_options="QJ").vertices])


def corner_rows(loads: Array) -> Array | None:
    """Rows that include every corner; None if there are over three independent loads and many rows.

    The answer is kept for as long as the array lives, so it must not be changed.
    """
    if id(loads) not in _known:
        _known[id(loads)] = _corner_rows(loads)
        weakref.finalize(loads, _known.pop, id(loads), None)
    return _known[id(loads)]
