"""A panel as a DXF drawing of tangent lines and arcs, in mm, which reads back to the same life."""

import io
from typing import Any

import ezdxf
import numpy as np

from planefatigue.base.arrays import xy
from planefatigue.model.geometry.arcs import follow
from planefatigue.model.geometry.contours import ChainContour, CircleContour, Contour
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.shapes import Ellipse, Hole
from planefatigue.model.geometry.spline import SplineContour

_CURVATURE = 0.008  # the share by which an arc's curvature may differ from the spline's


def _add_arcs(space: Any, contour: Contour, layer: str) -> None:
    if isinstance(contour, SplineContour):
        points, sweeps = follow(contour.curve, contour.knots, _CURVATURE)
    else:
        assert isinstance(contour, ChainContour)
        points = contour.vertices
        sweeps = contour.sweeps
    rows = zip(points.real, points.imag, np.tan(sweeps / 4), strict=False)
    space.add_lwpolyline(list(rows), format="xyb", close=True, dxfattribs={"layer": layer})


def _add_shape(space: Any, shape: Hole, layer: str) -> None:
    contour = shape.contour
    attributes = {"layer": layer}
    if isinstance(contour, CircleContour):
        space.add_circle((contour.centroid.real, contour.centroid.imag), contour.radius, attributes)
    elif isinstance(shape, Ellipse):
        major_angle = shape.angle + 90 if shape.axes[1] > shape.axes[0] else shape.angle
        turn = np.radians(major_angle)
        major = max(shape.axes) / 2 * np.array([np.cos(turn), np.sin(turn)])
        space.add_ellipse(
            shape.center, major, min(shape.axes) / max(shape.axes), dxfattribs=attributes
        )
    else:
        _add_arcs(space, contour, layer)


def panel_dxf(panel: Geometry) -> str:
    """Write the panel as DXF text, on the layers OUTLINE, HOLES, CUTOUTS, UPRIGHTS, PAD1, ..."""
    document = ezdxf.new("R2010", units=4)
    space = document.modelspace()
    shapes = [("HOLES", hole) for hole in panel.holes]
    shapes += [("CUTOUTS", cutout.shape) for cutout in panel.cutouts]
    for gap in panel.stand_ins:
        shapes.append(("HOLES", gap) if isinstance(gap, Hole) else ("CUTOUTS", gap.shape))
    shapes += [(f"PAD{number}", pad.shape) for number, pad in enumerate(panel.pads, 1)]
    for layer in dict.fromkeys(["OUTLINE", *(layer for layer, _ in shapes)]):
        document.layers.add(layer)
    for part in panel.panels:
        _add_arcs(space, part.contour, "OUTLINE")
    for layer, shape in shapes:
        _add_shape(space, shape, layer)
    if panel.uprights:
        document.layers.add("UPRIGHTS")
    for line in (line for part in panel.panels for line in part.upright_lines):
        start, end = xy(line.at(np.array([0, line.perimeter])).point).tolist()
        space.add_line(start, end, dxfattribs={"layer": "UPRIGHTS"})
    text = io.StringIO()
    document.write(text)
    return "999\nplanefatigue\n" + text.getvalue()
