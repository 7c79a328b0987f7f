"""A frame from its Nastran model: invariants, and its bays against panels on their own."""

import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest

import planefatigue as pf
from tests.decks import TENSION
from tests.frames import FLIGHT, HOLES, frame_file
from tests.panels import plate, structure_of

pytestmark = pytest.mark.filterwarnings("ignore::planefatigue.FatigueWarning")


@pytest.fixture(scope="module")
def beam(tmp_path_factory):
    return pf.analyze(frame_file(tmp_path_factory.mktemp("beam")), FLIGHT)


def factors(result):
    return [min(margin.rank + 1, 100) for bay in result.bays for margin in bay.margins]


def stresses(result):
    return [edge.spot.max_stress for edge in result.edge_lives]


@pytest.mark.parametrize("name", ["beam_turned", "beam_inches"])
def test_turning_renumbering_and_units_change_nothing(beam, name, tmp_path):
    other = pf.analyze(frame_file(tmp_path, name), FLIGHT)
    assert [bay.name for bay in other.bays] == ["B1", "B2", "B3"]
    assert stresses(other) == pytest.approx(stresses(beam), rel=2e-3)
    assert factors(other) == pytest.approx(factors(beam), rel=0.02)
    assert other.verdict == beam.verdict


def test_a_small_hole_in_uniform_tension(tmp_path):
    path = frame_file(tmp_path, hole=HOLES[:1], bar=[])
    result = pf.analyze(path, pf.Loads(history={"TENSION": [0, 1]}))
    # The posts hold back the web's contraction, which adds a little tension across the beam.
    assert result.edge_lives[0].spot.max_stress == pytest.approx(3 * TENSION, rel=0.02)
    assert result.model_check.by_subcase[10] < 0.02


def test_the_verdict_is_that_of_the_worst_bay(beam):
    for margin in beam.margins:
        own = [m.rank for bay in beam.bays for m in bay.margins if m.check == margin.check]
        assert margin.rank == min(own)
    assert beam.governing.life_passes == min(bay.governing.life_passes for bay in beam.bays)
    assert [(edge.spot.hole, edge.bay) for edge in beam.edge_lives] == [
        ("large", "B1"),
        ("small", "B2"),
    ]


def test_a_frame_has_the_detail_of_the_bay_that_governs_each_check(beam):
    (margin,) = (margin for margin in beam.margins if margin.check == "buckling")
    assert beam.buckling is beam.bays[margin.bay].buckling
    assert beam.buckling.factor == margin.factor
    assert beam.collapse is None and beam.bearings == ()


@pytest.mark.parametrize(("weight", "warned"), [(0.002, True), (2.5, False)])
def test_limit_loads_that_are_far_too_small_warn_though_their_subcase_is_not_flown(
    weight, warned, beam
):
    loads = pf.Loads(history={"TENSION": [0, 1]}, limit={"BENDING": [0, 10 * weight]})
    remarks = structure_of(beam.panel, loads).loads.provenance.remarks
    assert ("low-limit-loads" in [remark.code for remark in remarks]) == warned


def test_no_bay_or_hole_lives_longer_at_its_worst_than_as_drawn(tmp_path):
    path = frame_file(tmp_path, tolerance={"thickness": 0.2, "position": 2})
    worst = pf.analyze(path, FLIGHT, worst_case=True, mesh="coarse", check_mesh=False)
    for bay, drawn in zip(worst.bays, worst.nominal.bays, strict=True):
        assert bay.least.rank <= drawn.least.rank
        for life, as_drawn in zip(bay.results, drawn.results, strict=True):
            assert life.life_passes <= as_drawn.life_passes
            for spot in life.holes:
                assert spot.life_passes <= as_drawn.holes[spot.hole].life_passes
    assert worst.governing.life_passes < worst.nominal.governing.life_passes
    assert "Worst case" in pf.write_report(worst, tmp_path / "out")[0].read_text(encoding="utf-8")


def test_a_panel_refuses_the_loads_of_a_frame(beam):
    with pytest.raises(pf.InputError, match="subcases"):
        pf.analyze(plate(), beam.loads)


def test_limit_subcases_can_fail_a_frame(beam, folder, cli):
    Path("flight.csv").write_text("state\nTENSION\n0\n20\n")
    Path("limit.csv").write_text("TENSION,BENDING\n0,12\n")
    path = frame_file(folder)
    assert "OPEN" in cli("run --no-report --required-passes 100", path, "flight.csv").stdout
    line = "run --required-passes 100 --limit limit.csv --us-units"
    assert "FAIL" in cli(line, path, "flight.csv").stdout
    record = json.loads(Path("results/result.json").read_text())
    assert record["model_check"]
    assert [len(bay["elements"]) for bay in record["bays"]] == [9, 9, 9]
    assert record["bays"][0]["verdict"] == "fail"
    assert "Model check" in Path("results/report.html").read_text()


