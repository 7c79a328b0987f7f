"""`report.html` for a crack."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from scipy.interpolate import PchipInterpolator

from planefatigue.analysis.cracks.total_life import CrackLife, CrackResult
from planefatigue.analysis.life.results import HotSpot
from planefatigue.fatigue.growth.laws import ROOT_MM
from planefatigue.model.geometry.panel import Panel
from planefatigue.report.figures.plans import with_detail, zoom
from planefatigue.report.figures.style import (
    ALERT,
    COLOURS,
    DASHES,
    MUTED,
    draw_panel,
    grid,
    image,
    legend,
    short,
    tick,
)
from planefatigue.report.pages.render import render


@image
def _lengths(result: CrackResult) -> Figure:
    loads = result.initiation.loads
    figure, (length, intensity) = grid(1, 2, 3.0, top=0.55 + 0.2 * ((len(result.results) - 1) // 3))
    lines = []
    for k, life in enumerate(result.results):
        growth, style = (
            life.growth,
            {
                "color": COLOURS[k % 7],
                "linestyle": DASHES[k % 4],
                "marker": "o",
                "markevery": [-1],
                "markersize": 4,
            },
        )
        time = growth.passes * (loads.hours or 1) / loads.scatter_factor
        lines += length.plot(time, growth.length, **style)  # type: ignore[arg-type]
        intensity.plot(growth.length, growth.K_max / ROOT_MM, **style)  # type: ignore[arg-type]
    lines.append(intensity.axhline(result.inputs["toughness"], color=MUTED, linestyle=":"))
    length.set(
        xlabel=f"{'Flight hours' if loads.hours else 'Passes'} after initiation",
        ylabel="Crack length, mm",
    )
    intensity.set(xlabel="Crack length, mm", ylabel="Largest K of a pass, MPa √m")
    for ax in (length, intensity):
        ax.set(xlim=0, ylim=0)
        ax.xaxis.set_major_formatter(FuncFormatter(tick))
        ax.grid(True)
    legend(figure, lines, [short(life.case) for life in result.results] + ["Toughness"], 4)
    return figure


@image
def _plan(panel: Panel, life: CrackLife, spot: HotSpot) -> Figure:
    path = life.curve
    figure, whole, detail = with_detail(panel)
    mouth, tip, edge = path.mouth + path.direction * np.array([0, life.final_length, path.ligament])
    for ax in (whole, detail):
        draw_panel(ax, panel)
        ax.plot([tip.real, edge.real], [tip.imag, edge.imag], ":", color=MUTED)
        ax.plot([mouth.real, tip.real], [mouth.imag, tip.imag], color=ALERT, linewidth=1.8)
    zoom(detail, panel, replace(spot, x=tip.real, y=tip.imag), 1.2)
    detail.set_ylabel("")
    return figure


@image
def _unit_intensities(life: CrackLife) -> Figure:
    curve = life.curve
    figure, axes = grid(1, 2, 2.5, top=0.65)
    lengths = np.linspace(curve.lengths[0], curve.lengths[-1], 200)
    for mode, ax in enumerate(axes):
        lines = ax.plot(lengths, PchipInterpolator(curve.lengths, curve.K)(lengths)[:, mode])
        for load in range(len(curve.loads)):
            ax.plot(curve.lengths, curve.K[:, mode, load], ".", color=COLOURS[load])
        ax.set(
            xlabel="Crack length, mm",
            ylabel="MPa √mm per N/mm",
            title=f"Mode {'I' * (mode + 1)}",
            xlim=0,
        )
        ax.grid(True)
    legend(figure, lines, list(curve.loads))
    return figure


def crack_page(result: CrackResult) -> str:
    """The page, verdict first."""
    critical = result.critical
    start = next(life for life in result.initiation.results if life.case == critical.case)
    return render(
        "crack.html",
        result=result,
        critical=critical,
        start=start,
        lengths=_lengths(result),
        plan=_plan(
            result.initiation.panel,
            critical,
            next(spot for spot in start.holes if spot.hole == critical.hole),
        ),
        intensities=_unit_intensities(critical),
    )
