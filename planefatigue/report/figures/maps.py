"""Figures of the whole web: the iso-life map, and the residual stress of treated holes."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.life.results import Life
from planefatigue.base.arrays import along
from planefatigue.base.drawing import HEAT, draw_ring
from planefatigue.base.plan import WEB
from planefatigue.model.loads.sequence import Loads
from planefatigue.report import units
from planefatigue.report.figures.plans import draw_bands, triangles, with_detail, zoom
from planefatigue.report.figures.style import colour_bar, draw_panel, image, tick


@image
def iso_life_map(life: Life, loads: Loads) -> Figure:
    """Draw bands of equal life, from the shortest life to a thousand times that."""
    assert life.damage_map is not None
    assert life.fields
    mesh = life.fields.mesh
    panel = mesh.panel
    figure, whole, detail = with_detail(panel, right=1.3)
    hours = loads.hours
    shortest = loads.life(life.damage) * (hours or 1)
    life_at_unit_damage = loads.life(1.0) * (hours or 1)
    decade = np.floor(np.log10(shortest))
    steps = np.log10(np.outer(10 ** (decade + np.arange(4)), [1, 2, 5]).ravel())
    levels = steps[np.searchsorted(steps, np.log10(shortest), "right") - 1 :][:10]
    inverse_lives = life.damage_map / life_at_unit_damage
    log_lives = -np.log10(np.maximum(inverse_lives, 0.01 * 10 ** -levels[-1]))
    surface = triangles(mesh)
    surface.set_mask(life.fields.singular[surface.triangles].any(axis=1))
    for ax in (whole, detail):
        bands = ax.tricontourf(
            surface,
            np.maximum(log_lives[: mesh.corner_count], levels[0] + 1e-9),
            levels=levels,
            cmap=HEAT.reversed().with_extremes(over=WEB),
            extend="max",
        )
        bands.set_rasterized(True)
        draw_panel(ax, panel, fill="none")
        draw_ring(ax, life.hot_spot.point, 13, "#00a0e0")
    zoom(detail, panel, life.hot_spot, 2.0 if life.hot_spot.s is not None else 1.25)
    labels = FuncFormatter(lambda value, _: tick(float(f"{10**value:.2g}")))
    title = "Life, flight hours" if hours else "Life, passes"
    colour_bar(figure, bands, detail, title, ticks=levels, format=labels)
    return figure


@image
def residual_map(bay: BayResult) -> Figure:
    """Draw the residual stress in the hoop direction of the nearest treated hole."""
    panel = bay.panel
    mesh = bay.fields.mesh
    residual = bay.fields.residual
    assert residual is not None
    treated = [panel.hole_names.index(treatment.hole) for treatment in bay.treatments]
    nodes = mesh.nodes[: mesh.corner_count]
    rays = nodes[:, None] - [panel.holes[i].contour.centroid for i in treated]
    ray = rays[np.arange(len(nodes)), np.abs(rays).argmin(axis=1)]
    hoop = (along(1j * ray / np.abs(ray)) * residual[: len(nodes)]).sum(axis=1)
    figure, whole, detail = with_detail(panel, right=1.0)
    top = np.abs(hoop).max()
    levels = MaxNLocator(20, symmetric=True).tick_values(-top, top)
    for ax in (whole, detail):
        bands = draw_bands(ax, mesh, hoop, levels, "RdBu_r")
        draw_panel(ax, panel, fill="none")
    spot = max((bay.results[0].holes[i] for i in treated), key=lambda spot: spot.severity)
    zoom(detail, panel, spot, 3.0 if spot.s is not None else 1.25)
    whole.set_title(
        f"From {units.number(hoop.min(), 'MPa', 0)} to {units.text(hoop.max(), 'MPa', 0)}"
    )
    colour_bar(figure, bands, detail, "Residual hoop stress, MPa", ticks=MaxNLocator(7))
    return figure
