"""Figures of a whole frame: its margins, its supports, and the flat webs of a deck."""

from collections.abc import Sequence
from typing import Any, get_args

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.result import Result
from planefatigue.base.arrays import Array, xy
from planefatigue.base.drawing import draw_notes, draw_plan, draw_ring, widen
from planefatigue.base.plan import ALERT, COLOURS, INK, MUTED, WEB, Label, Notes
from planefatigue.base.summary import figure_text
from planefatigue.model.frames.layout import Fitting, Holder, Joints, Layout, Line
from planefatigue.model.frames.openings import MeshedOpening
from planefatigue.model.frames.webs import FoundWeb
from planefatigue.model.frames.whole import label_point
from planefatigue.model.geometry.design import Geometry
from planefatigue.report.figures.style import WIDTH, grid, image, legend, plan_height
from planefatigue.report.margin_colours import BANDS, band_of

_LARGEST_TEXT = 9  # points
_SMALLEST_TEXT = 4


def _text_size(ax: Axes, width: float) -> float:
    """Choose the size of a label that fits in `width` mm of a plan."""
    box = ax.get_position(original=True)
    inches = (
        box.width * WIDTH / np.ptp(ax.get_xlim()),
        box.height * ax.figure.bbox.height / ax.figure.dpi / np.ptp(ax.get_ylim()),
    )
    return float(min(_LARGEST_TEXT, 72 * min(inches) * width / 4.6))


def _caption(bay: BayResult) -> str:
    if bay.least:
        return bay.least.cells()[-1].replace("at least ", "≥")
    life = bay.governing
    return figure_text(life.life_hours or life.life_passes)


@image
def margin_plan(result: Result) -> Figure:
    """Draw the frame with each bay in the colour of its least margin, and ring the hot spot."""
    frame = result.panel
    figure, (ax,) = grid(1, 1, plan_height(frame, 8.0, 6.6), top=0.5)
    outlines = [shapely.get_coordinates(bay.boundary.polygon) for bay in frame.panels]
    bands = [band_of(bay.least) for bay in result.bays]
    ax.add_collection(PolyCollection(outlines, facecolors=[band.colour for band in bands]))
    openings = [
        xy(edge.contour.at(edge.contour.stations(0.1)).point)
        for edge in frame.edges
        if edge.site == "edge"
    ]
    ax.add_collection(PolyCollection(openings, facecolors="white", zorder=2))
    draw_plan(ax, frame.plan(), fill="none")
    governing = {result.governing.bay, *(margin.bay for margin in result.margins)}
    for panel, bay in zip(frame.panels, result.bays, strict=True):
        at = label_point(panel)
        if (size := _text_size(ax, panel.width)) >= _SMALLEST_TEXT:
            weight = "bold" if bay.name in governing else "normal"
            text = f"{bay.name}\n{_caption(bay)}"
            style = {"size": size, "color": INK, "weight": weight, "zorder": 5}
            ax.text(at.real, at.imag, text, style, ha="center", va="center")
    draw_ring(ax, result.governing.hot_spot.point, 11, "black")
    shown = [band for band in BANDS if band in bands or band is not BANDS[-1]]
    keys = [Patch(facecolor=band.colour, edgecolor=MUTED) for band in shown]
    legend(figure, keys, [band.name for band in shown], len(shown))
    return figure


def _draw_model(
    figure: Figure,
    ax: Axes,
    lines: Sequence[Line],
    openings: Sequence[MeshedOpening],
    fittings: Sequence[Fitting] = (),
) -> None:
    """Draw the bars, what holds each line, the mesh's openings and the fittings, with a key."""
    keys: dict[str, Artist] = {}

    def draw(name: str, paths: list[Array], **style: Any) -> None:
        if paths:
            ax.add_collection(LineCollection([xy(path) for path in paths], zorder=4, **style))
            keys[name] = Line2D([], [], **style)

    for holder, colour in zip(get_args(Holder), COLOURS, strict=False):
        held = [line.corners for line in lines if line.holder == holder]
        draw(f"held by {holder}", held, color=colour, linewidth=5, alpha=0.8)
    draw("bar", [line.corners for line in lines if line.bars], color=INK, linewidth=1.6)
    bare = [line.corners for line in lines if not line.supported]
    draw("not held", bare, color=INK, linewidth=1, linestyle=":")
    meshed = [shapely.get_coordinates(x.shape) @ [1, 1j] for x in openings]
    draw("opening in the mesh", meshed, color=COLOURS[3], linewidth=1.2, linestyle="--")
    joints = Joints(lines)
    if assumed := [joints.points[joint] for joint in joints.assumed]:
        (keys["taken as held"],) = ax.plot(
            *xy(np.array(assumed)).T, "^", color=COLOURS[4], zorder=5
        )
    for fitting in fittings:
        for part in shapely.get_parts(fitting.zone) if len(fitting.unrated) else ():
            rim = shapely.get_coordinates(part.exterior)
            (keys["not rated"],) = ax.fill(*rim.T, color=ALERT, alpha=0.2, linewidth=0, zorder=3)
        ax.plot(*xy(fitting.points).T, ".", color=ALERT, zorder=5)
        at = fitting.points[np.abs(fitting.points - fitting.points.mean()).argmin()]
        name = Label(at - fitting.radius, fitting.name, -1, ALERT)
        draw_notes(ax, Notes("", [name], [], 0.0))
    legend(figure, list(keys.values()), list(keys), min(len(keys), 6))


@image
def support_plan(frame: Geometry, layout: Layout | None) -> Figure:
    """Draw a frame with what its model gives it: bars, supports, openings and fittings."""
    figure, (ax,) = grid(1, 1, plan_height(frame, 8.0, 5.0) + 0.7, top=0.6)
    draw_plan(ax, frame.plan()._replace(stiffeners=[]))
    assert layout
    _draw_model(figure, ax, layout.lines, layout.openings, layout.fittings)
    widen(ax, max((fitting.radius for fitting in layout.fittings), default=0.0))
    return figure


@image
def web_plan(web: FoundWeb) -> Figure:
    """Draw one flat web of a deck with its bays' names, in the web's axes and the deck's unit."""
    points = np.concatenate(web.shells)
    size = complex(np.ptp(points.real), np.ptp(points.imag))
    figure, (ax,) = grid(1, 1, float(np.clip(8 * size.imag / size.real, 1.2, 6)), top=0.5)
    shells = PolyCollection(
        list(xy(web.shells)), facecolors=WEB, edgecolors="#c5ced6", linewidths=0.3
    )
    shells.set_rasterized(True)
    ax.add_collection(shells)
    ax.set(aspect="equal", xlabel="x", ylabel="y")
    ax.autoscale_view()
    _draw_model(figure, ax, web.lines, web.openings)
    for bay in web.bays:
        shape = bay.polygon
        at = shape.centroid if shape.contains(shape.centroid) else shape.representative_point()
        text_size = _text_size(ax, 4 * shape.area / shape.length)
        if text_size >= _SMALLEST_TEXT:
            text = f"{bay.name}\n{bay.thickness:.3g}"
            ax.text(at.x, at.y, text, ha="center", va="center", size=text_size)
    return figure
