"""What the inspections rest on: growth through steps, limit loads and tested gains."""

import json
from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf
from tests.panels import DATA, plate

FAULTS = DATA / "faults"
HOLE = pf.Circle(center=(0, 0), diameter=6)


def crack(panel, loads, hole=None, **options):
    options = pf.CrackOptions(law="forman", **options)
    return pf.analyze_crack(panel, loads, crack=options, mesh="coarse", hole=hole)


def page(result, folder):
    pf.write_report(result, folder)
    return (folder / "report.html").read_text("utf-8")


def narrow_land(**options):
    return crack(FAULTS / "narrow_land.toml", FAULTS / "narrow_land.csv", **options)


def test_a_crack_grows_from_a_land_into_the_web():
    life = narrow_land(detectable=10, toughness=45).critical
    growth = life.growth
    assert life.end == "fracture" and life.critical_length > 25 and life.inspection_passes > 0
    (jump,) = np.flatnonzero(np.diff(growth.passes) == 0)
    assert growth.length[[jump, jump + 1]] == pytest.approx([0.97 * 8, 1.03 * 8], rel=1e-3)
    # These K are from the change of strain energy, on an independent mesh.
    K = np.interp([7.5, 8.5, 12, 25], growth.length, growth.K_max) / 150
    assert K.tolist() == pytest.approx([6.634, 7.784, 7.570, 8.796], rel=0.01)
    assert life.handover.length[-1] > 25 and life.curve.lengths[-1] > 25


def test_a_crack_that_breaks_beyond_a_step_is_critical_before_it():
    result = narrow_land()
    assert result.critical.critical_length == pytest.approx(0.97 * 8, rel=1e-3)
    assert any("breaks as it crosses the step of pad land" in text for text in result.warnings)


def test_a_flaw_may_be_longer_than_the_land():
    growth = narrow_land(initial_length=12, final_length=14, toughness=45).critical.growth
    assert growth.length[0] == 12 and growth.K_max[0] == pytest.approx(150 * 7.570, rel=0.01)


def test_a_step_of_almost_no_height_changes_only_the_jump():
    """The crack leaves one land, enters another, and breaks into its hole."""
    holes = HOLE, pf.Circle(center=(0, 22), diameter=6)
    plain = plate(*holes, width=200, height=160, material="2024-T351")
    pads = [pf.Pad(shape=hole.replace(diameter=14), thickness=1.001) for hole in holes]
    loads = pf.Loads(history={"Nxx": [8, 80]})
    without, stepped = (
        crack(panel, loads, "H1", cracks=2, final_length=25).critical
        for panel in (plain, plain.replace(pads=pads))
    )
    assert [link.hole for link in stepped.links] == ["H2"]
    assert 0.9 * without.growth_passes < stepped.growth_passes < without.growth_passes


def test_an_interval_beyond_the_growth_is_not_determined(tmp_path):
    panel = plate(HOLE.replace(center=(0, 22)), width=120, height=60, material="2024-T351")
    result = crack(panel, pf.Loads(history={"Nxx": [3, 30]}), detectable=8)
    life = result.critical
    assert life.inspection_passes is None and life.first_inspection_passes > 0
    text = page(result, tmp_path)
    assert "Inspection interval: not determined" in text and "cannot make" not in text


def test_a_flaw_that_arrests_is_not_the_crack_that_sets_the_interval(tmp_path):
    loads = pf.Loads(history={"Nxx": [0, 100]})
    result = crack(FAULTS / "one_hole.toml", loads, threshold=9.5, detectable=4, final_length=8)
    life = result.critical
    shown = life.inspection_crack.growth
    assert life.end == "arrest" and shown.length[0] == pytest.approx(4)
    assert life.inspection_passes == pytest.approx(shown.life / 2)
    assert "starts at the detectable length" in page(result, tmp_path)


def test_a_growth_of_zero_is_a_valid_result(tmp_path):
    loads = pf.Loads(history={"Nxx": [10, 160]})
    text = page(crack(FAULTS / "one_hole.toml", loads, toughness=5, detectable=3), tmp_path)
    assert "one crack: 0 passes" in text and "from new: 0 passes" in text
    assert text.count("<figure>") == 1


