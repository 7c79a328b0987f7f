"""The `[[bay]]` and `[[bar]]` tables of a frame file, beside the sizes of its model.

A bay's number can change with the model. A table with `at` finds its bay by that point, and gives
the bay its own name.
"""

from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import shapely

from planefatigue.base.errors import InputError, located
from planefatigue.model.frames.layout import Layout
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.parts import BaySize

Tables = dict[str, list[dict[str, Any]]]  # the parts of a frame file
_ON_LINE = 1e-3  # of a bay's width


def bay_at(layout: Layout, point: complex) -> int:
    """Give the index of the bay that a point lies in."""
    at = shapely.Point(point.real, point.imag)
    for k in layout.tree.query(at, "intersects").tolist():
        if layout.bays[k].polygon.exterior.distance(at) > _ON_LINE * layout.bays[k].width:
            return int(k)
    raise InputError(
        f"at: {place(point)} mm is outside the frame, or on a line between two bays. Give a point "
        "inside the bay."
    )


def found_by_points(
    layout: Layout, rows: list[dict[str, Any]], factor: float
) -> tuple[Layout, list[dict[str, Any]]]:
    """Find the bay of each row that has `at`, in units of `factor` mm. Give both the same name."""
    found: dict[int, dict[str, Any]] = {}
    for number, row in enumerate(rows, 1):
        with located(f"bay {number}"):
            if "at" in row:
                given = BaySize(name=row.get("name", "bay"), at=row["at"])
                k = bay_at(layout, factor * complex(*given.at or ()))
                if found.setdefault(k, row) is not row:
                    raise InputError("at: an earlier table finds the same bay. Keep one of them.")
    given_names = {k: str(row["name"]).strip() for k, row in found.items() if "name" in row}
    taken = set(given_names.values())
    spare = (name for n in count(len(layout.bays) + 1) if (name := f"B{n}") not in taken)
    names = tuple(
        given_names.get(k) or (next(spare) if bay.name in taken else bay.name)
        for k, bay in enumerate(layout.bays)
    )
    name_of = {id(row): names[k] for k, row in found.items()}
    rows = [{"name": name_of[id(row)]} | row if id(row) in name_of else row for row in rows]
    if names == tuple(bay.name for bay in layout.bays):
        return layout, rows
    bays = tuple(replace(bay, name=name) for bay, name in zip(layout.bays, names, strict=True))
    return layout.built.get(names, lambda: replace(layout, bays=bays)), rows


def with_point(layout: Layout, row: dict[str, Any], factor: float) -> dict[str, Any]:
    """Give a bay's row its `at`, in units of `factor` mm.

    The point is off the bay's middle, where a new upright is most likely.
    """
    bay = next(bay for bay in layout.bays if bay.name == row["name"])
    inner = bay.polygon.buffer(-0.1 * bay.width)
    inner = bay.polygon if inner.is_empty else inner
    middle = inner.representative_point()
    aside = shapely.Point(middle.x - 0.12 * bay.width, middle.y - 0.09 * bay.width)
    point = aside if inner.contains(aside) else middle
    digits = 2 - int(np.floor(np.log10(bay.width / factor)))
    at = [round(x / factor, digits) + 0.0 for x in (point.x, point.y)]
    return {"name": row["name"], "at": at} | row


def _model_sizes(layout: Layout, factor: float) -> dict[tuple[str, str], tuple[str, float]]:
    """Give the key and the value of each size of the model, by its table and its name."""
    sizes = {("bay", bay.name): ("thickness", bay.thickness / factor) for bay in layout.bays}
    for name, section in layout.sections.items():
        sizes["bar", name] = "area", section.area / factor**2
    return sizes


def with_model_sizes(layout: Layout, tables: Tables, factor: float) -> Tables:
    """Give every bay and bar a row with its size, in units of `factor` mm, so that it can vary."""
    completed = {table: list(rows) for table, rows in tables.items()}
    for (table, name), (key, size) in _model_sizes(layout, factor).items():
        rows = completed[table]
        named = [k for k, row in enumerate(rows) if row.get("name") == name]
        for k in named:
            if "section" not in rows[k]:
                rows[k] = {"name": name, key: size} | rows[k]
        if not named:
            rows.append({"name": name, key: size})
    return completed


def changed_only(layout: Layout, tables: Tables, factor: float, keys: dict[str, Any]) -> Tables:
    """Undo `with_model_sizes`: leave out the sizes that are the model's.

    Each bay that is changed, or that the file's other `keys` name, gets its point.
    """
    named = {key.partition(".")[0] for key in keys.get("tolerance", ())}
    named |= {item.get("place") for item in keys.get("accepted", ())}
    modelled = _model_sizes(layout, factor)
    changed: Tables = {"hole": []}
    for table, rows in tables.items():
        for row in rows:
            key, size = modelled.get((table, row["name"]), ("", 0.0))
            if isinstance(row.get(key), float) and np.isclose(row[key], size, rtol=1e-9, atol=0):
                row = {other: value for other, value in row.items() if other != key}
            if table == "bay" and (len(row) > 1 or row["name"] in named):
                row = with_point(layout, row, factor)
            if len(row) > 1:
                changed.setdefault(table, []).append(row)
    return changed
