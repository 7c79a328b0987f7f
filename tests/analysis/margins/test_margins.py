import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.loading import RunningLoads
from planefatigue.analysis.margins.envelope import envelope
from planefatigue.analysis.work import even_mesh
from planefatigue.fem.buckling.modes import Modes
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.membrane.solvers import solve_unit_loads
from planefatigue.fem.meshing.generate import mesh_panel
from tests.panels import AA7050, example, plate, random_loads, static

WEB = plate(pf.Circle(center=(20, 5), diameter=30), width=160, height=100)
BOLTED = WEB.replace(
    holes=[*WEB.holes, pf.Circle(name="bolt", center=(-50, -20), diameter=6)],
    forces=[pf.Force(name="P", hole="bolt", angle=30, reacted_on="E2")],
)


def many_loads(seed, states):
    x = np.random.default_rng(seed).normal(size=(6, states)) * [
        [20],
        [10],
        [15],
        [0.3],
        [0.2],
        [900],
    ]
    names = ("Nxx", "Nyy", "Nxy", "dNxx_dy", "dNyy_dx", "P")
    return pf.Loads(history=dict(zip(names, x + [[25], [5], [0], [0], [0], [0]], strict=True)))


@pytest.mark.parametrize(
    ("panel", "loads"),
    [
        (WEB, pf.Loads(history=random_loads(1, 200, 20))),
        (WEB, pf.Loads(history=random_loads(2, 200, 10) + [60, 0, 0])),
        (BOLTED, many_loads(3, 500)),
    ],
    ids=["three loads", "mostly tension", "six loads"],
)
def test_no_state_buckles_before_the_critical_one(panel, loads):
    found = static(panel, loads, mesh="coarse").buckling
    states = RunningLoads(panel, loads).states(0)
    solution = solve_unit_loads(found.mesh, AA7050.E, AA7050.nu, states.unit_loads)
    modes = Modes(Plate(solution), np.abs(states.static).max(axis=0))
    assert all(modes.stable(0.9999 * found.factor * state) for state in states.static)
    assert not modes.stable(1.0001 * found.elastic_factor * found.loads)
    usage = envelope(found, loads).usage
    assert (
        usage.max() <= 1.0001 / found.factor and usage[found.state - 1] > 0.9 / found.elastic_factor
    )


def test_buckling_goes_with_the_cube_of_the_thickness_and_over_every_case():
    cases = [pf.Case(name="light"), pf.Case(name="heavy", scale={"Nxy": -3})]
    loads = pf.Loads(history={"Nxy": [1, 10, -4]}, cases=cases)
    thin, thick = (static(WEB.replace(thickness=t), loads).buckling for t in (1, 2))
    assert (thin.case, thin.state) == ("heavy", 2)
    assert thick.elastic_factor == pytest.approx(8 * thin.elastic_factor, rel=1e-4)


def test_short_waves_get_a_finer_mesh():
    """Tension across a plain plate shortens the waves; the closed form is the least over m."""
    plain = plate(width=100).replace(holes=[], support=pf.Support())
    found = static(plain, pf.Loads(history={"Nxx": [-200], "Nyy": [2400]})).buckling
    m, k = np.arange(4, 20), np.pi**2 * AA7050.E / 12 / (1 - AA7050.nu**2) / 100**2
    assert found.elastic_factor == pytest.approx(
        np.min(k * (m**2 + 1) ** 2 / (200 * m**2 - 2400)), rel=0.02
    )
    assert len(found.mesh.elements) > len(mesh_panel(*even_mesh(1, np.inf, plain)).elements)


def test_tension_and_no_load_give_clean_results():
    for history in ({"Nxx": [0, 100], "Nyy": [0, 100]}, {"Nxx": [0, 0]}):
        checks = static(WEB, pf.Loads(history=history))
        assert checks.margins[0].factor is None and not checks.warnings


def test_a_buckled_web_has_no_valid_life():
    assert "life does not hold" in static(WEB, pf.Loads(history={"Nxx": [-100]})).warnings[0]


def test_a_web_that_can_swing_is_refused():
    loose = WEB.replace(support=pf.Support(free=["E1", "E2", "E3"]))
    with pytest.raises(pf.InputError, match="swing"):
        static(loose, pf.Loads(history={"Nxx": [-1]}))


def test_collapse_finds_the_worst_state():
    history = random_loads(4, 7, 100)
    found = static(WEB, pf.Loads(history=history), "collapse", "coarse").collapse
    each = [
        static(WEB, pf.Loads(history=row[None]), "collapse", "coarse").collapse.factor
        for row in history
    ]
    assert found.state == 1 + np.argmin(each) and found.factor == pytest.approx(
        min(each), rel=0.005
    )


