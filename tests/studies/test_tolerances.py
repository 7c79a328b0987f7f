"""The worst case within the tolerances, and a part as built against its drawing."""

import json
from pathlib import Path

import pytest

import planefatigue as pf
from planefatigue.model.tolerances.differences import under_loads_of
from planefatigue.model.tolerances.freedoms import deviated, freedoms_of
from tests.conftest import PLATE
from tests.frames import FLIGHT, HOLES, frame_file
from tests.panels import STATED
from tests.tolerances import Exhaustive, random_bay

pytestmark = pytest.mark.filterwarnings("ignore::planefatigue.FatigueWarning")
TENSION = pf.Loads(history={"Nxx": [0, 130]}, required_passes=20_000, **STATED)


def plate(**tolerance):
    return pf.Panel(
        thickness=1.5,
        material="AA7050-T7",
        outline=[(0, 0), (120, 0), (120, 80), (0, 80)],
        holes=[pf.Circle(center=(60, 40), diameter=10)],
        tolerance=tolerance,
    )


@pytest.mark.parametrize("seed", [10, 12])
def test_the_worst_case_is_that_of_every_corner_and_direction(seed):
    panel, loads = random_bay(seed)
    plain = Exhaustive(panel, loads, mesh="coarse")
    plain.corners()
    found = pf.analyze(panel, loads, worst_case=True, check_mesh=False, mesh="coarse")
    assert found.governing.life_passes == pytest.approx(plain.shortest, rel=0.03)
    assert found.governing.life_passes < 0.8 * found.nominal.governing.life_passes
    assert found.panel == panel
    for margin in found.margins:
        tried = [m for variant in plain.variants for m in variant.margins if not m.bound]
        least = min((m.factor for m in tried if m.check == margin.check), default=None)
        assert least is None or margin.factor < 1.01 * least


def test_a_thin_web_has_the_margin_of_its_higher_stress():
    found = pf.analyze(plate(thickness=0.15), TENSION, worst_case=True, check_mesh=False)
    assert found.margins[0].factor == pytest.approx(0.9 * found.nominal.margins[0].factor, rel=2e-3)
    (cost,) = found.worst_case.costs
    assert cost.factors["fatigue"] == pytest.approx(0.1, abs=0.01)


def test_the_stiffeners_keep_the_loads_of_the_drawing():
    panel = plate(thickness=0.15).replace(stiffeners=[{"sides": ["E1", "E3"], "area": 100}])
    found = pf.analyze(panel, TENSION, worst_case=True, check_mesh=False)
    by_hand = pf.analyze(panel.replace(thickness=1.35, global_thickness=1.5), TENSION)
    assert found.governing.life_passes == pytest.approx(by_hand.governing.life_passes, rel=1e-6)


def test_parts_that_can_touch_are_a_finding():
    panel = plate(position=2.5)
    panel = panel.replace(holes=[*panel.holes, pf.Circle(center=(72, 40), diameter=10)])
    found = pf.analyze(panel, TENSION, worst_case=True, check_mesh=False)
    assert found.verdict == "fail"
    assert (found.margins[-1].check, found.margins[-1].place) == ("clearance", "H1 and H2")
    assert "let H1 and H2 touch" in found.warnings[0]


def test_the_lightest_design_passes_throughout_its_tolerances():
    search = {"vary": {"thickness": (0.6, 3)}, "minimize": "mass", "jobs": 1}
    drawn = pf.optimize(plate(thickness=0.1), TENSION, **search)
    robust = pf.optimize(plate(thickness=0.1), TENSION, worst_case=True, **search)
    assert not any(margin.fails for margin in robust.after.margins)
    assert robust.values["thickness"] == pytest.approx(drawn.values["thickness"] + 0.1, rel=0.02)
    assert robust.after.panel.thickness == robust.values["thickness"]


def test_a_file_in_inches_with_arithmetic_and_dotted_keys(folder):
    table = "[parameters]\nband = 0.002\n[tolerance]\nthickness = '2 * band'\nH1.position = 0.02\n"
    Path("inches.toml").write_text(f'unit = "in"\n{PLATE}{table}')
    panel = pf.read_panel("inches.toml")
    bands = {one.name: (one.below, one.above) for one in freedoms_of(panel)}
    assert bands["web.thickness"] == pytest.approx((-0.1016, 0.1016))
    assert bands["H1.position"] == pytest.approx((0, 0.508))
    assert panel.record()["tolerance"] == pytest.approx({"thickness": 0.1016, "H1.position": 0.508})


