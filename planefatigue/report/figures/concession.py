"""A part as built, drawn over its drawing."""

from collections.abc import Sequence

import shapely
from matplotlib.figure import Figure

from planefatigue.base.summary import short
from planefatigue.model.geometry.design import Geometry
from planefatigue.report.figures.style import draw_over, grid, image, legend


@image
def overlay(drawn: Geometry, built: Geometry, changed: Sequence[str]) -> Figure:
    """Draw the whole part, and close-ups of the first two edges among the `changed` parts."""
    edges = [edge for geometry in (drawn, built) for edge in geometry.edges]
    names = [name for name in changed if any(edge.name == name for edge in edges)][:2]
    figure, (whole, *details) = grid(1, 1 + len(names), 2.1, top=0.6)
    legend(figure, draw_over(whole, drawn, built, 0.9), ["As drawn", "As built"])
    for ax, name in zip(details, names, strict=True):
        draw_over(ax, drawn, built, 0.9)
        lines = [edge.contour.line for edge in edges if edge.name == name]
        left, bottom, right, top = shapely.total_bounds(lines)
        room = 0.25 * max(right - left, top - bottom)
        ax.set_aspect("equal", adjustable="box")
        ax.set(xlim=(left - room, right + room), ylim=(bottom - room, top + room))
        ax.set_title(short(name))
    return figure
