"""A panel as the page draws and edits it. Lengths are in the geometry file's unit."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from planefatigue.analysis.life.results import Life
from planefatigue.base.arrays import Array, xy
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.panel import Panel
from planefatigue.report import wording

_TRACE_TURN = np.radians(4)
_DECADES = 3  # of damage in the colour scale, as in the report


def _points(points: Array, factor: float) -> list[list[float]]:
    return (xy(points) / factor).round(4).tolist()


def _trace(contour: Contour, factor: float) -> list[list[float]]:
    return _points(contour.at(contour.stations(_TRACE_TURN)).point, factor)


def shapes(geometry: Geometry, factor: float) -> dict[str, Any]:
    """Trace the web, each part's whole shape, and a panel's sides and forces or a frame's bays."""
    parts = [
        {
            "table": table,
            "index": i,
            "id": p.name,
            "name": p.name,
            "trace": _trace(p.contour, factor),
        }
        for table in ("pad", "cutout", "hole")
        for i, p in enumerate(getattr(geometry, f"{table}s"))
    ]
    parts += _uprights(geometry, factor)
    if isinstance(geometry, Panel):
        return {"parts": parts, "bays": []} | _of_panel(geometry, factor)
    hull = np.array(geometry.nastran.area.convex_hull.exterior.coords) @ [1, 1j]
    bays = [
        {
            "name": bay.name,
            "trace": _trace(bay.boundary, factor),
            "gaps": [_trace(x.contour, factor) for x in bay.holes if x in geometry.stand_ins],
            "label": _points(np.array([bay.contour.centroid]), factor)[0],
        }
        for bay in geometry.panels
    ]
    return {"parts": parts, "bays": bays, "web": _points(hull, factor), "sides": [], "forces": []}


def _uprights(geometry: Geometry, factor: float) -> Iterator[dict[str, Any]]:
    """Trace each upright as it is analysed, from side to side of the bays that it crosses."""
    ends: dict[str | None, list[list[float]]] = defaultdict(list)
    for panel in geometry.panels:
        for upright, line in zip(panel.uprights, panel.upright_lines, strict=True):
            ends[upright.name] += _points(line.at(np.array([0, line.perimeter])).point, factor)
    for i, upright in enumerate(geometry.uprights):
        identity = {"table": "upright", "index": i, "id": upright.name, "name": upright.name}
        yield identity | {"trace": [min(ends[upright.name]), max(ends[upright.name])]}


def _of_panel(panel: Panel, factor: float) -> dict[str, Any]:
    bars = {bar.name: panel.side_numbers(bar.sides) for bar in panel.stiffeners}
    held = {
        i: kind
        for kind in ("clamped", "free")
        for i in panel.side_numbers(getattr(panel.support, kind, ()))
    }
    holes = {hole.name: hole.contour.centroid for hole in panel.holes} if panel.forces else {}
    return {
        "web": _trace(panel.boundary, factor),
        "sides": [
            {
                "name": f"E{i + 1}, {held[i]}" if i in held else f"E{i + 1}",
                "stiffeners": [name for name, sides in bars.items() if i in sides],
                "trace": _points(contour.at(start + np.linspace(0, length, 33)).point, factor),
            }
            for i, (contour, start, length) in enumerate(panel.sides)
        ],
        "forces": [
            {
                "name": force.name,
                "at": _points(np.array([holes[force.hole]]), factor)[0],
                "angle": force.angle + 180 if force.share < 0 else force.angle,
            }
            for force in panel.forces
        ],
    }


def heat(life: Life, factor: float) -> dict[str, Any]:
    """Give each stretch of edge a colour level: 1 for the most damage, None if unrated."""
    edges = []
    top = life.damage or 1.0
    for edge in life.edges:
        share = np.clip(np.maximum(edge.damage, np.roll(edge.damage, -1)) / top, 1e-6, 1)
        levels = np.nan_to_num(1 + np.log10(share) / _DECADES, nan=1.0).round(2).tolist()
        edges.append(
            {
                "points": _points(edge.x + 1j * edge.y, factor),
                "levels": [x if on else None for x, on in zip(levels, edge.joined, strict=True)],
            }
        )
    return {
        "edges": edges,
        "spot": [life.hot_spot.x / factor, life.hot_spot.y / factor],
        "scale": [wording.damage(top / 10**_DECADES), wording.damage(top)] if life.damage else None,
    }
