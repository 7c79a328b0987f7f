"""Geometry files."""

from collections.abc import Mapping
from pathlib import Path

from planefatigue.base.errors import InputError, located
from planefatigue.model.material import Material
from planefatigue.model.panel import Panel
from planefatigue.readers.design import Design
from planefatigue.readers.material import as_material, find_material, read_material
from planefatigue.readers.text import PathLike, check_keys, read_toml, take_tables

_KEYS = set(Panel.model_fields) - {"holes"} | {"hole", "parameters", "unit"}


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


def as_design(geometry: Panel | PathLike, material: Material | PathLike | None = None) -> Design:
    """A panel or a geometry file as something that can be varied."""
    if isinstance(geometry, Panel):
        record = geometry.record()
        holes = record.pop("hole")
        return Design(
            geometry.name, record, holes, {}, "mm", as_material(material or geometry.material)
        )
    material, path = as_material(material) if material else None, Path(geometry)
    with located(path):
        web = {"name": path.stem} | read_toml(path)
        check_keys(web, _KEYS)
        own, parameters = web.pop("material", None), web.pop("parameters", {})
        if not isinstance(parameters, dict):
            raise InputError("start the parameters with a line [parameters], and give one a line.")
        holes = [{"name": f"H{i}"} | hole for i, hole in enumerate(take_tables(web, "hole"), 1)]
        unit = str(web.pop("unit", "mm"))
        return Design(
            path.stem, web, holes, parameters, unit, material or _material(own, path.parent)
        )


def _material(given: object, folder: Path) -> Material | None:
    if isinstance(given, dict):
        with located("material"):
            return Material._from(given)
    if given is not None and not isinstance(given, str):
        raise InputError("material: give a library name or the path of a material file, in quotes.")
    return None if given is None else read_material(find_material(given, folder))
