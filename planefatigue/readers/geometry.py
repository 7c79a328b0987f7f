"""Geometry files."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator

from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.base.paths import PathLike
from planefatigue.materials import library
from planefatigue.model.checked import Checked, check_keys
from planefatigue.model.geometry.design import WEB_KEYS, Design
from planefatigue.model.geometry.panel import TABLES, Panel
from planefatigue.model.geometry.scaling import Record
from planefatigue.model.material import Material
from planefatigue.model.provenance import Provenance
from planefatigue.readers.material import as_material, find_material, read_material
from planefatigue.readers.text import (
    beside,
    fingerprint,
    is_legacy,
    parse_toml,
    read_bytes,
    take_tables,
)

_KEYS = {*WEB_KEYS, *TABLES, "material", "parameters", "unit", "dxf", "dxf_unit", "layers"}


class _Source(Checked):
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
) -> Panel:
    """Read a geometry file, and the material that it names unless another is given.

    `values` replace parameters, the thickness, or a hole's `H4.x`, `H4.diameter` and the like.
    """
    design = as_design(path, material)
    with located(path):
        return design.panel(
            {design.variable(name): value for name, value in (values or {}).items()}
        )


def as_design(
    geometry: Design | Panel | PathLike,
    material: Material | PathLike | None = None,
    data: bytes | None = None,
) -> Design:
    """A panel or a geometry file as something that can be varied. `data` is an edited content."""
    if isinstance(geometry, Design):
        return replace(geometry, material=as_material(material or geometry.material))
    if isinstance(geometry, Panel):
        return Design.of(geometry, as_material(material or geometry.material))
    chosen = material
    path = Path(geometry)
    material = as_material(chosen) if chosen else None
    with located(path):
        if path.suffix.lower() == ".dxf":
            raise InputError(
                "a drawing has no thickness or material. Name it in a geometry file: "
                f'dxf = "{path.name}".'
            )
        data = read_bytes(path, limits.TOML_BYTES) if data is None else data
        web = {"name": path.stem} | parse_toml(data)
        check_keys(web, _KEYS)
        own = web.pop("material", None)
        parameters = web.pop("parameters", {})
        if not isinstance(parameters, dict):
            raise InputError("start the parameters with a line [parameters], and give one a line.")
        source = _Source.from_record(
            {key: web.pop(key) for key in _Source.model_fields if key in web}
        )
        unit = source.unit or "mm"
        provenance = Provenance()
        parts = {table: take_tables(web, table) for table in TABLES}
        for table in ("cutout", "pad", "stiffener"):
            parts[table] = _named(table, parts[table])
        if source.dxf:
            from planefatigue.readers.drawings.parts import with_drawing

            drawing = beside(path.parent, source.dxf)
            web, parts, provenance = with_drawing(drawing, web, parts, source)
        elif source.layers or source.dxf_unit:
            raise InputError(
                'layers and dxf_unit belong to a drawing. Add dxf = "file.dxf", or remove them.'
            )
        elif unit != "mm":
            provenance = Provenance(notes=(f"{path.name}: converted from inches",))
        if is_legacy(data):
            warning = (
                f"{path}: it is not Unicode, so names are read as Windows-1252. Save it as UTF-8."
            )
            provenance = provenance.joined(Provenance(warnings=(warning,)))
        parts["hole"] = _named("hole", parts["hole"])
        material = material or _material(own, path.parent)
        files = [fingerprint(path, data)]
        if isinstance(name := chosen or own, str | os.PathLike):
            found = find_material(name, Path() if chosen else path.parent)
            if found not in library().values():
                files.append(fingerprint(found, read_bytes(found, limits.TOML_BYTES)))
        units = () if unit == "mm" else ("in",)
        provenance = Provenance(tuple(files), units=units).joined(provenance)
        return Design(path.stem, web, parts, parameters, unit, material, provenance)


def _named(table: str, blocks: list[Record]) -> list[Record]:
    return [{"name": f"{TABLES[table]}{i}"} | block for i, block in enumerate(blocks, 1)]


def _material(given: object, folder: Path) -> Material | None:
    if isinstance(given, dict):
        with located("material"):
            return Material.from_record(given)
    if given is not None and not isinstance(given, str):
        raise InputError("material: give a library name or the path of a material file, in quotes.")
    return None if given is None else read_material(find_material(given, folder))
