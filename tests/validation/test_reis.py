"""TWIST, and the study of Reis, Arbelo and Chaves.

`examples/reis_study.py` uses the standard levels, scaled to the paper's stress-life damage at
Kt = 1. The rows without a tolerance compare trends: the plastic methods give less damage as Kt
grows, here as in the paper, though not by the same amounts. The paper rates each flight alone. Over
a whole block, material memory carries the worst gust's residual stress through all 4,000 flights,
which lowers the damage much further.
"""

import numpy as np

import planefatigue as pf
from examples.reis_study import KTS, damages, flight_by_flight, matched_mean
from tests.validation.rows import Row, failures

GROWTH = {2.0: 461, 2.5: 3320, 3.0: 16700, 3.33: 42000}
PLASTIC = {
    2.5: (1.12 / 1.14, 1.05 / 1.14),
    3.0: (5.23 / 5.72, 4.81 / 5.72),
    3.33: (1.15 / 1.44, 1.11 / 1.44),
}


def rows():
    for name, gusts in (("twist", 398_665), ("minitwist", 58_442)):
        history = pf.spectrum(name, 100, ground=-0.3).history[:, 0]
        yield Row(f"{name}: gust cycles", gusts, np.sum(history > 100), 0)
        yield Row(f"{name}: flights", 4000, np.sum(history == -30), 0)
    mean = matched_mean()
    twist = damages("twist", mean)
    mini = damages("minitwist", mean)
    for kt, ratio in GROWTH.items():
        yield Row(
            f"Stress-life damage at Kt = {kt:g} over Kt = 1",
            ratio,
            twist[kt][0] / twist[1][0],
            0.005,
        )
    for kt, ratios in PLASTIC.items():
        for k, name in ((1, "stress-life-neuber"), (2, "strain-life")):
            yield Row(
                f"Kt = {kt:g}: {name} over stress-life",
                ratios[k - 1],
                twist[kt][k] / twist[kt][0],
                None,
            )
        yield Row(
            f"Kt = {kt:g}: the same, each flight alone",
            ratios[1],
            flight_by_flight(mean, kt) / twist[kt][0],
            None,
        )
    for kt in (1.0, 3.33):
        yield Row(
            f"Kt = {kt:g}: MiniTWIST over TWIST, strain-life", 1, mini[kt][2] / twist[kt][2], None
        )


def test_reis():
    assert not failures(rows())


def test_trends():
    twist, mini = (
        np.array([found[kt] for kt in KTS])
        for found in (damages("twist", 70), damages("minitwist", 70))
    )
    relief = twist[:, 1:] / twist[:, :1]
    assert np.all(np.diff(relief[1:], axis=0) < 0) and np.all(relief[-1] < 0.9)
    assert np.all((mini <= twist) & (mini > 0.9 * twist))
