"""The loads that the rest of the aircraft puts on a frame.

At each grid point, the forces on the frame's shells and along its bars add up to the load from
outside: skin, fittings, inertia, and the bending of the bars. Between two loaded grid points of a
line, that becomes a linear traction which has the same nodal forces.
"""

from collections import defaultdict

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import spsolve

from planefatigue.base.arrays import Array
from planefatigue.model.frames.layout import InnerLoads, LineLoads
from planefatigue.readers.nastran.bays import Division
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.web_forces import WebForces

_ROUNDING = 1e-5  # of the largest force on a shell: a smaller load is the solver's rounding
_LOADED = 1e-3  # the same share, from which a grid point is one end of a traction
_NOTABLE = 0.2  # of the largest force on the shells round it: such a load may be a fitting's
_SMALL = 0.05  # of the largest force on any shell: a smaller load is no fitting's
_SPIKE = 3.0  # times the load at the next grid point: more than this is no smooth traction
_EXPLAINED = 0.25  # of a bar's force: an excess of load this near to it is that force
_STRAIGHT = 1e-3  # radians
_RUNS_ON = -np.cos(np.radians(30))  # the cosine between two bars at a point, if one continues


class OutsideLoads:
    """The outside loads of a divided web: on each of its `lines`, and `inner` ones in each bay.

    `nodal` (grid, subcase) has the true ones at the grid points, and `spacing` the size of the
    elements there. A load is `large` beside the forces in the shells round it. It is `pointed` if
    the grid points beside it have little or none, and no bar takes it along its length.
    """

    def __init__(
        self,
        web: FlatWeb,
        division: Division,
        forces: WebForces,
        bars: Array,
        on_line: Array,
        tension: Array,
    ) -> None:
        """`bars` (bar, 2) has the grid points of each bar, and `tension` its force in the model.

        The frame's bar has the force `on_line`, from the web's strain. The difference is a load.
        """
        index = {grid: k for k, grid in enumerate(web.points)}
        self._points = np.array(list(web.points.values()))
        corners = np.array([[index[grid] for grid in (*x, x[-1])[:4]] for x in web.loops])
        nodal = np.zeros((len(index), forces.on_shells.shape[2]), complex)
        np.add.at(nodal, corners, forces.on_shells)
        ends = np.array([index[grid] for grid in bars.ravel().tolist()], int).reshape(-1, 2)
        along = np.diff(self._points[ends], axis=1) * [-1, 1]
        along /= np.abs(along)  # out of the bar, at each of its ends
        self.nodal = nodal.copy()
        np.add.at(self.nodal, ends, along[..., None] * tension[:, None])
        np.add.at(nodal, ends, along[..., None] * on_line[:, None])
        self._scale = np.abs(forces.on_shells).max(axis=(0, 1)) + 1e-300
        shells_at = np.maximum(np.bincount(corners.ravel(), minlength=len(index)), 1)
        areas = np.bincount(corners.ravel(), np.repeat(web.areas, 4), len(index)) / shells_at
        self.spacing = np.sqrt(areas)

        chains = [np.array([index[grid] for grid in chain]) for chain in division.chains]
        edges = np.concatenate([np.column_stack([chain[:-1], chain[1:]]) for chain in chains])
        smooth = self._from_neighbours(edges, self.nodal)
        last = _is_last(ends, along)
        at_bar_ends = _into_bar_ends(self.nodal, smooth, edges, ends, along * last, tension)
        on_web = self.nodal - at_bar_ends
        self.large = self._large(corners, on_web, forces.on_shells)
        off_bars = self._large(corners, _across_bars(self.nodal, ends, along), forces.on_shells)
        self.pointed = off_bars & self._pointed(edges, on_web, corners)
        np.add.at(at_bar_ends, ends, (along * last)[..., None] * (on_line - tension)[:, None])
        tractions, lone = self._tractions(edges, nodal - at_bar_ends)
        at_points = lone + at_bar_ends
        joints = np.unique([chain[[0, -1]] for chain in chains])
        on_bars = np.zeros_like(at_points)
        on_bars[joints] = (at_points - _across_bars(lone, ends, along))[joints]
        at_points -= on_bars
        self.lines = []
        stops = np.cumsum([len(chain) - 1 for chain in chains])[:-1]
        for chain, of_line in zip(chains, np.split(tractions, stops), strict=True):
            at_ends = on_bars[chain[[0, -1]]]
            loads = LineLoads(self._points[chain], of_line, at_points[chain], at_ends)
            self.lines.append(_spread(loads))
            at_points[chain] = on_bars[chain] = 0
        self.inner = [
            self._inner(np.setdiff1d(corners[division.bay_of == k], edges), nodal)
            for k in range(len(division.bays))
        ]

    def _from_neighbours(self, edges: Array, nodal: Array) -> Array:
        """Estimate the load at each grid point from the loads per length of its neighbours."""
        loaded = np.abs(nodal) > _LOADED * self._scale
        halves = np.abs(np.diff(self._points[edges], axis=1)) / 2 * loaded[edges].all(axis=1)
        share = np.zeros(nodal.shape)
        np.add.at(share, edges, halves[:, None])
        per_length = nodal / np.where(share > 0, share, np.inf)
        smooth = np.zeros_like(nodal)
        np.add.at(smooth, edges, halves[:, None] * per_length[edges[:, ::-1]])
        return smooth

    def _tractions(self, edges: Array, nodal: Array) -> tuple[Array, Array]:
        """Give the tractions (edge, end, subcase), and the forces (grid, subcase) that are left."""
        loaded = np.abs(nodal) > _LOADED * self._scale
        lengths = np.abs(np.diff(self._points[edges], axis=1))
        tractions = np.zeros((len(edges), 2, nodal.shape[1]), complex)
        left = nodal.copy()
        for k in range(nodal.shape[1]):
            chosen = loaded[edges, k].all(axis=1)
            if not chosen.any():
                continue
            grids, ends = np.unique(edges[chosen], return_inverse=True)
            ends = ends.reshape(-1, 2)
            blocks = lengths[chosen] * np.array([2, 1, 1, 2]) / 6
            places = ends[:, [0, 0, 1, 1]].ravel(), ends[:, [0, 1, 0, 1]].ravel()
            mass = scipy.sparse.csc_matrix((blocks.ravel().astype(complex), places))
            tractions[chosen, :, k] = spsolve(mass, nodal[grids, k])[ends]
            left[grids, k] = 0
        return tractions, left

    def _large(self, corners: Array, nodal: Array, on_shells: Array) -> Array:
        nearby = np.zeros(nodal.shape)
        np.maximum.at(nearby, corners, np.abs(on_shells).max(axis=1)[:, None])
        least = _SMALL * self._scale + _LOADED * self._scale.max()
        return np.asarray((np.abs(nodal) > np.maximum(_NOTABLE * nearby, least)) & (nearby > 0))

    def _pointed(self, edges: Array, nodal: Array, corners: Array) -> Array:
        """Compare each load with those beside it: on the lines per length, or inside the bays."""
        sides = np.column_stack([corners.ravel(), np.roll(corners, -1, axis=1).ravel()])
        inside = ~np.isin(sides, edges)
        lengths = np.abs(np.diff(self._points[edges], axis=1))
        on_lines = np.bincount(edges.ravel(), np.repeat(lengths, 2), len(nodal))
        density = np.abs(nodal) / np.where(on_lines > 0, on_lines, 1)[:, None]
        beside = np.zeros(nodal.shape)
        np.maximum.at(beside, edges, density[edges[:, ::-1]])
        inner, other = sides[inside[:, 0] & (sides[:, 0] != sides[:, 1])].T
        # Inside a bay, a point at the rim of a loaded patch counts too.
        inner, other = (x[~np.isin(other, edges)] for x in (inner, other))
        beside[inner] = np.inf
        np.minimum.at(beside, inner, np.abs(nodal[other]))
        return np.asarray(density > _SPIKE * beside)

    def _inner(self, grids: Array, nodal: Array) -> InnerLoads:
        """Write the forces inside a bay as a few patterns, each with an amount in each subcase."""
        forces = nodal[grids] / self._scale
        loaded = np.abs(forces).max(axis=1) > _ROUNDING
        grids = grids[loaded]
        shapes, sizes, amounts = np.linalg.svd(
            np.vstack([forces[loaded].real, forces[loaded].imag]), full_matrices=False
        )
        kept = sizes > _ROUNDING
        real, imaginary = np.split(shapes[:, kept], 2)
        amounts = sizes[kept, None] * amounts[kept] * self._scale
        return InnerLoads(self._points[grids], self.spacing[grids], real + 1j * imaginary, amounts)


