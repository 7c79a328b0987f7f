"""`planefatigue app`."""

from pathlib import Path
from typing import Annotated

import typer

from planefatigue.cli.common import printable


def app(
    geometry: Annotated[
        Path | None,
        typer.Argument(
            metavar="[GEOMETRY]",
            help="A geometry or frame file, which may be new. Default: the examples.",
        ),
    ] = None,
    loads: Annotated[
        Path | None,
        typer.Argument(metavar="[LOADS]", help="A load file or a table. One can be opened later."),
    ] = None,
    *,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port. Default: a free one.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open the workbench in a browser: drag a hole, and watch its life."""
    import threading
    import webbrowser

    from planefatigue.app.server import Server

    server = Server(geometry, loads, port)
    print(server.address, flush=True)
    print("The workbench is at this address. Press Ctrl+C to stop it.", flush=True)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
    server.run()
    if changes := server.unsaved():
        print(f"\nThese changes were not saved. The next start offers them:\n{printable(changes)}")
