"""A part as built, drawn over its drawing."""

from collections.abc import Sequence

import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from planefatigue.base.plan import COLOURS
from planefatigue.base.summary import short
from planefatigue.model.geometry.design import Geometry
from planefatigue.report.figures.style import draw_panel, grid, image, legend


def _draw_both(ax: Axes, drawn: Geometry, built: Geometry) -> list[object]:
    draw_panel(ax, built, edge=COLOURS[0])
    for contour in drawn.contours:
        (old,) = ax.plot(*contour.line.xy, "--", color=COLOURS[1], linewidth=0.9)
    return [old, ax.plot([], [], color=COLOURS[0])[0]]


@image
def overlay(drawn: Geometry, built: Geometry, changed: Sequence[str]) -> Figure:
    """Draw the whole part, and close-ups of the first two edges among the `changed` parts."""
    edges = [edge for geometry in (drawn, built) for edge in geometry.edges]
    names = [name for name in changed if any(edge.name == name for edge in edges)][:2]
    figure, (whole, *details) = grid(1, 1 + len(names), 2.1, top=0.6)
    legend(figure, _draw_both(whole, drawn, built), ["As drawn", "As built"])
    for ax, name in zip(details, names, strict=True):
        _draw_both(ax, drawn, built)
        lines = [edge.contour.line for edge in edges if edge.name == name]
        left, bottom, right, top = shapely.total_bounds(lines)
        room = 0.25 * max(right - left, top - bottom)
        ax.set_aspect("equal", adjustable="box")
        ax.set(xlim=(left - room, right + room), ylim=(bottom - room, top + room))
        ax.set_title(short(name))
    return figure
