"""The wing joint of Maksimović, table 3.

Kt = 1.49, each level taken alone, and Neuber's rule with a yielding nominal section. The paper's
maxima and its lives at levels IV to VI are reproduced. Its block lives are not: see
[the last section](#where-the-papers-could-not-be-reproduced).
"""

import numpy as np

import planefatigue as pf
from planefatigue.fatigue.curves.strain_life import StrainLifeMethod
from tests.validation.rows import Row, failures

LEVELS = np.array(
    [
        (58.8, 147.2, 305),
        (41.0, 205.5, 245),
        (28.0, 279.8, 133),
        (13.3, 313.8, 50),
        (20.3, 336.5, 13),
        (61.9, 366.4, 7),
    ]
)
NAMES = ("I", "II", "III", "IV", "V", "VI")
MAXIMA = (219.30, 305.15, 398.51, 428.66, 445.18, 464.27)
LIVES = {"swt": {3: 123_980, 4: 65_790, 5: 63_860}, "morrow": {3: 125_190, 4: 53_120}}
BLOCKS = {"swt": (596.2, 480), "morrow": (604.3, 505)}


def rows():
    low, high, cycles = np.concatenate([LEVELS, LEVELS[-2::-1]]).T
    for rule, (exact, printed) in BLOCKS.items():
        life = pf.analyze_point(
            pf.Blocks(min=low, max=high, cycles=cycles),
            "2024-T351-Maksimovic",
            kt=1.49,
            memory=False,
            options=pf.Options(notch_rule="neuber-nominal", mean_stress=rule),
        ).critical
        for i, reference in LIVES[rule].items():
            yield Row(
                f"Level {NAMES[i]}, {rule}: cycles",
                reference,
                cycles[i] / life.damage_by_level[i],
                0.002,
            )
        yield Row(f"Blocks, {rule}: solved exactly", exact, life.life_passes, 2e-4)
        yield Row(f"Blocks, {rule}: as printed", printed, life.life_passes, None)
    options = pf.Options(notch_rule="neuber-nominal", kt=1.49)
    notch = StrainLifeMethod(pf.read_material("2024-T351-Maksimovic"), options).notch
    for name, reference, local in zip(NAMES, MAXIMA, notch.stress(1.49 * high), strict=False):
        yield Row(f"Level {name}: local maximum, MPa", reference, local, 2e-4)


def test_maksimovic():
    assert not failures(rows())
