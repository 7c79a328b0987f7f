"""Material files, and the library of them."""

from __future__ import annotations

from pathlib import Path

from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.base.paths import PathLike
from planefatigue.materials import library
from planefatigue.model.material import Material, given
from planefatigue.readers.text import read_toml


def find_material(name: PathLike, folder: Path = Path()) -> Path:
    """Return the file of a library name, or of a path relative to `folder`."""
    for known, path in library().items():
        if known.lower() == str(name).strip().lower():
            return path
    text = str(name).replace("\\", "/")
    if text.lower().endswith(".toml") or "/" in text:
        return folder / text
    raise InputError(
        f"unknown material '{name}'. {choose_from(text, library())} "
        "A material file's name ends in .toml."
    )


def read_material(name: PathLike) -> Material:
    """Read a material from the library or from a TOML file.

    Args:
        name: The name of a library material, in any letter case, or the path of a .toml file.

    Returns:
        The material, with its stresses and moduli in MPa.

    Raises:
        InputError: The name is unknown, the file cannot be read, or a key is missing or wrong.
    """
    path = find_material(name)
    with located(path):
        return Material.from_record({"name": path.stem} | read_toml(path))


def as_material(material: Material | PathLike | None) -> Material:
    """Return a material that is given as an object, a library name or a path."""
    if material is None or isinstance(material, Material):
        return given(material)
    return read_material(material)
