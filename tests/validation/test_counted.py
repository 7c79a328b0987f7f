"""Counting, notch rules and the counted methods.

The cycles are the example of ASTM E1049. The other values, for 2024-T351, were computed
independently. Bautin's curve is for E = 73,100, Se = 290, S0.2 = 340, Sb = 470 MPa and an
elongation of 0.15.
"""

import numpy as np

import planefatigue as pf
from planefatigue.fatigue.counting.stress_strain import stress_strain
from planefatigue.fatigue.curves.strain_life import StrainLifeMethod
from tests.validation.rows import Row, failures

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
CYCLES = {False: {3: 1, 4: 1, 7: 1, 9: 1}, True: {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}}
METHODS = ("stress-life", "stress-life-neuber", "strain-life")
DAMAGES = {
    (600, 0): (1.98201e-3, 5.75449e-4, 2.98537e-4),
    (600, -200, 450, 100, 500, -100, 300, 50): (8.01597e-3, 2.22538e-3, 9.63017e-4),
    (-700, 300, -100, 350, 0): (2.18669e-3, 2.18669e-3, 1.73199e-3),
}
NOTCHES = [
    ("Neuber", {}, {500: 429.678, 800: 484.171, 5000: 633.335}),
    ("Glinka", {"notch_rule": "glinka"}, {500: 416.671, 800: 466.027}),
    ("rho = 1.4", {"rho": 1.4}, {500: 422.719, 800: 474.342}),
]
TENSILE = {
    "proportional_limit": 290,
    "proof_strength": 340,
    "ultimate_strength": 470,
    "elongation": 0.15,
}


def rows():
    material = pf.read_material("2024-T351")
    for once, expected in CYCLES.items():
        cycles = pf.count_cycles(ASTM, once=once)
        how = "once" if once else "repeating"
        for size, number in expected.items():
            yield Row(
                f"ASTM, {how}: cycles of range {size}",
                number,
                cycles.count[cycles.range == size].sum(),
                0,
            )
        yield Row(f"ASTM, {how}: all cycles", sum(expected.values()), cycles.count.sum(), 0)
    for history, damages in DAMAGES.items():
        result = pf.analyze_point(history, material, methods=METHODS)
        for life, damage in zip(result.results, damages, strict=True):
            yield Row(f"{str(history)[1:-1]}: {life.method}", damage, life.damage, 1e-5)
    for name, options, stresses in NOTCHES:
        notch = StrainLifeMethod(material, pf.Options(**options)).notch
        for elastic, local in stresses.items():
            yield Row(
                f"{name} at {elastic} MPa", local, notch.stress(np.array([elastic], float))[0], 2e-6
            )
    curve = stress_strain(material.replace(tensile=TENSILE), pf.Options(curve="bautin"))
    yield Row("Bautin's Cn", 3.33638, curve.exponent, 2e-6)
    yield Row("Bautin's Ca", 322.049, curve.coefficient, 2e-6)


def test_counted():
    assert not failures(rows())
