"""Geometry files."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator

from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.base.paths import PathLike
from planefatigue.base.remarks import Remark, in_file
from planefatigue.base.units import LENGTH, WITH_UNIT
from planefatigue.materials import library
from planefatigue.model.checked import Checked, check_keys
from planefatigue.model.frames.sizes import found_by_points, with_model_sizes
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.design import FRAME_KEYS, WEB_KEYS, Design, Geometry
from planefatigue.model.geometry.panel import TABLES, Panel
from planefatigue.model.geometry.parts import part_quantities
from planefatigue.model.geometry.quantities import STRESS
from planefatigue.model.geometry.scaling import Record
from planefatigue.model.material import Material
from planefatigue.model.provenance import Provenance
from planefatigue.readers.material import as_material, find_material, read_material
from planefatigue.readers.text import (
    beside,
    fingerprint,
    parse_toml,
    read_bytes,
    take_tables,
)

_KEYS = {*WEB_KEYS, *TABLES, "material", "parameters", "unit", "dxf", "dxf_unit", "layers"}
_FRAME_KEYS = {*FRAME_KEYS, *WholeFrame.tables, "material", "parameters", "unit"}
_FRAME_KEYS |= {"dxf", "dxf_unit", "layers"}


class _Source(Checked):
    """The keys of a geometry file that give its unit and its drawing."""

    unit: Literal["mm", "in", "inch", "inches"] | None = None
    dxf: str | None = None
    dxf_unit: str | None = None
    layers: (
        Annotated[list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)] | None
    ) = None


def read_panel(
    path: PathLike,
    *,
    material: Material | PathLike | None = None,
    values: Mapping[str, float] | None = None,
) -> Geometry:
    """Read a geometry file, or a frame file with its Nastran model.

    Args:
        path: The geometry file, in TOML.
        material: A `Material`, a library name or a material file, in place of the file's own.
        values: New values by name, as for `--vary`: a parameter, "thickness", or a part's variable
            such as "H4.x". Lengths and areas are in the file's unit, and angles in degrees.

    Returns:
        The panel or the frame, in mm, with its material.

    Raises:
        InputError: A file cannot be read or is wrong, a name cannot be varied, or the panel cannot
            be made.
    """
    design = as_design(path, material)
    with located(path):
        exact = {design.variable(name): value for name, value in (values or {}).items()}
        return design.panel(exact)


def as_design(
    geometry: Design | Geometry | PathLike,
    material: Material | PathLike | None = None,
    data: bytes | None = None,
) -> Design:
    """Return a geometry as a design, which can be varied.

    `material` replaces the geometry's own. `data` replaces the content of a geometry file.
    """
    if isinstance(geometry, Design):
        return replace(geometry, material=as_material(material or geometry.material))
    if isinstance(geometry, Panel | WholeFrame):
        return Design.of(geometry, as_material(material or geometry.material))
    return _read_design(Path(geometry), material, data)


def _read_design(path: Path, chosen: Material | PathLike | None, data: bytes | None) -> Design:
    material = as_material(chosen) if chosen else None
    with located(path):
        if path.suffix.lower() == ".dxf":
            raise InputError(
                "a drawing has no thickness or material. Name it in a geometry file: "
                f'dxf = "{path.name}".'
            )
        if data is None:
            data = read_bytes(path, limits.TOML_BYTES)
        web = {"name": path.stem} | parse_toml(data)
        _check_keys(web)
        own_material = web.pop("material", None)
        parameters = web.pop("parameters", {})
        if not isinstance(parameters, dict):
            raise InputError("start the parameters with a line [parameters], and give one a line.")
        source_keys = {key: web.pop(key) for key in _Source.model_fields if key in web}
        source = _Source.from_record(source_keys)
        unit = source.unit or "mm"
        take = _take_frame if "nastran" in web else _take_parts
        web, parts, remarks = take(path, web, source)
        material = material or _material(own_material, path.parent)
        files = [fingerprint(path, data)]
        files += _material_files(chosen or own_material, Path() if chosen else path.parent)
        units = () if unit == "mm" else ("in",)
        unclear = in_file(path, _bare_stresses(parts)) if units else ()
        provenance = Provenance(tuple(files), remarks=unclear, units=units).joined(remarks)
        return Design(path.stem, web, parts, parameters, unit, material, provenance)


def _bare_stresses(parts: dict[str, list[Record]]) -> Iterator[Remark]:
    """Name each stress of a file in inches that does not have its unit."""
    for table, records in parts.items():
        for record in records:
            for key, quantity in part_quantities(table, record).items():
                value = record.get(key)
                if quantity.unit is STRESS and value and not WITH_UNIT.fullmatch(str(value)):
                    yield Remark(
                        "bare-number",
                        f"the {key} of {record.get('name')} is taken as {value} MPa, though the "
                        'file is in inches. Write it with its unit, as in "22 ksi" or "150 MPa".',
                        str(record.get("name")),
                    )


def _check_keys(web: Record) -> None:
    if "nastran" not in web:
        check_keys(web, _KEYS | {"nastran"})
    elif of_panel := [key for key in web if key in _KEYS - _FRAME_KEYS]:
        raise InputError(
            f"a frame cannot have '{of_panel[0]}': its outline, thicknesses, stiffeners, supports "
            "and loads come from its model. Remove it. [[bay]] and [[bar]] change the model's "
            "sizes."
        )
    else:
        check_keys(web, _FRAME_KEYS)


def _take_frame(
    path: Path, web: Record, source: _Source
) -> tuple[Record, dict[str, list[Record]], Provenance]:
    """Read a frame's model, and separate the parts that the user adds from the other keys."""
    from planefatigue.readers.nastran.frame import read_layout

    sizes = {table: take_tables(web, table) for table in ("bay", "bar")}
    layout, read = read_layout(path.parent, web["nastran"])
    factor = LENGTH.factor(source.unit or "mm")
    if source.unit is None and LENGTH.factor(layout.source["length_unit"]) != 1:
        raise InputError(
            f"the deck is in {layout.source['length_unit']}, so the unit of the holes is not "
            'clear. Put unit = "mm" or unit = "in" at the top of the file.'
        )
    layout, sizes["bay"] = found_by_points(layout, sizes["bay"], factor)
    web, parts, remarks = _take_parts(path, web | {"nastran": layout}, source)
    tables = {table: parts.get(table) or sizes.get(table, []) for table in WholeFrame.tables}
    return web, with_model_sizes(layout, tables, factor), read.joined(remarks)


