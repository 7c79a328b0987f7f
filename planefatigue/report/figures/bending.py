"""Figures of a web that its pads bend: sections, the deflection, and both faces' stress."""

from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.figure import Figure

from planefatigue.base.arrays import Array, xy
from planefatigue.base.plan import COLOURS, MUTED
from planefatigue.base.summary import short
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.panel import Panel
from planefatigue.report import units
from planefatigue.report.figures.plans import deflection_figure
from planefatigue.report.figures.style import image, legend, tiles

_PADS_DRAWN = 9


class FaceStresses(NamedTuple):
    """The hoop stress along one edge on each face, in MPa, in one state."""

    edge: str
    state: int
    s: Array
    front: Array
    back: Array

    @property
    def bending_share(self) -> float:
        """The share of the largest stress that is bending."""
        peak = np.maximum(np.abs(self.front), np.abs(self.back))
        worst = peak.argmax()
        return float(abs(self.front[worst] - self.back[worst]) / 2 / (peak[worst] or 1))


@image
def pad_sections(panel: Panel) -> Figure:
    """Draw a section along x through the middle of each pad."""
    pads = panel.stepped[:_PADS_DRAWN]
    figure, axes = tiles(len(pads), min(len(pads), 3), 1.1, down=0.85)
    solid = panel.boundary.polygon - shapely.union_all([h.contour.polygon for h in panel.holes])
    for ax, pad in zip(axes, pads, strict=True):
        shape = pad.contour.polygon & panel.contour.polygon
        left, _, right, _ = shape.bounds
        x = left + (right - left) * np.linspace(-0.25, 1.25, 900)
        points = x + 1j * shape.centroid.y
        region = panel.region_at(points)
        middle = panel.offsets[region]
        half = panel.thicknesses[region] / 2
        metal = shapely.contains_xy(solid, xy(points)).tolist()
        ax.fill_between(x, middle - half, middle + half, metal, color=COLOURS[0], linewidth=0)
        ax.axhline(0, color=MUTED, linestyle="-.", linewidth=0.8)
        reach = 1.2 * max(panel.thicknesses)
        ax.set(xlabel="x, mm", ylabel="z, mm", ylim=(-reach, reach))
        face = "both faces" if pad.face == "both" else pad.face
        ax.set_title(
            f"{short(str(pad.name), 14)}: {face}, y = {units.text(shape.centroid.y, 'mm')}"
        )
    return figure


@image
def deflection_plan(mesh: Mesh, deflection: Array) -> Figure:
    """Draw the deflection at the nodes, in mm."""
    shown = deflection[: mesh.corner_count] / units.size("mm")
    label = f"Deflection to the front ({units.name('mm')})"
    return deflection_figure([(mesh, shown)], np.abs(shown).max() or 1, label, format="%.2g")


@image
def face_stresses(edges: list[FaceStresses]) -> Figure:
    """Draw the hoop stress on both faces, with an axes for each edge."""
    figure, axes = tiles(len(edges), min(len(edges), 3), 1.5, top=0.65, down=0.85)
    for ax, edge in zip(axes, edges, strict=True):
        lines = ax.plot(edge.s, edge.front, COLOURS[0], edge.s, edge.back, COLOURS[1])
        lines[1].set_linestyle("--")
        ax.set(xlim=(0, 1), xlabel="s", ylabel="Hoop stress, MPa")
        ax.set_title(f"{short(edge.edge, 14)}: {edge.bending_share:.0%} bending")
        ax.grid(True)
    legend(figure, lines, ["Front", "Back"])
    return figure
