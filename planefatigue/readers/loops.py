"""From a drawing's loose pieces to an outline and holes."""

import cmath
import math
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from planefatigue.base import limits
from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.contours import ChainContour, place
from planefatigue.model.provenance import Provenance
from planefatigue.readers.dxf import Drawing, Oval, Piece
from planefatigue.readers.text import fingerprint, read_bytes
from planefatigue.readers.units import LENGTH

_GAP = 0.01  # mm: nearer ends are joined
_LAYERS = "or leave its layer out with layers = [...]"
Record = dict[str, Any]


def read_drawing(
    path: Path, layers: list[str] | None, unit: str | None, fallback: str | None
) -> tuple[Record, list[Record], Provenance]:
    """The largest loop as an outline and the others as holes from left to right, in mm.

    `unit` overrides the drawing's own, and `fallback` serves where it has none.
    """
    data = read_bytes(path, limits.DRAWING_BYTES)
    drawing = Drawing(data, layers)
    if not (unit := unit or drawing.unit or fallback):
        raise InputError(
            'the drawing states no unit. Give it in the geometry file, as dxf_unit = "mm" or "in".'
        )
    factor = LENGTH.factor(unit)
    loops = _chain(drawing.pieces, _GAP / factor)
    limits.check(len(loops) - 1, limits.HOLES, "holes", "Model a part of the panel.")
    outline, *others = sorted(loops, key=lambda loop: _extent(loop).sum(), reverse=True)
    others.sort(
        key=lambda loop: (round((mid := _middle(loop) * factor).real, 3), round(mid.imag, 3))
    )
    holes = [{"name": f"H{i}"} | _hole(loop, factor) for i, loop in enumerate(others, 1)]
    shape = _profile(outline, factor)
    width, height = _extent(outline) * factor
    ignored = ", ".join(f"{count} {reason}" for reason, count in drawing.ignored.items())
    note = (
        f"{path.name}: in {unit}; an outline of {width:.5g} by {height:.5g} mm, and {len(holes)} "
        "holes" + (ignored and f"; ignored: {ignored}")
    )
    doubts = [
        f"hole {hole['name']} is a spline or has part of an ellipse. It is taken as tangent arcs, "
        "which may change its stress by a few percent."
        for hole, loop in zip(holes, others, strict=True)
        if hole["shape"] == "profile" and any(piece.stands_for for piece in loop)
    ]
    doubts += [
        f"{n} entities are {why}, and are left out. Check that none is a hole."
        for why, n in drawing.ignored.items()
        if why.startswith(("hidden", "in "))
    ]
    if not 10 < max(width, height) < 20_000:
        doubts.append(
            f"the outline is {max(width, height):g} mm across. If the unit '{unit}' is wrong, "
            "give dxf_unit."
        )
    provenance = Provenance(
        (fingerprint(path, data),), (note,), tuple(f"{path}: {text}" for text in doubts)
    )
    return {"outline": shape["vertices"], "outline_bulges": shape["bulges"]}, holes, provenance


def _chain(pieces: list[Piece], gap: float) -> list[list[Piece]]:
    """Closed loops. Pieces may come in any order and direction, and twice."""
    ends = np.array([piece[:2] for piece in pieces], complex).reshape(-1, 2)
    if not np.all(np.abs(ends) < limits.MAGNITUDE) or not all(
        math.isfinite(piece.sweep) for piece in pieces
    ):
        raise InputError("it has a coordinate that is not finite. Export it again.")
    points, index = np.unique(ends.ravel(), return_inverse=True)
    near = cKDTree(xy(points)).query_pairs(gap, output_type="ndarray").T
    joints = connected_components(
        coo_matrix((np.ones(near.shape[1]), tuple(near)), (len(points),) * 2)
    )[1][index]
    leaving: dict[int, list[tuple[int, Piece]]] = {}
    for piece, (a, b) in zip(pieces, joints.reshape(-1, 2).tolist(), strict=True):
        if a != b and not any(
            to == b and abs(other.sweep - piece.sweep) < 1e-3 for to, other in leaving.get(a, ())
        ):
            leaving.setdefault(a, []).append((b, piece))
            leaving.setdefault(b, []).append(
                (a, piece._replace(start=piece.end, end=piece.start, sweep=-piece.sweep))
            )
    _check_closed([[piece.start for _, piece in out] for out in leaving.values()])
    loops = []
    while leaving:
        joint, loop = next(iter(leaving)), list[Piece]()
        while joint in leaving:
            onward = [
                way
                for way in leaving.pop(joint)
                if not loop or way[1][:3] != (loop[-1].end, loop[-1].start, -loop[-1].sweep)
            ]
            joint, piece = onward[0]
            loop.append(piece)
        loops.append(loop)
    return loops