def test_limit_loads_shorten_the_critical_crack_and_leave_the_rate(cli):
    Path("case.toml").write_text('history = "one.csv"\nmethod = "notched"\n')
    Path("one.csv").write_text("Nxx\n10\n160\n")
    Path("limit.csv").write_text("Nxx\n0\n260\n")
    Path("hole.toml").write_text((FAULTS / "one_hole.toml").read_text())
    line = "crack hole.toml case.toml --no-report "
    plain, by_table, by_factor = (
        json.loads(cli(line + "--json " + flag).stdout)
        for flag in ("", "--limit limit.csv", "--limit-factor 1.625")
    )
    assert plain["initiation"][0]["method"] == "notched"
    assert plain["critical_length"] == pytest.approx(30.2, rel=0.01)
    for found in (by_table, by_factor):
        length = found["critical_length"]
        assert length == pytest.approx(13.5, rel=0.01)
        assert found["growth"]["toughness_factor"][-1] == pytest.approx(1, rel=1e-4)
        assert found["growth"]["yield_factor"][0] == pytest.approx(441 * 2 * 79 / 26_000, rel=1e-3)
        same_rate = np.interp(length, plain["growth"]["length"], plain["growth"]["passes"])
        assert found["growth_passes"] == pytest.approx(same_rate, rel=0.005)
        assert found["initiation_passes"] == plain["initiation_passes"]
    assert "No limit loads are given" in cli(line + "--mesh coarse").stdout
    assert "Keep one" in cli(line + "--limit limit.csv --limit-factor 2", code=2).stderr


def test_a_limit_load_in_another_direction_finds_its_own_flaw():
    loads = pf.Loads(history={"Nxx": [10, 100]}, limit={"Nyy": [0, 600]})
    life = crack(FAULTS / "one_hole.toml", loads, detectable=3).critical
    assert life.inspection_passes == life.first_inspection_passes == 0


def test_the_lives_and_the_inspections_take_only_the_tested_gain(tmp_path):
    loads = pf.Loads(history={"Nxx": [15, 150]})
    worked = HOLE.replace(cold_work=0.02)
    opened, untested, tested = (
        crack(
            plate(hole, width=60, height=40, material="2024-T351"),
            loads,
            detectable=1.2,
            final_length=2,
        )
        for hole in (HOLE, worked, worked.replace(tested_gain=1.5))
    )
    for result, gain in ((untested, 1), (tested, 1.5)):
        for key in ("inspection_passes", "first_inspection_passes"):
            expected = gain * getattr(opened.critical, key)
            assert getattr(result.critical, key) == pytest.approx(expected, rel=0.01)
        assert result.critical.tested_gain == result.critical.life_gain == gain
        expected = gain * opened.critical.total_passes
        assert result.critical.total_passes == pytest.approx(expected, rel=0.01)
    computed = [result.critical.sites[0].growth_passes for result in (untested, tested)]
    assert computed[0] == computed[1] > 2 * opened.critical.growth_passes
    text = page(tested, tmp_path)
    assert "times a tested gain of 1.5" in text and "Signature and date" in text


def test_limit_loads_find_the_flaws_at_a_loaded_bore():
    force = pf.Force(name="P", hole="H1", reacted_on=["E4"])
    lug = plate(HOLE, width=60, height=40).replace(forces=[force])
    loads = pf.Loads(history={"Nxx": [5, 100], "P": [100, 1500]})
    plain = crack(lug, loads, detectable=2).inspection
    limited = crack(lug, loads.replace(limit_factor=1.5), detectable=2).inspection
    assert 0 < limited.inspection_passes < plain.inspection_passes


def test_a_hole_that_the_default_method_calls_safe_starts_a_crack():
    result = crack(FAULTS / "one_hole.toml", FAULTS / "near_limit.csv")
    assert result.initiation.results[0].damage == 0
    assert result.critical.initiation_passes == result.initiation.governing.life_passes < 2e6
