"""Complete a geometry file with the outline, holes, cut-outs and pads of its drawing."""

from pathlib import Path
from typing import Any

from planefatigue.base.errors import InputError, located
from planefatigue.base.remarks import Remark
from planefatigue.base.units import LENGTH
from planefatigue.model.checked import Checked, Point
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.design import WEB_QUANTITIES
from planefatigue.model.geometry.parts import scaled_part
from planefatigue.model.geometry.scaling import Record, scaled
from planefatigue.model.provenance import Provenance
from planefatigue.readers.drawings.notches import Notch, take_notch
from planefatigue.readers.drawings.web import read_drawing

_SIDES_NOTED = 12


class _Reference(Checked):
    """Where in the drawing a pad or a cut-out is."""

    layer: str | None = None
    at: Point | None = None


def _reference(table: str, block: Record) -> _Reference:
    with located(f"{table} '{block['name']}'"):
        keys = ("layer", "at") if table == "cutout" else ("layer",)
        given = {key: block.pop(key) for key in keys if key in block}
        if len(given) + ("shape" in block) > 1:
            raise InputError(f"give only one of shape, {' and '.join(keys)}.")
        return _Reference.from_record(given)


def _account(path: Path, name: str, notch: Notch) -> Provenance:
    """Say which part of the outline became a cut-out."""
    note = f"{path.name}: cutout '{name}' {notch.extent}"
    doubt = Remark("doubtful-notch", f"{path}: cutout '{name}' {notch.doubt}", name)
    return Provenance(notes=(note,), remarks=(doubt,) if notch.doubt else ())


def with_drawing(
    path: Path, web: Record, parts: dict[str, list[Record]], source: Any
) -> tuple[Record, dict[str, list[Record]], Provenance]:
    """Add the drawing's outline and parts to those of a geometry file, in that file's unit.

    A hole of the file that has no name is left without one.
    """
    if any(key.startswith("outline") for key in web):
        raise InputError(
            "the outline is given twice: here and by the drawing. Remove the outline keys."
        )
    regions = [(t, block, _reference(t, block)) for t in ("cutout", "pad") for block in parts[t]]
    apart = [where.layer for _, _, where in regions if where.layer]
    with located(path):
        outline, holes, drawn, provenance = read_drawing(
            path, source.layers, source.dxf_unit, source.unit, apart, web.get("nastran")
        )
    factor = LENGTH.factor(source.unit or "mm")
    all_parts = parts | {
        "hole": [scaled_part("hole", hole, 1 / factor) for hole in holes],
        "cutout": [],
        "pad": [],
    }
    for table, block, where in regions:
        shapes: list[Record] = drawn[where.layer] if where.layer else [{}]
        if where.at:
            with located(f"cutout '{block['name']}'"):
                if not outline:
                    raise InputError(
                        "a frame takes its outline from its model, so at cannot pick a notch of "
                        "it. Give the cut-out's shape, or its layer."
                    )
                notch = take_notch(outline, complex(*where.at) * factor)
            outline = notch.outline
            shapes = [notch.cutout]
            provenance = provenance.joined(_account(path, block["name"], notch))
        for number, shape in enumerate(shapes, 1):
            name = {"name": f"{block['name']}{number}"} if len(shapes) > 1 else {}
            all_parts[table].append(block | scaled_part(table, shape, 1 / factor) | name)
    named = {hole["name"]: hole for hole in all_parts["hole"]}
    for block in parts["hole"]:
        if "shape" not in block and str(block.get("name")) in named:
            named[block["name"]] |= block
        else:
            all_parts["hole"].append(block)
    if outline and (parts["stiffener"] or parts["force"] or "support" in web):
        starts = enumerate(outline["outline"][:_SIDES_NOTED], 1)
        note = ", ".join(f"E{i} at {place(complex(*corner))}" for i, corner in starts)
        provenance = provenance.joined(Provenance(notes=(f"{path.name}: sides start: {note} mm",)))
    return web | scaled(outline, 1 / factor, WEB_QUANTITIES), all_parts, provenance
