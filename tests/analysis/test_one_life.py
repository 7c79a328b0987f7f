"""Every plain name gives the life that governs, here by `notched` and not the default method."""

import gc
import json
import pickle
import weakref

import pandas as pd
import pytest

import planefatigue as pf
from planefatigue.analysis.judge import judge
from planefatigue.analysis.loading import RunningLoads
from planefatigue.analysis.structure import Bays
from planefatigue.analysis.work import Analysis
from planefatigue.report.bay_tables import bay_columns
from tests.frames import FLIGHT, frame_file
from tests.panels import example, plate, structure_of

HOLES = [pf.Circle(center=(-30, 0), diameter=4), pf.Circle(center=(30, 0), diameter=20)]
PANEL = plate(*HOLES, width=160, height=100)
LOADS = pf.Loads(history={"Nxx": [0, 75]}, hours=2)


@pytest.fixture(scope="module")
def result():
    return pf.analyze(PANEL, LOADS, mesh="coarse", check_mesh=False)


def test_results_has_every_life_and_the_plain_names_have_the_shortest(result):
    default, second = result.results
    assert (default.method, second.method) == ("endurance", "notched")
    assert result.governing is second and second.life_passes < default.life_passes / 2
    assert result.holes == second.holes and result.edges == second.edges
    alone = pf.analyze(PANEL, LOADS, methods="notched", mesh="coarse", check_mesh=False)
    assert [x.life_hours for x in result.holes] == [x.life_hours for x in alone.holes]


def test_each_hole_has_the_life_of_its_own_worst_case():
    tall = pf.Ellipse(center=(-40, 0), axes=(10, 24))
    wide = pf.Ellipse(center=(40, 0), axes=(20, 10))
    cases = [pf.Case(name="along", scale={"Nyy": 0}), pf.Case(name="across", scale={"Nxx": 0})]
    loads = pf.Loads(history={"Nxx": [0, 50], "Nyy": [0, 50]}, cases=cases)
    panel = plate(tall, wide, width=160, height=100)
    result = pf.analyze(panel, loads, mesh="coarse", check_mesh=False, field=False)
    assert [edge.case for edge in result.edge_lives] == ["along", "across"]
    assert list(result.holes) == [edge.spot for edge in result.edge_lives]
    assert result.holes["H2"].life_passes < result.governing.holes["H2"].life_passes / 10
    assert result.edges["H2"].damage.max() == pytest.approx(result.holes["H2"].damage)


@pytest.mark.parametrize(
    ("limit", "warned"),
    [
        ({"Nxx": [0.1], "Nxy": [0.01]}, True),
        ({"Nxx": [90], "Nxy": [0.01]}, False),
        ({"Nxy": [40]}, False),
    ],
)
def test_a_limit_load_that_the_history_lacks_does_not_hide_a_wrong_unit(limit, warned):
    loads = LOADS.replace(limit=pf.Loads(history=limit))
    remarks = RunningLoads(PANEL, loads).loads.provenance.remarks
    assert ("low-limit-loads" in [remark.code for remark in remarks]) == warned


def test_the_files_have_the_life_that_governs(result, tmp_path):
    pf.write_report(result, tmp_path)
    edges = pd.read_csv(tmp_path / "edges.csv")
    assert list(edges.method.unique()) == ["notched", "endurance"]
    assert edges.damage.max() == pytest.approx(result.governing.damage)
    stress = pd.read_csv(tmp_path / "hot_spot.csv")["stress [MPa]"]
    assert list(stress) == pytest.approx(list(result.governing.hot_spot.history))
    record = json.loads((tmp_path / "result.json").read_text())
    assert [life["counts"] for life in record["results"]] == [True, True]
    assert record["bays"][0]["governing"]["life_passes"] == record["governing"]["life_passes"]


def test_a_variant_has_the_life_that_governs(result):
    (row,) = pf.batch(PANEL, LOADS, mesh="coarse", jobs=1).rows()
    life = result.governing
    assert (row["method"], row["critical_hole"]) == (life.method, life.critical_hole)
    assert (row["life_passes"], row["damage"]) == pytest.approx((life.life_passes, life.damage))


def test_a_crack_starts_from_the_life_that_governs(result):
    crack = pf.analyze_crack(PANEL, LOADS, mesh="coarse").critical
    assert crack.method == "notched"
    assert crack.initiation_passes == pytest.approx(result.governing.life_passes, rel=0.01)


def test_a_notch_has_the_shorter_life_unless_a_method_is_named():
    given = {"history": [0, 75], "material": "AA7050-T7", "kt": 3, "gradient": 0.3}
    assert pf.analyze_point(**given).critical.method == "notched"
    assert pf.analyze_point(**given, methods="endurance").critical.method == "endurance"


@pytest.fixture(params=["panel", "frame"])
def bays(request, tmp_path):
    if request.param == "frame":
        return Bays(structure_of(pf.read_panel(frame_file(tmp_path)), FLIGHT, buckling=True))
    loads = pf.Loads(history={"P": [0, 3000]}, required_passes=1000)
    return Bays(structure_of(example("joint"), loads, buckling=True))


def test_a_bay_can_be_judged_in_another_process(bays):
    sent = pickle.loads(pickle.dumps(bays.problem(0)))
    returned = pickle.loads(pickle.dumps(judge(Analysis(sent))))
    here = judge(bays.analysis(0))
    assert returned.margins == here.margins and returned.remarks == here.remarks
    assert returned.governing.life_passes == here.governing.life_passes


def test_an_analysis_is_freed_without_the_collector(bays):
    gc.disable()
    try:
        analysis = bays.analysis(0)
        bay = judge(analysis)
        held = [analysis, analysis.solved, analysis.solved.solution, *analysis.ratings]
        references = list(map(weakref.ref, held))
        del analysis, held
        assert bay.margins and [x() for x in references] == [None] * len(references)
    finally:
        gc.enable()


def test_a_bay_with_no_hole_names_the_bar_that_has_its_life(tmp_path):
    plain = pf.read_panel(frame_file(tmp_path, hole=[]))
    names = dict.fromkeys(bar.name.split(" (")[0] for bay in plain.panels for bar in bay.stiffeners)
    bars = [{"name": name, "kt": 8} for name in names]
    result = pf.analyze(frame_file(tmp_path, hole=[], bar=bars), FLIGHT, mesh="coarse")
    places = bay_columns(result, result.bays)["Life at"]
    assert places == [bay.governing.critical_hole for bay in result.bays]
    assert {bay.governing.hot_spot.site for bay in result.bays} == {"stiffener"}
