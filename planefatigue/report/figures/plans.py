"""Figures on the plan of the panel: damage, mesh, stresses and edge forces."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.life.results import HotSpot, Life
from planefatigue.analysis.life.view import damage_lines_of
from planefatigue.base.arrays import Array
from planefatigue.base.drawing import draw_damage, draw_plan, draw_ring
from planefatigue.base.plan import ALERT, COLOURS, INK, joined_plans
from planefatigue.base.summary import short
from planefatigue.fem.membrane.nodal import largest_principal
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.frames.whole import label_point
from planefatigue.model.geometry.panel import Panel
from planefatigue.report import units
from planefatigue.report.figures.style import (
    WIDTH,
    colour_bar,
    draw_panel,
    grid,
    image,
    look_at,
    plan_height,
    tiles,
)

_SITE_TITLES = {"edge": "Hole", "cut-out": "Cut-out", "step": "Step of", "outline": "The"}


def zoom(ax: Axes, panel: Panel, spot: HotSpot, margin: float = 1.45) -> None:
    """Show the hot spot's hole or stiffener, and the hot spot if it is off the edge."""
    ax.set_ylabel("")
    if spot.site == "stiffener" or spot.hole not in panel.edge_names:
        look_at(ax, spot.point, margin * panel.contour.perimeter / 30)
        ax.set_title(f"{'The' if spot.in_web else 'Stiffener'} {short(spot.hole, 20)}")
        return
    edge = panel.edges[panel.edge_names.index(spot.hole)]
    x0, y0, x1, y1 = edge.contour.line.bounds
    x = (x0 + x1) / 2
    y = (y0 + y1) / 2
    look_at(ax, complex(x, y), margin * max(x1 - x, y1 - y, abs(spot.x - x), abs(spot.y - y)))
    ax.set_title(f"{_SITE_TITLES[edge.site]} {short(spot.hole, 20)}")


def with_detail(panel: Panel, right: float = 0.2) -> tuple[Figure, Axes, Axes]:
    """Make a large axes for the whole panel, and a square one beside it for a detail."""
    height = max(plan_height(panel, 4.7, 4.2), 2.4)
    figure, (whole, detail) = grid(1, 2, height)
    box = whole.get_position()
    side = 2.5 - max(right - 0.6, 0)
    whole.set_position((box.x0, box.y0, 4.7 / WIDTH, box.height))
    detail.set_position(((WIDTH - right - side) / WIDTH, box.y0, side / WIDTH, box.height))
    detail.xaxis.set_major_locator(MaxNLocator(3))
    return figure, whole, detail


@image
def damage_plan(bay: BayResult) -> Figure:
    """Draw the damage of the whole panel, and the critical edge enlarged."""
    panel = bay.panel
    life = bay.governing
    figure, whole, detail = with_detail(panel, right=1.0)
    damage = damage_lines_of(life)
    draw_panel(whole, panel)
    draw_damage(whole, damage)
    draw_panel(detail, panel)
    lines = draw_damage(detail, damage, enlarged=True)
    _name_holes(whole, panel, life)
    zoom(detail, panel, life.hot_spot)
    if life.damage:
        colour_bar(figure, lines, detail, "Damage per pass", extend="min")
    else:
        whole.set_title("No edge takes damage")
    return figure


def _name_holes(ax: Axes, panel: Panel, life: Life) -> None:
    """Write each hole's name in it or beside it, the worst first. A name must have a free place."""
    x0, y0, x1, y1 = panel.contour.polygon.bounds
    box = ax.get_position(original=True)
    width = box.width * WIDTH  # inches
    height = box.height * ax.figure.bbox.height / ax.figure.dpi
    inch = 1.06 * max((x1 - x0) / width, (y1 - y0) / height)  # in mm of the panel
    shapes = {
        e.name: e.contour.polygon if e.site == "edge" else e.contour.line for e in panel.edges
    }
    taken = list(shapes.values())
    middle = complex(*shapely.get_coordinates(shapely.centroid(taken)).mean(axis=0))
    for spot in sorted(life.holes, key=lambda spot: spot.severity, reverse=True)[:30]:
        shape = shapes[spot.hole]
        name = short(spot.hole, 16)
        half = inch * complex(0.04 * len(name), 0.06)  # of the name's width and height
        for at in _places(shape, middle, half + inch * (0.09 + 0.09j)):
            low = at - half
            high = at + half
            area = shapely.box(low.real, low.imag, high.real, high.imag)
            fits_inside = shape.contains(area.buffer(0.03 * inch))
            if fits_inside or not shapely.intersects(area, taken).any():
                weight = "bold" if spot.hole == life.critical_hole else "normal"
                font = {"size": 8, "color": INK, "weight": weight}
                ax.text(at.real, at.imag, name, font, ha="center", va="center")
                taken.append(area)
                break


