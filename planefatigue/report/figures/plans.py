"""Figures on the plan of the panel: damage, mesh, stresses and edge forces."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from planefatigue.analysis.life.results import HotSpot, Life, Result
from planefatigue.base.arrays import Array
from planefatigue.fem.membrane.nodal import largest_principal
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.panel import Panel
from planefatigue.report import units
from planefatigue.report.figures import style
from planefatigue.report.figures.style import (
    ALERT,
    HEAT,
    INK,
    colour_bar,
    draw_panel,
    grid,
    image,
    plan_height,
)

_TITLES = {"edge": "Hole", "cut-out": "Cut-out", "step": "Step of", "outline": "The"}


def zoom(ax: Axes, panel: Panel, spot: HotSpot, margin: float = 1.45) -> None:
    """Show the hot spot's hole, and the hot spot if it is off the edge."""
    edge = panel.edges[panel.edge_names.index(spot.hole)]
    x0, y0, x1, y1 = edge.contour.line.bounds
    x = (x0 + x1) / 2
    y = (y0 + y1) / 2
    reach = margin * max(x1 - x, y1 - y, abs(spot.x - x), abs(spot.y - y))
    ax.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach))
    ax.set_title(f"{_TITLES[edge.site]} {style.short(spot.hole, 20)}")


def mark(ax: Axes, spot: HotSpot, size: float = 13, colour: str = ALERT) -> None:
    """Ring the hot spot."""
    ax.plot(
        spot.x,
        spot.y,
        "o",
        markersize=size,
        markerfacecolor="none",
        color=colour,
        markeredgewidth=1.4,
        zorder=6,
    )


def with_detail(panel: Panel, right: float = 0.2) -> tuple[Figure, Axes, Axes]:
    """A large axes for the whole panel, and a square one beside it for a detail."""
    height = max(plan_height(panel, 4.7, 4.2), 2.4)
    figure, (whole, detail) = grid(1, 2, height)
    box = whole.get_position()
    side = 2.5 - max(right - 0.6, 0)
    whole.set_position((box.x0, box.y0, 4.7 / style.WIDTH, box.height))
    detail.set_position(
        ((style.WIDTH - right - side) / style.WIDTH, box.y0, side / style.WIDTH, box.height)
    )
    detail.xaxis.set_major_locator(MaxNLocator(3))
    return figure, whole, detail


def draw_damage(ax: Axes, panel: Panel, life: Life, width: float, ring: float) -> LineCollection:
    """The panel with its edges coloured by damage, and the hot spot ringed."""
    points = [np.column_stack([edge.x, edge.y]) for edge in life.edges]
    segments = np.concatenate([np.stack([p, np.roll(p, -1, axis=0)], axis=1) for p in points])
    damage = np.concatenate([np.maximum(e.damage, np.roll(e.damage, -1)) for e in life.edges])
    rated = np.flatnonzero(np.concatenate([edge.joined for edge in life.edges]))
    order = rated[np.argsort(damage[rated])]
    scale = life.damage or 1.0
    draw_panel(ax, panel)
    lines = LineCollection(
        list(segments[order]),
        array=np.maximum(damage[order], 1e-6 * scale),
        cmap=HEAT,
        norm=LogNorm(scale / 1000, scale),
        linewidths=width,
        capstyle="round",
        rasterized=True,
    )
    ax.add_collection(lines, autolim=False)
    mark(ax, life.hot_spot, ring)
    return lines


@image
def damage_plan(result: Result, life: Life) -> Figure:
    """The damage of the whole panel, and the critical edge enlarged."""
    panel = result.panel
    top = life.damage
    figure, whole, detail = with_detail(panel, right=1.0)
    draw_damage(whole, panel, life, 3, 11)
    lines = draw_damage(detail, panel, life, 6, 18)
    _name_holes(whole, panel, life)
    zoom(detail, panel, life.hot_spot)
    detail.set_ylabel("")
    if top:
        colour_bar(figure, lines, detail, "Damage per pass", extend="min")
    else:
        whole.set_title("No edge takes damage")
    return figure


