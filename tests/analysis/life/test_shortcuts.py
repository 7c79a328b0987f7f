"""Each shortcut of the fatigue search, against the plain calculation."""

from dataclasses import replace

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.frames.states import MixedPath, Weights
from planefatigue.analysis.life import edge_search
from planefatigue.analysis.life.edge_search import search_edges
from planefatigue.analysis.life.web_search import search_web
from planefatigue.analysis.method_choice import available, set_up
from planefatigue.base.convex.hull import corner_rows, distinct_rows
from planefatigue.fatigue.ceiling import Ceiling
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath, Order
from planefatigue.fatigue.stresses.planes import on_planes
from planefatigue.materials import library_materials
from planefatigue.model.loads.names import RUNNING
from tests.histories import SHAPES, awkward, bolted
from tests.panels import AA7050, DATA, ROOT, influence_of, plate, quick, solve

METHODS = set_up(["endurance", "notched"], AA7050, None)


def scaled_up(shape, states, seed=0):
    loads = awkward(shape, states, seed)
    return loads.replace(cases=[pf.Case(scale=dict.fromkeys(loads.names, 2.0))])


@pytest.mark.parametrize("shape", SHAPES)
def test_the_corner_states_hold_every_extreme(shape):
    states = awkward(shape, 3000).history
    directions = np.random.default_rng(0).normal(size=(3, 500)) / states.std(axis=0)[:, None]
    reach = states @ directions
    assert reach[corner_rows(states)].max(axis=0) == pytest.approx(reach.max(axis=0), rel=1e-7)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_hot_spot_is_the_worst_of_all_points(shape):
    loads = scaled_up(shape, 120)
    panel = bolted(loads)
    influence = influence_of(solve(panel, 0.65, loads.names), loads.states(loads.cases[0]))
    s = np.arange(1440) / 1440
    everywhere = [influence.at_edges({i: s}) for i in range(len(panel.edges))]
    for name, method in METHODS.items():
        life = quick(panel, loads, methods=name, mesh="coarse", field=False)
        plain = max(method.damage(points).settled.max() for points in everywhere)
        assert max(spot.damage for spot in life.holes) == pytest.approx(plain, rel=0.005)


@pytest.fixture(scope="module")
def bay():
    """The frame bay has every kind of edge: holes, a loaded bore, a cut-out and a step."""
    panel = pf.read_panel(ROOT / "geometries" / "frame_bay.toml")
    return solve(panel, 0.65, RUNNING)


def on_bay(bay, shape, seed=0, states=260):
    loads = scaled_up(shape, states, seed)
    return influence_of(bay, loads.states(loads.cases[0])[:, :6])


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(("seed", "shape"), list(enumerate(SHAPES)))
def test_coarse_to_fine_agrees_with_rating_every_point(bay, seed, shape, name, monkeypatch):
    method = METHODS[name]
    monkeypatch.setattr(edge_search, "_MAX_POINT_STATES", 0)
    spots, curves = search_edges(on_bay(bay, shape, seed), method)
    rough, _ = search_edges(on_bay(bay, shape, seed), method, curves=False)
    monkeypatch.setattr(edge_search, "SHORT", np.inf)
    plain_spots, plain_curves = search_edges(on_bay(bay, shape, seed), method)
    worst = max(spot.damage for spot in plain_spots)
    assert worst > 0 and max(spot.damage for spot in rough) == pytest.approx(worst, rel=1e-3)
    assert [x.damage for x in spots] == pytest.approx([x.damage for x in plain_spots], rel=0.005)
    skipped = False
    for curve, plain in zip(curves, plain_curves, strict=True):
        _, own, other = np.intersect1d(curve.s, plain.s, return_indices=True)
        plotted = plain.damage[other] > worst / 100
        assert curve.damage[own][plotted] == pytest.approx(plain.damage[other][plotted], rel=0.02)
        skipped |= np.any(curve.damage[own] != plain.damage[other])
    assert skipped


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("shape", ["noisy block", "one outlier"])
def test_a_long_history_has_the_damage_of_its_exact_points(bay, shape, name):
    influence = on_bay(bay, shape, states=20_000)
    assert influence.path.thinned is not None
    spots, curves = search_edges(influence, METHODS[name])
    worst = max(spot.damage for spot in spots)
    for i, curve in enumerate(curves):
        some = np.arange(5, len(curve.s), 16)
        plain = METHODS[name].damage(influence.at_edges({i: curve.s[some]})).settled
        plotted = plain > worst / 100
        assert curve.damage[some][plotted] == pytest.approx(plain[plotted], rel=0.02)
        assert plain.max() <= 1.005 * spots[i].damage


