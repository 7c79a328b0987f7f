"""The load states of all cases, and the few of them that can be critical.

The states that a panel can bear form a convex set, so only the corners of a history's convex hull
can be the worst.
"""

import numpy as np
from scipy.spatial import ConvexHull

from planefatigue.analysis.influence.reversal import weights
from planefatigue.base.arrays import Array
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads

_FEW = 600  # states that are simply all tried


class States:
    """`loads` (state, unit case) of every case in turn, with the states that a force inserts."""

    def __init__(self, panel: Panel, loads: Loads) -> None:
        parts = [weights(panel, loads.states(case)) for case in loads.cases]
        self.loads = parts[0].loads if len(parts) == 1 else np.concatenate([p.loads for p in parts])
        self._cases = [
            (case.name, part.state) for case, part in zip(loads.cases, parts, strict=True)
        ]
        self._starts = np.cumsum([0] + [len(part.loads) for part in parts])

    def place(self, row: int) -> tuple[str, int]:
        """The case of a row, and its state counted from 1."""
        case = int(np.searchsorted(self._starts, row, side="right")) - 1
        (name, state), own = self._cases[case], row - int(self._starts[case])
        return name, 1 + (own if state is None else int(state[own]))

    def furthest(self, directions: Array) -> Array:
        """The row that reaches furthest in each direction (direction, unit case)."""
        return np.array([(self.loads @ direction).argmax() for direction in directions], int)

    def outermost(self) -> tuple[Array, bool]:
        """Rows that are not zero, and whether they are sure to include every corner of the hull.

        With more than three independent loads, most states are corners. Those furthest from the
        mean are then given, and a search must go on from them by `furthest`.
        """
        loads = self.loads
        second = loads.T @ loads / len(loads)
        scale = np.sqrt(np.diag(second)) + 1e-100
        size, axes = np.linalg.eigh(second / np.outer(scale, scale))
        if size[-1] == 0:
            return np.empty(0, int), True
        kept = size > 1e-12 * size[-1]
        points = loads @ (axes[:, kept] / scale[:, None] / np.sqrt(size[kept]))
        rows, whole = _corners(points)
        rows = rows[np.unique(loads[rows], axis=0, return_index=True)[1]]
        return np.sort(rows[loads[rows].any(axis=1)]), whole


def _corners(points: Array) -> tuple[Array, bool]:
    rank, centre = points.shape[1], points.mean(axis=0)
    if rank == 1:
        return np.array([points.argmin(), points.argmax()]), True
    offset = points - centre
    radius = np.sqrt(np.einsum("ij,ij->i", offset, offset))
    rows = np.arange(len(points))
    outer = rows if len(rows) <= _FEW else np.argpartition(-radius, _FEW)[:_FEW]
    outer = np.union1d(outer, np.append(points.argmin(axis=0), points.argmax(axis=0)))
    if rank > 3 or len(rows) < 8:
        return outer, len(outer) == len(rows)

    def hull(rows: Array) -> ConvexHull:
        """With the origin, which is always safe, the points span every direction."""
        return ConvexHull(np.vstack([offset[rows], -centre]), qhull_options="QJ")

    if len(outer) < len(rows):
        rows = np.flatnonzero(radius >= -hull(outer).equations[:, -1].max() - 1e-9)
    corners = hull(rows).vertices
    return rows[corners[corners < len(rows)]], True
