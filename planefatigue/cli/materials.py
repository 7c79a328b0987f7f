"""`planefatigue materials`."""

from typing import Annotated

import typer


def materials(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A library material, or a file to check.")
    ] = None,
) -> None:
    """List the material library, or print one as a file."""
    from planefatigue.analysis.method_choice import available
    from planefatigue.cli.terminal import say, show_table
    from planefatigue.fatigue.growth.laws import laws_of
    from planefatigue.materials import library_materials
    from planefatigue.readers.material import find_material, read_material
    from planefatigue.readers.text import decode

    if name is None:
        known = library_materials()
        rows = [(name, ", ".join(available(m)), ", ".join(laws_of(m))) for name, m in known.items()]
        show_table(("Material", "Methods, the default first", "Crack growth"), rows, text_columns=3)
        say("`planefatigue materials NAME` prints the constants and their sources.")
        return
    say(f"# Methods: {', '.join(available(read_material(name))) or 'none'}")
    say(decode(find_material(name).read_bytes()).rstrip())
