"""Write a first frame file for a web that was found in a deck."""

import os
from itertools import product
from pathlib import Path

import shapely
import tomlkit

from planefatigue.base.errors import InputError
from planefatigue.base.units import LENGTH, MODEL_FORCE
from planefatigue.model.frames.openings import MeshedOpening
from planefatigue.model.frames.webs import FoundWeb
from planefatigue.model.geometry.parts import scaled_part
from planefatigue.model.geometry.scaling import mapped
from planefatigue.model.material import Material
from planefatigue.readers.material import as_material

# The consistent units of length and force, the more usual first.
_UNITS = [
    *product(["mm"], ["N", "mN", "kN", "daN", "uN"]),
    *product(["in", "ft"], ["lbf", "kip"]),
    *product(["m"], ["N", "kN", "daN", "MN"]),
    *product(["cm"], ["N", "kN", "daN", "dyn"]),
]
_THICKNESS = (0.2, 200)  # mm: a web is within this range, if its unit is right


def _likely_units(web: FoundWeb, material: Material) -> tuple[str, str]:
    """Find the units in which a web has the material's modulus, and a likely thickness."""
    fitting = []
    for length, force in _UNITS:
        modulus = (web.E or 0) * MODEL_FORCE.factor(force) / LENGTH.factor(length) ** 2
        if abs(modulus / material.E - 1) < 0.15:
            fitting.append((length, force))
    if not fitting:
        raise InputError(
            f"the web has E = {web.E:g}, which in no usual units is the {material.E:g} MPa of "
            f"'{material.name}'. Name the web's material with --material."
        )
    least, most = (size / web.bays[0].thickness for size in _THICKNESS)
    return next((x for x in fitting if least < LENGTH.factor(x[0]) < most), fitting[0])


def _first_contour(opening: MeshedOpening, factor: float) -> str:
    """Write the table of an opening of the mesh. Its lengths are multiplied by `factor`."""
    keys = scaled_part(opening.table, opening.keys, factor)
    rounded = mapped(keys, lambda x: round(x, 3) + 0.0 if isinstance(x, float) else x)
    return (
        "\n# The mesh has this gap. Replace its shape with the true contour.\n"
        f"[[{opening.table}]]\n{tomlkit.dumps({'name': opening.name} | rounded)}"
    )


def _from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # it is on another drive
        return path.absolute().as_posix()


def frame_file(web: FoundWeb, results: Path, material: str, path: Path) -> str:
    """Write the text of a frame file that is to be at `path`."""
    length, force = _likely_units(web, as_material(material))
    if material.lower().endswith(".toml"):
        material = _from(path.parent, Path(material))
    files = web.deck, results
    unit = "in" if length in ("in", "ft") else "mm"
    factor = LENGTH.factor(length) / LENGTH.factor(unit)
    bay = max(web.bays, key=lambda candidate: candidate.polygon.area)
    solid = bay.polygon - shapely.union_all([opening.shape for opening in web.openings])
    centre = solid.representative_point()
    head = tomlkit.document()
    head["name"] = path.stem
    head["material"] = tomlkit.item(material).comment("check this: the deck gives only its modulus")
    head["unit"] = tomlkit.item(unit).comment("of the holes and other parts below")
    keys = tomlkit.table()
    keys.update(zip(("bulk", "results"), (_from(path.parent, file) for file in files), strict=True))
    keys["length_unit"] = tomlkit.item(length).comment("check both: Nastran has no units")
    keys["force_unit"] = force
    keys.update(origin=list(web.origin), x_axis=list(web.x_axis), y_axis=list(web.y_axis))
    keys.update(web.choice)
    head["nastran"] = keys
    diameter = factor * solid.boundary.distance(centre) / 2
    openings = "".join(_first_contour(opening, factor) for opening in web.openings)
    return (
        tomlkit.dumps(head)
        + openings
        + (
            "\n# Add the holes, measured from origin along x_axis and y_axis. This one is in "
            f"{bay.name}:\n"
            '# [[hole]]\n# name = "H1"\n# shape = "circle"\n'
            f"# center = [{factor * centre.x:z.5g}, {factor * centre.y:z.5g}]\n"
            f"# diameter = {float(f'{diameter:.1g}'):g}\n"
        )
    )