def _take_parts(
    path: Path, web: Record, source: _Source
) -> tuple[Record, dict[str, list[Record]], Provenance]:
    """Separate the parts from the web's keys, add those of the drawing, and name them all."""
    remarks = Provenance()
    parts = {table: take_tables(web, table) for table in TABLES}
    for table in ("cutout", "pad", "stiffener", "upright"):
        parts[table] = _named(table, parts[table])
    if source.dxf:
        from planefatigue.readers.drawings.parts import with_drawing

        drawing = beside(path.parent, source.dxf)
        web, parts, remarks = with_drawing(drawing, web, parts, source)
    elif source.layers or source.dxf_unit:
        raise InputError(
            'layers and dxf_unit belong to a drawing. Add dxf = "file.dxf", or remove them.'
        )
    elif source.unit not in (None, "mm"):
        remarks = Provenance(notes=(f"{path.name}: converted from inches",))
    parts["hole"] = _named("hole", parts["hole"])
    return web, parts, remarks


def _material_files(name: object, folder: Path) -> list[tuple[str, str]]:
    """Return the path and digest of the material's file, if it is the user's own."""
    if not isinstance(name, str | os.PathLike):
        return []
    path = find_material(name, folder)
    if path in library().values():
        return []
    return [fingerprint(path, read_bytes(path, limits.TOML_BYTES))]


def _named(table: str, blocks: list[Record]) -> list[Record]:
    """Give each part that has no name its default one."""
    return [{"name": f"{TABLES[table]}{i}"} | block for i, block in enumerate(blocks, 1)]


def _material(given: object, folder: Path) -> Material | None:
    """Read the material that a geometry file names, or that it has as a table."""
    if isinstance(given, dict):
        with located("material"):
            return Material.from_record(given)
    if given is not None and not isinstance(given, str):
        raise InputError("material: give a library name or the path of a material file, in quotes.")
    return None if given is None else read_material(find_material(given, folder))
