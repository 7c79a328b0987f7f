"""Symmetric sparse matrices in 3 x 3 blocks, and their Cholesky factors: those of a plate.

A matrix is an array (pair, 9) with a block, by rows, for each pair of nodes that is coupled. A
vector has the three unknowns of each node in turn. Buckling tests dozens of matrices on one pattern
for being positive definite, and qdldl takes four times as long over each.
"""

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import summing_kernel
from planefatigue.fem.compiled.factor import factor_pattern, fill_reducing_rank


class BlockPattern:
    """The `pairs` of nodes that share a triangle, each once, with the larger node first.

    `of_element` (triangle, corner, corner) gives each pair's index, and -1 for its mirror image.
    """

    def __init__(self, triangles: Array) -> None:
        self.count = int(triangles.max()) + 1
        keys = triangles[:, :, None].astype(np.int64) * self.count + triangles[:, None, :]
        lower = triangles[:, :, None] >= triangles[:, None, :]
        distinct, index = np.unique(keys[lower], return_inverse=True)
        self.pairs = np.column_stack(np.divmod(distinct, self.count))
        self.of_element = np.full(keys.shape, -1)
        self.of_element[lower] = index
        self.diagonal = np.flatnonzero(self.pairs[:, 0] == self.pairs[:, 1])

    def by_element(self, blocks: Array, first: int = 0) -> Any:
        """Give a sparse matrix whose columns are the flat matrices of single triangles.

        `blocks` is (triangle, corner, corner, 9), for the triangles from `first` on.
        """
        pairs = self.of_element[first:]
        kept = pairs >= 0
        rows = 9 * pairs[kept][:, None] + np.arange(9)
        starts = np.append(0, np.cumsum(9 * kept.sum(axis=(1, 2))))
        shape = 9 * len(self.pairs), len(blocks)
        return scipy.sparse.csc_matrix((blocks[kept].ravel(), rows.ravel(), starts), shape)

    def times(self, matrix: Array, vectors: Array) -> Array:
        """Multiply a vector, or the columns of an array, by a matrix."""
        columns = np.ascontiguousarray(vectors).reshape(self.count, 3, -1)
        return _times(self.pairs, matrix, columns).reshape(vectors.shape)

    def products(self, vector: Array) -> Array:
        """Give the products p (pair, 9) of a vector x, so that x' A x = sum(A * p)."""
        first, second = vector.reshape(-1, 3)[self.pairs.T]
        products = 2 * (first[:, :, None] * second[:, None, :]).reshape(-1, 9)
        products[self.diagonal] /= 2
        return products

    @cached_property
    def filled(self) -> tuple[Array, Array, Array, Array]:
        """Each node's rank; the columns' starts and rows in the factor; and each pair's place."""
        rank = fill_reducing_rank(*self.pairs.T).astype(np.int32)
        first, second = rank[self.pairs.T]
        starts, rows = factor_pattern(self.count, first.copy(), second.copy())
        columns = np.repeat(np.arange(self.count), np.diff(starts))
        wanted = np.minimum(first, second).astype(np.int64) * self.count + np.maximum(first, second)
        return rank, starts, rows, np.searchsorted(columns * self.count + rows, wanted)


class Cholesky:
    """The Cholesky factors of a matrix on a pattern. Each `factorise` replaces the last factors."""

    def __init__(self, pattern: BlockPattern) -> None:
        self._rank, self._starts, self._rows, self._places = pattern.filled
        first, second = self._rank[pattern.pairs.T]
        self._mirrored = first < second
        self._blocks = np.empty((len(self._rows), 9))

    def factorise(self, matrix: Array) -> bool:
        """Factorise a matrix. Return False if it is not positive definite, and has no factors."""
        _place(matrix, self._places, self._mirrored, self._blocks)
        return _factorise(self._starts, self._rows, self._blocks)

    def solve(self, forces: Array) -> Array:
        """Solve for a vector, or for the columns of an array."""
        given = forces.reshape(len(self._rank), 3, -1)
        ordered = np.empty(given.shape)
        ordered[self._rank] = given
        _substitute(self._starts, self._rows, self._blocks, ordered)
        return ordered[self._rank].reshape(forces.shape)


@summing_kernel
def _times(pairs: Array, matrix: Array, x: Array) -> Array:
    y = np.zeros(x.shape)
    for p in range(len(pairs)):
        first, second, m = pairs[p, 0], pairs[p, 1], matrix[p]
        for i in range(3):
            a, b, c = m[3 * i], m[3 * i + 1], m[3 * i + 2]
            for k in range(x.shape[2]):
                y[first, i, k] += a * x[second, 0, k] + b * x[second, 1, k] + c * x[second, 2, k]
            if first != second:
                a, b, c = m[i], m[i + 3], m[i + 6]
                for k in range(x.shape[2]):
                    y[second, i, k] += a * x[first, 0, k] + b * x[first, 1, k] + c * x[first, 2, k]
    return y


