"""The figures of a crack: its plan, its growth, its residual strength and its K."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from scipy.interpolate import PchipInterpolator

from planefatigue.analysis.cracks.results import CrackLife, CrackResult
from planefatigue.base.plan import ALERT, COLOURS, INK, MUTED
from planefatigue.base.summary import short
from planefatigue.fatigue.growth.rates import ROOT_MM
from planefatigue.model.geometry.design import Geometry
from planefatigue.report.figures.style import (
    DASHES,
    draw_panel,
    grid,
    image,
    legend,
    look_at,
    plan_height,
    tick,
)

_MAX_STRENGTH_SHOWN = 4.0  # times the loads: the top of the axis of residual strength, at most


def _style(k: int, **changes: Any) -> dict[str, Any]:
    line = {"color": COLOURS[k % 7], "linestyle": DASHES[k % 4]}
    return line | {"marker": "o", "markevery": [-1], "markersize": 4} | changes


@image
def against_time(result: CrackResult, lives: Sequence[CrackLife], scale: float) -> Figure:
    """Draw the length and the residual strength of these cracks against their passes times `scale`.

    The first crack is also drawn without retardation, if that was used.
    """
    loads = result.initiation.loads
    keys = list[tuple[Any, str]]()
    figure, (length, strength) = grid(1, 2, 2.8, top=0.55 + 0.2 * ((len(lives) + 2) // 4))
    top = 1.0
    for k, life in enumerate(lives):
        growth = life.growth
        (line,) = length.plot(scale * growth.passes, growth.length, **_style(k))
        keys.append((line, short(life.case)))
        strength.plot(scale * growth.passes, growth.residual_strength, **_style(k))
        top = max(top, min(growth.residual_strength.max(), _MAX_STRENGTH_SHOWN))
    if result.inputs.get("retardation"):
        worst = lives[0]
        time = scale * worst.growth.unretarded_passes
        (line,) = length.plot(time, worst.growth.length, color=MUTED, linewidth=0.8)
        keys.append((line, f"{short(worst.case, 12)}, not retarded"))
    if seen := result.inputs.get("detectable"):
        keys.append((length.axhline(seen, color=INK, linestyle=":", linewidth=1), "Detectable"))
    keys.append((strength.axhline(1, color=ALERT, linewidth=0.8), "Limit load"))
    length.set(ylabel="Crack length, mm", ylim=0)
    strength.set(ylabel="Residual strength over limit load", ylim=(0, 1.1 * top))
    for ax in (length, strength):
        ax.set(xlim=0, xlabel=f"{'Flight hours' if loads.hours else 'Passes'} of growth")
        ax.xaxis.set_major_formatter(FuncFormatter(tick))
        ax.grid(True)
    legend(figure, [line for line, _ in keys], [label for _, label in keys], 4)
    return figure


@image
def against_length(life: CrackLife, toughness: float) -> Figure:
    """Draw one case's residual strength by each criterion, and its largest K, against length."""
    growth = life.growth
    figure, (strength, intensity) = grid(1, 2, 2.6, top=0.55)
    # No crack stands at the lengths across which a ligament breaks.
    gaps = np.searchsorted(growth.length, [link.length for link in life.links], side="right")
    columns = growth.length, growth.toughness_factor, growth.yield_factor, growth.K_max / ROOT_MM
    length, by_toughness, by_yield, K = (np.insert(x, gaps, np.nan) for x in columns)
    lines = strength.plot(length, by_toughness, **_style(0))
    labels = ["By toughness"]
    if np.isfinite(growth.yield_factor).any():
        lines += strength.plot(length, by_yield, **_style(1))
        labels.append("By net-section yield")
    lines.append(strength.axhline(1, color=ALERT, linewidth=0.8))
    shown = np.r_[1, np.nanmin(by_toughness), np.nanmin(by_yield), growth.residual_strength]
    top = 1.25 * np.minimum(shown[np.isfinite(shown)], 2 * _MAX_STRENGTH_SHOWN).max()
    strength.set(ylabel="Residual strength over limit load", ylim=(0, top))
    intensity.plot(length, K, **_style(0, color=INK))
    lines.append(intensity.axhline(toughness, color=MUTED, linestyle=":"))
    intensity.set(ylabel="Largest K of a pass, MPa √m", ylim=min(growth.K_max.min() / ROOT_MM, 0))
    for ax in (strength, intensity):
        ax.set(xlim=0, xlabel="Crack length, mm")
        ax.grid(True)
    legend(figure, lines, [*labels, "Limit load", "Toughness"], 4)
    return figure


@image
def plan(panel: Geometry, life: CrackLife) -> Figure:
    """Draw the panel with its cracks and the other sites, and the cracks enlarged."""
    figure, (whole, detail) = grid(1, 2, max(plan_height(panel, 3.6, 3.6), 2.6), top=0.55)
    ends = life.lines.ravel()
    centre = complex(ends.real.min() + ends.real.max(), ends.imag.min() + ends.imag.max()) / 2
    reach = 1.5 * np.abs(ends - centre).max() + 4
    for ax in (whole, detail):
        draw_panel(ax, panel)
        cracks = ax.plot(life.lines.real.T, life.lines.imag.T, color=ALERT, linewidth=1.8)
        x, y = np.transpose([(site.x, site.y) for site in life.sites])
        keys = [cracks[0], *ax.plot(x[0], y[0], "o", color=ALERT, markersize=4)]
        if len(x) > 1:
            keys += ax.plot(x[1:], y[1:], "o", color=COLOURS[0], markersize=3)
    for edge in panel.edges:
        if edge.name in (life.hole, *(link.hole for link in life.links)) and edge.site != "step":
            z = edge.contour.centroid
            size = edge.contour.perimeter / np.pi
            if size < 0.25 * reach:  # too small to hold its name
                z += 1j * life.curve.direction * (size / 2 + 0.1 * reach)
            detail.annotate(short(edge.name, 12), (z.real, z.imag), ha="center", va="center")
    look_at(detail, centre, reach)
    detail.xaxis.set_major_locator(MaxNLocator(4))
    legend(figure, keys, ["Crack at the end", "Its origin", "Other sites tried"][: len(keys)])
    return figure


@image
def unit_intensities(life: CrackLife) -> Figure:
    """Draw K of the first crack. Each load is shown at its own scale, which the legend gives."""
    curve = life.curve
    figure, axes = grid(1, 2, 2.5, top=0.65 + 0.2 * ((len(curve.loads) - 1) // 4))
    sizes = np.abs(curve.K).max(axis=(0, 1))
    scales = 10.0 ** np.round(np.log10(sizes[:3].max() / np.maximum(sizes, 1e-30)))
    scales[:3] = 1
    K = curve.K * scales
    lengths = np.linspace(curve.lengths[0], curve.lengths[-1], 200)
    for mode, ax in enumerate(axes):
        lines = []
        for k in range(len(curve.loads)):
            values = K[:, mode, k]
            lines += ax.plot(curve.lengths, values, ".", color=COLOURS[k % 7])
            if len(values) > 1:
                ax.plot(lengths, PchipInterpolator(curve.lengths, values)(lengths), COLOURS[k % 7])
        title = ("Mode I", "Mode II")[mode]
        ax.set(xlabel="Crack length, mm", ylabel="K, MPa √mm", title=title, xlim=0)
        ax.grid(True)
    labels = [f"{short(n, 16)} = {tick(x)}" for n, x in zip(curve.loads, scales, strict=True)]
    legend(figure, lines, labels, 4)
    return figure
