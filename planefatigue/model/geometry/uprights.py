"""Where an upright lies. It runs along its own line from one side of a bay to another."""

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError, located
from planefatigue.model.geometry.contours import Contour, place, rounded
from planefatigue.model.geometry.parts import Upright
from planefatigue.model.geometry.stitching import ContourPiece, Stitched

_SLACK = 0.25  # of a bay's breadth: an upright may end this far short of a side, or beyond it
_CLEAR = 0.005  # of its length: an upright that is nearer to a side lies along that side


def chords(upright: Upright, bay: shapely.Polygon) -> list[Array]:
    """Give the two ends of each stretch of a bay that an upright crosses."""
    start, end = upright.ends
    along = (end - start) / abs(end - start)
    reach = bay.length + bay.distance(shapely.Point(upright.to))
    line = shapely.LineString(xy(end + along * reach * np.array([-1, 1])))
    crossed = []
    for part in shapely.get_parts(shapely.line_merge(line & bay)):
        distances = ((shapely.get_coordinates(part) @ [1, 1j] - start) / along).real
        first, last = distances.min(), distances.max()
        covered = (min(last, abs(end - start)) - max(first, 0)) / (last - first)
        if covered <= _SLACK:
            continue
        ends = start + along * np.array([first, last])
        if covered < 1 - _SLACK:
            raise InputError(
                f"it ends inside the bay. Let it run from {place(ends[0])} to {place(ends[1])}."
            )
        if bay.exterior.distance(shapely.Point(xy(ends.mean()))) < _CLEAR * (last - first):
            raise InputError("it lies along a side of a bay. Move it, or size that side's bar.")
        crossed.append(ends)
    return crossed


def upright_line(upright: Upright, outline: Contour) -> Contour:
    """Give an upright's line in a panel, with both its ends on the outline."""
    with located(f"upright '{upright.name}'"):
        crossed = chords(upright, outline.polygon)
        if len(crossed) != 1:
            raise InputError("it must cross the web once. Put from and to on two of its sides.")
    start, end = outline.at(outline.locate(crossed[0])).point
    triangle = rounded(xy(np.array([start, end, start + 1j * (end - start)])).tolist(), 0.0)
    first = float(triangle.locate(np.array([start]))[0])
    return Stitched([ContourPiece(triangle, first, abs(end - start))], closed=False)
