import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.method_choice import available
from tests.panels import computed, example, plate, quick, random_loads

JOINT, WEB = example("joint"), plate(width=200, height=100)
CYCLE = {"Nxx": [100.0, 0.0]}


def life(panel, history, **options):
    return quick(panel, history, **{"mesh": "coarse", "field": False} | options)


@pytest.mark.parametrize("method", ["endurance", "handbook"])
def test_a_reversing_force_does_the_same_damage_however_finely_it_is_sampled(method):
    ends = np.array([[150.0, 9000], [-20, -7000], [90, 3000], [10, -2000], [150, 9000]])
    fine = np.column_stack([np.interp(np.arange(28) / 7, range(5), c) for c in ends.T])
    few, many = (
        life(JOINT, {"Nxx": x[:, 0], "P": x[:, 1]}, methods=method, material="7075-T6").damage
        for x in (ends[:-1], fine)
    )
    assert few > 0 and many == pytest.approx(few, rel=1e-3)


def test_a_bore_with_no_force_on_it_is_an_open_hole():
    loads = dict(zip(("Nxx", "Nyy", "Nxy"), random_loads(1, 30, 120).T, strict=True))
    loaded = life(JOINT, loads | {"P": np.zeros(30)})
    plain = life(JOINT.replace(forces=[]), loads)
    assert loaded.damage == pytest.approx(plain.damage, rel=0.01)
    assert loaded.hot_spot.gradient == pytest.approx(plain.hot_spot.gradient, rel=0.01)


def test_a_pad_of_the_webs_own_thickness_changes_nothing():
    pad = pf.Pad(shape="circle", center=(0, 0), diameter=40, thickness=1)
    assert life(WEB.replace(pads=[pad]), CYCLE).damage == life(WEB, CYCLE).damage > 0


@pytest.mark.parametrize("material", ["2024-T3", "2024-T351", "AA7050-T7"])
def test_every_method_rates_every_edge(material):
    loads = dict(zip(("Nxx", "Nyy", "Nxy"), random_loads(2, 12, 150).T, strict=True))
    loads |= {"P": 30 * loads["Nxy"], "dNxx_dy": loads["Nyy"] / 100}
    methods = available(pf.read_material(material))
    options = {"mesh": "coarse", "field": False, "check_mesh": False, "methods": methods}
    result = pf.analyze(example("frame_bay"), pf.Loads(history=loads), material=material, **options)
    for found in result.results:
        assert [spot.site for spot in found.holes] == ["edge"] * 3 + ["cut-out", "step"]
        assert all(spot.damage > 0 for spot in found.holes[:4])


def test_a_critical_step_is_checked_and_takes_its_factor():
    pad = pf.Pad(name="land", shape="circle", center=(0, 0), diameter=50, thickness=6, step_kt=1)
    loads = pf.Loads(history={"Nxx": [250.0, 0]})
    bare = pf.analyze(WEB.replace(pads=[pad]), loads, field=False)
    assert computed(bare).critical_hole == "land"
    assert abs(computed(bare).mesh_check.stress_change) < 0.01
    given = life(WEB.replace(pads=[pad.replace(step_kt=1.2)]), loads, mesh="normal")
    assert given.hot_spot.max_stress == pytest.approx(
        1.2 * computed(bare).holes[1].max_stress, rel=0.005
    )


def test_damage_that_rises_to_the_end_of_a_cutout_warns():
    notched = WEB.replace(holes=[], cutouts=[pf.Circle(center=(0, -50), diameter=30)])
    assert not any("still rises" in text for text in life(notched, CYCLE).warnings)
    shallow = notched.replace(
        cutouts=[pf.Circle(center=(0, -50), diameter=30)],
        stiffeners=[pf.Stiffener(sides="E1", area=50)],
    )
    assert any("still rises" in text for text in life(shallow, {"Nyy": [250.0, 0]}).warnings)


def test_a_force_needs_its_column_and_a_column_its_force():
    with pytest.raises(pf.InputError, match="no column"):
        life(JOINT, CYCLE)
    result = pf.analyze(WEB, pf.Loads(history=CYCLE | {"P": [1, 2]}), check_mesh=False, field=False)
    assert any("'P' is ignored" in text for text in result.warnings)


def test_cold_work_on_a_pad_leaves_the_stress_of_a_thicker_web():
    worked = plate(
        pf.Circle(center=(0, 0), diameter=6, cold_work=0.02), width=200, material="2024-T3"
    )
    padded = worked.replace(pads=[pf.Pad(shape="circle", center=(0, 0), diameter=150, thickness=3)])
    options = {"mesh": "coarse", "check_mesh": False}
    thin, thick = (
        pf.analyze(p, pf.Loads(history=CYCLE), **options).treatments[0] for p in (worked, padded)
    )
    assert thick[1:] == pytest.approx(thin[1:], rel=0.03)


def test_a_pin_works_beside_a_loaded_hole_and_a_cutout():
    holes = [
        JOINT.holes[0],
        JOINT.holes[1],
        pf.Circle(center=(30, 15), diameter=5, interference=1e-4),
    ]
    pinned = JOINT.replace(
        holes=holes, cutouts=[pf.Circle(center=(55, 0), diameter=6)], material="2024-T3"
    )
    loads = {"Nxx": [150.0, 0], "P": [6000.0, -3000]}
    with_pin = life(pinned, loads)
    open_hole = life(pinned.replace(holes=[h.replace(interference=0) for h in holes]), loads)
    for i in (0, 1, 3):
        assert with_pin.holes[i].max_stress == pytest.approx(
            open_hole.holes[i].max_stress, rel=0.02
        )