def _places(shape: shapely.Geometry, middle: complex, clearance: complex) -> list[complex]:
    """List the places for a name: the shape's centre, then around it, away from `middle` first."""
    centre = complex(*shape.centroid.coords[0])
    left, bottom, right, top = shape.bounds
    reach = complex(right - left, top - bottom) / 2 + clearance
    outward = np.angle(centre - middle or 1j)
    directions = np.exp(1j * (outward + np.radians([0, 45, -45, 90, -90, 135, -135, 180])))
    directions /= np.maximum(np.abs(directions.real), np.abs(directions.imag))
    around = centre + directions.real * reach.real + 1j * directions.imag * reach.imag
    return [centre, *around]


def triangles(mesh: Mesh) -> Triangulation:
    """Convert the mesh to matplotlib's triangles, which have corner nodes only."""
    corners = mesh.nodes[: mesh.corner_count]
    return Triangulation(corners.real, corners.imag, mesh.elements[:, :3])


def draw_bands(ax: Axes, mesh: Mesh, values: Array, levels: Any, colours: str) -> Any:
    """Draw nodal values as coloured bands. Return the bands, for a colour bar."""
    bands = ax.tricontourf(triangles(mesh), values[: mesh.corner_count], levels, cmap=colours)
    bands.set_rasterized(True)
    return bands


def deflection_figure(
    shapes: Sequence[tuple[Mesh, Array]], top: float, label: str, **bar: Any
) -> Figure:
    """Draw the deflection of some bays, from `-top` to `top`. `bar` is for the colour bar."""
    panels = [mesh.panel for mesh, _ in shapes]
    x0, y0, x1, y1 = bounds = shapely.total_bounds([panel.contour.polygon for panel in panels])
    height = np.clip(5.5 * (y1 - y0) / (x1 - x0), 1.4, 3.0 if len(shapes) == 1 else 4.5)
    figure, (ax,) = grid(1, 1, float(height), left=1.6, right=1.9, top=0.15)
    levels = np.linspace(-1, 1, 22) * top
    for mesh, deflection in shapes:
        bands = draw_bands(ax, mesh, deflection, levels, "RdBu_r")
    draw_plan(ax, joined_plans([panel.plan() for panel in panels], tuple(bounds)), fill="none")
    for panel in panels if len(panels) > 1 else ():
        at = label_point(panel)
        ax.text(at.real, at.imag, panel.name, ha="center", va="center", size=7)
    colour_bar(figure, bands, ax, label, ticks=np.linspace(-1, 1, 5) * top, **bar)
    return figure


@image
def mesh_plan(bay: BayResult) -> Figure:
    """Draw the mesh, and its detail at the critical hole."""
    mesh = bay.fields.mesh
    figure, whole, detail = with_detail(bay.panel)
    _, first = np.unique(mesh.elements[:, 3:], return_index=True)
    sides = mesh.elements[:, [[0, 3, 1], [1, 4, 2], [2, 5, 0]]].reshape(-1, 3)[first]
    path = np.column_stack([mesh.nodes[sides], np.full(len(sides), np.nan)]).ravel()
    for ax in (whole, detail):
        ax.plot(path.real, path.imag, color=COLOURS[0], linewidth=0.3, rasterized=True)
        draw_panel(ax, bay.panel, fill="none")
    zoom(detail, bay.panel, bay.governing.hot_spot, 2.0)
    draw_ring(detail, bay.governing.hot_spot.point, 13, ALERT)
    return figure


@image
def stress_plans(bay: BayResult, fields: dict[str, Array]) -> Figure:
    """Draw the first principal stress of each field. `fields` holds nodal stresses by title."""
    height = plan_height(bay.panel, 3.3, 2.7)
    margins = {"left": 0.1, "right": 1.0, "across": 1.1, "down": 0.45, "bottom": 0.1}
    figure, axes = tiles(len(fields), 2, height, **margins)
    for ax, (title, stress) in zip(axes, fields.items(), strict=True):
        ax.set_axis_off()
        principal = largest_principal(stress)
        levels = MaxNLocator(14).tick_values(min(principal.min(), 0), max(principal.max(), 1e-9))
        bands = draw_bands(ax, bay.fields.mesh, principal, levels, "viridis")
        draw_panel(ax, bay.panel, fill="none", scales=False)
        ax.set_title(f"{title}: up to {units.text(principal.max(), 'MPa', 0)}")
        colour_bar(figure, bands, ax, "MPa", ticks=MaxNLocator(5))
    return figure
