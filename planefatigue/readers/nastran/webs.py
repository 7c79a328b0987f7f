"""Find the flat webs of a deck, and write a frame file for one of them."""

import os
from itertools import groupby
from pathlib import Path

import numpy as np
import tomlkit

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.base.units import FORCE, LENGTH
from planefatigue.model.frames.webs import FoundWeb
from planefatigue.model.material import Material
from planefatigue.readers.material import as_material
from planefatigue.readers.nastran.bays import Division
from planefatigue.readers.nastran.deck import WholeDeck, edges_round, grid_pair
from planefatigue.readers.nastran.flat_web import FLAT, NEARLY_PARALLEL, FlatWeb, Plane

_FEWEST = 4  # shells of a web
_ON_AXIS = 1e-6  # a part of a direction that is smaller than this is rounding
_UNITS = (("mm", "N"), ("in", "lbf"), ("m", "N"), ("mm", "kN"), ("mm", "daN"), ("in", "kip"))


def _beside(deck: WholeDeck, shell: int) -> list[int]:
    """List the shells that share an edge with one, and lie nearly in its plane."""
    edges = (grid_pair(*edge) for edge in edges_round(deck.grids[shell]))
    others = {other for edge in edges for other in deck.shells_on[edge]} - {shell}
    return [k for k in others if abs(deck.normals[k] @ deck.normals[shell]) > NEARLY_PARALLEL]


def _smooth_sheets(deck: WholeDeck) -> list[list[int]]:
    """Split the shells into sheets that have no fold. A web is a sheet that is flat."""
    left = set(range(len(deck.shells)))
    sheets = []
    while left:
        sheet = [left.pop()]
        for shell in sheet:
            new = left.intersection(_beside(deck, shell))
            left -= new
            sheet += new
        sheets.append(sorted(sheet))
    return sheets


def _plane_of(deck: WholeDeck, shells: list[int]) -> Plane | None:
    """Fit a plane to some shells if they are flat, with axes near those of the basic system."""
    points = deck.corners[shells].reshape(-1, 3)
    centre = points.mean(axis=0)
    normal = np.linalg.eigh((points - centre).T @ (points - centre))[1][:, 0]
    normal[np.abs(normal) < _ON_AXIS] = 0
    nearest = int(np.abs(normal).round(6).argmax())
    normal *= np.sign(normal[nearest]) / np.linalg.norm(normal)
    heights = np.abs((deck.corners[shells] - centre) @ normal).max(axis=1)
    if np.any(heights > FLAT * np.sqrt(deck.areas[shells])):
        return None
    x_axis = np.eye(3)[1 if nearest == 0 else 0]
    x_axis -= (x_axis @ normal) * normal
    x_axis /= np.linalg.norm(x_axis)
    y_axis = np.cross(normal, x_axis)
    y_axis *= np.sign(y_axis[np.abs(y_axis).argmax()])
    axes = np.array([x_axis, y_axis, np.cross(x_axis, y_axis)])
    return Plane((centre @ normal) * normal, axes)


def _ranges(numbers: Array) -> list[int | str]:
    """Write rising numbers with each long run as a range, such as "101:140"."""
    ranges: list[int | str] = []
    for _, pairs in groupby(enumerate(numbers.tolist()), lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        ranges += [f"{run[0]}:{run[-1]}"] if len(run) > 2 else run
    return ranges


def _described(deck: WholeDeck, shells: list[int], plane: Plane) -> FoundWeb:
    properties = np.unique(deck.properties[shells]).tolist()
    in_plane = plane.holds(deck)
    choice: dict[str, list[int | str]] = {}
    if np.sum(in_plane & np.isin(deck.properties, properties)) > len(shells):
        choice = {"elements": _ranges(deck.numbers[shells])}
    elif in_plane.sum() > len(shells):
        choice = {"properties": properties}
    local = (deck.corners[shells] - plane.origin) @ plane.axes.T
    origin, x_axis, y_axis = (
        tuple(float(f"{value:z.10g}") for value in vector)
        for vector in (plane.origin, *plane.axes[:2])
    )
    found_web = FoundWeb(
        deck.bulk.path,
        origin,
        x_axis,
        y_axis,
        choice,
        tuple(properties),
        local[..., 0] + 1j * local[..., 1],
    )
    try:
        web = FlatWeb(deck, plane, np.array(shells), 1.0)
        division = Division(web)
    except InputError as error:
        return found_web._replace(refusal=str(error))
    return found_web._replace(
        bays=tuple(division.bays), lines=tuple(division.lines), E=web.sheets[0].E
    )


def flat_webs(path: Path) -> list[FoundWeb]:
    """List a deck's flat webs, the largest first."""
    deck = WholeDeck(path)
    flat = [
        (sheet, plane)
        for sheet in _smooth_sheets(deck)
        if len(sheet) >= min(_FEWEST, len(deck.shells)) and (plane := _plane_of(deck, sheet))
    ]

    def order(web: tuple[list[int], Plane]) -> tuple[float, ...]:
        centre = deck.corners[web[0]].mean(axis=(0, 1))
        return -float(f"{deck.areas[web[0]].sum():.4g}"), *centre.tolist()

    if not flat:
        raise InputError(
            f"{path}: it has no flat web of {_FEWEST} shells or more. A curved or warped sheet "
            "cannot be analysed. For a flat part of one, write a frame file with elements."
        )
    return [_described(deck, *web) for web in sorted(flat, key=order)]


def _likely_units(web: FoundWeb, material: Material) -> tuple[str, str]:
    """Find the units of length and force in which a web's modulus is that of the material."""
    for length, force in _UNITS:
        modulus = (web.E or 0) * FORCE.factor(force) / LENGTH.factor(length) ** 2
        if abs(modulus / material.E - 1) < 0.15:
            return length, force
    raise InputError(
        f"the web has E = {web.E:g}, which in no usual units is the {material.E:g} MPa of "
        f"'{material.name}'. Name the web's material with --material."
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
    unit = "in" if length == "in" else "mm"
    factor = LENGTH.factor(length) / LENGTH.factor(unit)
    bay = max(web.bays, key=lambda candidate: candidate.polygon.area)
    centre = bay.polygon.representative_point()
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
    diameter = factor * bay.polygon.exterior.distance(centre) / 2
    return tomlkit.dumps(head) + (
        "\n# Add the holes, measured from origin along x_axis and y_axis. This one is in "
        f"{bay.name}:\n"
        '# [[hole]]\n# name = "H1"\n# shape = "circle"\n'
        f"# center = [{factor * centre.x:z.5g}, {factor * centre.y:z.5g}]\n"
        f"# diameter = {float(f'{diameter:.1g}'):g}\n"
    )