def _check_closed(joints: list[list[complex]]) -> None:
    if not joints:
        raise InputError(
            "it has no lines, arcs or circles in its model space. Check the export, and the layers."
        )
    if loose := [ends[0] for ends in joints if len(ends) == 1]:
        pairs = sorted(
            ((abs(a - b), i, j) for i, a in enumerate(loose[:300]) for j, b in enumerate(loose[:i]))
        )
        where = (
            f"between {place(loose[pairs[0][2]])} and {place(loose[pairs[0][1]])}"
            if pairs
            else f"at {place(loose[0])}"
        )
        raise InputError(
            f"a contour is open: there is a gap {where}, in the drawing's coordinates. Close it, "
            f"{_LAYERS}."
        )
    for ends in joints:
        if len(ends) > 2:
            raise InputError(
                f"{len(ends)} lines meet at {place(ends[0])}, in the drawing's coordinates. "
                f"Remove what is not an edge, {_LAYERS}."
            )


def _arrays(loop: list[Piece]) -> tuple[Array, Array]:
    return np.array([piece.start for piece in loop]), np.array([piece.sweep for piece in loop])


def _extent(loop: list[Piece]) -> Array:
    contour = ChainContour(*_arrays(loop))
    return np.ptp(xy(contour.at(contour.stations(np.pi / 180)).point), axis=0)


def _middle(loop: list[Piece]) -> complex:
    return complex(np.mean([piece.start for piece in loop]))


def _profile(loop: list[Piece], factor: float) -> Record:
    points, sweeps = _arrays(loop)
    return {
        "vertices": xy(points * factor).tolist(),
        "bulges": np.tan(np.where(abs(sweeps) < 1e-7, 0, sweeps) / 4).tolist(),
    }


def _hole(loop: list[Piece], factor: float) -> Record:
    ovals = [_oval(piece) for piece in loop]
    first = ovals[0]
    if first is None or not all(oval and _same(oval, first, _GAP / factor) for oval in ovals):
        return {"shape": "profile"} | _profile(loop, factor)
    centre, length = (
        [first.centre.real * factor, first.centre.imag * factor],
        2 * abs(first.major) * factor,
    )
    if first.ratio > 1 - 1e-6:
        return {"shape": "circle", "center": centre, "diameter": length}
    return {
        "shape": "ellipse",
        "center": centre,
        "axes": [length, length * first.ratio],
        "angle": math.degrees(cmath.phase(first.major)),
    }


def _oval(piece: Piece) -> Oval | None:
    """The ellipse or circle that a piece is part of."""
    if isinstance(piece.stands_for, Oval):
        return piece.stands_for
    if abs(piece.sweep) < 1e-7:
        return None
    centre = (piece.start + piece.end) / 2 + 0.5j * (piece.end - piece.start) / math.tan(
        piece.sweep / 2
    )
    return Oval(
        complex(round(centre.real, 10), round(centre.imag, 10)),
        round(abs(piece.start - centre), 10),
        1.0,
    )


def _same(a: Oval, b: Oval, gap: float) -> bool:
    turned = min(abs(a.major - b.major), abs(a.major + b.major))
    return max(abs(a.centre - b.centre), turned, abs(a.major) * abs(a.ratio - b.ratio)) < min(
        gap, abs(a.major) / 500
    )