@pytest.mark.parametrize("name", ["endurance", "notched", "handbook", "strain-life", "sines"])
@pytest.mark.parametrize("shape", SHAPES)
def test_no_point_takes_more_damage_than_its_ceiling(bay, shape, name):
    material = next(x for x in (AA7050, *library_materials().values()) if name in available(x))
    method = set_up(name, material, None)[name]
    influence = on_bay(bay, shape)
    points = {i: s[::15] for i, s in bay.edge_points.items()}
    for group in influence.by_kind(points):
        stresses = influence.at_edges(group)
        if not method.undefined(stresses):
            ceiling = Ceiling(stresses).damage(method, 1.3)
            assert np.all(method.damage(stresses.scaled(1.3)).settled <= ceiling * (1 + 1e-6))


@pytest.mark.parametrize("name", ["endurance", "crossland", "sines", "dang-van"])
@pytest.mark.parametrize("corners", [2, 3, 4, 7, 40])
def test_a_path_that_goes_round_stays_below_its_ceiling(name, corners):
    method = set_up(name, pf.read_material("2024-T3"), None)[name]
    turn = 2 * np.pi * np.arange(corners) / corners
    path = LoadPath(np.c_[np.cos(turn) + 0.5, np.sin(turn), np.cos(2 * turn)])
    unit = np.random.default_rng(corners).normal(0, 30, (300, 3, 3))
    points = Stresses(unit, path, gradient=np.zeros(300))
    ceiling = Ceiling(points).damage(method, 1.0)
    damage = method.damage(points).settled
    assert damage[np.isfinite(ceiling)].any()
    assert np.all(damage <= ceiling)


@pytest.mark.parametrize("material", ["AA7050-T7", "2024-T3", "7075-T6"])
@pytest.mark.parametrize("name", METHODS)
def test_the_ceiling_at_any_gradient_holds_for_small_and_large_cycles(material, name):
    method = set_up(name, pf.read_material(material), None)[name]
    stress, gradient = (x.ravel() for x in np.meshgrid(np.geomspace(3, 400, 20), np.arange(40) / 5))
    points = Stresses(np.outer(stress, [-0.2, 1]), LoadPath(np.eye(2)), gradient=gradient)
    ceiling = Ceiling(points).at_any_gradient(method)
    assert np.all(method.damage(points).settled <= ceiling * (1 + 1e-6))


def repeating(states, count, seed=0):
    """Give a path of a few distinct states as a frame has it, and the same written out."""
    random = np.random.default_rng(seed)
    weights = random.normal(size=(count, 5))[random.integers(0, count, states)]
    rows, index = distinct_rows(weights)
    return MixedPath(Weights(weights[rows], Order(index)), np.eye(5)), LoadPath(weights)


@pytest.mark.parametrize("shape", [(), (3,)])
@pytest.mark.parametrize(("states", "count"), [(2, 2), (300, 4), (5000, 70)])
def test_distinct_states_and_steps_give_what_the_whole_history_does(shape, states, count):
    random = np.random.default_rng(1)
    unit, slopes = random.normal(0, 40, (9, *shape, 5)), random.normal(size=(9, 2, *shape, 5))
    short, whole = (Stresses(unit, path, slopes=slopes) for path in repeating(states, count))
    assert relative_gradient(short) == pytest.approx(relative_gradient(whole), rel=1e-5)
    assert short.path.scatter == pytest.approx(whole.path.scatter)
    method = METHODS["notched"]
    assert method.damage(short).settled == pytest.approx(method.damage(whole).settled, rel=1e-4)


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("shape", ["repeated block", "noisy block", "unlike sizes"])
def test_the_web_has_the_same_peaks_if_nodes_are_ruled_out_by_their_bounds(bay, shape, name):
    influence = on_bay(bay, shape, states=40)
    _, edges = search_edges(influence, METHODS[name])
    edges = [edge._replace(damage=0 * edge.damage) for edge in edges]  # so that the web has peaks
    plain, plain_map = search_web(influence, METHODS[name], edges)
    least = 0.3 * max(spot.damage for spot in plain.values())
    peaks, damage_map = search_web(influence, METHODS[name], edges, least)
    expected = max(plain.values(), key=lambda spot: spot.damage)
    assert max(peaks.values(), key=lambda spot: spot.damage) == expected
    corners = slice(bay.solution.mesh.corner_count)
    high = plain_map[corners] > least
    assert damage_map[corners][high] == pytest.approx(plain_map[corners][high])


