"""`planefatigue materials`."""

from typing import Annotated

import typer


def materials(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A library material, or a file to check.")
    ] = None,
) -> None:
    """List the material library, or print one material as a file to copy."""
    from planefatigue.analysis.methods import available
    from planefatigue.cli.terminal import say, show_table
    from planefatigue.readers.material import find_material, library, read_material
    from planefatigue.readers.text import decode

    if name is None:
        rows = [(known, ", ".join(available(read_material(known)))) for known in library()]
        show_table(("Material", "Methods, the default first"), rows, text_columns=2)
        say("`planefatigue materials NAME` prints the constants and their sources.")
        return
    say(f"# Methods: {', '.join(available(read_material(name))) or 'none'}")
    say(decode(find_material(name).read_bytes()).rstrip())
