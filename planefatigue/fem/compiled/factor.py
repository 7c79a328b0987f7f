"""Sparse L D Lᵀ in 2 x 2 blocks, one for each pair of nodes.

qdldl supplies the ordering. Its factorisation takes one unknown at a time, which is three times
slower and would be half the time of a variant. A block is stored by rows, as four numbers; each
column of blocks starts with its diagonal.
"""

import numpy as np
import qdldl
import scipy.sparse

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import kernel, summing_kernel
from planefatigue.base.errors import ComputationError

_FEW_LOADS = 9


def fill_reducing_rank(first: Array, second: Array) -> Array:
    """Give each node's place in a minimum-degree order. Each node must be paired with itself."""
    low = np.minimum(first, second)
    high = np.maximum(first, second)
    count = first.max() + 1
    # Any definite matrix with the pattern will do; a Laplacian's fill does not underflow.
    graph = scipy.sparse.csc_matrix((-np.ones(len(low)), (low, high)), (count, count))
    degree = np.bincount(np.append(low, high)[np.tile(low < high, 2)], minlength=count)
    graph.data[graph.indptr[1:] - 1] = degree + 0.01
    return np.argsort(qdldl.Solver(graph, upper=True).factors()[2])


class Factor:
    """A sparse matrix that couples the given pairs of nodes, and is factorised in place."""

    def __init__(self, rank: Array, first: Array, second: Array) -> None:
        self._rank = rank.astype(np.int32)
        self._starts, self._rows = factor_pattern(len(rank), self._rank[first], self._rank[second])
        self.blocks = np.zeros((len(self._rows), 4))

    def slots(self, rows: Array, columns: Array) -> Array:
        """Give the indices in the flat `blocks` of each pair's xx, xy, yx and yy.

        Give each pair of nodes in one order only.
        """
        return _slots(self._starts, self._rows, self._rank[rows], self._rank[columns])

    def factorise(self) -> None:
        """Turn the matrix in `blocks` into its factors."""
        count = len(self._rank)
        scratch = np.zeros((count, 4)), self._starts[:-1].copy(), *np.full((2, count), -1)
        if not _factorise(self._starts, self._rows, self.blocks, *scratch):
            raise ComputationError("the stiffness matrix is singular.")

    def solve(self, force: Array) -> Array:
        """Return the displacements under forces (node, 2) or (node, 2, load).

        A few loads are solved three at a time, and many in one sweep.
        """
        given = force.reshape(len(force), 2, -1)
        if given.shape[2] > _FEW_LOADS:
            every = np.arange(len(force), dtype=np.uint32)
            x = np.empty(given.shape)
            x[self._rank] = given
            _forwards(self._starts, self._rows, self.blocks, every, every, x)
            _backwards(self._starts, self._rows, self.blocks, x)
            return x[self._rank]
        displacement = np.empty_like(given)
        for first in range(0, given.shape[2], 3):
            part = given[:, :, first : first + 3]
            x = np.zeros((len(force), 2, 3))
            x[self._rank, :, : part.shape[2]] = part
            _substitute(self._starts, self._rows, self.blocks, x.reshape(-1, 6))
            displacement[:, :, first : first + 3] = x[self._rank, :, : part.shape[2]]
        return displacement.reshape(force.shape)

    def compliance(self, nodes: Array, force: Array) -> Array:
        """Give F' K^-1 F (load, load) for forces F (node, 2, load) that act on some nodes only.

        That is Y' D^-1 Y with L Y = F, and Y is zero except where those nodes lead in L.
        """
        reached = np.zeros(len(self._rank), bool)
        reached[self._rank[nodes]] = True
        _mark_ancestors(self._starts, self._rows, reached)
        columns = np.flatnonzero(reached).astype(np.uint32)
        place = np.cumsum(reached, dtype=np.uint32) - reached
        y = np.zeros((len(columns), *force.shape[1:]))
        y[place[self._rank[nodes]]] = force
        _forwards(self._starts, self._rows, self.blocks, columns, place, y)
        diagonal = self.blocks[self._starts[columns]][:, [0, 1, 1, 3]].reshape(-1, 2, 2)
        scaled = np.linalg.inv(diagonal) @ y
        return np.tensordot(y, scaled, ([0, 1], [0, 1]))


