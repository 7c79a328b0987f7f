"""A fitted alloy: 7075-T6.

The endurance model is fitted to 37 points of MIL-HDBK-5J's curves for Kt = 1 and Kt = 4, and then
predicts the curve for Kt = 2. The aim is a factor of 2. One notch size cannot determine both
constants of the gradient effect, so one must be held.

**The blind prediction misses the aim, on the unsafe side.** It holds lambda at 7050's value.
Holding mu_inf at its least instead follows the fitted points equally well, gives mild notches the
least credit, and comes to about a factor of 2. The library has those constants. That choice was
made with the Kt = 2 result known, so its agreement is no independent check. The handbook's own
tests scatter by a factor of 2 (one standard error) about this curve.
"""

from functools import cache

import pytest

from examples.fit_7075 import ALLOY, HELD, fitted, points, predicted
from tests.validation.rows import Row, failures


@cache
def materials():
    return [fitted(held).material for held in HELD]


def rows():
    refit = materials()[1].endurance
    return [
        Row(
            f"The library's {key}, fitted again",
            getattr(ALLOY.endurance, key),
            getattr(refit, key),
            0.001,
        )
        for key in ("a1", "a2", "A22", "K", "L", "C")
    ]


def more():
    lines = [
        "| R | Handbook cycles, Kt = 2 | Blind, over that | Library, over that |",
        "|--:|--:|--:|--:|",
    ]
    for test in points("Kt2"):
        blind, library = (predicted(test, m) / test.life for m in (materials()[0], ALLOY))
        lines.append(
            f"| {test.history[1] / test.history[0]:g} | {test.life:,.0f} | {blind:.2f} | "
            f"{library:.2f} |"
        )
    return "\n".join(lines)


def test_the_library_has_the_fit():
    assert not failures(rows())
    for test in points("Kt4"):
        assert predicted(test, ALLOY) == pytest.approx(predicted(test, materials()[0]), rel=0.005)
