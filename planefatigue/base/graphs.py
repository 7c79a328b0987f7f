"""The connected pieces of a graph."""

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import connected_components

from planefatigue.base.arrays import Array


def pieces(count: int, pairs: Array) -> Array:
    """Number the connected pieces of `count` things, of which these pairs (pair, 2) are joined."""
    first, second = np.asarray(pairs, int).reshape(-1, 2).T
    graph = scipy.sparse.coo_matrix((np.ones(len(first), bool), (first, second)), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1])
