"""Fitted alloys: 7075-T6 and 2024-T3.

The library's endurance constants for these alloys are fitted to points of MIL-HDBK-5J's five
curves, from Kt = 1 to Kt = 5, by `examples/fit_7075.py`. The curves do not determine C.

The second table judges the fits: each notched curve is predicted by a fit to the other four. The
aim is a factor of 2. **Left out, the sharpest notch misses that by far, on the unsafe side**, so do
not use these constants at a gradient above the 3.15/mm that they were fitted to.
"""

import numpy as np

from examples.fit_7075 import fitted
from tests.validation.measured import left_out, material, notch_curves
from tests.validation.rows import Row, failures
from tests.validation.scoreboard import ratio, span

ALLOYS = ("7075-T6", "2024-T3")


def rows():
    for alloy in ALLOYS:
        library = material(alloy).endurance
        refit = fitted(material(alloy)).material.endurance
        for key in ("a1", "a2", "A22", "K", "L", "C", "lambda_", "mu_inf"):
            what = f"{alloy}: the library's {key.rstrip('_')}, fitted again"
            yield Row(what, getattr(library, key), getattr(refit, key), 0.001)


def more():
    lines = [
        "| Alloy | Curve left out | Median life over the curve's | Range |",
        "|---|---|--:|--:|",
    ]
    for alloy in ALLOYS:
        for curve in notch_curves(alloy):
            found = left_out(alloy, curve, "endurance")
            lines.append(f"| {alloy} | {curve} | {ratio(np.median(found))} | {span(found)} |")
    return "\n".join(lines)


def test_the_library_has_the_fits():
    assert not failures(rows())
