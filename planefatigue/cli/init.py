"""`planefatigue init`."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from planefatigue.base.errors import InputError
from planefatigue.base.paths import examples_folder

_FOLDERS = ("geometries", "loadcases")


def init(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put them.")] = Path(),
) -> None:
    """Copy the example files; none of yours is replaced."""
    from planefatigue.cli.terminal import say

    home = examples_folder()
    files = sorted(path for name in _FOLDERS for path in (home / name).rglob("*") if path.is_file())
    try:
        new = [path for path in files if not (folder / path.relative_to(home)).exists()]
        for path in new:
            target = folder / path.relative_to(home)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
    except OSError as error:
        raise InputError(
            f"{folder}: the examples cannot be written ({error.strerror}). Name another folder."
        ) from None
    kept = f", and kept {len(files) - len(new)} that were there" if len(new) < len(files) else ""
    say(f"Copied {len(new)} example files to {folder.resolve()}{kept}. In that folder, try:")
    say("  planefatigue run geometries/frame_web.toml loadcases/fighter.toml")