def test_a_pad_a_cutout_and_cold_work(beam, tmp_path):
    pad = {"name": "land", "shape": "circle", "center": [80, 100], "diameter": 90, "thickness": 6}
    notch = {"name": "mouse", "shape": "circle", "center": [360, 40], "diameter": 20}
    holes = [HOLES[0] | {"cold_work": 0.04}, HOLES[1]]
    result = pf.analyze(frame_file(tmp_path, hole=holes, pad=[pad], cutout=[notch]), FLIGHT)
    found = {edge.spot.hole: edge.spot for edge in result.edge_lives}
    assert set(found) == {"small", "large", "land", "mouse in B2", "mouse in B3"}
    assert found["large"].max_stress < 0.75 * beam.edge_lives[0].spot.max_stress
    assert len(result.treatments) == 1


def test_holes_from_a_drawing(beam, tmp_path):
    drawing = ezdxf.new(units=4)
    space = drawing.modelspace()
    space.add_lwpolyline([(0, 0), (540, 0), (540, 180), (0, 180)], close=True)
    space.add_lwpolyline([(5, 5), (175, 5), (175, 175), (5, 175)], close=True)
    for hole in HOLES:
        space.add_circle(hole["center"], hole["diameter"] / 2)
    drawing.saveas(tmp_path / "holes.dxf")
    frame = pf.read_panel(frame_file(tmp_path, hole=[], dxf="holes.dxf"))
    assert [hole.diameter for hole in frame.holes] == pytest.approx([50, 6])
    assert frame.volume == pytest.approx(beam.panel.volume)


def test_a_study_agrees_with_a_run_of_each_variant(tmp_path):
    rows = [
        {"large.diameter": d, "B3.thickness": t, "bar2.area": a}
        for d, t, a in [(50, 3, 150), (20, 3, 150), (20, 1.6, 150), (70, 3, 100)]
    ]
    study = pf.batch(frame_file(tmp_path), FLIGHT, variants=rows, jobs=1)
    for variant, row in zip(study.variants, rows, strict=True):
        path = frame_file(
            tmp_path,
            hole=[HOLES[0], HOLES[1] | {"diameter": row["large.diameter"]}],
            bay=[{"name": "B3", "thickness": row["B3.thickness"]}],
            bar=[{"name": "bar2", "area": row["bar2.area"]}],
        )
        plain = pf.analyze(path, FLIGHT)
        assert variant.verdict == plain.verdict
        for found, margin in zip(variant.margins, plain.margins, strict=True):
            assert margin.bound or found.factor == pytest.approx(margin.factor, rel=0.01)


def test_the_lightest_frame_passes_with_no_margin_to_spare(beam, tmp_path):
    vary = {f"B{k}.thickness": (1, 5) for k in (1, 2, 3)}
    best = pf.optimize(frame_file(tmp_path), FLIGHT, vary=vary, minimize="mass", budget=16, jobs=1)
    assert best.after.verdict == "open"
    for bay in best.after.bays:
        assert min(margin.rank for margin in best.after.margins) <= bay.least.rank
    assert min(margin.rank for margin in best.after.margins) < 0.03
    pf.write_report(best, tmp_path / "out")
    saved = pf.read_panel(next((tmp_path / "out").glob("*.toml")))
    assert saved.volume == pytest.approx(best.after.panel.volume, rel=1e-4)


def test_a_crack_grows_in_its_bay(tmp_path):
    result = pf.analyze_crack(frame_file(tmp_path), FLIGHT, hole="large")
    assert result.results[0].hole == "large"
    assert 0 < result.results[0].growth_passes < np.inf
    pf.write_report(result, tmp_path / "out")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"thickness": 2}, "a frame cannot have 'thickness'"),
        ({"hole": [HOLES[0] | {"center": [181, 90]}]}, "between the bays B1 and B2"),
        ({"hole": [HOLES[0] | {"center": [900, 90]}]}, "outside the frame"),
        ({"bay": [{"name": "B9", "thickness": 2}]}, "no bay 'B9'"),
        ({"nastran": {"origin": [0, 0, 40]}}, "plane"),
    ],
)
def test_refusals(keys, words, tmp_path):
    with pytest.raises(pf.InputError, match=words):
        pf.read_panel(frame_file(tmp_path, **keys))


def test_running_loads_are_refused(tmp_path):
    with pytest.raises(pf.InputError, match="subcase"):
        pf.analyze(frame_file(tmp_path), pf.Loads(history={"Nxx": [0, 100]}))
