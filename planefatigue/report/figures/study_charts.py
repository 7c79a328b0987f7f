"""Figures of a study: life against what was varied, and the progress of a search."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from planefatigue.analysis.result import Result
from planefatigue.base.arrays import Array
from planefatigue.base.plan import ALERT, COLOURS, MUTED
from planefatigue.base.summary import short
from planefatigue.model.geometry.design import Geometry
from planefatigue.report.figures.style import (
    colour_bar,
    draw_over,
    grid,
    image,
    legend,
    log_axis,
    plan_height,
    ring,
    tiles,
)
from planefatigue.studies.variant import Variant


def _measure(variants: Sequence[Variant]) -> tuple[Array, str]:
    """Return the values to plot for the variants, and the label of their axis.

    The values are the lives that govern: inf if unlimited, and NaN if the analysis failed. Where no
    life is finite, they are stress ranges.
    """
    if not any(0 < (v.life_passes or 0) < np.inf for v in variants):
        return np.array([v.stress_range or np.nan for v in variants]), "Stress range, MPa"
    hours = any(variant.life_hours for variant in variants)
    lives = [(v.life_hours if hours else v.life_passes) or np.nan for v in variants]
    return np.array(lives), f"Life, {'flight hours' if hours else 'passes'}"


def _scatter(ax: Axes, x: Array, y: Array, joined: bool = False) -> dict[str, object]:
    """Plot points on a logarithmic axis, with unlimited lives at its top and failures below."""
    order = np.argsort(x, kind="stable")
    finite = np.isfinite(y)
    many = len(x) > 300
    shown = np.where(finite, y, np.nan)[order]
    ax.plot(x[order], shown, "o-" if joined else "o", markersize=2 if many else 4, rasterized=many)
    marks: dict[str, object] = {}
    for label, chosen, height, style in (
        ("Unlimited life", np.isinf(y), 1, "^"),
        ("No result", np.isnan(y), 0, "x"),
    ):
        if chosen.any():
            marks[label] = ax.plot(
                x[chosen],
                np.full(chosen.sum(), height),
                style,
                color=COLOURS[2] if height else MUTED,
                transform=ax.get_xaxis_transform(),
                clip_on=False,
                markersize=5,
                rasterized=many,
            )[0]
    if finite.any():
        ax.set_ylim(y[finite].min() / 1.08, y[finite].max() * 1.08)
        log_axis(ax, "y")
    ax.grid(True)
    return marks


@image
def life_against(variants: Sequence[Variant], columns: dict[str, list[float | None]]) -> Figure:
    """Draw life against each column of values, with a ring around the longest life."""
    across = min(len(columns), 3)
    figure, axes = tiles(len(columns), across, 2.0, top=0.5, left=1.0, across=0.3)
    y, label = _measure(variants)
    best = min(range(len(variants)), key=lambda i: variants[i].rank)
    for n, (ax, (name, values)) in enumerate(zip(axes, columns.items(), strict=True)):
        x = np.array(values, float)
        joined = n == 0 and len(variants[0].values) == 1 and len(set(values)) == len(values)
        marks = _scatter(ax, x, y, joined)
        if np.isfinite(y[best]):
            marks["Longest life"] = ring(ax, x[best], y[best], 11)
        ax.set(xlabel=short(name, 44), ylabel="" if n % across else label)
        ax.tick_params(labelleft=n % across == 0)
        if n == 0:
            legend(figure, list(marks.values()), list(marks))
    return figure


@image
def life_map(variants: Sequence[Variant], names: Sequence[str], labels: Sequence[str]) -> Figure:
    """Draw life over two variables: as cells for a grid of variants, and otherwise as dots."""
    figure, (ax,) = grid(1, 1, 3.6, left=1.8, right=2.2, top=0.5)
    z, label = _measure(variants)
    x, y = (np.array([v.values.get(name, np.nan) for v in variants]) for name in names)
    finite = z[np.isfinite(z)] if np.isfinite(z).any() else np.ones(1)
    norm = LogNorm(finite.min() / 1.001, finite.max() * 1.001)
    shown = np.minimum(z, finite.max())
    xs, i = np.unique(x, return_inverse=True)
    ys, j = np.unique(y, return_inverse=True)
    fills_grid = len(xs) * len(ys) == len(set(zip(i, j, strict=True))) == len(z)
    if fills_grid and min(len(xs), len(ys)) > 1:
        cells = np.empty((len(ys), len(xs)))
        cells[j, i] = shown
        drawn: Any = ax.pcolormesh(xs, ys, cells, norm=norm, shading="nearest", rasterized=True)
    else:
        drawn = ax.scatter(x, y, c=shown, norm=norm, s=60, rasterized=True)
    colour_bar(figure, drawn, ax, label)
    best = np.arange(len(z)) == min(range(len(z)), key=lambda k: variants[k].rank)
    kinds = (
        ("Longest life", best, "o", ALERT, 12),
        ("Unlimited life", np.isinf(z), "^", COLOURS[2], 5),
        ("No result", np.isnan(z), "x", MUTED, 5),
    )
    hollow: dict[str, Any] = {"markerfacecolor": "none", "markeredgewidth": 1.5}
    marks = {
        text: ax.plot(x[chosen], y[chosen], style, color=colour, markersize=size, **hollow)[0]
        for text, chosen, style, colour, size in kinds
        if chosen.any()
    }
    legend(figure, list(marks.values()), list(marks))
    ax.set(xlabel=short(labels[0], 44), ylabel=short(labels[1], 44))
    return figure


@image
def mass_against_life(
    variants: Sequence[Variant], required: float | None, winner: Variant | None
) -> Figure:
    """Draw life against mass, with the variants that pass, the Pareto front and the requirement."""
    figure, (ax,) = grid(1, 1, 3.0, left=1.0, top=0.5)
    y, label = _measure(variants)
    has_mass = all(variant.mass for variant in variants)
    x = np.array([v.mass if has_mass else (v.volume or 0) / 1000 for v in variants], float)
    required = required if label.startswith("Life") else None
    known = np.append(y[np.isfinite(y)], [required] if required else [])
    low, high = (known.min() / 1.3, known.max() * 1.5) if len(known) else (1.0, 10.0)
    y = np.clip(np.nan_to_num(y, nan=low, posinf=high), low, high)
    passes = np.array([v.feasible for v in variants])
    buckles = np.array([(v.buckling_factor or np.inf) < 1 for v in variants])
    breaks = [any(m.fails and m.check != "fatigue" for m in v.margins) for v in variants]
    stands = ~buckles & ~np.array(breaks)
    dots: dict[str, Any] = {"markersize": 4, "clip_on": False, "rasterized": len(x) > 300}
    marks: dict[str, object] = {}
    for text, chosen, style, colour in (
        ("No negative margin", passes, "o", COLOURS[2]),
        ("Falls short", ~passes & stands, "o", MUTED),
        ("Buckles", ~passes & buckles, "x", COLOURS[1]),
        ("Fails in strength", ~stands & ~buckles, "+", COLOURS[3]),
    ):
        if chosen.any():
            marks[text] = ax.plot(x[chosen], y[chosen], style, color=colour, **dots)[0]
    if label.startswith("Life") and stands.any():
        order = np.flatnonzero(stands)[np.lexsort([-y[stands], x[stands]])]
        front = order[y[order] > np.append(0, np.maximum.accumulate(y[order])[:-1])]
        marks["Front"] = ax.plot(x[front], y[front], color=COLOURS[0], zorder=1)[0]
    if required:
        marks["Required life"] = ax.axhline(required, color=ALERT, linestyle="--", linewidth=1)
    if winner:
        k = next(i for i, variant in enumerate(variants) if variant is winner)
        marks["Lightest that passes"] = ring(ax, x[k], y[k], 12)
    ax.set(xlabel="Mass, kg" if has_mass else "Volume, cm³", ylabel=label, ylim=(low, high))
    log_axis(ax, "y")
    ax.grid(True)
    legend(figure, list(marks.values()), list(marks), columns=6)
    return figure


@image
def search_progress(variants: Sequence[Variant]) -> Figure:
    """Draw the life of each design in the order tried, and the best life so far."""
    figure, (ax,) = grid(1, 1, 2.3, left=1.0, top=0.5)
    y, label = _measure(variants)
    x = np.arange(1, len(y) + 1)
    marks = _scatter(ax, x, y)
    best = (np.fmax if label.startswith("Life") else np.fmin).accumulate(y)
    marks["Best so far"] = ax.step(
        x, np.where(np.isfinite(best), best, np.nan), where="post", color=COLOURS[1]
    )[0]
    legend(figure, list(marks.values()), list(marks))
    ax.set(xlabel="Analysis", ylabel=label)
    return figure


@image
def moves(before: Geometry, after: Geometry) -> Figure:
    """Draw the best design, with the original edges dashed over it."""
    figure, (ax,) = grid(1, 1, plan_height(after, 6, 4.0), top=0.5)
    legend(figure, draw_over(ax, before, after, 0.8), ["As given", "Best"])
    return figure


@image
def reshaped(before: Result, after: Result, name: str) -> Figure:
    """Draw one edge's shape and the stress along it, before and after the optimisation."""
    figure, (plan, chart) = grid(1, 2, 2.8, top=0.6, across=0.9)
    lines = []
    for result, colour, dashes in ((before, COLOURS[1], "--"), (after, COLOURS[0], "-")):
        number = result.panel.edge_names.index(name)
        life = next(life for life in result.results if life.case == after.governing.case)
        edge = life.edges[number]
        line = result.panel.edges[number].contour.line
        lines += plan.plot(*line.xy, dashes, color=colour)
        chart.plot(edge.s, np.c_[edge.max_stress, edge.min_stress], dashes, color=colour)
    plan.set(xlabel="x, mm", ylabel="y, mm", aspect="equal", adjustable="datalim")
    plan.set_title(short(name))
    chart.set(xlabel="s", ylabel="Hoop stress, MPa", xlim=(0, 1))
    chart.set_title("Largest and least of the pass")
    chart.grid(True)
    legend(figure, lines, ["As given", "Best"])
    return figure