@pytest.mark.parametrize("shape", SHAPES)
def test_the_critical_plane_is_the_worst_of_all_planes(shape):
    loads = scaled_up(shape, 200)
    states = loads.states(loads.cases[0])
    unit = np.random.default_rng(1).normal(size=(30, 3, states.shape[1])) / states.std(axis=0)
    points = Stresses(15 * unit, LoadPath(states))
    angles = np.radians(np.arange(0, 180, 0.5)) * np.ones((len(points), 1))
    method = METHODS["notched"]
    plain = method.damage(on_planes(points, angles)).settled.reshape(angles.shape).max(axis=1)
    assert method.damage(points).settled == pytest.approx(plain, rel=0.005)


def test_the_gradient_does_not_depend_on_the_units_of_the_loads():
    random = np.random.default_rng(2)
    points = Stresses(
        random.normal(size=(20, 4)),
        LoadPath(random.normal(size=(50, 4))),
        slopes=random.normal(size=(20, 2, 4)),
    )
    unit = np.array([1e9, 1, 1e-9, 1e4])
    other = replace(
        points,
        unit=points.unit / unit,
        slopes=points.slopes / unit,
        path=LoadPath(points.loads * unit),
    )
    assert relative_gradient(other) == pytest.approx(relative_gradient(points), rel=1e-5)


@pytest.mark.parametrize("shape", SHAPES[:4])
def test_the_web_is_searched_whenever_it_governs(shape):
    """A hole near a side leaves a ligament that bends, so the outline can be the worst place."""
    loads = scaled_up(shape, 60)
    panel = bolted(loads).with_hole("H1", center=(20, 32))
    unasked, asked = (quick(panel, loads, mesh="coarse", field=field) for field in (False, True))
    assert unasked.damage == asked.damage > 0


@pytest.mark.parametrize(
    ("name", "stress", "tolerance"), [("long_cutout", 438.2, 0.02), ("side_land", 317.7, 0.03)]
)
def test_a_fillet_near_the_outline_is_rated(name, stress, tolerance):
    """The stresses are NGSolve's."""
    panel = pf.read_panel(DATA / "faults" / f"{name}.toml")
    life = quick(panel, pf.read_loads(DATA / "faults" / f"{name}.csv"), methods="notched")
    assert max(x.max_stress for x in life.holes) == pytest.approx(stress, rel=tolerance)


@pytest.mark.parametrize("length", [30, 300, 900])
@pytest.mark.parametrize("table", ["cutouts", "pads"])
def test_what_is_left_out_does_not_grow_with_the_feature(table, length):
    corners = [(0, -510), (length / 2, -510), (length / 2, -492), (0, -492)]
    part = {"shape": "polygon", "vertices": corners, "corner_radius": 2}
    part |= {"thickness": 2} if table == "pads" else {}
    edge = plate().replace(**{table: [part]}).edges[1]
    assert edge.reaches == pytest.approx(0.1 * np.pi * 8, rel=1e-3)


def test_a_hole_beside_the_end_of_a_cutout_shortens_what_is_left_out():
    mousehole = pf.Circle(center=(0, -500), diameter=100)
    alone = plate().replace(cutouts=[mousehole])
    assert alone.edges[1].spans == pytest.approx(np.array([[0.1, 0.9]]), rel=1e-6)
    beside = alone.with_hole("H1", center=(62, -491))
    assert sorted(beside.edges[1].reaches) == pytest.approx([np.pi, 5 * np.pi], rel=1e-3)


def test_one_state_has_no_cycle():
    life = quick(plate(), {"Nxx": [100]}, mesh="coarse")
    assert "has no cycle" in " ".join(life.warnings)


def test_every_overloaded_edge_has_a_void_life():
    holes = [pf.Circle(center=(x, 0), diameter=10) for x in (-100, 0, 100)]
    life = quick(plate(*holes), {"Nxx": [0, 1e5]}, mesh="coarse", field=False)
    assert [spot.life_passes for spot in life.holes] == [0, 0, 0]
