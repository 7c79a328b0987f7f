"""Crack growth.

F = K / (S √(πc)) for one through crack of length c at a hole of radius r in a wide plate, against
an independent calculation; and the energy law's closed form for Y = 1 and a range of 100 MPa.

The fits for two cracks are Newman's. The corner crack's K / S (r = 3, t = 4, half width 100 mm),
the NASGRO rates, the retarded lives and the lives at a central hole were calculated independently
from the same equations: they check the program, and are no tests of the models.

Virkler's 68 centre-cracked panels of 2024-T3 (152.4 mm wide, range 48.28 MPa, R = 0.2) grew from 9
to 49.8 mm in a median of 253,467 cycles. No law's constants come from those tests. The energy law
has the low-cycle constants of 2024-T351, and errs on the safe side. Paris's constants are
unverified, and are for R = 0.

The land is that of `tests/data/faults/narrow_land.toml`: 3 mm thick on a web of 2 mm, with its step
8 mm from the hole. The reference K comes from the change of strain energy, on a separate polar mesh
of quadrilaterals. The same calculation gives the critical length of `one_hole.toml` at 260 N/mm.

Two transcriptions give the NASGRO C of 7050 as 2.5e-8 and 4.3e-8, in inches and ksi. Each is
compared with the 45 points of the library's table from 1e-8 to 1e-6 m a cycle, by the geometric
mean of the law's rate over the table's. The library has 4.3e-8, which is nearer and safer. **Both,
and Forman's law too, are slower than the table**, so the table is the default.
"""

from functools import partial

import numpy as np

import planefatigue as pf
from planefatigue.fatigue.growth.handbook import CrackedHole
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fatigue.growth.rates import ROOT_MM, closure_constants, opening_ratio
from planefatigue.fem.cracks.curve import IntensityCurve
from planefatigue.fem.cracks.intensity import Model, intensities
from planefatigue.fem.cracks.path import CrackPath, Cracks
from planefatigue.fem.meshing.density import Density
from tests.panels import DATA, plate
from tests.validation.rows import Row, failures

FACTORS = {0.1: 2.774, 0.2: 2.375, 0.5: 1.728, 1: 1.307, 2: 1.031}
TWO_CRACKS = {0.1: 2.769, 0.2: 2.389, 0.5: 1.809, 1: 1.451, 2: 1.212}
CORNERS = {(1.27, 1.27): (2.6234, 3.2763), (1, 2): (1.8030, 3.2169), (2.4, 1.6): (3.3600, 3.4316)}
NASGRO = {-1: (0.24376, 1.027e-7), 0: (0.32566, 6.989e-8), 0.5: (0.54807, 1.883e-8)}
VIRKLER = 253_467
LAND = {4: 5.169, 7.5: 6.634, 8.5: 7.784, 12: 7.570, 25: 8.796}


def virkler(law, threshold=0):
    crack = pf.CrackOptions(
        law=law, initial_length=9, final_length=49.8, toughness=71.3, threshold=threshold
    )
    history = [48.28 / 0.8, 48.28 / 4]
    return pf.grow_crack(
        history, "2024-T351", crack, Y=lambda a: np.cos(np.pi * a / 152.4) ** -0.5
    ).life


def through_cracks():
    solve = partial(intensities, model=Model(Density(), 71_000, 0.33))
    panel = plate()
    for count, factors, tolerance in ((1, FACTORS, 0.015), (2, TWO_CRACKS, 0.03)):
        paths = tuple(CrackPath(panel, 0, s) for s in (0.25, 0.75)[:count])
        curve = IntensityCurve(Cracks(paths, (0.4,) * count), 12, solve)
        label = "F" if count == 1 else "Two cracks: F"
        for c, F in factors.items():
            root = np.sqrt(np.pi * 5 * c)
            fit = CrackedHole(5, 1, count).through(5 * c)
            yield Row(f"{label} at c/r = {c}", F, curve(5.0 * c)[-1, 0, 0] / root, tolerance)
            yield Row(f"{label} at c/r = {c}, by the fit of `grow_crack`", F, fit / root, 0.006)
    hole = pf.Circle(center=(0, 0), diameter=6)
    panel = plate(hole, width=200, height=300)
    loads = pf.Loads(history={"Nyy": [12, 120]})
    crack = pf.CrackOptions(law="forman")
    life = pf.analyze_crack(panel, loads, material="2024-T351", crack=crack).critical
    yield Row("Central hole, cycles with one crack", 86_048, life.growth_passes, 0.02)
    yield Row("Central hole, cycles with two", 41_218, life.two_cracks.growth_passes, 0.02)


