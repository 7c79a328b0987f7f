"""Figures on the plan of the panel: damage, mesh, stresses and edge forces."""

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
from planefatigue.base.drawing import draw_damage, draw_ring
from planefatigue.base.plan import ALERT, COLOURS, INK
from planefatigue.base.summary import short
from planefatigue.fem.membrane.nodal import largest_principal
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.panel import Panel
from planefatigue.report import units
from planefatigue.report.figures import style
from planefatigue.report.figures.style import colour_bar, draw_panel, grid, image, plan_height

_TITLES = {"edge": "Hole", "cut-out": "Cut-out", "step": "Step of", "outline": "The"}


def zoom(ax: Axes, panel: Panel, spot: HotSpot, margin: float = 1.45) -> None:
    """Show the hot spot's hole or stiffener, and the hot spot if it is off the edge."""
    if spot.site == "stiffener":
        reach = margin * panel.contour.perimeter / 30
        ax.set(xlim=(spot.x - reach, spot.x + reach), ylim=(spot.y - reach, spot.y + reach))
        ax.set_title(f"Stiffener {short(spot.hole, 20)}")
        return
    edge = panel.edges[panel.edge_names.index(spot.hole)]
    x0, y0, x1, y1 = edge.contour.line.bounds
    x = (x0 + x1) / 2
    y = (y0 + y1) / 2
    reach = margin * max(x1 - x, y1 - y, abs(spot.x - x), abs(spot.y - y))
    ax.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach))
    ax.set_title(f"{_TITLES[edge.site]} {short(spot.hole, 20)}")


def mark(ax: Axes, spot: HotSpot, size: float = 13, colour: str = ALERT) -> None:
    """Draw a ring around the hot spot."""
    draw_ring(ax, complex(spot.x, spot.y), size, colour)


def with_detail(panel: Panel, right: float = 0.2) -> tuple[Figure, Axes, Axes]:
    """Make a large axes for the whole panel, and a square one beside it for a detail."""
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
    detail.set_ylabel("")
    if life.damage:
        colour_bar(figure, lines, detail, "Damage per pass", extend="min")
    else:
        whole.set_title("No edge takes damage")
    return figure


def _name_holes(ax: Axes, panel: Panel, life: Life) -> None:
    """Write each hole's name in it or beside it, the worst first. A name must have a free place."""
    x0, y0, x1, y1 = panel.contour.polygon.bounds
    box = ax.get_position(original=True)
    width = box.width * style.WIDTH  # inches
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
    mark(detail, bay.governing.hot_spot)
    detail.set_ylabel("")
    return figure


@image
def stress_plans(bay: BayResult, fields: dict[str, Array]) -> Figure:
    """Draw the first principal stress of each field. `fields` holds nodal stresses by title."""
    mesh = bay.fields.mesh
    rows = (len(fields) + 1) // 2
    figure, axes = grid(
        rows,
        2,
        plan_height(bay.panel, 3.3, 2.7),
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
        draw_panel(ax, bay.panel, fill="none", scales=False)
        ax.set_title(f"{title}: up to {units.text(principal.max(), 'MPa', 0)}")
        colour_bar(figure, bands, ax, "MPa", ticks=MaxNLocator(5))
    return figure
