"""Figures of a hot spot's cycles: the range-mean matrix, shares of damage, and the loops."""

import math

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from planefatigue.analysis.life.results import Life
from planefatigue.base.arrays import Array
from planefatigue.base.drawing import HEAT
from planefatigue.base.plan import COLOURS
from planefatigue.base.summary import short
from planefatigue.fatigue.counting.notch_rules import NotchRule, chain
from planefatigue.fatigue.counting.rainflow import Reversals
from planefatigue.report.figures.style import colour_bar, grid, image, legend, log_axis, tick, tiles

_BINS = 24
_MAX_LOOPS = 60
_MAX_BARS = 12


@image
def range_mean_matrix(size: Array, mean: Array, damage: Array | None) -> Figure:
    """Draw the cycles by range and mean and, for a counted method, their share of the damage."""
    layers = {"Cycles in one pass": np.ones(len(size))}
    if damage is not None and damage.any():
        layers["Share of the damage, %"] = 100 * damage / damage.sum()
    figure, axes = tiles(len(layers), 2, 2.5, right=0.9, across=1.6)
    margin = max(np.ptp(mean) / 20, size.max() / 50)
    extent = [(mean.min() - margin, mean.max() + margin), (0, 1.04 * size.max())]
    for ax, (title, weights) in zip(axes, layers.items(), strict=True):
        values, x, y = np.histogram2d(mean, size, _BINS, extent, weights=weights)
        least = 1 if ax is axes[0] else 0.01
        shown = np.ma.masked_less(values.T, least)
        norm = LogNorm(least, max(values.max(), 10))
        cells = ax.pcolormesh(x, y, shown, cmap=HEAT, norm=norm, rasterized=True)
        ax.set(xlabel="Mean, MPa", ylabel="Range, MPa")
        ax.set_title(title)
        colour_bar(figure, cells, ax, "")
    return figure


@image
def hysteresis_loops(notch: NotchRule, reversals: Reversals) -> Figure:
    """Draw the first loading and the largest stress-strain loops, with material memory."""
    reversals = reversals.merged()
    stress, amplitude = notch.follow(reversals)
    strain = chain(reversals.value, reversals.origin, notch.strain(amplitude))
    tips = reversals.tips[np.argsort(-amplitude[reversals.tips], kind="stable")[:_MAX_LOOPS]]
    along = np.linspace(0, 1, 40)

    def branch(local: float) -> Array:
        """Return the curve from zero to a stress, as complex points: strain in % + i stress."""
        return np.sign(local) * (
            100 * notch.curve.strain(abs(local) * along) + 1j * abs(local) * along
        )

    points = 100 * strain + 1j * stress
    loops = []
    for start, tip in zip(reversals.origin[tips], tips, strict=True):
        there = 2 * branch((stress[tip] - stress[start]) / 2)
        loop = np.concatenate([points[start] + there, points[tip] - there])
        loops.append(np.column_stack([loop.real, loop.imag]))
    figure, (ax,) = grid(1, 1, 3.0, left=2.0, right=1.6, top=0.45)
    first = branch(stress[0])
    lines = [
        ax.plot(first.real, first.imag, color=COLOURS[6], linestyle=":")[0],
        ax.plot(*loops[0].T, color=COLOURS[1], zorder=3)[0],
        ax.add_collection(LineCollection(loops[1:], colors=COLOURS[0], linewidths=0.5)),
    ]
    labels = ["First loading", "Largest cycle"]
    if len(loops) > 1:
        labels.append(f"The next {len(loops) - 1}")
    legend(figure, lines[: len(labels)], labels)
    ax.set(xlabel="Local strain, %", ylabel="Local stress, MPa")
    ax.grid(True)
    return figure


@image
def damage_shares(damage: dict[str, float], what: str) -> Figure:
    """Draw a bar for the damage of each flight type or level. The smallest are added together."""
    largest = set(sorted(damage, key=damage.__getitem__)[-_MAX_BARS:])
    bars = [(short(name, 22), value) for name, value in damage.items() if name in largest]
    if len(damage) > _MAX_BARS:
        rest = sum(value for name, value in damage.items() if name not in largest)
        bars.append((f"{len(damage) - _MAX_BARS:,} others", rest))
    figure, (ax,) = grid(1, 1, 0.2 * len(bars) + 0.2, left=2.0, right=1.6, top=0.15)
    shares = [100 * value / sum(damage.values()) for _, value in bars]
    ax.bar_label(ax.barh(range(len(bars)), shares, color=COLOURS[0]), fmt="%.1f", padding=3)
    ax.set_yticks(range(len(bars)), [name for name, _ in bars])
    ax.invert_yaxis()
    ax.margins(x=0.08)
    ax.set(xlabel="Share of the damage, %", ylabel=what)
    return figure


@image
def methods_by_hole(lives: list[Life], holes: list[int]) -> Figure:
    """Draw each hole's worst damage in one case, by each method."""
    figure, (ax,) = grid(
        1, 1, 2.2, top=0.35 + 0.2 * math.ceil(len(lives) / 4), left=0.9, bottom=0.7
    )
    lines = []
    for k, life in enumerate(lives):
        damage = np.array([life.holes[i].damage or np.nan for i in holes])
        shift = 0.5 * (k - (len(lives) - 1) / 2) / len(lives)
        lines += ax.plot(
            np.arange(len(holes)) + shift, damage, "os^Dv<>"[k % 7], color=COLOURS[k % 7]
        )
    names = [short(lives[0].holes[i].hole, max(9, 90 // len(holes))) for i in holes]
    ax.set_xticks(range(len(holes)), names, rotation=45 if len(holes) > 12 else 0)
    ax.set(xlim=(-0.6, len(holes) - 0.4), ylabel="Damage per pass")
    ax.yaxis.set_major_formatter(FuncFormatter(tick))
    if any(life.damage for life in lives):
        log_axis(ax, "y")
    ax.grid(True)
    legend(figure, lines, [life.method for life in lives], columns=4)
    return figure