@pytest.mark.parametrize(
    ("tolerance", "words"),
    [
        ({}, "has no tolerance"),
        ({"thicknes": 0.1}, "unknown key 'thicknes'"),
        ({"H9.position": 0.1}, "names no hole"),
        ({"position": [0, 1]}, "diameter of the circle"),
        ({"thickness": [0.1, 0.2]}, "with its sign"),
        ({"thickness": -0.1}, "plus or minus"),
        ({"thickness": 2}, "leaves nothing"),
    ],
)
def test_refusals(tolerance, words):
    with pytest.raises(pf.InputError, match=words):
        pf.analyze(plate(**tolerance), TENSION, worst_case=True)


def test_the_commands_files(cli):
    Path("drawn.toml").write_text(f"{PLATE}[tolerance]\nthickness = 0.1\nposition = 1\n")
    line = "run drawn.toml loads.csv --required-passes 100"
    assert "--worst-case covers" in cli(f"{line} --no-report").stdout
    cli(f"{line} --worst-case")
    record = json.loads(Path("results/result.json").read_text())
    assert record["results"][0]["life_passes"] < record["nominal"]["results"][0]["life_passes"]
    assert record["worst_case"]["deviations"]["life"]["web.thickness"] == -0.1
    assert "What each tolerance costs" in Path("results/report.html").read_text()


def test_a_frame(tmp_path):
    drawn = frame_file(tmp_path, tolerance={"thickness": 0.2, "large.position": 3})
    found = pf.analyze(drawn, FLIGHT, worst_case=True, check_mesh=False)
    assert found.worst_case.deviations["life"]["B1.thickness"] == -0.2
    assert all(
        a.rank < b.rank for a, b in zip(found.margins[:2], found.nominal.margins, strict=False)
    )
    pf.write_report(found, tmp_path / "worst")
    drawn = pf.read_panel(drawn)
    moved = [HOLES[0], HOLES[1] | {"center": [80, 102]}]
    built = frame_file(tmp_path, hole=moved, bay=[{"name": "B2", "thickness": 2.9}])
    concession = pf.compare(drawn, built, FLIGHT)
    found = [(one.part, one.key, one.within) for one in concession.differences]
    assert found == [("B2", "thickness", True), ("large", "position", False)]
    pf.write_report(concession, tmp_path / "concession")


def test_a_concession_lists_each_difference_against_its_tolerance():
    drawn = plate(thickness=0.1, diameter=[0, 0.2], position=1).with_hole("H1", cold_work=0.04)
    holes = [
        pf.Circle(center=(60.3, 40.4), diameter=10.4, cold_work=0.04),
        pf.Circle(center=(20, 20), diameter=4),
    ]
    found = pf.compare(drawn, drawn.replace(thickness=1.39, holes=holes), TENSION, mesh="coarse")
    assert [(one.part, one.key, one.within) for one in found.differences] == [
        ("web", "thickness", False),
        ("H1", "position", True),
        ("H1", "diameter", False),
        ("H2", "part", None),
    ]
    assert "Reaming removes the benefit" in found.warnings[0]
    assert found.built.governing.life_passes < found.drawn.governing.life_passes


def test_a_pin_that_can_come_loose_has_no_gain():
    panel = plate(diameter=[0, 0.1]).with_hole("H1", interference=0.01, tested_gain=3)
    largest = {one: one.above for one in freedoms_of(panel)}
    assert deviated(panel, largest).holes[0] == pf.Circle(name="H1", center=(60, 40), diameter=10.1)


def test_a_renamed_stiffener_keeps_the_load_of_the_drawing():
    drawn = plate().replace(stiffeners=[{"name": "a", "sides": "E1", "area": 200}])
    built = drawn.replace(stiffeners=[{"name": "b", "sides": "E1", "area": 100}])
    assert under_loads_of(drawn, built).stiffeners[0].global_area == 200
    with pytest.raises(pf.InputError, match="different stiffeners"):
        under_loads_of(drawn, plate())


def test_a_batch_names_its_worst_variant(cli):
    line = (
        "batch plate.toml --loads loads.csv --out b --vary thickness=3,2,2.5 --no-report --jobs 1"
    )
    assert "Worst: variant 2 (thickness = 2)" in cli(line).stdout
    assert json.loads(Path("b/result.json").read_text())["worst"]["thickness"] == 2
