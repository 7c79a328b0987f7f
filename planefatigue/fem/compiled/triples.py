"""Symmetric sparse matrices in 3 x 3 blocks, and their Cholesky factors: those of a plate.

A matrix is an array (pair, 9) with a block, by rows, for each pair of nodes that is coupled. A
vector has the three unknowns of each node in turn. Buckling tests dozens of matrices on one pattern
for being positive definite, and qdldl takes four times as long over each.
"""

from typing import Any

import numpy as np
import scipy.sparse

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import inlined, summing_kernel
from planefatigue.base.cores import cached_property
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
    """The Cholesky factors of a matrix on a pattern. Each `factorise` replaces the last factors.

    Entry (r, c) of block p of the factor is at [c, 3p + r], so that each column is contiguous.
    """

    def __init__(self, pattern: BlockPattern) -> None:
        self._rank, self._starts, self._rows, self._places = pattern.filled
        first, second = self._rank[pattern.pairs.T]
        self._mirrored = first < second
        self._blocks = np.empty((3, 3 * len(self._rows)))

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
                blocks[j, 3 * places[p] + i] = matrix[p, 3 * j + i if mirrored[p] else 3 * i + j]


@summing_kernel
def _add_product(blocks: Array, first: np.uint64, size: np.uint64, total: Array) -> None:
    """Add `size` rows of a column, from row `first` on, times its block there, to `total`."""
    one, two = np.uint64(1), np.uint64(2)
    u00, u01, u02 = blocks[0, first], blocks[1, first], blocks[2, first]
    u10, u11, u12 = blocks[0, first + one], blocks[1, first + one], blocks[2, first + one]
    u20, u21, u22 = blocks[0, first + two], blocks[1, first + two], blocks[2, first + two]
    for i in range(size):
        a, b, c = blocks[0, first + i], blocks[1, first + i], blocks[2, first + i]
        total[0, i] += a * u00 + b * u01 + c * u02
        total[1, i] += a * u10 + b * u11 + c * u12
        total[2, i] += a * u20 + b * u21 + c * u22


@inlined
def _subtract(
    total: Array, rows: Array, first: int, last: int, place: Array, blocks: Array
) -> None:
    """Take `total`, which has the rows from `first` to `last`, off a column. Then clear it."""
    three = np.uint64(3)
    for p in range(np.uint64(last - first)):
        target = place[rows[np.uint64(first) + p]]
        for c in range(3):
            for r in range(three):
                blocks[c, target + r] -= total[c, three * p + r]
                total[c, three * p + r] = 0.0


@summing_kernel
def _factorise(starts: Array, rows: Array, blocks: Array) -> bool:
    """Factorise in place, column by column. Return False unless the matrix is positive definite.

    Each finished column waits in a linked list for the next row in which it has an entry. Columns
    that have the same rows are summed first, which the processor does several rows at a time.
    A diagonal block is left as the inverse of its triangular factor.
    """
    count = len(starts) - 1
    longest = 0
    family = np.arange(count)  # the columns of one family have the same rows
    for j in range(count):
        length = int(np.int64(starts[j + 1] - starts[j]))
        longest = max(longest, length)
        if j and np.int64(starts[j] - starts[j - 1]) == length + 1 and rows[starts[j - 1] + 1] == j:
            family[j] = family[j - 1]
    total = np.zeros((3, 3 * longest))
    place = np.empty(count, np.uint64)
    at = starts[:-1].astype(np.int64)
    head = np.full(count, -1)
    following = np.full(count, -1)
    for j in range(count):
        for p in range(starts[j], starts[j + 1]):
            place[rows[p]] = 3 * p
        k = head[j]
        while k >= 0:
            after = following[k]
            first, last = at[k], int(np.int64(starts[k + 1]))
            _add_product(blocks, np.uint64(3 * first), np.uint64(3 * (last - first)), total)
            if after < 0 or family[after] != family[k]:
                _subtract(total, rows, first, last, place, blocks)
            at[k] += 1
            if at[k] < last:
                following[k], head[rows[at[k]]] = head[rows[at[k]]], k
            k = after
        if not _divide_by_root(blocks, np.uint64(3 * at[j]), np.uint64(3 * starts[j + 1])):
            return False
        at[j] += 1
        if at[j] < starts[j + 1]:
            following[j], head[rows[at[j]]] = head[rows[at[j]]], j
    return True


@inlined
def _divide_by_root(blocks: Array, top: np.uint64, end: np.uint64) -> bool:
    """Finish a column, unless its diagonal block is not positive definite."""
    middle, bottom = top + np.uint64(1), top + np.uint64(2)
    if blocks[0, top] <= 0:
        return False
    first = 1 / np.sqrt(blocks[0, top])
    a, b = blocks[0, middle] * first, blocks[0, bottom] * first
    if blocks[1, middle] <= a * a:
        return False
    second = 1 / np.sqrt(blocks[1, middle] - a * a)
    c = (blocks[1, bottom] - a * b) * second
    if blocks[2, bottom] <= b * b + c * c:
        return False
    third = 1 / np.sqrt(blocks[2, bottom] - b * b - c * c)
    i10 = -a * first * second
    i21 = -c * second * third
    i20 = -(b * first + c * i10) * third
    blocks[0, top], blocks[1, middle], blocks[2, bottom] = first, second, third
    blocks[0, middle], blocks[0, bottom], blocks[1, bottom] = i10, i20, i21
    for i in range(top + np.uint64(3), end):
        x, y, z = blocks[0, i], blocks[1, i], blocks[2, i]
        blocks[0, i] = x * first
        blocks[1, i] = x * i10 + y * second
        blocks[2, i] = x * i20 + y * i21 + z * third
    return True


@summing_kernel
def _substitute(starts: Array, rows: Array, blocks: Array, x: Array) -> None:
    """Solve in place, for `x` (node, 3, column)."""
    uint_1 = np.uint32(1)
    columns = x.shape[2]
    for j in range(len(x)):
        d = blocks[:, 3 * starts[j] :]
        for k in range(columns):
            u, v, w = x[j, 0, k], x[j, 1, k], x[j, 2, k]
            x[j, 0, k] = d[0, 0] * u
            x[j, 1, k] = d[0, 1] * u + d[1, 1] * v
            x[j, 2, k] = d[0, 2] * u + d[1, 2] * v + d[2, 2] * w
        for p in range(starts[j] + uint_1, starts[j + 1]):
            for r in range(3):
                row = np.uint64(3 * p + r)
                a, b, c = blocks[0, row], blocks[1, row], blocks[2, row]
                for k in range(columns):
                    x[rows[p], r, k] -= a * x[j, 0, k] + b * x[j, 1, k] + c * x[j, 2, k]
    for j in range(len(x) - 1, -1, -1):
        for p in range(starts[j] + uint_1, starts[j + 1]):
            i = rows[p]
            for r in range(3):
                row = np.uint64(3 * p)
                a, b, c = blocks[r, row], blocks[r, row + uint_1], blocks[r, row + np.uint32(2)]
                for k in range(columns):
                    x[j, r, k] -= a * x[i, 0, k] + b * x[i, 1, k] + c * x[i, 2, k]
        d = blocks[:, 3 * starts[j] :]
        for k in range(columns):
            u, v, w = x[j, 0, k], x[j, 1, k], x[j, 2, k]
            x[j, 0, k] = d[0, 0] * u + d[0, 1] * v + d[0, 2] * w
            x[j, 1, k] = d[1, 1] * v + d[1, 2] * w
            x[j, 2, k] = d[2, 2] * w
