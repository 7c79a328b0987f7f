"""Figures of a whole frame: its bays by their margins, and the flat webs of a deck."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.result import Result
from planefatigue.base.arrays import xy
from planefatigue.base.drawing import draw_plan, draw_ring
from planefatigue.base.plan import INK, MUTED, WEB
from planefatigue.base.summary import figure_text
from planefatigue.model.frames.webs import FoundWeb
from planefatigue.model.frames.whole import label_point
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
    outlines = [np.array(bay.outline) for bay in frame.panels]
    bands = [band_of(bay.least) for bay in result.bays]
    ax.add_collection(PolyCollection(outlines, facecolors=[band.colour for band in bands]))
    openings = [
        xy(edge.contour.at(edge.contour.stations(0.1)).point)
        for edge in frame.edges
        if edge.site != "step"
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


@image
def web_plan(web: FoundWeb) -> Figure:
    """Draw one flat web of a deck with its bays' names, in the web's axes and the deck's unit."""
    points = np.concatenate(web.shells)
    size = complex(np.ptp(points.real), np.ptp(points.imag))
    figure, (ax,) = grid(1, 1, float(np.clip(8 * size.imag / size.real, 1.2, 6)), top=0.15)
    shells = PolyCollection(
        list(xy(web.shells)), facecolors=WEB, edgecolors="#c5ced6", linewidths=0.3
    )
    shells.set_rasterized(True)
    ax.add_collection(shells)
    ax.set(aspect="equal", xlabel="x", ylabel="y")
    ax.autoscale_view()
    for line in web.lines:
        style = {"linewidth": 2 if line.bars else 1, "linestyle": "-" if line.supported else ":"}
        ax.plot(line.corners.real, line.corners.imag, color=INK, **style)  # type: ignore[arg-type]
    for bay in web.bays:
        shape = bay.polygon
        at = shape.centroid if shape.contains(shape.centroid) else shape.representative_point()
        text_size = _text_size(ax, 4 * shape.area / shape.length)
        if text_size >= _SMALLEST_TEXT:
            text = f"{bay.name}\n{bay.thickness:.3g}"
            ax.text(at.x, at.y, text, ha="center", va="center", size=text_size)
    return figure
