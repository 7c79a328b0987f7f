"""Scoreboard: lives against tests.

Every figure is a predicted life over a measured one, so **above 1 is unsafe**.
[Which method should I use?](which-method.md) draws the conclusions. All tests but Karve's are at
constant amplitude. `nominal`, `local` and `composite` are absent: they have no library constants.

- **Open holes:** 12 tests of a 12.7 mm hole in a strip at R = -1, by Landers and Hardrath (NACA TN
  3631), taken at second hand. The alloy is inferred from its strength, and the stress is taken as
  net. Each level's life is the geometric mean of its tests. Nothing is fitted to them.
- **Smooth 7075:** every second test of 7075-T651 by Zhao and Jiang (Int. J. Fatigue 30, 2008,
  834), without the run-outs. The first three groups lasted over 1,000 cycles. The sensitivity of
  `notched` to a compressive mean was set on the third. Its rule never to pass above a tested curve
  was chosen with all of them in view.
- **Handbook:** points of MIL-HDBK-5J's notched curves from 1e4 to 1e6 cycles, at R = -1, -0.5, 0.1
  and 0.4, with the net stress below yield. They are fits to tests, not tests. "Left out" means
  that the method was built again without the curve that it predicts. `handbook` uses the smooth
  curve at the local stress.
- **Growth:** 46 rates at R = 0 by Hudson (NASA TN D-5390, figure 9(b), digitised), as the measured
  rate over the law's; and the median life of Virkler's 68 panels. The sources of the constants may
  have used Hudson's tests. `table` is absent, since the library's only table is for 7050.
  Retardation has not been compared with tests.
- **Growth in blocks:** two tests of 7075-T6 at R = 0.5 by Karve and others (Eng. Fract. Mech. 225,
  2020, 106766), each with 12 blocks at three levels. The figure is the predicted over the measured
  cycles to the last length, for a centre crack with no retardation. The data are from a co-author's
  script, and the paper was not seen. **Inferred:** which loads go with which lengths, that the
  planned loads were applied, and the width and thickness (152.4 and 0.81 mm), and so the stresses.
  The lengths have a standard deviation of 1 mm.
"""

import numpy as np
import pytest

from tests.validation.measured import (
    TRIALS,
    block_growth,
    crack_growth,
    left_out,
    notch_curves,
    open_holes,
    smooth_7075,
)
from tests.validation.scoreboard import Score, Target, picture, ratio, span, table, target_table


def within(what, ratios, low, high, shown=span):
    return Target(
        what, f"{low} to {high}", shown(ratios), low <= min(ratios) <= max(ratios) <= high
    )


def smooth(what, trials):
    score = Score("notched", np.concatenate([trial.by("notched").ratios for trial in trials]))
    return Target(
        f"Smooth 7075, {what}",
        "Median 0.4 to 2; at most a fifth over 3",
        f"{ratio(score.median)}; {score.unsafe} of {len(score.ratios)}",
        0.4 <= score.median <= 2 and 5 * score.unsafe <= len(score.ratios),
    )


def targets():
    holes = open_holes()[0].by("notched").ratios
    yield within(
        "Open holes at 69, 83, 103 and 138 MPa", holes, 0.5, 1.5, lambda r: ", ".join(map(ratio, r))
    )
    for alloy in ("2024-T3", "7075-T6", "AA7050-T7"):
        for curve in notch_curves(alloy)[:-1]:
            yield within(f"{alloy}, {curve} left out", left_out(alloy, curve, "notched"), 0.25, 1.5)
    yield smooth("over 1,000 cycles", smooth_7075()[:3])
    yield smooth("compressive mean", smooth_7075()[2:3])
    yield smooth("all lives", smooth_7075())


def section():
    """The text, and the picture that it shows."""
    trials = [trial for make in TRIALS for trial in make()]
    title, _, text = __doc__.partition("\n")
    parts = [
        f"## {title.rstrip('.')}",
        text.strip(),
        "![Predicted over measured life, by method and set of tests](pictures/scoreboard.svg)",
        "### The targets of `notched`",
        target_table(targets()),
        "### Every method",
        table(trials),
    ]
    return "\n\n".join(parts) + "\n", picture(trials)


def test_notched_meets_its_targets_but_for_the_known_misses():
    missed = [target.what for target in targets() if not target.met]
    assert missed == ["AA7050-T7, open-hole left out", "Smooth 7075, all lives"]


def test_the_open_holes_agree_with_an_independent_calculation():
    (trial,) = open_holes()
    assert trial.by("handbook").ratios == pytest.approx([0.17, 0.35, 0.30, 0.38], abs=0.01)
    found = trial.by("strain-life, 2024-T351").ratios
    assert found == pytest.approx([0.32, 0.42, 0.20, 0.14], abs=0.01)


def test_the_growth_laws_agree_with_an_independent_calculation():
    hudson, virkler = crack_growth()
    for name, faster in (("nasgro", 1.67), ("forman", 0.99)):
        assert np.exp(-np.log(hudson.by(name).ratios).mean()) == pytest.approx(faster, abs=0.01)
    assert virkler.by("nasgro").median == pytest.approx(0.5, abs=0.05)


def test_the_block_tests_agree_with_an_independent_calculation():
    (trial,) = block_growth()
    assert trial.by("forman").median == pytest.approx(0.6, abs=0.05)
    assert trial.by("nasgro").median == pytest.approx(0.9, abs=0.05)
