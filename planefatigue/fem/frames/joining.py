"""Join the bays of a frame along its skeleton, and find the load on each of them.

Each bay has a separate mesh, and is joined by the mortar method: on each segment, the gap between
the rim and the skeleton does no work on any linear traction. These tractions are in balance on any
mesh of the bay.
"""

from collections.abc import Sequence
from functools import partial
from itertools import starmap

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import ComputationError
from planefatigue.base.graphs import pieces
from planefatigue.fem.compiled.assembly import rigid_supports
from planefatigue.fem.frames.flexibility import Flexibility
from planefatigue.fem.frames.rim_loads import segment_shapes
from planefatigue.model.frames.layout import Line, LineLoads
from planefatigue.model.frames.skeleton import Segments
from planefatigue.model.frames.whole import WholeFrame

_GAUSS, _WEIGHTS = (np.polynomial.legendre.leggauss(2) + np.array([[1], [0]])) / 2
# If a segment's middle moves one way and its ends the other, no linear traction does work. A weak
# spring holds that motion. Its stiffness is this share of the median stiffness.
_SPRING_RATIO = 1e-6
_EVEN = np.array([1 / 2, 1 / 2, 2 / 3])  # of a uniform traction, on a segment's three unknowns
_BESIDE = 1e-9  # of a line's length
_SPREAD = 0.7  # of a cut-out's width: the load that it would have had is spread about this far


def _line_forces(line: Line, loads: LineLoads, segments: Segments) -> Array:
    """Turn the loads on a line into forces (segment, 3, subcase) on its segments' unknowns.

    The loads on each segment act as the linear traction that has their force and their moment.
    Anything more would do work on a motion that no bay resists, and would stress the whole line.
    """
    ends = np.array(segments.ends)
    grids = line.locate(loads.grids)
    cuts = np.union1d(ends, grids)
    arcs = (cuts[:-1, None] + np.diff(cuts)[:, None] * _GAUSS).ravel()
    edge = np.clip(np.searchsorted(grids, arcs) - 1, 0, len(grids) - 2)
    span = np.diff(grids)[edge]
    share = (arcs - grids[edge]) / span
    lengths = np.outer(np.diff(cuts), _WEIGHTS).ravel() * np.abs(np.diff(loads.grids))[edge] / span
    between = np.column_stack([1 - share, share])
    forces = lengths[:, None] * np.einsum("pe,pes->ps", between, loads.tractions[edge])
    points = loads.grids[edge] + share * np.diff(loads.grids)[edge]
    # Half of a point force acts on each side of its point.
    forces = np.vstack([forces, loads.forces / 2, loads.forces / 2])
    points = np.concatenate([points, loads.grids, loads.grids])
    places = np.concatenate([arcs, grids - _BESIDE * ends[-1], grids + _BESIDE * ends[-1]])
    segment = np.clip(np.searchsorted(ends, places) - 1, 0, len(ends) - 2)
    corners = line.at(ends)
    shapes = segment_shapes((points - corners[segment]) / np.diff(corners)[segment])
    on_unknowns = np.zeros((len(ends) - 1, 3, forces.shape[1]), complex)
    np.add.at(on_unknowns, segment, shapes.conj()[..., None] * forces[:, None])
    spread = shapes[: len(arcs)]
    products = np.zeros((len(ends) - 1, 3, 2), complex)
    each = lengths[:, None, None] * spread.conj()[:, :, None] * spread[:, None, :2]
    np.add.at(products, segment[: len(arcs)], each)
    on_unknowns = products @ np.linalg.solve(products[:, :2], on_unknowns[:, :2])
    on_unknowns[[0, -1], [0, 1]] += loads.on_bars
    return np.asarray(on_unknowns)


