"""`planefatigue webs`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from planefatigue.base.errors import InputError

if TYPE_CHECKING:
    from planefatigue.model.frames.webs import FoundWebs


def webs(
    bulk: Annotated[Path, typer.Argument(metavar="BULK", help="A Nastran deck.")],
    *,
    results: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The OP2 file of its run. Default: the one beside it."),
    ] = None,
    pick: Annotated[
        int | None, typer.Option(metavar="N", help="Write a frame file for this web of the list.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FRAME.toml", help="The frame file to write.")
    ] = None,
    material: Annotated[
        str, typer.Option(metavar="NAME", help="The material for the frame file.")
    ] = "AA7050-T7",
) -> None:
    """List and draw the flat webs of a Nastran model, and write a frame file for one."""
    import planefatigue as pf
    from planefatigue.cli import terminal
    from planefatigue.report.files import check_replaceable, write_files
    from planefatigue.report.pages.webs import webs_page

    if (pick is None) != (out is None):
        raise InputError(
            "--pick and --out go together. Give both, as in --pick 1 --out frame.toml."
        )
    with terminal.progress_bar("Reading"):
        flat_webs = pf.find_webs(bulk)
    if pick is None or out is None:
        _list(flat_webs)
        picture = Path(f"{bulk.stem}_webs.html")
        check_replaceable(picture, "report.html")
        terminal.say_files(write_files(Path(), {picture.name: webs_page(bulk.name, flat_webs)}))
        terminal.say("To analyse one, run this again with --pick N --out FRAME.toml.")
        return
    if not 1 <= pick <= len(flat_webs):
        raise InputError(f"--pick {pick}: the deck has the webs 1 to {len(flat_webs)}. Choose one.")
    with terminal.progress_bar("Reading"):
        frame = pf.write_frame_file(flat_webs[pick - 1], out, results=results, material=material)
    terminal.say_each(*frame.provenance.notes)
    terminal.say(f"Wrote {out}. Check its material and units, add the holes, and then try:")
    terminal.say(f"  planefatigue run {out} HISTORY.csv")
    terminal.say(
        "HISTORY.csv has a column headed 'state', with a subcase's number or label in each row."
    )
    terminal.warn(frame.provenance.warnings)


def _list(webs: "FoundWebs") -> None:
    from planefatigue.cli.terminal import say, show_columns
    from planefatigue.report.bay_tables import left_out_columns, opening_list, web_columns

    say(f"{len(webs)} flat {'web' if len(webs) == 1 else 'webs'}, in the deck's units", bold=True)
    show_columns(web_columns(webs), 2)
    for number, web in enumerate(webs, 1):
        if web.refusal:
            say(f"Web {number} cannot be analysed: {web.refusal}")
        if web.openings:
            say(f"The mesh of web {number} has {opening_list(web)}.")
    if webs.left_out:
        say("")
        show_columns(left_out_columns(webs.left_out), 2)
