"""Material files, and the library of them."""

from pathlib import Path

from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.model.material import Material
from planefatigue.readers.text import PathLike, read_toml

LIBRARY = Path(__file__).parent.parent / "materials"


def library() -> dict[str, Path]:
    """The library's files, by material name."""
    return {path.stem: path for path in sorted(LIBRARY.glob("*.toml"))}


def find_material(name: PathLike, folder: Path = Path()) -> Path:
    """The file of a library name, or of a path relative to `folder`."""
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
    """A material from the library, by name, or from a TOML file."""
    path = find_material(name)
    with located(path):
        return Material.from_record({"name": path.stem} | read_toml(path))


def as_material(material: Material | PathLike | None) -> Material:
    """A material, however it was given."""
    if material is None:
        raise InputError(
            'no material is given. Add material = "AA7050-T7" to the geometry, or use --material.'
        )
    return material if isinstance(material, Material) else read_material(material)