def _spread(loads: LineLoads) -> LineLoads:
    """Spread each point force on a straight run as a triangle, over the two edges beside it.

    The shorter edge takes the larger part, so that the moment stays the same.
    """
    chords = np.diff(loads.grids)
    straight = np.abs(np.angle(chords[1:] / chords[:-1])) < _STRAIGHT
    before, after = np.abs(chords[:-1, None]), np.abs(chords[1:, None])
    forces = loads.forces.copy()
    moved = forces[1:-1] * straight[:, None]
    forces[1:-1] -= moved
    tractions = loads.tractions.copy()
    tractions[:-1, 1] += 2 * moved * after / (before * (before + after))
    tractions[1:, 0] += 2 * moved * before / (after * (before + after))
    return loads._replace(tractions=tractions, forces=forces)


def _is_last(ends: Array, along: Array) -> Array:
    """Mark the ends (bar, 2) of bars at which no other bar runs on."""
    ways = defaultdict(list)
    pairs = list(zip(ends.ravel().tolist(), along.ravel().tolist(), strict=True))
    for grid, way in pairs:
        ways[grid].append(way)
    last = [min((other / way).real for other in ways[grid]) >= _RUNS_ON for grid, way in pairs]
    return np.array(last, bool).reshape(ends.shape)


def _across_bars(nodal: Array, ends: Array, along: Array) -> Array:
    """Leave out the part of each load (grid, subcase) that acts along a bar at its grid point."""
    across = nodal.copy()
    for grid, direction in zip(ends.ravel().tolist(), along.ravel().tolist(), strict=True):
        across[grid] = 1j * direction * (across[grid] / direction).imag
    return across


def _into_bar_ends(
    nodal: Array, smooth: Array, edges: Array, ends: Array, along: Array, tension: Array
) -> Array:
    """Find the part of the loads (grid, subcase) that goes straight into the end of a bar.

    Where the frame is cut out of a larger structure, a flange's whole force enters at one point.
    The load there is then far above that beside it, or above the `smooth` one by the bar's force.
    `along` is zero at an end where another bar runs on.
    """
    beside = np.zeros(nodal.shape)
    np.maximum.at(beside, edges, np.abs(nodal)[edges[:, ::-1]])
    into_bars = np.zeros_like(nodal)
    grids = ends.ravel()
    directions = along.ravel()
    for k, (grid, direction) in enumerate(zip(grids, directions, strict=True)):
        if not direction:
            continue
        force = tension[k // 2]
        outside = ((nodal[grid] - into_bars[grid]) / direction).real
        excess = outside - (smooth[grid] / direction).real
        explained = np.abs(excess - force) < _EXPLAINED * np.abs(force)
        force = force * (explained | (np.abs(outside) > _SPIKE * beside[grid]))
        into_bars[grid] += direction * np.clip(outside, np.minimum(force, 0), np.maximum(force, 0))
    return into_bars
