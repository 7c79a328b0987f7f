"""Summaries on standard output; progress and warnings on standard error."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from planefatigue.analysis.margins.margin import MARGIN_HEADS
from planefatigue.base import progress
from planefatigue.base.remarks import HasRemarks, Remark, items_of
from planefatigue.cli.common import printable
from planefatigue.report import tolerance_tables, trust, units, wording

if TYPE_CHECKING:
    from planefatigue.analysis.life.results import Life
    from planefatigue.analysis.point.notch import PointLife
    from planefatigue.analysis.result import Result

_COSTS_SHOWN = 6
SECONDS_BEFORE_LOG_LINES = 2.0
_SECONDS_BETWEEN_LOG_LINES = 5


def say(text: str = "", bold: bool = False) -> None:
    """Print a line of the summary. Brackets in users' names are not read as markup."""
    Console(highlight=False, soft_wrap=True).print(
        Text(printable(text), style="bold" if bold else "")
    )


def say_each(*texts: str | None) -> None:
    """Print each text that is not empty, on a line of its own."""
    for text in filter(None, texts):
        say(text)


def show_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1, spaced: bool = True
) -> None:
    """Print a table whose first columns are text and the rest numbers. It is never cut to fit."""
    table = Table(box=None, pad_edge=False, header_style="bold")
    for i, title in enumerate(header):
        table.add_column(Text(printable(title)), justify="left" if i < text_columns else "right")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(highlight=False, width=1000)
    console.print()
    console.print(table)
    if spaced:
        console.print()


def show_columns(columns: dict[str, list[str]], text_columns: int) -> None:
    """Print a table that is given as columns by heading."""
    show_table(list(columns), zip(*columns.values(), strict=True), text_columns)


def show_margins(result: Result) -> None:
    """Print a result's margins, the limit loads behind them, and what they do not cover."""
    if result.margins:
        rows = [margin.cells(result.loads) for margin in result.margins]
        show_table(MARGIN_HEADS, rows, 2, spaced=False)
    if any(margin.check != "fatigue" for margin in result.margins):
        say(wording.limit_loads(result.loads))
    say_each(wording.collapse_bound(result), wording.unchecked(result))
    say_each(wording.tolerances(result))
    if result.worst_case:
        show_columns(tolerance_tables.beside(result.nominal, result, "Worst case"), 2)
        say("What each tolerance alone can take:")
        show_columns(tolerance_tables.cost_columns(result.worst_case, _COSTS_SHOWN), 1)
    for name, analysed, modelled in wording.global_sizes(result.panel):
        say(f"Size of the {name}: {analysed}, under the forces of {modelled} in the global model.")
    say_basis(result.remarks)


def say_basis(remarks: Sequence[Remark]) -> None:
    """Print the items that the user has accepted, and the values that were assumed."""
    for item in items_of(remarks, "accepted"):
        say(f"Accepted ({item.code}): {item.reason}")
    for item in items_of(remarks, "assumed"):
        say(f"Assumed: {units.restated(item.text)}")


def say_choices(lives: Sequence[Life | PointLife]) -> None:
    """Print the rules and curves that the methods used, and the scatter of their tests."""
    choices = {key: value for life in lives for key, value in life.choices.items()}
    if choices.get("surface_factor") == 1:
        del choices["surface_factor"]
    if choices:
        words = [f"{key.replace('_', ' ')}: {value}" for key, value in choices.items()]
        say("; ".join(words))
    for method, life in {life.method: life for life in lives}.items():
        say(f"Scatter, {method}: {trust.scatter_text(life)}")


def warn(warnings: Iterable[str]) -> None:
    """Print a result's warnings, in the units that are shown."""
    sys.stdout.flush()
    for warning in warnings:
        print(f"Warning: {printable(units.restated(warning))}", file=sys.stderr)


def warn_of(result: HasRemarks) -> None:
    """Print a result's warnings, and then its open items with their codes."""
    warn(item.text for item in items_of(result.remarks, "warning"))
    if items := items_of(result.remarks, "open"):
        for item in items:
            print(f"Open ({item.code}): {printable(units.restated(item.text))}", file=sys.stderr)
        print(wording.HOW_TO_ACCEPT, file=sys.stderr)


def say_files(paths: Sequence[Path]) -> None:
    """Say where the results are, the report first."""
    others = f" (and {', '.join(path.name for path in paths[1:])})" if len(paths) > 1 else ""
    if paths:
        say(f"Wrote {paths[0]}{others}")


@contextmanager
def progress_bar(
    stage: str = "Starting",
    logged: tuple[str, ...] = (),
    on_first_run: Callable[[], None] | None = None,
) -> Iterator[None]:
    """Show a progress bar on a terminal. Elsewhere, print a line every few seconds.

    Those lines start after two seconds, or at once for the `logged` stages. `on_first_run` is
    called when the compiler starts on the first kernel.
    """
    console = Console(stderr=True)
    last_logged = -math.inf
    started = time.monotonic()
    columns = (
        TextColumn("{task.description}"),
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(),
    )
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    with bar if console.is_terminal else nullcontext():
        task = bar.add_task(stage, total=None)

        def listener(stage: str, done: float, total: float) -> None:
            nonlocal last_logged
            if on_first_run and (stage, done) == (progress.COMPILING, 1):
                on_first_run()
            now = time.monotonic()
            due = now - last_logged > _SECONDS_BETWEEN_LOG_LINES
            if stage in (*logged, progress.COMPILING):
                due = due or done == total
            else:
                due = due and not logged and now - started > SECONDS_BEFORE_LOG_LINES
            if due and not console.is_terminal:
                print(f"{stage}: {done:,.0f} of {total:,.0f}", file=sys.stderr, flush=True)
                last_logged = time.monotonic()
            if done == 0:
                bar.reset(task)
            bar.update(task, description=stage, completed=done, total=total)

        with progress.listening(listener):
            yield
