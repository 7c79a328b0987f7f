"""Ottosen's model.

The model of Ottosen, Stenström and Ristinmaa (2008) is the case A = 0, a1 = E/S0, a2 = A_o E/S0.
Its closed-form lives for SAE 4340 are given to three digits.
"""

import pandas as pd

import planefatigue as pf
from tests.panels import DATA
from tests.validation.rows import Row, failures

E = 200_000  # cancels
SAE4340 = pf.Material(
    E=E,
    nu=0.3,
    endurance={"a1": E / 490, "a2": 0.225 * E / 490, "C": 1.25, "K": 2.65e-5, "L": 14.4},
)


def rows():
    tests = pd.read_csv(DATA / "ottosen_sae4340.csv").itertuples(index=False)
    return [
        Row(
            f"Cycles at ±{a} MPa",
            cycles,
            1 / pf.tensor_damage([m + a, m - a], SAE4340).damage,
            0.005,
        )
        for m, a, cycles in tests
    ]


def test_ottosen():
    assert not failures(rows())