def _round_cutout(removed: Array, on_removed: Array, points: Array, segments: Array) -> Array:
    """Move the forces off the `removed` segments of one cut-out, onto the `segments` beside it.

    Each end of the gap takes its share by the lever rule, spread over about the gap's length. The
    sum and the moment stay the same. Returns the force (segment, subcase) along each segment.
    """
    unknowns, uses = np.unique(removed[:, :2], return_counts=True)
    ends = points[unknowns[uses == 1]]
    at = points[removed[:, :2]].ravel()
    forces = on_removed[:, :2].reshape(len(at), -1)
    to_last = ((at - ends[0]) / (ends[1] - ends[0])).real
    middles = points[segments[:, :2]].mean(axis=1)
    lengths = np.abs(np.diff(points[segments[:, :2]]))
    apart = np.abs(middles[:, None] - ends) / (_SPREAD * abs(ends[1] - ends[0]))
    shares = lengths / (1 + apart**4) ** 2
    shares /= shares.sum(axis=0)
    moved = shares @ np.array([1 - to_last, to_last]) @ forces
    share = shares.mean(axis=1)
    arms = middles - share @ middles
    lost = (at.conj() @ forces - middles.conj() @ moved).imag
    return np.asarray(moved + np.outer(1j * share * arms / (share @ np.abs(arms) ** 2), lost))


def _outside_forces(frame: WholeFrame) -> Array:
    """Give the forces (unknown and direction, subcase) from outside on the skeleton."""
    layout = frame.nastran
    skeleton = frame.skeleton
    of_lines = zip(layout.lines, layout.line_loads, skeleton.segments, strict=True)
    on_segments = np.concatenate(list(starmap(_line_forces, of_lines)))
    unknowns = np.concatenate(skeleton.unknowns)
    joined = np.concatenate([segments.joined for segments in skeleton.segments])
    gap = pieces(len(skeleton.points), unknowns[~joined, :2])[unknowns[:, 0]]
    for number in np.unique(gap[~joined]):
        chosen = ~joined & (gap == number)
        removed = unknowns[chosen], on_segments[chosen]
        moved = _round_cutout(*removed, skeleton.points, unknowns[joined])
        on_segments[joined] += moved[:, None] * _EVEN[:, None]
    forces = np.zeros((len(skeleton.points), len(layout.subcases)), complex)
    np.add.at(forces, unknowns[joined], on_segments[joined])
    return xy(forces).swapaxes(1, 2).reshape(-1, forces.shape[1])


def _held(frame: WholeFrame, stiffness: scipy.sparse.csc_matrix) -> Array:
    """Choose three unknowns of each separate piece of a frame, that stop its rigid motion."""
    piece = connected_components(abs(stiffness[::2, ::2]) + abs(stiffness[::2, 1::2]))[1]
    joints = np.unique([line.joints for line in frame.nastran.lines])
    joints = joints[frame.skeleton.in_web[joints]]
    parts = (joints[piece[joints] == number] for number in np.unique(piece[joints]))
    return np.concatenate([rigid_supports(frame.skeleton.points, nodes) for nodes in parts])


def bay_loads(frame: WholeFrame, bays: Sequence[Flexibility]) -> list[Array]:
    """Solve a frame. Give each bay the weights (balanced load, subcase) of its balanced loads."""
    skeleton = frame.skeleton
    outside = frame.nastran.built.get((skeleton, "forces"), partial(_outside_forces, frame))
    forces = outside.copy()
    unknowns = [
        (2 * np.append(links.of_segments, links.of_bar_ends)[:, None] + [0, 1]).ravel()
        for links in frame.links
    ]
    for indices, bay in zip(unknowns, bays, strict=True):
        if bay.basis.count > bay.basis.joined:
            np.add.at(forces, indices, bay.from_inside)
    rows = np.concatenate([np.repeat(indices, len(indices)) for indices in unknowns])
    columns = np.concatenate([np.tile(indices, len(indices)) for indices in unknowns])
    values = np.concatenate([bay.stiffness.ravel() for bay in bays])
    stiffness = scipy.sparse.csc_matrix((values, (rows, columns)), (len(forces),) * 2)
    usual = float(np.median(stiffness.diagonal()[np.repeat(skeleton.in_web, 2)]))
    springs = np.zeros((len(skeleton.points), 2))
    springs[np.concatenate(skeleton.unknowns)[:, 2]] = _SPRING_RATIO * usual
    springs[~skeleton.in_web] = usual
    held = _held(frame, stiffness)
    springs.ravel()[held] = usual
    matrix = (stiffness + scipy.sparse.diags(springs.ravel())).tocsc()
    motion = splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).solve(forces)
    if not np.all(usual * np.abs(motion[held]) <= 1e-2 * np.abs(forces).sum(axis=0) + 1e-9):
        raise ComputationError("the frame is not in equilibrium. Check its model.")
    return [bay.loads(motion[indices]) for indices, bay in zip(unknowns, bays, strict=True)]
