"""The library of materials: one TOML file each, with a source for every constant."""

import tomllib
from pathlib import Path

from planefatigue.model.material import Material


def library() -> dict[str, Path]:
    """The library's files, by material name."""
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}


def library_materials() -> dict[str, Material]:
    """Every material of the library."""
    return {
        name: Material.from_record({"name": name} | tomllib.loads(path.read_text("utf-8")))
        for name, path in library().items()
    }
