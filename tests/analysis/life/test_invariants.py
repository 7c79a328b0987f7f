"""Tests that need no answer."""

import math

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.method_choice import set_up
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from tests.fatigue.endurance.test_endurance import subdivided
from tests.panels import AA7050, computed, example, influence_of, plate, quick, random_loads, solve

LOADS = random_loads(5, size=90.0)


def damages(life):
    return [spot.damage for spot in life.holes]


def placed(panel, shift=0j, degrees=0.0):
    turn = np.exp(1j * np.radians(degrees))
    outline = [complex(*corner) * turn + shift for corner in panel.outline]
    holes = [h.moved(h.contour.centroid * (turn - 1) + shift, degrees) for h in panel.holes]
    return panel.replace(outline=[(z.real, z.imag) for z in outline], holes=holes)


@pytest.fixture(scope="module")
def panel():
    return example("mixed_holes")


@pytest.fixture(scope="module")
def expected(panel):
    found = damages(quick(panel, LOADS))
    assert min(found) > 0
    return found


def test_moved_to_aircraft_coordinates(panel, expected):
    assert damages(quick(placed(panel, 20000 - 9000j), LOADS)) == pytest.approx(expected, rel=1e-5)


def test_turned_with_its_loads(panel, expected):
    c, s = np.cos(np.radians(37)), np.sin(np.radians(37))
    turn = np.array(
        [[c * c, s * s, -2 * c * s], [s * s, c * c, 2 * c * s], [c * s, -c * s, c * c - s * s]]
    )
    assert damages(quick(placed(panel, degrees=37), LOADS @ turn.T)) == pytest.approx(
        expected, rel=2e-4
    )


def test_listed_clockwise(panel, expected):
    holes = [
        h.replace(vertices=h.vertices[::-1]) if h.shape == "polygon" else h for h in panel.holes
    ]
    reversed_panel = panel.replace(outline=panel.outline[::-1], holes=holes)
    assert damages(quick(reversed_panel, LOADS)) == pytest.approx(expected, rel=1e-5)


def test_collinear_points_inserted(panel, expected):
    assert damages(quick(panel, subdivided(LOADS, 4))) == pytest.approx(expected, rel=1e-5)


def test_thickness_and_load_scale_together(panel, expected):
    assert damages(quick(panel.replace(thickness=5.0), 2 * LOADS)) == pytest.approx(
        expected, rel=1e-6
    )


def test_more_load_gives_more_damage(panel, expected):
    assert np.all(np.array(damages(quick(panel, 1.05 * LOADS))) > expected)


def test_threads_do_not_change_the_result(panel, expected, monkeypatch):
    monkeypatch.setenv("PLANEFATIGUE_THREADS", "1")
    assert damages(quick(panel, LOADS)) == expected


def test_the_peak_is_located_and_among_the_rows():
    life = quick(plate(pf.Ellipse(center=(0, 0), axes=(10, 25), angle=11)), LOADS / 2)
    (edge,) = life.edges
    assert edge.damage.max() == life.damage and edge.s[edge.damage.argmax()] == life.hot_spot.s
    assert np.all(np.diff(edge.s) > 0)


def test_no_load_gives_no_damage_and_says_so():
    result = pf.analyze(plate(), pf.Loads(history=np.zeros((3, 3))))
    assert computed(result).damage == 0 and math.isinf(computed(result).life_passes)
    assert ["has no cycle" in text for text in result.warnings] == [True]


@pytest.mark.parametrize(("peak", "text"), [(30, "endurance limit"), (170, "yield strength")])
def test_range_warnings_reach_a_script(peak, text):
    with pytest.warns(pf.FatigueWarning, match=text):
        pf.analyze(
            plate(), pf.Loads(history={"Nxx": [peak, 0]}), methods="endurance", check_mesh=False
        )


def test_failure_in_the_first_pass_is_not_an_unlimited_life():
    loads = pf.Loads(history={"Nxx": [200, 199]}, allowed_damage=1e-5)
    life = quick(plate(), loads)
    assert life.damage == 0 and life.life_passes < 1


def test_life_in_hours():
    life = quick(plate(), pf.Loads(history=LOADS, hours=200, allowed_damage=0.25, scatter_factor=4))
    assert life.life_hours == pytest.approx(200 * 0.25 / life.damage / 4)


def test_the_extremes_of_a_long_history_are_those_of_every_state():
    solved = solve(example("mixed_holes"))
    influence = influence_of(solved, random_loads(6, 21_000, 52))
    some = influence.at_edges({i: s[::50] for i, s in solved.edge_points.items()})
    assert some.extremes == pytest.approx(
        np.c_[some.histories().min(1), some.histories().max(1)], rel=1e-9
    )


def test_points_that_are_proved_harmless_take_no_damage():
    solved = solve(example("frame_web"), 0.65)
    method = set_up("endurance", AA7050, None)["endurance"]
    web = influence_of(solved, random_loads(7, 1200, 30)).at_nodes(
        np.arange(solved.solution.mesh.corner_count)
    )
    harmless, damage = method.harmless(web), method.damage(web).settled
    assert harmless.mean() > 0.3 and damage.any() and not damage[harmless].any()


def test_more_loads_that_repeat_three_change_nothing():
    random, loads = np.random.default_rng(8), random_loads(8, 300)
    unit, slopes, mix = (
        random.normal(size=(20, 7)),
        random.normal(size=(20, 2, 7)),
        random.normal(size=(3, 7)) / 2,
    )
    seven, three = (
        Stresses(unit, LoadPath(loads @ mix), slopes=slopes),
        Stresses(unit @ mix.T, LoadPath(loads), slopes=slopes @ mix.T),
    )
    for method in set_up(["endurance", "handbook"], AA7050, None).values():
        assert method.damage(seven).settled == pytest.approx(method.damage(three).settled, rel=1e-4)
