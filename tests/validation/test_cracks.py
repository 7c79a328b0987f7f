"""Crack growth.

F = K / (S √(πc)) for one through crack of length c at a hole of radius r in a wide plate, against
an independent calculation; and the energy law's closed form for Y = 1 and a range of 100 MPa.

Virkler's 68 centre-cracked panels of 2024-T3 (152.4 mm wide, range 48.28 MPa, R = 0.2) grew from 9
to 49.8 mm in a median of 253,467 cycles. No law's constants come from those tests. The energy law
has the low-cycle constants of 2024-T351, and errs on the safe side. Paris's constants are
unverified, and are for R = 0.
"""

import numpy as np

import planefatigue as pf
from planefatigue.fem.cracks.intensity import CrackPath, IntensityCurve
from planefatigue.fem.meshing.density import Density
from tests.panels import plate
from tests.validation.rows import Row, failures

FACTORS = {0.1: 2.774, 0.2: 2.375, 0.5: 1.728, 1: 1.307, 2: 1.031}


def virkler(law, threshold=0):
    crack = pf.CrackOptions(
        law=law, initial_length=9, final_length=49.8, toughness=71.3, threshold=threshold
    )
    history = [48.28 / 0.8, 48.28 / 4]
    return pf.grow_crack(
        history, "2024-T351", crack, Y=lambda a: np.cos(np.pi * a / 152.4) ** -0.5
    ).life


def rows():
    curve = IntensityCurve(CrackPath(plate(), 0, 0.25), 0.4, 12, Density(), 71_000, 0.33)
    found = [
        Row(f"F at c/r = {c}", F, curve(np.array(5.0 * c))[0, 0] / np.sqrt(np.pi * 5 * c), 0.015)
        for c, F in FACTORS.items()
    ]
    life = pf.grow_crack([100, 0], "2024-T351", pf.CrackOptions(final_length=10)).life
    return [
        *found,
        Row("Cycles from 1 to 10 mm", 28_162, life, 0.001),
        Row(
            "Virkler's panel by Forman's law, calculated independently",
            212_354,
            virkler("forman"),
            0.001,
        ),
        Row("Virkler's median: Forman", 253_467, virkler("forman"), None),
        Row("Virkler's median: Paris", 253_467, virkler("paris"), None),
        Row("Virkler's median: energy law", 253_467, virkler("sed"), None),
        Row("Virkler's median: energy law, threshold 4 MPa √m", 253_467, virkler("sed", 4), None),
    ]


def test_cracks():
    assert not failures(rows())
