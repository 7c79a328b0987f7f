"""What `batch` and `optimize` share: the form of `--vary`, and how a study is resumed."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import typer

from planefatigue.base.errors import InputError

VARIABLES = (
    "NAME is a parameter, thickness, or a part's value such as H4.x, H4.diameter, H4.angle, "
    "land.thickness or S1.area."
)


def finite_numbers(text: str, separator: str) -> list[float]:
    """Read the numbers of one `--vary`. The list is empty if any part is not a finite number."""
    try:
        numbers = [float(part) for part in text.split(separator)]
    except ValueError:
        return []
    return numbers if all(map(math.isfinite, numbers)) else []


def wrong_form(text: str, form: str) -> InputError:
    """Make the error for a `--vary` that cannot be read."""
    return InputError(
        f"--vary '{text}' is not of the form {form}. Give numbers with a decimal point."
    )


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