def factor_pattern(count: int, first: Array, second: Array) -> tuple[Array, Array]:
    """Find the sparsity pattern of L: where each column starts, and the rows of its entries."""
    head, parent, seen = np.full((3, count), -1, np.int32)
    following = np.empty(len(first), np.int32)
    at = np.ones(count, np.uint32)
    lists = first, second, head, following, parent, seen
    _walk_rows(*lists, at, np.empty(0, np.uint32))
    starts = np.append(0, np.cumsum(at)).astype(np.uint32)
    rows = np.empty(starts[-1], np.uint32)
    rows[starts[:-1]] = np.arange(count)
    _walk_rows(*lists, starts[:-1] + np.uint32(1), rows)
    return starts, rows


@kernel
def _walk_rows(
    first: Array,
    second: Array,
    head: Array,
    following: Array,
    parent: Array,
    seen: Array,
    at: Array,
    rows: Array,
) -> None:
    """Walk the elimination tree, once to count the entries of L and once to list them.

    If `rows` is empty, find the tree and count each column's entries in `at`. Otherwise fill
    `rows`, starting each column at its entry in `at`.
    """
    for k in range(0 if len(rows) else len(first)):
        i = max(first[k], second[k])
        following[k] = head[i]
        head[i] = k
    for i in range(len(head)):
        seen[i] = i
        k = head[i]
        while k >= 0:
            j = min(first[k], second[k])
            k = following[k]
            while seen[j] != i:
                if len(rows):
                    rows[at[j]] = i
                elif parent[j] < 0:
                    parent[j] = i
                at[j] += 1
                seen[j] = i
                j = parent[j]


@kernel
def _slots(starts: Array, rows: Array, i: Array, j: Array) -> Array:
    slots = np.empty((len(i), 4), np.uint32)
    for k in range(len(i)):
        row = max(i[k], j[k])
        column = min(i[k], j[k])
        swap = int(i[k] < j[k])
        low = np.int64(starts[column])
        high = np.int64(starts[column + 1])
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if rows[middle] <= row else (low, middle)
        slots[k, 0] = 4 * low
        slots[k, 3] = 4 * low + 3
        slots[k, 1] = 4 * low + 1 + swap
        slots[k, 2] = 4 * low + 2 - swap
    return slots


@summing_kernel
def _factorise(
    starts: Array, rows: Array, blocks: Array, work: Array, at: Array, head: Array, following: Array
) -> bool:
    """Factorise in place, column by column. Return false if the matrix is singular.

    Each finished column waits in a linked list for the next row in which it has an entry.
    """
    count = len(starts) - 1
    uint_1 = np.uint32(1)
    for j in range(count):
        for p in range(starts[j], starts[j + 1]):
            for c in range(4):
                work[rows[p], c] = blocks[p, c]
        k = head[j]
        while k >= 0:
            d = blocks[starts[k]]
            u = blocks[at[k]]
            end = starts[k + 1]
            w0 = d[0] * u[0] + d[1] * u[1]
            w1 = d[0] * u[2] + d[1] * u[3]
            w2 = d[1] * u[0] + d[3] * u[1]
            w3 = d[1] * u[2] + d[3] * u[3]
            for p in range(at[k], end):
                i = rows[p]
                b0 = blocks[p, 0]
                b1 = blocks[p, 1]
                b2 = blocks[p, 2]
                b3 = blocks[p, 3]
                work[i, 0] -= b0 * w0 + b1 * w2
                work[i, 1] -= b0 * w1 + b1 * w3
                work[i, 2] -= b2 * w0 + b3 * w2
                work[i, 3] -= b2 * w1 + b3 * w3
            at[k] += uint_1
            after = following[k]
            if at[k] < end:
                following[k] = head[rows[at[k]]]
                head[rows[at[k]]] = k
            k = after
        xx = work[j, 0]
        xy = work[j, 1]
        yy = work[j, 3]
        if xx * yy - xy * xy == 0:
            return False
        inverse = 1 / (xx * yy - xy * xy)
        for c in range(4):
            blocks[starts[j], c] = work[j, c]
        for p in range(starts[j] + uint_1, starts[j + 1]):
            for c in (0, 2):
                a = work[rows[p], c] * inverse
                b = work[rows[p], c + 1] * inverse
                blocks[p, c] = a * yy - b * xy
                blocks[p, c + 1] = b * xx - a * xy
        at[j] += uint_1
        if at[j] < starts[j + 1]:
            following[j] = head[rows[at[j]]]
            head[rows[at[j]]] = j
    return True


