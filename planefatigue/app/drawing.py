"""A panel as the page draws and edits it. Lengths are in the geometry file's unit."""

from typing import Any

import numpy as np

from planefatigue.analysis.life.results import Life
from planefatigue.app.editing.document import Version, from_drawing
from planefatigue.base.arrays import Array, xy
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.design import WEB_QUANTITIES, Design
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.parts import PARTS, part_quantities
from planefatigue.model.geometry.quantities import Quantity, choices_of
from planefatigue.model.geometry.scaling import Record
from planefatigue.report import wording

_TURN = np.radians(4)
_DECADES = 3  # of damage in the colour scale, as in the report


def _points(points: Array, factor: float) -> list[list[float]]:
    return (xy(points) / factor).round(4).tolist()


def _trace(contour: Contour, factor: float) -> list[list[float]]:
    return _points(contour.at(contour.stations(_TURN)).point, factor)


def shapes(panel: Panel, factor: float) -> dict[str, Any]:
    """Trace the outline with its cut-outs, each part's whole shape, each side and each force."""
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


def _has_box(quantity: Quantity, table: str | None, is_given: bool) -> bool:
    """Return whether the inspector has a box for a key."""
    if quantity.shown == "never":
        return False
    if quantity.shown == "on holes" and table == "hole":
        return True
    return is_given or quantity.shown == "always"


def _inspected(design: Design, table: str | None, record: Record) -> dict[str, Any]:
    """Describe a part in `table`, or the web: its values, and the label of each key with a box."""
    quantities = part_quantities(table, record) if table else WEB_QUANTITIES
    length_unit = "mm" if design.factor == 1 else "in"
    labels = {
        key: quantity.heading(length_unit)
        for key, quantity in quantities.items()
        if _has_box(quantity, table, key in record)
    }
    choices = choices_of(PARTS[table]) if table in PARTS else {}
    numbers = design.numbers(table, record)
    return {"written": record, "numbers": numbers, "labels": labels, "choices": choices}


def values(version: Version) -> dict[str, Any]:
    """Give the web, the parts and the parameters: as `written`, and worked out as `numbers`."""
    design = version.design
    web_record = {key: value for key, value in design.web.items() if key in WEB_QUANTITIES}
    web = _inspected(design, None, web_record)
    if version.drawing:
        web["labels"] = {key: text for key, text in web["labels"].items() if not from_drawing(key)}
    return {
        "web": web,
        "parameters": {
            "written": design.parameters,
            "numbers": {name: design.value(name) for name in design.parameters},
        },
        "parts": [
            {"table": table, "index": i} | _inspected(design, table, part)
            for table, parts in design.parts.items()
            for i, part in enumerate(parts)
        ],
    }