@summing_kernel
def _place(matrix: Array, places: Array, mirrored: Array, blocks: Array) -> None:
    blocks[:] = 0.0
    for p in range(len(places)):
        for i in range(3):
            for j in range(3):
                blocks[places[p], 3 * i + j] = matrix[p, 3 * j + i if mirrored[p] else 3 * i + j]


@summing_kernel
def _factorise(starts: Array, rows: Array, blocks: Array) -> bool:
    """Factorise in place, column by column. Return False unless the matrix is positive definite.

    Each finished column waits in a linked list for the next row in which it has an entry.
    A diagonal block is left as the inverse of its triangular factor.
    """
    count = len(starts) - 1
    uint_1 = np.uint32(1)
    work = np.empty((count, 9))
    at = starts[:-1].copy()
    head = np.full(count, -1)
    following = np.full(count, -1)
    for j in range(count):
        for p in range(starts[j], starts[j + 1]):
            for c in range(9):
                work[rows[p], c] = blocks[p, c]
        k = head[j]
        while k >= 0:
            u = blocks[at[k]]
            u0, u1, u2, u3, u4, u5, u6, u7, u8 = (
                u[0],
                u[1],
                u[2],
                u[3],
                u[4],
                u[5],
                u[6],
                u[7],
                u[8],
            )
            for p in range(at[k], starts[k + 1]):
                i = rows[p]
                for r in (0, 3, 6):
                    a, b, d = blocks[p, r], blocks[p, r + 1], blocks[p, r + 2]
                    work[i, r] -= a * u0 + b * u1 + d * u2
                    work[i, r + 1] -= a * u3 + b * u4 + d * u5
                    work[i, r + 2] -= a * u6 + b * u7 + d * u8
            at[k] += uint_1
            after = following[k]
            if at[k] < starts[k + 1]:
                following[k], head[rows[at[k]]] = head[rows[at[k]]], k
            k = after
        inverse = blocks[starts[j]]
        if not _invert_root(work[j], inverse):
            return False
        for p in range(starts[j] + uint_1, starts[j + 1]):
            for r in (0, 3, 6):
                a, b, d = work[rows[p], r], work[rows[p], r + 1], work[rows[p], r + 2]
                blocks[p, r] = a * inverse[0]
                blocks[p, r + 1] = a * inverse[3] + b * inverse[4]
                blocks[p, r + 2] = a * inverse[6] + b * inverse[7] + d * inverse[8]
        at[j] += uint_1
        if at[j] < starts[j + 1]:
            following[j], head[rows[at[j]]] = head[rows[at[j]]], j
    return True


@summing_kernel
def _invert_root(block: Array, inverse: Array) -> bool:
    """Write the inverse of a block's Cholesky factor, unless the block is not positive definite."""
    if block[0] <= 0:
        return False
    first = 1 / np.sqrt(block[0])
    a, b = block[3] * first, block[6] * first
    if block[4] <= a * a:
        return False
    second = 1 / np.sqrt(block[4] - a * a)
    c = (block[7] - a * b) * second
    if block[8] <= b * b + c * c:
        return False
    third = 1 / np.sqrt(block[8] - b * b - c * c)
    inverse[:] = 0.0
    inverse[0], inverse[4], inverse[8] = first, second, third
    inverse[3] = -a * first * second
    inverse[7] = -c * second * third
    inverse[6] = -(b * first + c * inverse[3]) * third
    return True


@summing_kernel
def _substitute(starts: Array, rows: Array, blocks: Array, x: Array) -> None:
    """Solve in place, for `x` (node, 3, column)."""
    uint_1 = np.uint32(1)
    columns = x.shape[2]
    for j in range(len(x)):
        d = blocks[starts[j]]
        for k in range(columns):
            u, v, w = x[j, 0, k], x[j, 1, k], x[j, 2, k]
            x[j, 0, k] = d[0] * u
            x[j, 1, k] = d[3] * u + d[4] * v
            x[j, 2, k] = d[6] * u + d[7] * v + d[8] * w
        for p in range(starts[j] + uint_1, starts[j + 1]):
            for r in range(3):
                a, b, c = blocks[p, 3 * r], blocks[p, 3 * r + 1], blocks[p, 3 * r + 2]
                for k in range(columns):
                    x[rows[p], r, k] -= a * x[j, 0, k] + b * x[j, 1, k] + c * x[j, 2, k]
    for j in range(len(x) - 1, -1, -1):
        for p in range(starts[j] + uint_1, starts[j + 1]):
            i = rows[p]
            for r in range(3):
                a, b, c = blocks[p, r], blocks[p, r + 3], blocks[p, r + 6]
                for k in range(columns):
                    x[j, r, k] -= a * x[i, 0, k] + b * x[i, 1, k] + c * x[i, 2, k]
        d = blocks[starts[j]]
        for k in range(columns):
            u, v, w = x[j, 0, k], x[j, 1, k], x[j, 2, k]
            x[j, 0, k] = d[0] * u + d[3] * v + d[6] * w
            x[j, 1, k] = d[4] * v + d[7] * w
            x[j, 2, k] = d[8] * w
