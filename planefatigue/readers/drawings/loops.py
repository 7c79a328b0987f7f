"""Join a drawing's loose pieces into closed loops."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.contours import place
from planefatigue.readers.drawings.pieces import EdgePiece, on_layers

OR_LAYERS = "or leave its layer out with layers = [...]"
Ways = dict[int, list[tuple[int, EdgePiece]]]  # by joint: each next joint, and the piece to it


def closed_loops(
    pieces: list[EdgePiece], gap: float
) -> tuple[list[list[EdgePiece]], list[EdgePiece]]:
    """Join the pieces into closed loops. Also return the loose pieces that are under `gap` long.

    Pieces may come in any order and direction, and may lie on top of each other.
    """
    if not pieces:
        raise InputError(
            "it has no lines, arcs or circles in its model space. Check the export, and the layers."
        )
    pieces = list(_split(pieces, gap))
    ways: Ways = {}
    loops = []
    specks = {}
    for piece, (a, b) in zip(pieces, _joints(pieces, gap), strict=True):
        if a == b and piece.lengths.sum() > 10 * gap:
            loops.append([piece])
        elif a == b:
            specks[a] = piece
        elif not any(to == b and _coincide(piece, other, gap) for to, other in ways.get(a, ())):
            ways.setdefault(a, []).append((b, piece))
            ways.setdefault(b, []).append((a, piece.reversed()))
    _check_closed(ways)
    done: set[int] = set()
    for joint in ways:
        if joint not in done:
            path = _path(ways, joint)
            done.update(to for to, _ in path)
            loops.append([piece for _, piece in path])
    if not loops:
        raise InputError("all that is drawn is under 0.01 mm long. Give the right dxf_unit.")
    return loops, [piece for joint, piece in specks.items() if joint not in ways]


def _ends(pieces: list[EdgePiece]) -> Array:
    return np.array([(piece.start, piece.end) for piece in pieces])


def _split(pieces: list[EdgePiece], gap: float) -> Iterator[EdgePiece]:
    """Cut lines and arcs where another piece ends on them, so that overlaps become equal pieces."""
    ends = _ends(pieces)
    points = np.unique(ends)
    tree = cKDTree(xy(points))
    for piece, (a, b) in zip(pieces, ends.tolist(), strict=True):
        if len(piece.sweeps) > 1 or abs(b - a) < 2 * gap:
            yield piece
            continue
        sweep = piece.sweeps[0]
        length = piece.lengths[0]
        middle = (a + b) / 2
        near = points[tree.query_ball_point([middle.real, middle.imag], length / 2 + gap)]
        near = near[np.minimum(abs(near - a), abs(near - b)) > gap]
        # Along and across the tangent at the start, in lengths of the piece.
        local = (near - a) / (b - a) * abs(b - a) * np.exp(0.5j * sweep) / length
        if sweep:
            ray = 1 + 1j * sweep * local
            local = (np.angle(ray) / sweep) % (2 * np.pi / abs(sweep)) + 1j * (abs(ray) - 1) / sweep
        on = (abs(local.imag) * length < gap) & (local.real > 0) & (local.real < 1)
        cuts = np.sort(local.real[on])
        if not len(cuts):
            yield piece
            continue
        cuts = cuts[np.diff(cuts, prepend=-1) * length > gap / 2]
        for first, last in pairwise([0, *cuts, 1]):
            yield piece._replace(
                points=np.array([piece.at(first), piece.at(last)]),
                sweeps=piece.sweeps * (last - first),
            )


def _joints(pieces: list[EdgePiece], gap: float) -> list[list[int]]:
    """Return the joint at each end of each piece. Ends within `gap` of each other share one."""
    points, index = np.unique(_ends(pieces).ravel(), return_inverse=True)
    near = cKDTree(xy(points)).query_pairs(gap, output_type="ndarray").T
    graph = coo_matrix((np.ones(near.shape[1]), tuple(near)), (len(points),) * 2)
    joint = connected_components(graph)[1]
    spread = np.abs(points - points[np.unique(joint, return_index=True)[1]][joint])
    if spread.max() > 5 * gap:
        raise InputError(
            f"it has facets under 0.01 mm long near {place(points[spread.argmax()])}, in the "
            "drawing's coordinates. Export curves as arcs, and check the unit."
        )
    return list(joint[index].reshape(-1, 2).tolist())


def _coincide(a: EdgePiece, b: EdgePiece, gap: float) -> bool:
    return all(abs(a.at(part) - b.at(part)) < 2 * gap for part in (0.25, 0.5, 0.75))


def _path(ways: Ways, first: int) -> list[tuple[int, EdgePiece]]:
    """Follow the pieces from a joint until the path ends, branches or closes."""
    path = [ways[first][0]]
    before = first
    while (joint := path[-1][0]) != first and len(ways[joint]) == 2:
        came = path[-1][1]
        (either, other) = ways[joint]
        back = either[0] == before and np.array_equal(either[1].sweeps, -came.sweeps[::-1])
        path.append(other if back else either)
        before = joint
    return path


def _check_closed(ways: Ways) -> None:
    loose = [joint for joint, out in ways.items() if len(out) == 1]
    if loose:
        _refuse_open([[piece for _, piece in _path(ways, joint)] for joint in loose[:300]])
    for out in ways.values():
        if len(out) > 2:
            pieces = [piece for _, piece in out]
            raise InputError(
                f"{len(out)} lines meet at {place(pieces[0].start)}, in the drawing's coordinates, "
                f"{on_layers(pieces)}. One may be a stray line, a bend line, or the title block "
                f"of a sheet border. Remove what is not an edge, {OR_LAYERS}."
            )


def _refuse_open(paths: list[list[EdgePiece]]) -> None:
    """Refuse an open contour, naming its gap or stray line. Each path starts at a loose end."""
    starts = np.array([path[0].start for path in paths])
    lengths = np.array([sum(piece.lengths.sum() for piece in path) for path in paths])
    # A gap is short beside the lines that it separates.
    widths = np.abs(starts[:, None] - starts) / np.maximum(lengths[:, None], lengths)
    np.fill_diagonal(widths, np.inf)
    i, j = np.unravel_index(widths.argmin(), widths.shape)
    if widths[i, j] < 0.5:
        raise InputError(
            f"a contour {on_layers(paths[i] + paths[j])} is open: there is a gap between "
            f"{place(starts[i])} and {place(starts[j])}, in the drawing's coordinates. Close it, "
            f"{OR_LAYERS}."
        )
    path = paths[0]
    raise InputError(
        f"a stray line {on_layers(path)} runs from {place(path[0].start)} to "
        f"{place(path[-1].end)}, in the drawing's coordinates. Its end is open, so it bounds "
        f"nothing. Delete it, make it a dashed line, {OR_LAYERS}."
    )
