"""The command line: one thin module per command.

Commands import the package's other layers inside their functions, so that `--help` is quick.
"""

import atexit
import gc
import os
from typing import Annotated

import typer

from planefatigue import __version__
from planefatigue.cli import (
    batch,
    calibrate,
    compare,
    count,
    crack,
    fit,
    init,
    materials,
    optimize,
    point,
    run,
    spectrum,
    webs,
    workbench,
)
from planefatigue.cli.common import command
from planefatigue.cli.streams import make_streams_safe

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _version(asked: bool) -> None:
    if asked:
        print(f"planefatigue {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Fatigue life of aircraft webs with holes, in mm, N, MPa and degrees.

    New here? `planefatigue init` copies the examples, and says what to run.
    """


for _function in (
    run.run,
    workbench.app,
    webs.webs,
    point.point,
    count.count,
    spectrum.spectrum,
    batch.batch,
    optimize.optimize,
    compare.compare,
    crack.crack,
    fit.fit,
    calibrate.calibrate,
    init.init,
    materials.materials,
):
    app.command()(command(_function))


def main() -> None:
    """Run the command line."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # more only spin, on small matrices
    gc.set_threshold(300_000, 20, 50)  # the libraries make millions of objects that all stay
    atexit.register(gc.freeze)  # and that need not be searched at the end
    make_streams_safe()
    app(prog_name="planefatigue")