def _name_holes(ax: Axes, panel: Panel, life: Life) -> None:
    """The worst holes first, each in or beside its hole. A name with no clear place is left out."""
    x0, y0, x1, y1 = panel.contour.polygon.bounds
    box = ax.get_position(original=True)
    inch = 1.06 * max(
        (x1 - x0) / box.width / style.WIDTH,
        (y1 - y0) / box.height / ax.figure.bbox.height * ax.figure.dpi,
    )
    shapes = {
        e.name: e.contour.polygon if e.site == "edge" else e.contour.line for e in panel.edges
    }
    taken = list(shapes.values())
    middle = complex(*shapely.get_coordinates(shapely.centroid(taken)).mean(axis=0))
    for spot in sorted(life.holes, key=lambda spot: spot.severity, reverse=True)[:30]:
        shape = shapes[spot.hole]
        name = style.short(spot.hole, 16)
        half = inch * complex(0.04 * len(name), 0.06)
        centre = complex(*shape.centroid.coords[0])
        left, bottom, right, top = shape.bounds
        reach = complex(right - left, top - bottom) / 2 + half + inch * (0.09 + 0.09j)
        ways = np.exp(
            1j
            * (np.angle(centre - middle or 1j) + np.radians([0, 45, -45, 90, -90, 135, -135, 180]))
        )
        ways /= np.maximum(np.abs(ways.real), np.abs(ways.imag))
        for at in (centre, *(centre + ways.real * reach.real + 1j * ways.imag * reach.imag)):
            area = shapely.box(
                (at - half).real, (at - half).imag, (at + half).real, (at + half).imag
            )
            if (
                shape.contains(area.buffer(0.03 * inch))
                or not shapely.intersects(area, taken).any()
            ):
                weight = "bold" if spot.hole == life.critical_hole else "normal"
                ax.text(
                    at.real,
                    at.imag,
                    name,
                    ha="center",
                    va="center",
                    color=INK,
                    weight=weight,
                    size=8,
                )
                taken.append(area)
                break


def triangles(mesh: Mesh) -> Triangulation:
    """The mesh by its corner nodes."""
    corners = mesh.nodes[: mesh.corner_count]
    return Triangulation(corners.real, corners.imag, mesh.elements[:, :3])


@image
def mesh_plan(result: Result) -> Figure:
    """The mesh, and its detail at the critical hole."""
    mesh = result.fields.mesh
    figure, whole, detail = with_detail(result.panel)
    _, first = np.unique(mesh.elements[:, 3:], return_index=True)
    sides = mesh.elements[:, [[0, 3, 1], [1, 4, 2], [2, 5, 0]]].reshape(-1, 3)[first]
    path = np.column_stack([mesh.nodes[sides], np.full(len(sides), np.nan)]).ravel()
    for ax in (whole, detail):
        ax.plot(path.real, path.imag, color=style.COLOURS[0], linewidth=0.3, rasterized=True)
        draw_panel(ax, result.panel, fill="none")
    zoom(detail, result.panel, result.critical.hot_spot, 2.0)
    mark(detail, result.critical.hot_spot)
    detail.set_ylabel("")
    return figure


@image
def stress_plans(result: Result, fields: dict[str, Array]) -> Figure:
    """The first principal stress of each titled field of nodal stress."""
    mesh = result.fields.mesh
    rows = (len(fields) + 1) // 2
    figure, axes = grid(
        rows,
        2,
        plan_height(result.panel, 3.3, 2.7),
        left=0.1,
        right=1.0,
        across=1.1,
        down=0.45,
        bottom=0.1,
    )
    surface = triangles(mesh)
    for ax in axes:
        ax.set_axis_off()
    for ax, (title, stress) in zip(axes, fields.items(), strict=False):
        principal = largest_principal(stress)
        levels = MaxNLocator(14).tick_values(min(principal.min(), 0), max(principal.max(), 1e-9))
        bands = ax.tricontourf(
            surface, principal[: mesh.corner_count], levels=levels, cmap="viridis"
        )
        bands.set_rasterized(True)
        draw_panel(ax, result.panel, fill="none", scales=False)
        ax.set_title(f"{title}: up to {units.text(principal.max(), 'MPa', 0)}")
        colour_bar(figure, bands, ax, "MPa", ticks=MaxNLocator(5))
    return figure
