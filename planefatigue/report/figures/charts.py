"""Line charts: damage along the edges, and histories."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from planefatigue.analysis.life.results import EdgeDamage, Life
from planefatigue.base.arrays import Array
from planefatigue.base.plan import COLOURS
from planefatigue.base.summary import short
from planefatigue.model.loads.names import unit_of
from planefatigue.report import units
from planefatigue.report.figures.style import DASHES, grid, image, legend, thinned, tick, tiles

_CLOSE_UP_STATES = 150


def _with_gaps(edge: EdgeDamage) -> tuple[Array, Array]:
    """Return an edge's s and damage, with NaN to break the line where the edge is not rated."""
    after = np.flatnonzero(~edge.joined) + 1
    s = np.append(edge.s, 1)
    damage = np.append(edge.damage, edge.damage[0])
    return np.insert(s, after, np.nan), np.insert(damage, after, np.nan)


@image
def damage_along_edges(lives: list[Life], holes: list[int]) -> Figure:
    """Draw damage against s, with an axes for each hole and a line for each case, on one scale."""
    columns = min(len(holes), 3)
    top = 0.55 + 0.2 * ((len(lives) - 1) // 3)
    height = 1.25 if columns == 3 else 2.0
    figure, axes = tiles(len(holes), columns, height, top=top, across=0.25, down=0.4, left=0.9)
    highest = max(edge.damage.max() for life in lives for edge in life.edges) or 1.0
    for n, (ax, hole) in enumerate(zip(axes, holes, strict=True)):
        edges = [life.edges[hole] for life in lives]
        lines = []
        for k, edge in enumerate(edges):
            lines += ax.plot(*_with_gaps(edge), color=COLOURS[k % 7], linestyle=DASHES[k % 4])
        ax.set(xlim=(0, 1), ylim=(0, 1.05 * highest), xticks=[0, 0.25, 0.5, 0.75, 1])
        peak = max(edge.damage.max() for edge in edges)
        ax.set_title(f"{short(edges[0].hole, 18)}: edge peak {tick(float(f'{peak:.3g}'))}")
        ax.grid(True)
        lowest = n + columns >= len(holes)
        first = n % columns == 0
        ax.tick_params(labelbottom=lowest, labelleft=first, length=0)
        ax.xaxis.set_major_formatter(FuncFormatter(tick))
        ax.yaxis.set_major_formatter(FuncFormatter(tick))
        ax.set(xlabel="s" if lowest else "", ylabel="Damage per pass" if first else "")
    legend(figure, lines, [short(life.case) for life in lives])
    return figure


def _trace(ax: Axes, values: Array, colour: str, numbers: Array | None = None) -> object:
    shown = thinned(values)
    width = 0.5 if len(values) > 2 * _CLOSE_UP_STATES else 1.1
    states = 1 + shown if numbers is None else numbers[shown]
    marker = "." if len(values) < 40 else ""
    return ax.plot(states, values[shown], color=colour, linewidth=width, marker=marker)[0]


def _state_axis(ax: Axes, last: bool = True) -> None:
    """Number the x axis by states. Only the `last` axes of a column has labels."""
    ax.grid(True)
    ax.margins(x=0.01)
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.xaxis.set_major_formatter(FuncFormatter(tick))
    ax.tick_params(labelbottom=last)
    ax.set_xlabel("State" if last else "")


@image
def load_sequence(states: Array, names: tuple[str, ...]) -> Figure:
    """Draw the loads of one case: the whole pass and, if it is long, its first states."""
    active = [i for i in range(len(names)) if states[:, i].any()] or [0]
    parts = [states] + ([states[:_CLOSE_UP_STATES]] if len(states) > 2 * _CLOSE_UP_STATES else [])
    figure, axes = grid(len(active), len(parts), 0.95, down=0.18, across=0.6, left=1.0)
    for n, ax in enumerate(axes):
        i = active[n // len(parts)]
        part = n % len(parts)
        _trace(ax, parts[part][:, i], COLOURS[i % 7])
        _state_axis(ax, i == active[-1])
        ax.set_ylabel(
            "" if part else f"{short(names[i], 12)},\n{units.name(unit_of(names[i]))}", size=8
        )
        ax.yaxis.set_gid(unit_of(names[i]))
        if i == active[0]:
            ax.set_title(f"First {_CLOSE_UP_STATES} states" if part else "One pass")
    return figure


@image
def stress_history(stress: Array, by_state: Array, numbers: Array) -> Figure:
    """Draw the hot spot's stress, its damage as it adds up, and the states around the worst one.

    `numbers` gives the place of each row among the user's states.
    """
    columns = stress.reshape(len(stress), -1).T
    long = len(stress) > 2 * _CLOSE_UP_STATES
    top = 0.35 if len(columns) == 1 else 0.6
    figure, axes = grid(2, 2 if long else 1, 1.5, down=0.18, across=0.9, left=0.9, top=top)
    first = int(
        np.clip(
            by_state.argmax() - _CLOSE_UP_STATES // 2, 0, max(len(stress) - _CLOSE_UP_STATES, 0)
        )
    )
    spans = [slice(0, len(stress)), slice(first, first + _CLOSE_UP_STATES)][: 1 + long]
    total = np.cumsum(by_state)
    for span, upper, lower in zip(spans, axes, axes[len(spans) :], strict=False):
        lines = [
            _trace(upper, values[span], COLOURS[k], numbers[span])
            for k, values in enumerate(columns)
        ]
        shown = thinned(total[span])
        lower.plot(numbers[span][shown], total[span][shown], color=COLOURS[1])
        lower.yaxis.set_major_formatter(FuncFormatter(tick))
        upper.set_title("One pass" if span is spans[0] else "Round the most damaging state")
        upper.yaxis.set_gid("MPa")
        _state_axis(upper, last=False)
        _state_axis(lower)
    axes[len(spans)].set_ylim(0, 1.05 * total[-1] or 1)
    axes[0].set_ylabel("Stress, MPa")
    axes[len(spans)].set_ylabel("Damage so far")
    if len(columns) > 1:
        legend(figure, lines, ["xx", "yy", "xy"])
    return figure
