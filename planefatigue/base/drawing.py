"""Draw plans with matplotlib, for notebooks and for reports. Import it late: it is slow to load."""

import base64
import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.base.plan import (
    ALERT,
    COLOURS,
    INK,
    MUTED,
    PAD,
    WEB,
    Arrows,
    DamageLines,
    Notes,
    Plan,
)

HEAT = ListedColormap(matplotlib.colormaps["inferno_r"](np.linspace(0.1, 0.9, 256))).with_extremes(
    under="#aab4be"
)
_STYLE: Any = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,  # users' names stay text
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "planefatigue",
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": MUTED,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "grid.color": "#dde2e7",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
}
_BEHIND_LABELS = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}


def svg_address(draw: Callable[[], Figure]) -> str:
    """Draw a figure in planefatigue's style, and return it as an SVG data address."""
    data = io.BytesIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser sets the text
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        draw().savefig(data, format="svg", dpi=150, metadata=no_metadata)
    return "data:image/svg+xml;base64," + base64.b64encode(data.getvalue()).decode()


def axes_or_new(ax: object) -> Axes:
    """Check the axes that a user gave, or make a new one if `ax` is None."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise InputError(f"ax is a {type(ax).__name__}. Give a matplotlib axes, or nothing.")
    return ax


def _area(loops: list[Array], **style: Any) -> PathPatch:
    paths = [Path(xy(loop), closed=True) for loop in loops]
    return PathPatch(Path.make_compound_path(*paths), **style)


def draw_plan(
    ax: Axes, plan: Plan, fill: str = WEB, edge: str = MUTED, scales: bool = True
) -> None:
    """Draw a plan to scale. With `fill="none"`, only its lines are drawn, over what is there."""
    filled = fill != "none"
    layer = 1 if filled else 3
    ax.add_artist(_area(plan.web, facecolor=fill, edgecolor=edge, linewidth=0.7, zorder=layer))
    if filled:
        for areas, shade in ((plan.pads, PAD), (plan.pockets, "white")):
            for loops in areas:
                ax.add_artist(_area(loops, facecolor=shade, edgecolor="none", zorder=layer))
    for line in plan.steps:
        ax.plot(line.real, line.imag, "--", color=edge, linewidth=0.6, zorder=layer)
    for line in plan.stiffeners:
        ax.plot(
            line.real, line.imag, color=INK, linewidth=2, solid_capstyle="butt", zorder=layer + 0.5
        )
    left, bottom, right, top = plan.bounds
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    widen(ax, 0.03 * max(right - left, top - bottom))
    if scales:
        ax.set(xlabel="x, mm", ylabel="y, mm")
        ax.yaxis.set_gid("mm")
    else:
        ax.set_axis_off()


def widen(ax: Axes, margin: float) -> None:
    """Show `margin` mm more on each side."""
    left, right = ax.get_xlim()
    bottom, top = ax.get_ylim()
    ax.set(xlim=(left - margin, right + margin), ylim=(bottom - margin, top + margin))


def draw_arrows(ax: Axes, arrows: Arrows) -> None:
    """Draw arrows at the scale of the plan."""
    ax.quiver(
        *xy(arrows.starts).T,
        *xy(arrows.vectors).T,
        color=arrows.colour,
        width=arrows.width,
        angles="xy",
        scale_units="xy",
        scale=1,
        zorder=6,
        clip_on=False,
    )


def draw_notes(ax: Axes, notes: Notes) -> None:
    """Add the title, the labels and the arrows to a plan."""
    widen(ax, notes.margin)
    ax.set_title(notes.title)
    for at, text, away, colour in notes.labels:
        ax.annotate(
            text,
            (at.real, at.imag),
            (5 * away.real, 5 * away.imag),
            textcoords="offset points",
            ha=("center", "left", "right")[round(0.9 * away.real)],
            va=("center", "bottom", "top")[round(0.9 * away.imag)],
            color=colour,
            size=8,
            bbox=_BEHIND_LABELS,
            annotation_clip=False,
            zorder=7,
        )
    for arrows in notes.arrows:
        draw_arrows(ax, arrows)


def draw_ring(ax: Axes, at: complex, size: float, colour: str = ALERT) -> None:
    """Draw a ring around a point. Its `size` is in printer's points."""
    ax.plot(
        at.real,
        at.imag,
        "o",
        markersize=size,
        markerfacecolor="none",
        color=colour,
        markeredgewidth=1.4,
        zorder=6,
    )


def draw_damage(ax: Axes, lines: DamageLines, enlarged: bool = False) -> LineCollection:
    """Colour the edges of a plan by their damage, and draw a ring around the hot spot."""
    order = np.argsort(lines.damage)  # the worst lines are drawn last, on top
    largest = lines.hot_spot_damage or 1.0
    collection = LineCollection(
        list(xy(lines.ends[order])),
        array=np.maximum(lines.damage[order], 1e-6 * largest),
        cmap=HEAT,
        norm=LogNorm(largest / 1000, largest),
        linewidths=6 if enlarged else 3,
        capstyle="round",
        rasterized=True,
    )
    ax.add_collection(collection, autolim=False)
    draw_ring(ax, lines.hot_spot, 18 if enlarged else 11)
    return collection


def draw_view(ax: Axes, plan: Plan, damage: DamageLines | None) -> None:
    """Draw what a notebook shows: a plan and, for a result, its damage with a colour bar."""
    draw_plan(ax, plan)
    if damage is None:
        return
    collection = draw_damage(ax, damage)
    if damage.hot_spot_damage:
        bar = ax.figure.colorbar(
            collection, ax=ax, label="Damage per pass", extend="min", shrink=0.8
        )
        if not matplotlib.rcParams["text.parse_math"]:  # the default labels are formulas
            bar.ax.yaxis.set_major_formatter("{x:.0e}")


def view_figure(plan: Plan, notes: Notes, damage: DamageLines | None) -> Figure:
    """Draw a notebook's view, with its notes, on a figure of its own."""
    left, bottom, right, top = plan.bounds
    height = float(np.clip(7 * (top - bottom) / (right - left), 2.2, 4.6))  # inches
    total = height + 0.9  # with room for the title and the scale
    figure = Figure((9, total))
    figure.subplots_adjust(left=0.09, right=0.97, bottom=0.55 / total, top=1 - 0.35 / total)
    ax = figure.subplots()
    draw_view(ax, plan, damage)
    draw_notes(ax, notes)
    return figure
