"""The style of every figure, and figures as images to embed."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from planefatigue.base.arrays import Array
from planefatigue.base.drawing import draw_plan, svg_address
from planefatigue.base.plan import ALERT, COLOURS, MUTED, WEB
from planefatigue.model.geometry.design import Geometry
from planefatigue.report import units

P = ParamSpec("P")
WIDTH = 9.0  # inches
DASHES = ("-", "--", ":", "-.")
_TICK_STEPS = (1, 2, 2.5, 5, 10)


class _Converted(MaxNLocator):
    """Places the ticks at round numbers of the unit that is shown."""

    def __init__(self, factor: float) -> None:
        super().__init__(4, steps=_TICK_STEPS)
        self._factor = factor

    def tick_values(self, vmin: float, vmax: float) -> Any:
        return np.multiply(
            super().tick_values(vmin / self._factor, vmax / self._factor), self._factor
        )


def _in_shown_units(figure: Figure) -> Figure:
    """Convert each axis whose label ends in a unit, or whose gid is one."""
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        what, comma, unit = axis.get_label_text().rpartition(", ")
        if (factor := units.size(axis.get_gid() or unit)) != 1:
            axis.set_label_text(what + comma + units.name(unit))
            axis.set_major_locator(_Converted(factor))
            axis.set_major_formatter(FuncFormatter(lambda v, _, f=factor: tick(round(v / f, 9))))
    return figure


def image(draw: Callable[P, Figure]) -> Callable[P, str]:
    """Make a function that draws a figure return it as an SVG data address."""

    @wraps(draw)
    def embedded(*args: P.args, **kwargs: P.kwargs) -> str:
        return svg_address(lambda: _in_shown_units(draw(*args, **kwargs)))

    return embedded


def grid(
    rows: int,
    columns: int,
    height: float,
    *,
    top: float = 0.35,
    right: float = 0.2,
    left: float = 0.8,
    bottom: float = 0.55,
    across: float = 0.8,
    down: float = 0.75,
) -> tuple[Figure, list[Axes]]:
    """Make a grid of axes, with heights and margins in inches. A layout engine is much slower."""
    total = top + bottom + rows * height + (rows - 1) * down
    width = (WIDTH - left - right - (columns - 1) * across) / columns
    figure = Figure((WIDTH, total))
    axes = []
    for row in range(rows):
        for column in range(columns):
            x = left + column * (width + across)
            y = total - top - height - row * (height + down)
            ax = figure.add_axes((x / WIDTH, y / total, width / WIDTH, height / total))
            ax.xaxis.set_major_locator(MaxNLocator(max(int(width * 1.2), 3), steps=_TICK_STEPS))
            ax.yaxis.set_major_locator(MaxNLocator(max(int(height * 2.2), 4), steps=_TICK_STEPS))
            axes.append(ax)
    return figure, axes


def tiles(count: int, columns: int, height: float, **margins: float) -> tuple[Figure, list[Axes]]:
    """Make `count` axes in rows of `columns`. The margins are those of `grid`."""
    figure, axes = grid(math.ceil(count / columns), columns, height, **margins)
    for ax in axes[count:]:
        ax.remove()
    return figure, axes[:count]


def tick(value: float, _: object = None) -> str:
    """Write a tick label that needs no separate power of ten."""
    if value == 0 or 1e-2 <= abs(value) < 1e6:
        return f"{value:,.6g}"
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def log_axis(ax: Axes, which: str) -> None:
    """Make an axis logarithmic, with plain labels. Call it after the data are drawn."""
    ax.set(**{f"{which}scale": "log"})
    axis = ax.xaxis if which == "x" else ax.yaxis
    log_ticks(axis, *sorted(axis.get_view_interval()))


def log_ticks(axis: Any, low: float, high: float) -> None:
    """Put plain labels, at least a few of them, on a logarithmic axis."""
    decades = np.log10(high / low)
    subs = (1.0,) if decades > 2.5 else (1.0, 2.0, 5.0)
    axis.set_major_locator(LogLocator(subs=subs, numticks=9) if decades > 0.6 else MaxNLocator(5))
    axis.set_major_formatter(FuncFormatter(tick))
    axis.set_minor_locator(NullLocator())


def colour_bar(figure: Figure, mappable: Any, ax: Axes, label: str, **options: Any) -> None:
    """Add a colour bar at the right of an axes."""
    box = ax.get_position(original=True)
    place = (box.x1 + 0.012, box.y0 + 0.08 * box.height, 0.014, 0.84 * box.height)
    bar = figure.colorbar(mappable, cax=figure.add_axes(place), label=label, **options)
    if isinstance(mappable.norm, LogNorm):
        log_ticks(bar.ax.yaxis, float(mappable.norm.vmin or 1), float(mappable.norm.vmax or 1))


def legend(figure: Figure, lines: list[Any], labels: list[str], columns: int = 3) -> None:
    """Add a legend at the top. Labels are set last: matplotlib drops those that start with _."""
    box = figure.legend(lines, ["x"] * len(labels), loc="upper center", ncols=columns)
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set_text(label)


def plan_height(panel: Geometry, width: float, most: float) -> float:
    """Return the height, in inches, of a plan of the panel that is `width` inches wide."""
    x0, y0, x1, y1 = panel.bounds
    return float(np.clip(width * (y1 - y0) / (x1 - x0), 1.4, most))


def draw_panel(
    ax: Axes, panel: Geometry, fill: str = WEB, edge: str = MUTED, scales: bool = True
) -> None:
    """Draw the plan of a panel, to scale."""
    draw_plan(ax, panel.plan(), fill, edge, scales)


def ring(ax: Axes, x: float, y: float, size: float, clip: bool = False) -> Any:
    """Draw a red ring round one point of a chart. Return its line, for a legend."""
    return ax.plot(x, y, "o", markersize=size, markerfacecolor="none", color=ALERT, clip_on=clip)[0]


def draw_over(ax: Axes, old: Geometry, new: Geometry, width: float) -> list[Any]:
    """Draw `new`, with the edges of `old` dashed over it. Return their two lines for a legend."""
    draw_panel(ax, new, edge=COLOURS[0])
    for contour in old.contours:
        dashed = ax.plot(*contour.line.xy, "--", color=COLOURS[1], linewidth=width)
    return dashed + ax.plot([], [], color=COLOURS[0])


def look_at(ax: Axes, centre: complex, reach: float) -> None:
    """Limit a plan to the square that extends `reach` mm to each side of `centre`."""
    ax.set_xlim(centre.real - reach, centre.real + reach)
    ax.set_ylim(centre.imag - reach, centre.imag + reach)


def thinned(values: Array, most: int = 3000) -> Array:
    """Choose the points of a long signal to draw: the least and the largest of each bin."""
    if len(values) <= most:
        return np.arange(len(values))
    size = math.ceil(2 * len(values) / most)
    bins = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    starts = size * np.arange(len(bins))
    picks = np.concatenate([starts + bins.argmin(axis=1), starts + bins.argmax(axis=1)])
    return np.unique(np.minimum(picks, len(values) - 1))
