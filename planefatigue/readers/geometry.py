"""Geometry files."""

from pathlib import Path
from typing import Any

from planefatigue.base import limits
from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.model.holes import SHAPES, Hole
from planefatigue.model.material import Material
from planefatigue.model.panel import Panel
from planefatigue.readers.material import as_material, find_material, read_material
from planefatigue.readers.text import PathLike, check_keys, read_toml, take_tables

_KEYS = set(Panel.model_fields) - {"holes"} | {"hole"}


def read_panel(path: PathLike, *, material: Material | PathLike | None = None) -> Panel:
    """Read a geometry file, and the material that it names unless another is given."""
    material = as_material(material) if material else None
    path = Path(path)
    with located(path):
        values = read_toml(path)
        check_keys(values, _KEYS)
        blocks = take_tables(values, "hole")
        limits.check(len(blocks), limits.HOLES, "holes", "Model a part of the panel.")
        if material:
            values["material"] = material
        elif isinstance(values.get("material"), str):
            values["material"] = read_material(find_material(values["material"], path.parent))
        holes = [_hole(block, number) for number, block in enumerate(blocks, 1)]
        return Panel._from({"name": path.stem} | values | {"holes": holes})


def _hole(block: dict[str, Any], number: int) -> Hole:
    values = {"name": f"H{number}"} | block
    with located(f"hole {number} ({values['name']})"):
        check_keys(values, {"shape"}.union(*(kind.model_fields for kind in SHAPES.values())))
        if "shape" not in values:
            raise InputError(f"'shape' is missing. {choose_from('', SHAPES)}")
        shape = str(values.pop("shape")).strip().lower()
        if shape not in SHAPES:
            raise InputError(f"unknown shape '{shape}'. {choose_from(shape, SHAPES)}")
        hole: Hole = SHAPES[shape](**values)
        return hole
