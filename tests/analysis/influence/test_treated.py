"""Cold-worked holes, pins, and the search of the whole web."""

import json
from pathlib import Path

import meshio
import numpy as np
import pytest

import planefatigue as pf
from tests.panels import asked, computed, example, plate, random_loads, solve

STRIP = example("cold_worked_strip")
OPEN = {"cold_work": 0}
PIN = OPEN | {"interference": 0.004}


def strip(**keys):
    return STRIP.replace(holes=[STRIP.holes[0].replace(**keys)])


def run(panel, history=(300, 30), **options):
    loads = pf.Loads(history=history if np.ndim(history) == 2 else {"Nxx": history})
    return pf.analyze(panel, loads, **{"mesh": "coarse", "check_mesh": False} | options)


def test_residual_stress_is_in_equilibrium():
    treated = solve(STRIP)
    solver = treated.solver
    assert np.abs(solver.shapes.forces(solver.stress)).max() < 1e-3
    assert treated.treatments[0].bore_stress < -250


@pytest.mark.parametrize(
    ("material", "methods"),
    [
        ("2024-T3", ["crossland", "sines", "dang-van", "handbook"]),
        ("2024-T351", ["strain-life", "stress-life", "stress-life-neuber"]),
        ("AA7050-T7", ["endurance"]),
    ],
)
@pytest.mark.parametrize("keys", [{}, PIN], ids=["cold work", "pin"])
def test_a_treatment_enters_every_method(material, methods, keys):
    plain, treated = (
        run(strip(**k), (390, 39), material=material, methods=methods) for k in (OPEN, keys)
    )
    for before, after in zip(asked(plain), asked(treated), strict=True):
        assert after.field_searched and after.damage < 0.9 * before.damage


def test_a_loose_pin_lets_go_under_tension_but_props_the_hole_under_compression():
    loose = strip(cold_work=0, interference=1e-5)
    pulled, free = (computed(run(p, [[200, 200, 0], [20, 20, 0]])) for p in (loose, strip(**OPEN)))
    assert pulled.hot_spot.max_stress == pytest.approx(free.hot_spot.max_stress, rel=0.02)
    pushed, free = (computed(run(p, (-200, -20))).edges[0] for p in (loose, strip(**OPEN)))
    assert 0 < pushed.min_stress.min() / free.min_stress.min() < 0.7


def test_an_open_hole_far_from_a_pin_keeps_its_life():
    holes = [pf.Circle(center=(x, 0), diameter=6) for x in (-80, 80)]
    panels = [
        plate(holes[0], hole, width=300, height=100) for hole in (holes[1], holes[1].replace(**PIN))
    ]
    alone, beside = (computed(run(p, (120, -20))).holes[0].damage for p in panels)
    assert beside == pytest.approx(alone, rel=0.02)


def test_the_stress_range_off_an_edge_is_along_one_direction():
    spot = computed(run(STRIP)).hot_spot
    assert spot.site == "outline"
    assert [spot.max_stress, spot.min_stress] == pytest.approx(spot.history[:, 0], rel=0.002)


def test_yielding_again_warns():
    assert not any("yield" in text for text in run(STRIP).warnings)
    assert any(
        "yield the residual field again" in text for text in run(STRIP, (300, -200)).warnings
    )


def test_refusals():
    with pytest.raises(pf.InputError, match="limit of 100"):
        run(strip(**PIN), np.tile([300, 30], 51))
    with pytest.raises(pf.InputError, match="endurance"):
        run(STRIP, random_loads(0), methods="sines")
    with pytest.raises(pf.InputError, match="fraction"):
        strip(cold_work=4)


def test_criteria_keep_to_the_edges_under_many_cycles_out_of_proportion():
    result = run(strip(**OPEN), random_loads(0), methods="dang-van")
    assert computed(result).damage > 0 and not computed(result).field_searched
    assert any("only the edges are rated" in text for text in result.warnings)


def test_the_far_field_has_the_nominal_life():
    history = [[120, 60, 0], [-120, 60, 60], [0, -90, -60]]
    result = run(plate(material="2024-T3"), history, methods="dang-van")
    far = np.abs(result.fields.mesh.nodes) > 300
    nominal = pf.tensor_damage(history, "2024-T3", method="dang-van").damage
    assert computed(result).damage_map[far] == pytest.approx(nominal, rel=0.01)


def notched(radius):
    corners = [(0, 0), (200, 0), (200, 80), (110, 80), (100, 45), (90, 80), (0, 80)]
    hole = pf.Circle(center=(30, 40), diameter=8)
    rounding = [0, 0, 0, 0, radius, 0, 0]
    return pf.Panel(
        thickness=1, material="2024-T3", outline=corners, outline_radius=rounding, holes=[hole]
    )


def test_a_sharp_corner_is_left_out_and_said_to_be():
    result = run(notched(0), [[0, 90, 0], [0, -90, 0]], field=False)
    assert computed(result).field_searched and computed(result).hot_spot.site == "edge"
    assert any("re-entrant corner at (100, 45)" in text for text in result.warnings)


def test_run_writes_the_map_and_calibrate_fits(cli):
    Path("worked.toml").write_text(Path("plate.toml").read_text() + "cold_work = 0.03\n")
    Path("loads.csv").write_text("Nxx,Nxy\n190,10\n10,-10\n")
    life = json.loads(cli("run worked.toml loads.csv --mesh coarse --json").stdout)["results"][0]
    fields = meshio.read("results/fields.vtu").point_data
    assert fields["life_as_given_endurance"].min() == pytest.approx(life["life_passes"], rel=0.1)
    assert fields["residual_stress"].min() < -300
    assert "Life over the whole web" in Path("results/report.html").read_text(encoding="utf-8")
    fit = json.loads(cli("calibrate plate.toml loads.csv --mesh coarse --json").stdout)
    assert fit["errors"]["bautin"] <= min(0.02, fit["errors"]["neuber"])


@pytest.mark.parametrize("method", ["stress-life", "strain-life"])
def test_a_distant_pin_does_not_relieve_a_yielding_hole(method):
    big, small = pf.Circle(center=(-60, 0), diameter=20), pf.Circle(center=(70, 0), diameter=4)
    panels = [plate(big, hole, width=200, height=100) for hole in (small, small.replace(**PIN))]
    alone, beside = (run(p, (170, 17), material="2024-T351", methods=method) for p in panels)
    assert computed(beside).damage == pytest.approx(computed(alone).damage, rel=0.02)
    assert any("past the yield" in text for text in beside.warnings) == (method == "stress-life")


def test_a_ligament_that_bends_is_worst_at_the_outline():
    corners = [(-60, 0), (60, 0), (60, 42), (-60, 42)]
    panel = plate(pf.Polygon(vertices=corners, corner_radius=10), width=200, height=100)
    life = computed(run(panel, [[0, -3, 0], [0, 0, 0]], material="2024-T351", field=False))
    assert life.hot_spot.site == "outline" and life.damage > 3 * life.holes[0].damage


def test_a_pin_under_steady_load_and_with_a_target():
    assert computed(run(strip(**PIN), (200, 200, 200))).damage == 0
    target = computed(
        run(strip(cold_work=0, interference=0.01), methods="handbook", target_life=1e5)
    ).target
    assert target.life_passes == pytest.approx(1e5, rel=0.01)