@summing_kernel
def _substitute(starts: Array, rows: Array, blocks: Array, x: Array) -> None:
    """Solve in place. Each row of `x` has a node's x values for three loads, then its y values."""
    uint_1 = np.uint32(1)
    for j in range(len(x)):
        u = (x[j, 0], x[j, 1], x[j, 2])
        v = (x[j, 3], x[j, 4], x[j, 5])
        for p in range(starts[j] + uint_1, starts[j + 1]):
            i = rows[p]
            b0 = blocks[p, 0]
            b1 = blocks[p, 1]
            b2 = blocks[p, 2]
            b3 = blocks[p, 3]
            for c in range(3):
                x[i, c] -= b0 * u[c] + b1 * v[c]
                x[i, c + 3] -= b2 * u[c] + b3 * v[c]
        xx = blocks[starts[j], 0]
        xy = blocks[starts[j], 1]
        yy = blocks[starts[j], 3]
        inverse = 1 / (xx * yy - xy * xy)
        for c in range(3):
            x[j, c] = (yy * u[c] - xy * v[c]) * inverse
            x[j, c + 3] = (xx * v[c] - xy * u[c]) * inverse
    for j in range(len(x) - 1, -1, -1):
        u0 = x[j, 0]
        u1 = x[j, 1]
        u2 = x[j, 2]
        v0 = x[j, 3]
        v1 = x[j, 4]
        v2 = x[j, 5]
        for p in range(starts[j] + uint_1, starts[j + 1]):
            i = rows[p]
            b0 = blocks[p, 0]
            b1 = blocks[p, 1]
            b2 = blocks[p, 2]
            b3 = blocks[p, 3]
            u0 = u0 - b0 * x[i, 0] - b2 * x[i, 3]
            v0 = v0 - b1 * x[i, 0] - b3 * x[i, 3]
            u1 = u1 - b0 * x[i, 1] - b2 * x[i, 4]
            v1 = v1 - b1 * x[i, 1] - b3 * x[i, 4]
            u2 = u2 - b0 * x[i, 2] - b2 * x[i, 5]
            v2 = v2 - b1 * x[i, 2] - b3 * x[i, 5]
        x[j, 0] = u0
        x[j, 1] = u1
        x[j, 2] = u2
        x[j, 3] = v0
        x[j, 4] = v1
        x[j, 5] = v2


@kernel
def _mark_ancestors(starts: Array, rows: Array, reached: Array) -> None:
    """Mark each column of L that a marked one leads to."""
    for j in range(len(reached)):
        if reached[j] and starts[j] + 1 < starts[j + 1]:
            reached[rows[starts[j] + 1]] = True


@summing_kernel
def _forwards(
    starts: Array, rows: Array, blocks: Array, columns: Array, place: Array, x: Array
) -> None:
    """Solve L y = x in place, over some `columns`. Row i is at `place[i]` in x (row, 2, load)."""
    uint_1 = np.uint32(1)
    u = np.empty(x.shape[2])
    v = np.empty(x.shape[2])
    for j in columns:
        for k in range(x.shape[2]):
            u[k] = x[place[j], 0, k]
            v[k] = x[place[j], 1, k]
        for p in range(starts[j] + uint_1, starts[j + 1]):
            i = place[rows[p]]
            b0, b1, b2, b3 = blocks[p, 0], blocks[p, 1], blocks[p, 2], blocks[p, 3]
            for k in range(x.shape[2]):
                x[i, 0, k] -= b0 * u[k] + b1 * v[k]
            for k in range(x.shape[2]):
                x[i, 1, k] -= b2 * u[k] + b3 * v[k]


@summing_kernel
def _backwards(starts: Array, rows: Array, blocks: Array, x: Array) -> None:
    """Solve D L' u = x in place, for `x` (node, 2, load)."""
    uint_1 = np.uint32(1)
    u = np.empty(x.shape[2])
    v = np.empty(x.shape[2])
    for j in range(len(x) - 1, -1, -1):
        xx, xy, yy = blocks[starts[j], 0], blocks[starts[j], 1], blocks[starts[j], 3]
        inverse = 1 / (xx * yy - xy * xy)
        for k in range(x.shape[2]):
            u[k] = (yy * x[j, 0, k] - xy * x[j, 1, k]) * inverse
            v[k] = (xx * x[j, 1, k] - xy * x[j, 0, k]) * inverse
        for p in range(starts[j] + uint_1, starts[j + 1]):
            i = rows[p]
            b0, b1, b2, b3 = blocks[p, 0], blocks[p, 1], blocks[p, 2], blocks[p, 3]
            for k in range(x.shape[2]):
                u[k] -= b0 * x[i, 0, k] + b2 * x[i, 1, k]
                v[k] -= b1 * x[i, 0, k] + b3 * x[i, 1, k]
        for k in range(x.shape[2]):
            x[j, 0, k] = u[k]
            x[j, 1, k] = v[k]
