"""A drawing as the outline and holes of a web, with an account of all that was left out."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from planefatigue.base import limits
from planefatigue.base.errors import InputError, listed
from planefatigue.base.remarks import Remark, in_file
from planefatigue.base.units import INCH, LENGTH
from planefatigue.model.frames.layout import Layout
from planefatigue.model.geometry.contours import place
from planefatigue.model.provenance import Provenance
from planefatigue.readers.drawings.dxf import open_dxf, refusing_damage, stated_unit
from planefatigue.readers.drawings.loops import closed_loops
from planefatigue.readers.drawings.nesting import holes_in_frame, outline_and_holes
from planefatigue.readers.drawings.notes import note_remarks
from planefatigue.readers.drawings.shapes import Shape
from planefatigue.readers.text import fingerprint, read_bytes

_GAP = 0.01  # mm: nearer ends are joined
_TOLERANCES = (0.01, 0.04, 0.16)  # on curvature: the first that needs few enough arcs is used
Record = dict[str, Any]


class _Web(NamedTuple):
    """A drawing's outline, its keys for a geometry file, and the summary's words about it."""

    outline: Shape | None
    keys: Record
    words: str
    remarks: list[Remark]


def read_drawing(
    path: Path,
    layers: list[str] | None,
    unit: str | None,
    fallback: str | None,
    apart: Sequence[str] = (),
    frame: Layout | None = None,
) -> tuple[Record, list[Record], dict[str, list[Record]], Provenance]:
    """Read the largest loop as the outline, and the others as holes from left to right, in mm.

    `unit` overrides the drawing's own, and `fallback` serves where it has none. The loops on the
    layers `apart` are returned on their own, for pads and cut-outs. A `frame` has its own outline,
    so only its holes are read.
    """
    data = read_bytes(path, limits.DRAWING_BYTES)
    with refusing_damage(), np.errstate(divide="raise", invalid="raise", over="raise"):
        document = open_dxf(data)
        from planefatigue.readers.drawings.layers import Edges  # it needs ezdxf

        unit, factor = _unit(document, unit, fallback)
        gap = _GAP / factor
        for tolerance in _TOLERANCES:
            edges = Edges(document, layers, tolerance, apart)
            loops, specks = closed_loops(edges.pieces, gap)
            shapes = [Shape(loop, gap) for loop in loops]
            if max(len(shape.sweeps) for shape in shapes) <= limits.CORNERS:
                break
        limits.check(len(shapes) - 1, limits.HOLES, "holes", "Model a part of the panel.")
        if frame:
            inside, large = holes_in_frame(shapes, frame, factor)
            web = _left_to_model(large)
        else:
            outline, inside = outline_and_holes(shapes)
            web = _outlined(outline, unit, factor)
        regions = {}
        others = [Edges(document, [layer], tolerance) for layer in apart]
        for layer, layer_edges in zip(apart, others, strict=True):
            drawn = [Shape(loop, gap) for loop in closed_loops(layer_edges.pieces, gap)[0]]
            drawn.sort(key=lambda shape: (shape.centre.real, shape.centre.imag))
            regions[layer] = [shape.hole(factor) for shape in drawn]
    inside.sort(key=lambda s: (round(s.centre.real * factor, 3), round(s.centre.imag * factor, 3)))
    holes = {f"H{i}": shape for i, shape in enumerate(inside, 1)}
    ignored = ", ".join(f"{count.total()} {why}" for why, count in edges.ignored.items())
    noun = "hole" if len(holes) == 1 else "holes"
    note = f"{path.name}: unit {unit}; {web.words}, and {len(holes)} {noun}"
    if ignored:
        note += f"; ignored: {ignored}"
    remarks = [*_of_holes(web.outline, holes, tolerance), *edges.remarks]
    remarks += [remark for layer_edges in others for remark in layer_edges.remarks]
    remarks += note_remarks(edges.notes, "in" if factor == INCH else unit)
    if specks:
        where = listed((place(speck.start) for speck in specks), 4)
        remarks.append(
            Remark(
                "specks", f"entities under {_GAP} mm long are left out at {where}. Check the unit."
            )
        )
    if (depth := np.ptp(edges.levels) * factor) > _GAP:
        remarks.append(
            Remark(
                "z-levels",
                f"the edges lie at z levels up to {depth:.4g} mm apart. All are read as cuts "
                "through the web. Check that none is the edge of a pocket or a step.",
            )
        )
    remarks += web.remarks
    return (
        web.keys,
        [{"name": name} | shape.hole(factor) for name, shape in holes.items()],
        regions,
        Provenance((fingerprint(path, data),), (note,), in_file(path, remarks)),
    )


def _outlined(outline: Shape, unit: str, factor: float) -> _Web:
    """Take a loop as the outline."""
    size = outline.size * factor
    remarks = []
    if not 10 < (across := max(size.real, size.imag)) < 20_000:
        remarks.append(
            Remark(
                "odd-size",
                f"the outline is {across:g} mm across. If the unit '{unit}' is wrong, give "
                "dxf_unit.",
            )
        )
    vertices, bulges = outline.profile(factor)
    words = f"an outline of {size.real:.5g} by {size.imag:.5g} mm"
    return _Web(outline, {"outline": vertices, "outline_bulges": bulges}, words, remarks)


def _left_to_model(large: list[Shape]) -> _Web:
    """Leave the outline to a frame's model, and warn of large loops that may yet be holes."""
    remarks = [
        Remark(
            "large-loop",
            f"{shape.label} is left out, as it is about as large as a bay, or larger. If it is a "
            "hole, type it as a [[hole]].",
        )
        for shape in large
        if shape.oval
    ]
    return _Web(None, {}, f"{len(large)} loops left out as outlines or pockets", remarks)


def _unit(document: Any, given: str | None, fallback: str | None) -> tuple[str, float]:
    if not given and (stated := stated_unit(document)):
        return stated
    if not (unit := given or fallback):
        raise InputError(
            'the drawing states no unit. Give it in the geometry file, as dxf_unit = "mm" or "in".'
        )
    return unit, LENGTH.factor(unit)


def _of_holes(outline: Shape | None, holes: dict[str, Shape], tolerance: float) -> Iterator[Remark]:
    """Warn of holes that are approximated by arcs, and of an outline that may be a sheet border."""
    followed = [
        name
        for name, shape in holes.items()
        if not shape.oval and any(piece.stands_for for piece in shape.pieces)
    ]
    if followed:
        yield Remark(
            "spline-as-arcs",
            f"a spline or a part of an ellipse bounds the holes {listed(followed, 6)}. It is taken "
            f"as tangent arcs, whose curvature is within {tolerance:.0%} of the curve's.",
        )
    if outline is None:
        return
    for name, shape in holes.items():
        named = len(holes) == 1 and re.search("(?i)border|title|sheet|rahmen", outline.layer)
        if named or shape.polygon.area > 0.6 * outline.polygon.area:
            why = f"is alone in an outline on the layer '{outline.layer}'"
            yield Remark(
                "sheet-border",
                f"hole {name} {why if named else 'fills most of the outline'}. If the outline is a "
                f"sheet border and {name} is the part, delete the border.",
                name,
            )