def test_stiffeners_share_the_plastic_load():
    """The bars carry 50 mm² each beside a net section of 60 mm², under 100 + 100 mm² of load."""
    strip = plate(pf.Circle(center=(0, 0), diameter=40), width=400, height=100)
    strip = strip.replace(stiffeners=[pf.Stiffener(sides=["E1", "E3"], area=50)])
    loads = pf.Loads(history={"Nxx": [AA7050.static.Fty]})
    assert 0.8 <= static(strip, loads, "collapse").collapse.factor < 0.83


def test_bearing_follows_the_edge_distance():
    joint, loads = example("joint"), pf.Loads(history={"P": [0, 10_000]})
    bearing = static(joint, loads).margins[-1]
    assert (bearing.place, bearing.state) == ("H1", 2)
    assert bearing.factor == pytest.approx(AA7050.static.Fbru[1] * 6 * 3 / 5500)
    short = static(joint.with_hole("H2", center=(114, 15)), loads)
    assert short.margins[-1].factor == pytest.approx(AA7050.static.Fbru[0] / 2 * 6 * 3 / 4500)
    assert any("1.00 diameters" in text for text in short.warnings)


def test_the_fatigue_margin_is_the_least_factor_that_gives_the_required_life():
    cases = [pf.Case(name="a"), pf.Case(name="b", scale={"Nxx": 1.1})]
    loads = pf.Loads(history={"Nxx": [0, 100]}, cases=cases, hours=2, required_hours=40_000)
    options = {"mesh": "coarse", "check_mesh": False, "field": False, "buckling": False}
    result = pf.analyze(WEB, loads, **options)
    margin, _ = result.margins
    scaled = loads.replace(history=loads.history * margin.factor)
    assert pf.analyze(WEB, scaled, **options).governing.life_hours == pytest.approx(
        40_000, rel=1e-3
    )
    assert margin.case == "b" and result.verdict == (
        "open" if result.governing.life_hours > 40_000 else "fail"
    )
    with pytest.raises(pf.InputError, match="needs the flight hours"):
        pf.analyze(WEB, loads.replace(hours=None), **options)


STRIP = [(0, 0), (300, 0), (300, 60), (0, 60)]
CHAMFERED = [(1, 0), (299, 0), (300, 1), (300, 59), (299, 60), (1, 60), (0, 59), (0, 1)]


@pytest.mark.parametrize(
    ("outline", "radius", "free"),
    [(STRIP, 0, "E1 E3"), (STRIP, 0.5, "E1 E3"), (STRIP, 8, "E1 E3"), (CHAMFERED, 0, "E1 E5")],
)
def test_an_eased_corner_does_not_clamp_a_column(outline, radius, free):
    support = pf.Support(free=free.split())
    strip = pf.Panel(
        thickness=2, material=AA7050, outline=outline, outline_radius=radius, support=support
    )
    euler = np.pi**2 * AA7050.E * 2**3 / 12 / 300**2
    found = static(strip, pf.Loads(history={"Nxx": [0, -1]})).buckling
    assert found.factor == pytest.approx(euler, rel=0.03)


def test_bearing_sees_an_edge_that_is_not_straight_ahead():
    joint, loads = example("joint"), pf.Loads(history={"P": [0, 10_000]})
    beside = static(joint.with_hole("H2", center=(105, 8)), loads)
    assert beside.bearings[1].ahead == pytest.approx(8 * 2**0.5 / 6, rel=1e-3)
    assert any("1.33 diameters to its side" in text for text in beside.warnings)
    aslant = joint.replace(holes=[*joint.holes, pf.Circle(center=(111, 18.2), diameter=6)])
    assert static(aslant, loads).bearings[1].ahead == pytest.approx(3.8 / 6, rel=0.01)


def test_the_envelope_shows_the_loads_of_the_critical_state():
    loads = pf.Loads(history={"Nxx": [-20, 0], "Nxy": [-30, 0], "Nyy": [0, 400]})
    assert envelope(static(WEB, loads).buckling, loads).names == ("Nxx", "Nxy")


def test_studies_keep_fasteners_within_their_bearing_strength():
    lug = example("joint").with_hole("H2", center=(114, 15))
    loads, how = pf.Loads(history={"P": [0, 9000]}), {"mesh": "coarse", "jobs": 1}
    least = 1.5 * 1.15 * 0.45 * 9000 / (AA7050.static.Fbru[0] / 2 * 6)
    gauges = pf.batch(lug, loads, vary={"thickness": [0.98 * least, 1.02 * least]}, **how)
    assert [variant.feasible for variant in gauges.variants] == [False, True]
    best = pf.optimize(lug, loads, vary={"thickness": (1, 5)}, minimize="mass", budget=8, **how)
    assert least <= best.values["thickness"] < 1.01 * least
