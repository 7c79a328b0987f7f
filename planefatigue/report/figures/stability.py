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
from planefatigue.report.figures.plans import deflection_figure, triangles, with_detail
from planefatigue.report.figures.style import (
    colour_bar,
    draw_panel,
    grid,
    image,
    legend,
    look_at,
    ring,
    thinned,
    tick,
)

_MAX_STATES_SHOWN = 4000


@image
def buckling_mode(buckling: Buckling) -> Figure:
    """Draw the deflection of the critical buckling mode, in each bay that it reaches."""
    shapes = [(buckling.mesh, buckling.mode), *buckling.beyond]
    return deflection_figure(shapes, 1, "Deflection over its largest")


@image
def stable_envelope(states: Array, usage: Array, names: tuple[str, str], limit: Array) -> Figure:
    """Draw the load states against the buckling limit of two loads, and the usage of each state.

    `states` and `limit` have a column for each of the two loads. `usage` is each state's load over
    its buckling load.
    """
    figure, (plane, trace) = grid(1, 2, 2.6, top=0.5, left=0.9, across=0.9)
    shown = thinned(usage, _MAX_STATES_SHOWN)
    x, y = states[shown].T
    worst = int(usage.argmax())
    buckled = usage[shown] > 1
    dots: dict[str, Any] = {"markersize": 3, "rasterized": True}
    marks = {"Stable": plane.plot(x[~buckled], y[~buckled], ".", color=COLOURS[0], **dots)[0]}
    if buckled.any():
        marks["Buckled"] = plane.plot(x[buckled], y[buckled], ".", color=ALERT, **dots)[0]
    marks["Critical state"] = ring(plane, states[worst, 0], states[worst, 1], 10, clip=True)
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
    plane.set_xlabel(f"{short(names[0])}, {unit_of(names[0])}")
    plane.set_ylabel(f"{short(names[1])}, {unit_of(names[1])}")
    marker = "." if len(usage) < 40 else ""
    trace.plot(shown + 1, usage[shown], color=COLOURS[0], linewidth=0.5, marker=marker)
    ring(trace, worst + 1, usage[worst], 10, clip=True)
    trace.axhline(1, color=COLOURS[6], linewidth=1)
    trace.set(xlabel="State", ylabel="Load over buckling load", ylim=(0, 1.1 * max(usage.max(), 1)))
    trace.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    trace.xaxis.set_major_formatter(FuncFormatter(tick))
    for ax in (plane, trace):
        ax.grid(True)
    legend(figure, list(marks.values()), list(marks), columns=4)
    return figure


@image
def mechanism(collapse: Collapse) -> Figure:
    """Draw the plastic strain rate of the web as it collapses."""
    panel = collapse.mesh.panel
    figure, whole, detail = with_detail(panel, right=1.0)
    top = np.quantile(collapse.rate[collapse.rate > 0.01], 0.9)
    colours = HEAT.with_extremes(under=WEB)
    surface = triangles(collapse.mesh)
    rate = collapse.rate / top
    for ax in (whole, detail):
        cells = ax.tripcolor(surface, rate, cmap=colours, vmin=0.02, vmax=1, rasterized=True)
        draw_panel(ax, panel, fill="none")
    centres = collapse.mesh.nodes[collapse.mesh.elements[:, :3]].mean(axis=1)
    at = centres[collapse.rate.argmax()]
    reach = 1.5 * np.median(np.abs(centres[collapse.rate > 0.02 * top] - at))
    perimeter = panel.contour.perimeter
    look_at(detail, at, np.clip(reach, 0.005 * perimeter, 0.06 * perimeter))
    detail.set_ylabel("")
    detail.set_title("Where it flows fastest")
    colour_bar(figure, cells, detail, "Relative plastic strain rate", extend="both")
    return figure
