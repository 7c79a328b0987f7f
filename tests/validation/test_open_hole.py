"""Against the handbook: an open hole in 7050.

The specimen of MIL-HDBK-5J figure 3.7.4.2.8(g), a 3.81 mm hole in a strip 25.4 mm wide, is meshed,
solved and run through the endurance model at the net stress that gives each handbook life.

**At R = 0.1 the model is unsafe beyond about 100,000 cycles.** It gives nearly twice the handbook's
life at 300,000 cycles, and an unlimited life where the handbook has a million. At shorter lives,
and at R = -1, it is safe by a factor of up to 3.6. Which stress ratios the handbook tested is not
known here. The ratios are checked against an independent calculation, given to two digits.
"""

import math

import pandas as pd

import planefatigue as pf
from tests.panels import DATA, asked, plate
from tests.validation.rows import Row, failures

KSI = 6.894757
LIVES = (1e4, 3e4, 1e5, 3e5, 1e6)
RATIOS = {0.1: (0.42, 0.68, 0.96, 1.8, math.inf), -1: (0.28, 0.42, 0.47, 0.46, 0.54)}


def handbook_stress(figure, cycles, ratio):
    """The maximum net stress, in MPa, that gives this life."""
    curve = pd.read_csv(DATA / "mil_hdbk_5j_sn.csv", index_col="figure").loc[figure]
    equivalent = 10 ** ((curve.A1 - math.log10(cycles)) / curve.A2) + curve.A4_ksi
    return KSI * equivalent / (1 - ratio) ** curve.A3


def rows():
    strip = plate(pf.Circle(center=(0, 0), diameter=3.81), width=150, height=25.4)
    found = []
    for ratio, expected in RATIOS.items():
        net = [handbook_stress("3.7.4.2.8(g)", cycles, ratio) for cycles in LIVES]
        cases = [
            pf.Case(name=str(stress), peak={"Nxx": stress * (1 - 3.81 / 25.4)}) for stress in net
        ]
        result = pf.analyze(
            strip, pf.Loads(history={"Nxx": [1, ratio]}, cases=cases), check_mesh=False
        )
        for cycles, stress, life, independent in zip(
            LIVES, net, asked(result), expected, strict=True
        ):
            what = f"R = {ratio}, {stress:.0f} MPa"
            found.append(
                Row(f"{what}: cycles, against the handbook", cycles, life.life_passes, None)
            )
            found.append(
                Row(
                    f"{what}: life over the handbook's",
                    independent,
                    life.life_passes / cycles,
                    0.05,
                )
            )
    return sorted(found, key=lambda row: row.tolerance is not None)


def test_open_hole():
    assert not failures(rows())
