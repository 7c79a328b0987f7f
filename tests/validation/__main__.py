"""Write docs/validation.md: `python -m tests.validation`."""

import math
import warnings
from importlib import import_module

from planefatigue import FatigueWarning
from tests.panels import ROOT
from tests.validation import test_scoreboard

SOURCES = [
    "closed_forms",
    "reference_panels",
    "bays",
    "buckling",
    "kapidzic",
    "ottosen",
    "open_hole",
    "counted",
    "reis",
    "maksimovic",
    "duprat",
    "plasticity",
    "cracks",
    "7075",
]
HEAD = """# Validation

`make validation` writes this page from `tests/validation/`. Every row with a tolerance is also a
test; a row without one is a comparison. Panels use the default mesh.
"""


def number(value):
    return "unlimited" if math.isinf(value) else f"{value:.6g}"


def line(row):
    error = (
        ""
        if math.isinf(row.error) or math.isnan(row.error)
        else f"{row.error:+.3%}"
        if abs(row.error) < 0.1
        else f"{row.error:+.0%}"
    )
    tolerance = "" if row.tolerance is None else f"{100 * row.tolerance:g}%"
    return (
        f"| {row.what} | {number(row.reference)} | {number(row.computed)} | {error} | {tolerance} |"
    )


def section(name):
    module = import_module(f"tests.validation.test_{name}")
    title, _, text = module.__doc__.partition("\n")
    table = ["| Quantity | Reference | Computed | Error | Tolerance |", "|---|--:|--:|--:|--:|"]
    rows = "\n".join(table + [line(row) for row in module.rows()])
    more = f"\n{module.more()}\n" if hasattr(module, "more") else ""
    return f"## {title.rstrip('.')}\n\n{text.strip()}\n\n{rows}\n{more}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", FatigueWarning)
    scoreboard, plot = test_scoreboard.section()
    (ROOT / "docs" / "pictures" / "scoreboard.svg").write_bytes(plot)
    page = "\n".join([HEAD, scoreboard, *map(section, SOURCES)])
    (ROOT / "docs" / "validation.md").write_text(page, encoding="utf-8")
