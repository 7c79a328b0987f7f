"""The corners of the convex hull of a table of loads, where any convex measure is largest."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from planefatigue.base.arrays import Array

_FIRST_HULL_ROWS = 600  # the hull of this many outer rows rules out most of the other rows
_BLOCK_ROWS = 20_000  # rows that are worked on at a time


def centred_blocks(loads: Array) -> Iterator[Array]:
    """Yield the rows less their mean, a block at a time, so that a long table is never copied."""
    mean = loads.mean(axis=0)
    return (block - mean for block in np.array_split(loads, len(loads) // _BLOCK_ROWS + 1))


def _spread(loads: Array) -> tuple[Array, Array]:
    """Find the mean, and the matrix that gives a unit spread along each independent direction."""
    mean = loads.mean(axis=0)
    second = np.sum([block.T @ block for block in centred_blocks(loads)], axis=0) / len(loads)
    scale = np.sqrt(np.diag(second)) + 1e-12 * np.abs(loads[0]) + 1e-100
    size, axes = np.linalg.eigh(second / np.outer(scale, scale))
    kept = size > 1e-13 * max(size[-1], 1.0)
    return mean, axes[:, kept] / scale[:, None] / np.sqrt(size[kept])


@cache
def _random_weights(count: int) -> Array:
    return np.random.default_rng(0).uniform(1, 2, count)


def row_sums(loads: Array, sizes: Array) -> Array:
    """Give each row a key: a weighted sum that is equal for equal rows, and differs otherwise.

    The columns are added one by one, since a matrix product may round equal rows differently.
    """
    weights = _random_weights(len(sizes)) / np.where(sizes, sizes, 1)
    total = np.zeros(len(loads))
    for column, weight in zip(loads.T, weights, strict=True):
        total += weight * column
    return total


def distinct_rows(loads: Array) -> tuple[Array, Array]:
    """Return the index of each distinct row, in order, and for every row its index in that list."""
    sizes = np.maximum(loads.max(axis=0), -loads.min(axis=0))
    _, first, place = np.unique(row_sums(loads, sizes), return_index=True, return_inverse=True)
    order = np.argsort(first)
    return first[order], np.argsort(order)[place]


def corner_rows(loads: Array) -> Array | None:
    """Find rows that include every corner of the hull. Return None if that would not pay.

    That is so with more than three independent loads, or with fewer than eight rows.
    """
    from scipy.spatial import ConvexHull

    mean, matrix = _spread(loads)
    rank = matrix.shape[1]
    if rank > 3 or len(loads) < 8:
        return None
    points = np.empty((len(loads), rank))
    for first in range(0, len(loads), _BLOCK_ROWS):
        points[first : first + _BLOCK_ROWS] = (loads[first : first + _BLOCK_ROWS] - mean) @ matrix
    if rank < 2:
        return np.unique([points.argmin(), points.argmax()] if rank else [0])
    rows = np.arange(len(points))
    if len(rows) > _FIRST_HULL_ROWS:
        # A row inside the largest ball that fits in the hull of the outermost rows is no corner.
        radius = np.sqrt(np.einsum("ij,ij->i", points, points))
        ends = [end(column) for column in points.T for end in (np.argmin, np.argmax)]
        outermost = np.union1d(np.argpartition(-radius, _FIRST_HULL_ROWS)[:_FIRST_HULL_ROWS], ends)
        inner = -ConvexHull(points[outermost], qhull_options="QJ").equations[:, -1].max()
        rows = np.flatnonzero(radius >= inner - 1e-9)
    return np.sort(rows[ConvexHull(points[rows], qhull_options="QJ").vertices])
