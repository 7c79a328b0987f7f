"""Which loop is the outline, and which are holes. Any other arrangement is refused by its cause."""

import numpy as np
import shapely

from planefatigue.base.errors import InputError
from planefatigue.model.frames.layout import Layout
from planefatigue.readers.drawings.loops import OR_LAYERS
from planefatigue.readers.drawings.shapes import Shape

_FILLS_A_BAY = 0.6  # of its area


def _sorted_out(shapes: list[Shape]) -> tuple[list[Shape], list[tuple[int, int]]]:
    """Sort the loops from the largest down, without doubles, and list the pairs that meet."""
    for shape in shapes:
        if not shape.polygon.is_valid:
            raise InputError(f"{shape.label} crosses itself, or encloses no area. Redraw it.")
    shapes = sorted(shapes, key=lambda shape: -shape.polygon.area)
    doubles = {j for i, j in _meeting(shapes) if _coincide(shapes[i], shapes[j])}
    shapes = [shape for i, shape in enumerate(shapes) if i not in doubles]
    return shapes, _meeting(shapes)


def _meeting(shapes: list[Shape]) -> list[tuple[int, int]]:
    polygons = np.array([shape.polygon for shape in shapes], dtype=object)
    pairs = shapely.STRtree(polygons).query(polygons, "intersects")
    return sorted((i, j) for i, j in pairs.T.tolist() if i < j)


def holes_in_frame(
    shapes: list[Shape], frame: Layout, factor: float
) -> tuple[list[Shape], list[Shape]]:
    """Separate the holes of a frame from the loops that are as large as the bay they are in.

    Those are its outline, its pockets or a sheet border, and the model gives them instead.
    """
    holes: list[Shape] = []
    large: list[Shape] = []
    for shape in shapes:
        centre = shapely.Point(factor * shape.centre.real, factor * shape.centre.imag)
        bay = frame.bays[frame.tree.nearest(centre)]
        fills = shape.polygon.area * factor**2 > _FILLS_A_BAY * bay.polygon.area
        (large if fills else holes).append(shape)
    holes, pairs = _sorted_out(holes)
    for i, j in pairs:
        _refuse_nested(holes[i], holes[i], holes[j])
    return holes, large


def outline_and_holes(shapes: list[Shape]) -> tuple[Shape, list[Shape]]:
    """Return the largest loop, and the loops inside it. A loop that is drawn twice counts once."""
    shapes, pairs = _sorted_out(shapes)
    outline, *holes = shapes
    for i, j in pairs:
        if i:
            _refuse_nested(outline, shapes[i], shapes[j])
    for hole in holes:
        if not outline.polygon.intersects(hole.polygon):
            raise InputError(
                f"{hole.label} is outside the outline, which is {outline.label}. It may be a "
                f"second view, another part or a title block. Delete it, {OR_LAYERS}."
            )
        if not outline.polygon.contains(hole.polygon):
            raise InputError(
                f"{hole.label} crosses the outline. If it is a notch, trim both to one contour. "
                f"If not, delete it, {OR_LAYERS}."
            )
    return outline, holes


def _coincide(a: Shape, b: Shape) -> bool:
    reach = a.gap + 1e-4 * abs(a.size)  # the polygons are that far from their curves
    return abs(a.size - b.size) < 2 * reach and bool(
        a.polygon.exterior.buffer(reach).contains(b.polygon.exterior)
    )


def _refuse_nested(outline: Shape, outer: Shape, inner: Shape) -> None:
    if not outer.polygon.contains(inner.polygon):
        raise InputError(
            f"{inner.label} overlaps {outer.label}. Trim them to one contour, or delete the one "
            f"that is not a hole, {OR_LAYERS}."
        )
    concentric = abs(outer.centre - inner.centre) < 0.02 * abs(outer.size)
    if concentric and outer.oval and inner.oval:
        raise InputError(
            f"{inner.label} is inside {outer.label}, and concentric with it. This may be a "
            "countersink, a counterbore or a flange, which a flat web does not have. Keep the edge "
            f"of the through hole, and delete the other contour {OR_LAYERS}."
        )
    raise InputError(
        f"{inner.label} is inside another hole, {outer.label}. If {outline.label} is a sheet "
        f"border, delete it, {OR_LAYERS}. Do the same with the edge of a pocket, a pad or a "
        "countersink, or with a bolt circle."
    )