def formulas():
    for (a, c), values in CORNERS.items():
        for angle, K in zip((10, 80), values, strict=True):
            found = CrackedHole(3, 4, 1, 100).corner(a, c, angle)
            yield Row(f"Corner crack, a = {a}, c = {c}, at {angle}°", K, found, 0.001)
    law = GrowthLaw(pf.read_material("2024-T3"), pf.CrackOptions(law="nasgro"))
    high = 10 * ROOT_MM
    for R, (f, rate) in NASGRO.items():
        found = opening_ratio.py_func(R, *closure_constants(2, 0.3))
        yield Row(f"NASGRO, f at R = {R}", f, found, 0.001)
        found = law.rate([R * high], [high], 5.0)[0] / 1000
        yield Row(f"NASGRO, m a cycle at R = {R} and K_max = 10", rate, found, 0.001)
    history = [10, 120] + [10, 80] * 999
    crack = pf.CrackOptions(law="forman", initial_length=2, final_length=20)
    found = pf.grow_crack(history, "2024-T3", crack).life
    yield Row("One overload in 1,000 cycles: passes, not retarded", 228.3, found, 0.01)
    for ratio, passes in ((3, 383.1), (2.3, 662.6)):
        slowed = crack.replace(retardation="willenborg", shut_off=ratio)
        found = pf.grow_crack(history, "2024-T3", slowed).life
        yield Row(f"The same, with a shut-off ratio of {ratio}", passes, found, 0.01)


def through_a_step():
    path = CrackPath(pf.read_panel(DATA / "faults" / "narrow_land.toml"), 0, 0.75)
    for length, K in LAND.items():
        own = path if length < path.ligament else path.beyond_step
        found = intensities(Cracks((own,), (length,)), Model(Density(), 71_000, 0.33))[0, 0, 0]
        yield Row(f"Land: K per unit Nxx at {length} mm", K, found, 0.005)
    loads = pf.Loads(history={"Nxx": [10, 160]}, limit={"Nxx": [0, 260]})
    life = pf.analyze_crack(DATA / "faults" / "one_hole.toml", loads).critical
    yield Row("One hole: critical length at a limit load of 260", 13.5, life.critical_length, 0.01)


def over_table(alloy, name):
    """The geometric mean of a law's rate over that of the table, from 1e-8 to 1e-6 m a cycle."""
    ratios = np.array(alloy.growth_table.ratios)
    table = np.array([row for row in alloy.growth_table.rows if 1e-8 <= row[0] <= 1e-6])
    high = ROOT_MM * table[:, 1:] / (1 - ratios)
    law = GrowthLaw(alloy, pf.CrackOptions(law=name))
    rates = law.rate((ratios * high).ravel(), high.ravel()).reshape(high.shape) / 1000
    return np.exp(np.log(rates / table[:, :1]).mean())


def laws_of_7050():
    alloy = pf.read_material("AA7050-T7")
    other = alloy.replace(nasgro=alloy.nasgro.replace(C=5.017e-10))
    yield Row("7050 over its table: NASGRO, C = 4.3e-8", 1, over_table(alloy, "nasgro"), None)
    yield Row("7050 over its table: NASGRO, C = 2.5e-8", 1, over_table(other, "nasgro"), None)
    yield Row("7050 over its table: Forman", 1, over_table(alloy, "forman"), None)


def rows():
    life = pf.grow_crack([100, 0], "2024-T351", pf.CrackOptions(final_length=10)).life
    return [
        *through_cracks(),
        *through_a_step(),
        *formulas(),
        *laws_of_7050(),
        Row("Cycles from 1 to 10 mm", 28_162, life, 0.001),
        Row(
            "Virkler's panel by Forman's law, calculated independently",
            212_354,
            virkler("forman"),
            0.001,
        ),
        Row("Virkler's median: Forman", VIRKLER, virkler("forman"), None),
        Row("Virkler's median: NASGRO", VIRKLER, virkler("nasgro"), None),
        Row("Virkler's median: Paris", VIRKLER, virkler("paris"), None),
        Row("Virkler's median: energy law", VIRKLER, virkler("sed"), None),
        Row("Virkler's median: energy law, threshold 4 MPa √m", VIRKLER, virkler("sed", 4), None),
    ]


def test_cracks():
    assert not failures(rows())


def test_the_nasgro_constant_of_7050_is_the_one_nearer_to_its_table():
    used, other, _ = (row.computed for row in laws_of_7050())
    assert other < used < 1
    assert np.isclose(used / other, 4.3 / 2.5, rtol=1e-3)
