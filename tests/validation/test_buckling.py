"""Buckling and collapse.

The plain square plate has classical coefficients k, with N = k π² D / b². The plates with holes and
the two bays were computed independently with NGSolve; CalculiX shells give 2.942 for the 2.960.
The collapse factors are in units of yield strength times thickness. Those of the 0.2 b hole are a
standard benchmark, recalled; NGSolve's upper bounds for them are 0.806, 0.916 and 0.897.

The plastic buckling factors are those of a separate bifurcation analysis by deformation theory, of
a square of 2024-T3 that is 120 mm wide. They are a calculation, and not tests.
"""

import numpy as np

import planefatigue as pf
from planefatigue.analysis.margins.plasticity import Plasticity
from tests.panels import AA7050, MANOEUVRES, example, plate, static
from tests.validation.rows import STATIC_FACTOR, Row, failures

ALL = ["E1", "E2", "E3", "E4"]
K = np.pi**2 * AA7050.E / 12 / (1 - AA7050.nu**2) / 100**2
SQUARES = {
    0: (4, 9.325, 10.07, 14.64),
    20: (3.473, 6.935, 8.662, 10.78),
    50: (2.816, 2.96, 8.087, 5.405),
}
BAY = [
    ({"Nxy": 100}, 1.496, 2.447),
    ({"Nxy": -100}, 2.037, 3.06),
    ({"Nxx": -100}, 1.444, 2.319),
    ({"dNxx_dy": 2}, 3.838, 5.237),
    ({"Nxx": 80, "Nyy": -30, "Nxy": 60, "dNxx_dy": -1, "P": -2000}, 2.132, 3.573),
]
PLASTIC = [
    *((6, 3.2, 400, 1.423), (6, 5, 800, 1.667), (24, 3.2, 350, 1.366), (24, 5, 800, 1.43)),
    *((48, 2.2, 120, 1.182), (48, 3.2, 275, 1.421), (48, 5, 500, 1.794)),
    *((72, 2.36, 120, 1.246), (72, 4, 250, 1.373), (90, 3, 120, 0.951)),
]


def square(diameter, **support):
    holes = [pf.Circle(center=(0, 0), diameter=diameter)] if diameter else []
    return plate(width=100).replace(holes=holes, support=pf.Support(**support))


def factor(panel, state, check="buckling"):
    loads = pf.Loads(history={name: [value] for name, value in state.items()})
    found = getattr(static(panel, loads, check), check)
    return found.elastic_factor if check == "buckling" else found.factor


def buckling_rows():
    for diameter, values in SQUARES.items():
        for i, reference in enumerate(values):
            panel = square(diameter, clamped=ALL if i > 1 else [])
            hole = f"hole of {diameter / 100:g} b" if diameter else "no hole"
            held = ("simple", "clamped")[i // 2]
            load = ("compression", "shear")[i % 2]
            what = f"Square, {hole}, {held}, {load}: k"
            yield Row(what, reference, factor(panel, {("Nxx", "Nxy")[i % 2]: -K}), STATIC_FACTOR)
    yield Row("Square in bending: k", 25.53, factor(square(0), {"dNxx_dy": K / 50}), STATIC_FACTOR)
    yield Row(
        "Square with a free side: k", 1.38, factor(square(0, free="E1"), {"Nxx": -K}), STATIC_FACTOR
    )
    for state, *values in BAY:
        for clamped, reference in zip(([], ["E1", "E3"]), values, strict=True):
            bay = example("frame_bay").replace(support=pf.Support(clamped=clamped))
            what = ", ".join(f"{name} = {value}" for name, value in state.items())
            what = f"frame_bay, E1 and E3 clamped: {what}" if clamped else f"frame_bay: {what}"
            yield Row(what, reference, factor(bay, {"P": 0} | state), STATIC_FACTOR)
    for clamped, reference, state in (([], 0.551, 537), (ALL, 0.912, 560)):
        web = example("frame_web").replace(support=pf.Support(clamped=clamped))
        found = static(web, pf.read_loads(MANOEUVRES)).buckling
        what = "frame_web, clamped" if clamped else "frame_web"
        yield Row(f"{what}: factor", reference, found.elastic_factor, STATIC_FACTOR)
        yield Row(f"{what}: critical state", state, found.state, 0)


def plastic_rows():
    curve = Plasticity(E=10_600, nu=0.33, Fcy=63, n=19)
    for elastic, reference in ((50, 49.2), (63, 55.9), (80, 60.1), (120, 64.8)):
        what = f"Hinged plate of 7050, elastic {elastic} ksi: plastic stress"
        yield Row(what, reference, curve.corrected(elastic), 0.002)
    for diameter, thickness, load, reference in PLASTIC:
        web = plate(pf.Circle(center=(0, 0), diameter=diameter), width=120)
        loads = pf.Loads(history={"Nxx": [0, -load]})
        how = {"material": "2024-T3", "field": False, "collapse": False, "check_mesh": False}
        found = pf.analyze(web.replace(thickness=thickness), loads, **how).buckling
        what = f"Plastic buckling: hole {diameter} mm, t = {thickness} mm, Nxx = -{load}"
        yield Row(what, reference, found.factor, 0.06)


def collapse_rows():
    strength = AA7050.static.Fty
    for ratio, reference in ((0, 0.8), (0.5, 0.911), (1, 0.895)):
        found = factor(square(20), {"Nxx": strength, "Nyy": ratio * strength}, "collapse")
        yield Row(f"Collapse, hole of 0.2 b, Nyy = {ratio} Nxx", reference, found, STATIC_FACTOR)
    strength -= (strength - AA7050.static.Fcy) / 3**0.5  # in shear
    yield Row(
        "Collapse, hole of 0.4 b, shear",
        0.331,
        factor(square(40), {"Nxy": strength}, "collapse"),
        STATIC_FACTOR,
    )


def rows():
    return [*buckling_rows(), *plastic_rows(), *collapse_rows()]


def test_buckling():
    assert not failures(buckling_rows())


def test_plastic_buckling():
    assert not failures(plastic_rows())


def test_collapse():
    assert not failures(collapse_rows())
