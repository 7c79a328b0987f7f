"""The model as a checker wants to see it: its parts, and the forces of each unit load."""

import numpy as np
from matplotlib.figure import Figure

from planefatigue.analysis.result import Fields
from planefatigue.base.drawing import draw_arrows, draw_notes, widen
from planefatigue.base.plan import ALERT, COLOURS, Arrows
from planefatigue.base.summary import short
from planefatigue.fem.meshing.density import spacing
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.plan import notes_of
from planefatigue.report import units
from planefatigue.report.figures.style import draw_panel, grid, image, plan_height, tiles

_ARROWS_ON_OUTLINE = 36


@image
def model_plan(panel: Panel) -> Figure:
    """Draw the thicknesses, the names of sides and holes, and each force with its reaction."""
    figure, (ax,) = grid(1, 1, max(plan_height(panel, 7.0, 4.6), 2.2), top=0.35)
    draw_panel(ax, panel)
    draw_notes(ax, notes_of(panel, units.text))
    return figure


@image
def force_plans(fields: Fields, cases: list[str]) -> Figure:
    """Draw the tractions on the outline and the forces on the holes, for these unit cases."""
    panel = fields.mesh.panel
    outline = fields.mesh.boundary
    height = plan_height(panel, 2.8, 2.2)
    margins = {"left": 0.1, "right": 0.1, "across": 0.2, "bottom": 0.1, "down": 0.35}
    figure, axes = tiles(len(cases), 3, height, **margins)
    arc = (
        outline.arc[0]
        + (np.arange(_ARROWS_ON_OUTLINE) + 0.5) / _ARROWS_ON_OUTLINE * outline.contour.perimeter
    )
    element = np.searchsorted(outline.arc, arc) - 1
    frame = outline.contour.at(arc)
    traction = (fields.forces.on_sides / spacing(outline.contour, outline.arc)[:, None])[element]
    length = 0.035 * panel.contour.perimeter
    for ax, name in zip(axes, cases, strict=True):
        force = traction[:, fields.loads.index(name)]
        force = force * length / (np.abs(force).max() or 1)
        draw_panel(ax, panel, scales=False)
        seen = np.abs(force) > 0.03 * length
        pushing = (force * frame.outward.conj()).real < -1e-6
        start = frame.point + 0.15 * length * frame.outward - np.where(pushing, force, 0)
        if seen.any():
            draw_arrows(ax, Arrows(start[seen], force[seen], COLOURS[0]))
        for fastener in (f for f in panel.forces if f.name == name):
            centre = panel.holes[panel.hole_names.index(fastener.hole)].contour.centroid
            push = 1.5 * length * fastener.share * np.exp(1j * np.radians(fastener.angle))
            draw_arrows(ax, Arrows(np.array([centre]), np.array([push]), ALERT, 0.008))
        widen(ax, length)
        ax.set_title(f"{short(name, 20)} = 1")
    return figure
