"""A panel as the page draws and edits it. Lengths are in the geometry file's unit."""

from typing import Any

import numpy as np

from planefatigue.analysis.life.results import Life
from planefatigue.app.editing.document import Version
from planefatigue.base.arrays import Array, xy
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.panel import Panel
from planefatigue.report import wording

_TURN = np.radians(4)
_DECADES = 3  # of damage in the colour scale, as in the report


def _points(points: Array, factor: float) -> list[list[float]]:
    return (xy(points) / factor).round(4).tolist()


def _trace(contour: Contour, factor: float) -> list[list[float]]:
    return _points(contour.at(contour.stations(_TURN)).point, factor)


def shapes(panel: Panel, factor: float) -> dict[str, Any]:
    """The outline with its cut-outs, each part's whole shape, and each side."""
    bars = [panel.side_numbers(bar.sides) for bar in panel.stiffeners]
    held = {
        i: kind
        for kind in ("clamped", "free")
        for i in panel.side_numbers(getattr(panel.support, kind, ()))
    }
    holes = {hole.name: hole.contour.centroid for hole in panel.holes} if panel.forces else {}
    return {
        "web": _trace(panel.boundary, factor),
        "parts": [
            {"table": table, "index": i, "name": p.name, "trace": _trace(p.contour, factor)}
            for table in ("pad", "cutout", "hole")
            for i, p in enumerate(getattr(panel, f"{table}s"))
        ],
        "sides": [
            {
                "name": f"E{i + 1}, {held[i]}" if i in held else f"E{i + 1}",
                "stiffeners": [n for n, sides in enumerate(bars) if i in sides],
                "trace": _points(contour.at(start + np.linspace(0, length, 33)).point, factor),
            }
            for i, (contour, start, length) in enumerate(panel.sides)
        ],
        "forces": [
            {
                "name": force.name,
                "at": _points(np.array([holes[force.hole]]), factor)[0],
                "angle": force.angle + 180 * (force.share < 0),
            }
            for force in panel.forces
        ],
    }


def heat(life: Life, factor: float) -> dict[str, Any]:
    """The edges, with a level from each point to the next: 0 to 1, below 0, or None if unrated."""
    edges, top = [], life.damage or 1.0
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


def values(version: Version) -> dict[str, Any]:
    """The outline, the parts and the parameters: as `written`, and as `numbers`."""
    design = version.design
    web = {k: v for k, v in design.web.items() if k == "thickness" or k.startswith("outline")}
    return {
        "web": {"written": web, "numbers": design.numbers(web)},
        "parameters": {
            "written": design.parameters,
            "numbers": {name: design.value(name) for name in design.parameters},
        },
        "parts": [
            {"table": table, "index": i, "written": part, "numbers": design.numbers(part)}
            for table, parts in design.parts.items()
            for i, part in enumerate(parts)
        ],
    }
