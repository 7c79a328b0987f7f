"""What `batch` and `optimize` share: their options, and the form of `--vary`."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from planefatigue.base.errors import InputError

Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="Worker processes. Default: one per core.")
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler, on a trusted network."),
]
Timeout = Annotated[
    float, typer.Option(metavar="S", help="Give a variant up after this long with no progress.")
]
Minimize = Annotated[
    str | None, typer.Option(metavar="mass", help="Look for the lightest design that passes.")
]
MinBuckling = Annotated[
    float | None, typer.Option(metavar="FACTOR", help="The buckling factor that a design needs.")
]
VARIABLES = (
    "NAME is a parameter, thickness, or a part's value such as H4.x, H4.diameter, H4.angle, "
    "land.thickness or S1.area."
)


def ranges(texts: list[str] | None, form: str) -> dict[str, list[float]]:
    """Parse each `--vary NAME=FROM:TO...` into a name and its numbers."""
    found: dict[str, list[float]] = {}
    for text in texts or ():
        name, _, rest = text.rpartition("=")
        try:
            numbers = [float(part) for part in rest.split(":")]
        except ValueError:
            numbers = []
        if not name or len(numbers) != form.count(":") + 1 or not all(map(math.isfinite, numbers)):
            raise InputError(
                f"--vary '{text}' is not of the form {form}. Give numbers with a decimal point."
            )
        if name.strip() in found:
            raise InputError(f"'{name}' is varied twice. Remove one.")
        found[name.strip()] = numbers
    return found


@contextmanager
def resumable(out: Path, inputs: list[Path]) -> Iterator[None]:
    """Check the output folder, and show progress. After Ctrl-C, say how to resume the study."""
    from planefatigue.cli import terminal
    from planefatigue.report.files import check_folder

    check_folder(out, ("variants.csv",), inputs)
    try:
        with terminal.progress_bar(logged=("Variants", "Search")):
            yield
    except KeyboardInterrupt:
        terminal.warn(
            [f"stopped. The finished variants are kept in {out}: the same command does the rest."]
        )
        raise typer.Exit(130) from None
