"""From a Nastran deck to a frame file."""

from __future__ import annotations

from pathlib import Path

from planefatigue.base.errors import InputError, located
from planefatigue.base.paths import PathLike
from planefatigue.model.frames.webs import FoundWeb, FoundWebs
from planefatigue.model.geometry.design import Geometry
from planefatigue.readers.geometry import as_design
from planefatigue.readers.nastran import webs
from planefatigue.readers.nastran.frame_file import frame_file
from planefatigue.report.files import write_files


def find_webs(bulk: PathLike) -> FoundWebs:
    """Find the flat webs of a Nastran model.

    Args:
        bulk: The model's main file.

    Returns:
        The webs, the largest first. Each has its `origin`, `x_axis`, `y_axis` and `bays`, in the
        deck's unit of length, and the `openings` of its mesh. One that cannot be analysed says why
        in its `refusal`. The list's `left_out` has every other sheet, with its `reason`.

    Raises:
        InputError: The deck cannot be read, or has no flat web.
    """
    return webs.flat_webs(Path(bulk))


def write_frame_file(
    web: FoundWeb, path: PathLike, *, results: PathLike | None = None, material: str = "AA7050-T7"
) -> Geometry:
    """Write a frame file for a web, with a first contour for each opening of its mesh.

    The deck's units are taken to be those in which its modulus is that of the material.

    Args:
        web: One of the webs of `find_webs`.
        path: The file to write, which must not exist.
        results: The OP2 file of the model's run. By default it has the deck's name.
        material: The name of a library material, or the path of a material file.

    Returns:
        The frame that the file describes, in mm.

    Raises:
        InputError: The web cannot be analysed, the results lack what a frame needs, no usual units
            give the material's modulus, or the file exists or cannot be written.
    """
    path = Path(path)
    if web.refusal:
        raise InputError(web.refusal)
    if path.exists() or path.suffix.lower() != ".toml":
        raise InputError(f"{path}: give the frame file a new name that ends in .toml.")
    if results is None:
        named = (web.deck.with_suffix(suffix) for suffix in (".op2", ".OP2"))
        results = next((file for file in named if file.is_file()), None)
    if results is None:
        raise InputError(f"{web.deck}: there is no OP2 file beside it. Name one with --results.")
    with located(web.deck):
        text = frame_file(web, Path(results), material, path)
    here = frame_file(web, Path(results), material, Path(path.name))
    frame = as_design(path.name, data=here.encode()).panel()
    write_files(path.parent, {path.name: text})
    return frame
