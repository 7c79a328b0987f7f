"""Figures of buckling and collapse."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from planefatigue.analysis.margins.buckling import Buckling
from planefatigue.analysis.margins.collapse import Collapse
from planefatigue.base.arrays import Array
from planefatigue.base.drawing import HEAT
from planefatigue.base.plan import ALERT, COLOURS, WEB
from planefatigue.base.summary import short
from planefatigue.model.loads.names import unit_of
from planefatigue.report.figures.plans import triangles, with_detail
from planefatigue.report.figures.style import (
    colour_bar,
    draw_panel,
    grid,
    image,
    legend,
    plan_height,
    thinned,
    tick,
)

_DOTS = 4000


@image
def buckling_mode(found: Buckling) -> Figure:
    """Draw the deflection of the critical buckling mode."""
    panel = found.mesh.panel
    figure, (ax,) = grid(1, 1, plan_height(panel, 5.5, 3.0), left=1.6, right=1.9, top=0.15)
    bands = ax.tricontourf(triangles(found.mesh), found.mode, np.linspace(-1, 1, 21), cmap="RdBu_r")
    bands.set_rasterized(True)
    draw_panel(ax, panel, fill="none")
    colour_bar(figure, bands, ax, "Deflection over its largest", ticks=[-1, -0.5, 0, 0.5, 1])
    return figure


@image
def stable_envelope(states: Array, usage: Array, names: tuple[str, str], limit: Array) -> Figure:
    """Draw the load states against the buckling limit of two loads, and the usage of each state.

    `states` and `limit` have a column for each of the two loads. `usage` is each state's load over
    its buckling load.
    """
    figure, (plane, trace) = grid(1, 2, 2.6, top=0.5, left=0.9, across=0.9)
    shown = thinned(usage, _DOTS)
    x, y = states[shown].T
    worst = int(usage.argmax())
    buckled = usage[shown] > 1
    marks = {
        "Stable": plane.plot(
            x[~buckled], y[~buckled], ".", markersize=3, color=COLOURS[0], rasterized=True
        )[0]
    }
    if buckled.any():
        marks["Buckled"] = plane.plot(
            x[buckled], y[buckled], ".", markersize=3, color=ALERT, rasterized=True
        )[0]
    ring: dict[str, Any] = {
        "marker": "o",
        "markersize": 10,
        "markerfacecolor": "none",
        "color": ALERT,
        "linestyle": "",
    }
    marks["Critical state"] = plane.plot(*states[worst], **ring)[0]
    label = f"Limit under {short(names[0], 12)} and {short(names[1], 12)} alone"
    marks[label] = plane.plot(*limit.T, color=COLOURS[6], linewidth=1)[0]
    nearest = states[worst]
    if np.isfinite(limit).any():
        offsets = (limit - states[worst]) / (np.abs(states).max(axis=0) + 1e-9)
        nearest = limit[np.nanargmin(np.hypot(*offsets.T))]
    reach = np.maximum(1.25 * np.abs([*states[shown], nearest]).max(axis=0), 1e-9)
    # The axis of a load that is always zero takes its size from the limit.
    limit_reach = np.nanmax(np.abs(np.nan_to_num(limit)), axis=0)
    reach = np.where(states.any(axis=0), reach, np.fmin(limit_reach, 1.5 * reach.max()) + 1e-9)
    plane.set(xlim=(-reach[0], reach[0]), ylim=(-reach[1], reach[1]))
    plane.set(
        xlabel=f"{short(names[0])}, {unit_of(names[0])}",
        ylabel=f"{short(names[1])}, {unit_of(names[1])}",
    )
    trace.plot(
        shown + 1,
        usage[shown],
        color=COLOURS[0],
        linewidth=0.5,
        marker="." if len(usage) < 40 else "",
    )
    trace.plot(worst + 1, usage[worst], **ring)
    trace.axhline(1, color=COLOURS[6], linewidth=1)
    trace.set(xlabel="State", ylabel="Load over buckling load", ylim=(0, 1.1 * max(usage.max(), 1)))
    trace.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    trace.xaxis.set_major_formatter(FuncFormatter(tick))
    for ax in (plane, trace):
        ax.grid(True)
    legend(figure, list(marks.values()), list(marks), columns=4)
    return figure


@image
def mechanism(found: Collapse) -> Figure:
    """Draw where the web flows as it collapses."""
    panel = found.mesh.panel
    figure, whole, detail = with_detail(panel, right=1.0)
    top = np.quantile(found.rate[found.rate > 0.01], 0.9)
    colours = HEAT.with_extremes(under=WEB)
    for ax in (whole, detail):
        cells = ax.tripcolor(
            triangles(found.mesh),
            found.rate / top,
            cmap=colours,
            vmin=0.02,
            vmax=1,
            rasterized=True,
        )
        draw_panel(ax, panel, fill="none")
    centres = found.mesh.nodes[found.mesh.elements[:, :3]].mean(axis=1)
    at = centres[found.rate.argmax()]
    reach = max(
        1.5 * np.median(np.abs(centres[found.rate > 0.02 * top] - at)),
        0.005 * panel.contour.perimeter,
    )
    reach = min(reach, 0.06 * panel.contour.perimeter)
    detail.set(
        xlim=(at.real - reach, at.real + reach), ylim=(at.imag - reach, at.imag + reach), ylabel=""
    )
    detail.set_title("Where it flows fastest")
    colour_bar(figure, cells, detail, "Relative plastic strain rate", extend="both")
    return figure
