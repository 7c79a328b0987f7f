"""Collect the shapes, names and arrows that the plan of a panel shows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from planefatigue.base.arrays import Array, xy
from planefatigue.base.plan import ALERT, COLOURS, MUTED, Arrows, Label, Notes, Plan
from planefatigue.base.summary import rounded, short

if TYPE_CHECKING:
    from planefatigue.model.geometry.panel import Panel

WithUnit = Callable[[float, str], str]
_MAX_LABELS = 24  # of sides, and of holes


def _points(line: shapely.Geometry) -> Array:
    x, y = shapely.get_coordinates(line).T
    return x + 1j * y


def plan_of(panel: Panel) -> Plan:
    """Collect the web, the pads, the steps and the stiffeners of a panel."""
    holes = [hole.contour.polygon for hole in panel.holes]
    web = [_points(panel.boundary.polygon.exterior)]
    web += [_points(hole.exterior)[::-1] for hole in holes]
    pads: list[list[Array]] = []
    pockets: list[list[Array]] = []
    for pad in panel.stepped:
        areas = pads if pad.thickness > panel.thickness else pockets
        # The holes are cut out here, because a clip path in an SVG would replace that of the axes.
        solid = (pad.contour.polygon & panel.boundary.polygon) - shapely.union_all(holes)
        for part in shapely.get_parts(solid):
            if isinstance(part, shapely.Polygon):
                areas.append([_points(ring) for ring in shapely.get_rings(orient(part))])
    stiffeners = []
    for number in {i for bar in panel.stiffeners for i in panel.side_numbers(bar.sides)}:
        side = panel.sides[number]
        stiffeners.append(side.contour.at(side.start + np.linspace(0, side.length, 60)).point)
    stiffeners += [_points(line.line) for line in panel.upright_lines]
    steps = [_points(step.contour.line) for step in panel.steps]
    return Plan(panel.contour.polygon.bounds, web, pads, pockets, steps, stiffeners)


def _metric(value: float, unit: str) -> str:
    return f"{rounded(value)} {unit}"


def notes_of(panel: Panel, with_unit: WithUnit = _metric) -> Notes:
    """Collect the thicknesses, the names of sides and holes, and each force with its reaction.

    `with_unit` writes a value and its unit, such as 2.5 and "mm", as they are to be shown.
    """
    size = 0.04 * panel.contour.perimeter  # the length of a force's arrow
    labels = [
        *_side_labels(panel, with_unit),
        *_hole_labels(panel, size),
        *_upright_labels(panel, with_unit),
        *_pad_labels(panel, size, with_unit),
    ]
    arrows = []
    for force in panel.forces:
        centre = panel.holes[panel.hole_names.index(force.hole)].contour.centroid
        direction = np.sign(force.share or 1) * np.exp(1j * np.radians(force.angle))
        arrows.append(Arrows(np.array([centre]), np.array([size * direction]), ALERT, 0.004))
        share = "" if abs(force.share) == 1 else f"{abs(force.share):g} "
        tip = centre + size * direction
        labels.append(Label(tip, share + short(force.name, 12), direction, ALERT))
        reaction = -0.4 * size * direction
        for number in panel.side_numbers(force.reacted_on):
            side = panel.sides[number]
            frame = side.contour.at(side.start + side.length * np.array([0.15, 0.3, 0.7, 0.85]))
            pushes = (reaction * frame.outward.conj()).real < 0
            starts = np.where(pushes, frame.point - reaction, frame.point)
            arrows.append(Arrows(starts, np.full(4, reaction), COLOURS[1], 0.0025))
    return Notes(f"Web: {with_unit(panel.thickness, 'mm')} thick", labels, arrows, 0.8 * size)


def _side_labels(panel: Panel, with_unit: WithUnit) -> Iterator[Label]:
    for number, side in enumerate(panel.sides[:_MAX_LABELS], 1):
        if number - 1 in panel.removed_sides:
            continue
        name = f"E{number}"
        text = name
        if panel.support and name in panel.support.clamped:
            text += ", clamped"
        if panel.support and name in panel.support.free:
            text += ", free"
        if area := sum(bar.area for bar in panel.stiffeners if name in bar.sides):
            text += "\n" + with_unit(area, "mm²")
        middle = side.contour.at(np.array([side.start + side.length / 2]))
        yield Label(middle.point[0], text, middle.outward[0])


def _upright_labels(panel: Panel, with_unit: WithUnit) -> Iterator[Label]:
    for upright, line in zip(panel.uprights, panel.upright_lines, strict=True):
        frame = line.at(np.array([0.8 * line.perimeter]))
        text = f"{short(str(upright.name), 16)}\n{with_unit(upright.section.area, 'mm²')}"
        yield Label(frame.point[0], text, frame.outward[0])


def _hole_labels(panel: Panel, size: float) -> Iterator[Label]:
    named_holes = panel.edges[: min(len(panel.holes), _MAX_LABELS)]
    for edge in (*named_holes, *panel.cuts):
        contour = edge.contour
        name = short(edge.name, 16)
        if contour.closed and contour.perimeter > 3 * size:  # large enough to hold its name
            yield Label(contour.centroid, name)
        else:
            frame = contour.at(contour.arc_of(np.array([0.25 if contour.closed else 0.5])))
            yield Label(frame.point[0], name, frame.outward[0])


def _pad_labels(panel: Panel, size: float, with_unit: WithUnit) -> Iterator[Label]:
    for pad in panel.stepped:
        points = pad.contour.at(np.linspace(0, pad.contour.perimeter, 50)).point
        inside = panel.contour.polygon.buffer(-0.01 * size)
        points = points[shapely.contains_xy(inside, xy(points))]
        if len(points):
            off_centre = np.abs(points.real - points.real.mean())
            top = points[np.argmax(points.imag - 0.2 * off_centre)]
            text = f"{short(str(pad.name), 16)}: {with_unit(pad.thickness, 'mm')}"
            face = "" if pad.face == "both" else f", {pad.face}"
            yield Label(top, text + face, 1j, MUTED)
