"""The model as a checker wants to see it: its parts, and the forces of each unit load."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from planefatigue.analysis.life.results import Fields
from planefatigue.base.arrays import Array, xy
from planefatigue.fem.meshing.density import spacing
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.parts import Support
from planefatigue.report import units
from planefatigue.report.figures.style import (
    ALERT,
    COLOURS,
    INK,
    MUTED,
    draw_panel,
    grid,
    image,
    plan_height,
    short,
)

_NAMED = 24  # sides, and holes
_ARROWS = 36
_BOX = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}


def _label(ax: Axes, at: complex, text: str, away: complex = 0, colour: str = INK) -> None:
    """Text at a point, or a few points from it in the direction `away`."""
    ax.annotate(
        text,
        (at.real, at.imag),
        (5 * away.real, 5 * away.imag),
        textcoords="offset points",
        ha=("center", "left", "right")[round(0.9 * away.real)],
        va=("center", "bottom", "top")[round(0.9 * away.imag)],
        color=colour,
        size=8,
        bbox=_BOX,
        annotation_clip=False,
        zorder=7,
    )


def _arrows(ax: Axes, start: Array, arrow: Array, colour: str, width: float = 0.006) -> None:
    style: dict[str, Any] = {
        "angles": "xy",
        "scale_units": "xy",
        "scale": 1,
        "zorder": 6,
        "clip_on": False,
    }
    ax.quiver(*xy(start).T, *xy(arrow).T, color=colour, width=width, **style)


def _widen(ax: Axes, margin: float) -> None:
    (x0, x1) = ax.get_xlim()
    (y0, y1) = ax.get_ylim()
    ax.set(xlim=(x0 - margin, x1 + margin), ylim=(y0 - margin, y1 + margin))


def _name_sides(ax: Axes, panel: Panel) -> None:
    support = panel.support or Support()
    for number, side in enumerate(panel.sides[:_NAMED], 1):
        frame = side.contour.at(np.array([side.start + side.length / 2]))
        name = f"E{number}"
        lines = [
            name
            + "".join(f", {how}" for how in ("clamped", "free") if name in getattr(support, how))
        ]
        if area := sum(bar.area for bar in panel.stiffeners if name in bar.sides):
            lines.append(units.text(area, "mm²"))
        _label(ax, frame.point[0], "\n".join(lines), frame.outward[0])


@image
def model_plan(panel: Panel) -> Figure:
    """Thicknesses, stiffeners, the names of sides and holes, and each force with its reaction."""
    figure, (ax,) = grid(1, 1, max(plan_height(panel, 7.0, 4.6), 2.2), top=0.35)
    draw_panel(ax, panel)
    size = 0.04 * panel.contour.perimeter
    _widen(ax, 0.8 * size)
    _name_sides(ax, panel)
    ax.set_title(f"Web: {units.text(panel.thickness, 'mm')} thick")
    for edge in (*panel.edges[: min(len(panel.holes), _NAMED)], *panel.cuts):
        frame = edge.contour.at(
            edge.contour.arc_of(np.array([0.25 if edge.contour.closed else 0.5]))
        )
        if edge.contour.closed and edge.contour.perimeter > 3 * size:
            _label(ax, edge.contour.centroid, short(edge.name, 16))
        else:
            _label(ax, frame.point[0], short(edge.name, 16), frame.outward[0])
    for pad in panel.stepped:
        arc = np.linspace(0, pad.contour.perimeter, 50)
        points = pad.contour.at(arc).point
        points = points[shapely.contains_xy(panel.contour.polygon.buffer(-0.01 * size), xy(points))]
        if len(points):
            top = points[np.argmax(points.imag - 0.2 * np.abs(points.real - points.real.mean()))]
            _label(
                ax, top, f"{short(str(pad.name), 16)}: {units.text(pad.thickness, 'mm')}", 1j, MUTED
            )
    for force in panel.forces:
        centre = panel.holes[panel.hole_names.index(force.hole)].contour.centroid
        way = np.sign(force.share or 1) * np.exp(1j * np.radians(force.angle))
        _arrows(ax, np.array([centre]), np.array([size * way]), ALERT, 0.004)
        share = "" if abs(force.share) == 1 else f"{abs(force.share):g} "
        _label(ax, centre + size * way, share + short(force.name, 12), way, ALERT)
        for number in panel.side_numbers(force.reacted_on):
            side = panel.sides[number]
            on = side.contour.at(side.start + side.length * np.array([0.15, 0.3, 0.7, 0.85]))
            inward = ((-way * on.outward.conj()).real < 0) * 0.4 * size * way
            _arrows(ax, on.point + inward, np.full(4, -0.4 * size * way), COLOURS[1], 0.0025)
    return figure


@image
def force_plans(fields: Fields, cases: list[str]) -> Figure:
    """The tractions on the outline, and the forces on the holes, in these unit cases."""
    mesh = fields.mesh
    rows = -(-len(cases) // 3)
    panel = mesh.panel
    outer = mesh.boundary
    figure, axes = grid(
        rows,
        3,
        plan_height(panel, 2.8, 2.2),
        left=0.1,
        right=0.1,
        across=0.2,
        bottom=0.1,
        down=0.35,
    )
    arc = outer.arc[0] + (np.arange(_ARROWS) + 0.5) / _ARROWS * outer.contour.perimeter
    element = np.searchsorted(outer.arc, arc) - 1
    frame = outer.contour.at(arc)
    traction = (fields.forces.on_sides / spacing(outer.contour, outer.arc)[:, None])[element]
    length = 0.035 * panel.contour.perimeter
    for ax, name in zip(axes, cases, strict=False):
        force = traction[:, fields.loads.index(name)]
        force = force * length / (np.abs(force).max() or 1)
        draw_panel(ax, panel, scales=False)
        seen = np.abs(force) > 0.03 * length
        pushing = (force * frame.outward.conj()).real < -1e-6
        start = frame.point + 0.15 * length * frame.outward - np.where(pushing, force, 0)
        if seen.any():
            _arrows(ax, start[seen], force[seen], COLOURS[0])
        for fastener in (f for f in panel.forces if f.name == name):
            centre = panel.holes[panel.hole_names.index(fastener.hole)].contour.centroid
            push = 1.5 * length * fastener.share * np.exp(1j * np.radians(fastener.angle))
            _arrows(ax, np.array([centre]), np.array([push]), ALERT, 0.008)
        _widen(ax, length)
        ax.set_title(f"{short(name, 20)} = 1")
    for ax in axes[len(cases) :]:
        ax.remove()
    return figure
