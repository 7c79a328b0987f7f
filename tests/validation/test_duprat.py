"""Multiaxial criteria.

Lives of 2024-T3 by Duprat's equations 6 to 8, against an independent calculation. Each cycle runs
between two pairs of principal stresses.
"""

import numpy as np
import pandas as pd

import planefatigue as pf
from tests.panels import DATA
from tests.validation.rows import Row, failures

CRITERIA = ("crossland", "sines", "dang-van")
LIVES = {
    ((235, 0), (-235, 0)): (100_000, 100_000, 100_000),
    ((340, 0), (0, 0)): (100_000, 100_000, 100_000),
    ((300, 0), (30, 0)): (234_988, 234_988, 234_988),
    ((150, -150), (-150, 150)): (673_563, 60_545, 328_119),
    ((300, 150), (30, 15)): (82_412, 169_168, 65_900),
}


def rows():
    return [
        Row(
            f"{a} to {b}, {name}",
            life,
            1 / pf.tensor_damage([(*a, 0), (*b, 0)], "2024-T3", method=name).damage,
            0.001,
        )
        for (a, b), lives in LIVES.items()
        for name, life in zip(CRITERIA, lives, strict=True)
    ]


def limit_errors():
    """Each criterion's stress over its strength, less one, at each measured fatigue limit."""
    tests = pd.read_csv(DATA / "multiaxial_fatigue_limits.csv")
    t = np.radians(np.arange(360))
    for i, test in tests.iterrows():
        strengths = {
            "sigma_reversed": test.f_m1,
            "tau_reversed": test.t_m1,
            "sigma_repeated": 2 / (1 / test.f_m1 + 1 / test.su),
        }
        steel = pf.Material(E=2e5, nu=0.3, multiaxial=strengths | {"p": 1, "cycles": 1})
        xx = test.sigma_m + test.sigma_a * np.sin(t)
        xy = test.tau_m + test.tau_a * np.sin(t - np.radians(test.phase_deg))
        for name in CRITERIA:
            damage = pf.tensor_damage(np.column_stack([xx, 0 * t, xy]), steel, method=name).damage
            tests.loc[i, name] = damage - 1
    return tests


def more():
    tests = limit_errors()
    lines = [
        f"The {len(tests)} fatigue limits of steels in bending and torsion that Gonçalves, Araújo "
        "and Mamiya (2005) collected, with the criteria calibrated on tension and torsion. The "
        "error is the criterion's stress over its strength, less one: **negative is unsafe**. "
        "Sines also needs an R = 0 strength, which is taken from Goodman's line.\n",
        "| Criterion | Loading | Tests | Mean | Mean magnitude | Least | Largest |",
        "|---|---|--:|--:|--:|--:|--:|",
    ]
    for name in CRITERIA:
        for phased, group in tests.groupby(tests.phase_deg % 180 != 0):
            e = group[name]
            lines.append(
                f"| {name} | {'out of phase' if phased else 'in phase'} | {len(e)} | "
                f"{e.mean():+.1%} | {e.abs().mean():.1%} | {e.min():+.1%} | {e.max():+.1%} |"
            )
    return "\n".join(lines)


def test_duprat():
    assert not failures(rows())


def test_in_phase_limits_follow_the_closed_form():
    tests = limit_errors()
    assert len(tests) == 41
    t = tests[(tests.phase_deg == 0) & (tests.sigma_m == 0) & (tests.tau_m == 0)]
    for name, k, shear in (
        ("crossland", 3**-0.5, np.sqrt(t.sigma_a**2 / 3 + t.tau_a**2)),
        ("dang-van", 0.5, np.hypot(t.sigma_a / 2, t.tau_a)),
    ):
        assert np.allclose(t[name] + 1, (shear + (t.t_m1 / t.f_m1 - k) * t.sigma_a) / t.t_m1)
