"""A stiffener's own margins, from its section."""

import json

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.fem.cracks.path import CrackPath
from planefatigue.report.records.dxf import panel_dxf
from planefatigue.report.records.studies import geometry_toml
from tests.panels import AA7050, STATED
from tests.stiffened import QUICK, WEBS, blade, margin, web

BAY = pf.Panel(
    thickness=4,
    material="AA7050-T7",
    outline=[(0, 0), (280, 0), (280, 100), (0, 100)],
    stiffeners=[{"name": "cap", "sides": ["E1", "E3"], "section": blade(24), "kt": 1}],
)
PUSH = pf.Loads(history={"Nxx": [0, -400]}, required_passes=10, **STATED)
UPRIGHT = {"name": "U1", "from": [140, 0], "to": [140, 100], "section": blade(20)}


def test_a_blade_has_its_hand_calculated_margins():
    result = pf.analyze(BAY, PUSH, **QUICK)
    E, Fcy = AA7050.E, AA7050.static.Fcy
    local = 0.43 * np.pi**2 * E / (12 * (1 - AA7050.nu**2)) / 12**2
    crippling = 0.57 * Fcy * (12 * np.sqrt(Fcy / E)) ** -0.85
    radius = np.sqrt((2304 + 48 * 14**2 / (1 + 48 / 240)) / (48 + 240))
    slenderness = 280 / max(radius, 24 / 12**0.5)
    column = crippling * (1 - crippling * slenderness**2 / (4 * np.pi**2 * E))
    factors = [margin(result, check).factor for check in ("stiffener", "crippling", "column")]
    assert factors == pytest.approx(np.array([Fcy, local, column]) / 100, rel=1e-3)
    assert "stiffener-stability" not in {item.code for item in result.open_items}


def test_an_allowable_overrides_them_and_an_unknown_shape_is_open():
    (cap,) = BAY.stiffeners
    allowed = pf.analyze(BAY.replace(stiffeners=[cap.replace(allowable=300)]), PUSH, **QUICK)
    assert {"crippling", "column"}.isdisjoint(m.check for m in allowed.margins)
    plain = pf.analyze(BAY.replace(stiffeners=[{"sides": "E1", "area": 48}]), PUSH, **QUICK)
    assert "stiffener-stability" in {item.code for item in plain.open_items}


def test_the_worst_fibre_sets_the_margin_and_the_life():
    tee = {"shape": "tee", "height": 20, "width": 30, "thickness": 3}
    bay = BAY.replace(stiffeners=[{"name": "cap", "sides": "E3", "section": tee, "kt": 2}])
    result = pf.analyze(bay, pf.Loads(history={"dNxx_dy": [0, 8]}), **QUICK)
    at_fibre = 8 * (50 + 15) / 4
    assert result.stiffeners[0].stress == pytest.approx(at_fibre, rel=1e-3)
    assert result.governing.stiffeners["cap"].max_stress == pytest.approx(2 * at_fibre, rel=1e-3)


def test_a_tapered_beam_is_rated_where_it_is_weakest(tmp_path):
    def uniform(deck):
        return deck.replace("PBEAM,2,1,225.", "PBEAM,2,1,150.").replace("NO,1.,75.", "NO,1.,150.")

    pull = pf.Loads(history={"10": [0, 1]})
    tapered, mean = (
        pf.analyze(frame, pull, buckling=False, **QUICK).stiffeners[0].stress
        for frame in (web("tapered"), web("tapered", tmp_path, uniform))
    )
    assert tapered == pytest.approx(2 * mean, rel=0.02)


def test_strips_of_shells_are_flanges_with_a_mass_and_margins():
    frame = web("flanged")
    assert {name: x.area for name, x in frame.nastran.sections.items()} == {
        "flange2": 120,
        "flange2t": 240,
    }
    assert frame.volume == pytest.approx(600 * (600 + 360))
    result = pf.analyze(frame, pf.Loads(history={"1": [1, -1]}), **QUICK)
    assert [abs(x.stress) for x in result.stiffeners] == pytest.approx([100] * 4, rel=0.01)
    assert result.model_check.difference < 0.001
    assert margin(result, "crippling").factor < margin(result, "stiffener").factor
    assert "unrated-flanges" not in {remark.code for remark in result.remarks}


@pytest.mark.parametrize(
    ("upright", "message"),
    [
        ({"to": [140, 55]}, "ends inside the bay"),
        ({"from": [0, 0], "to": [280, 0]}, "along a side"),
        ({"from": [400, 0], "to": [400, 100]}, "cross the web once"),
        ({"from": [55, 0], "to": [55, 100]}, "meets hole 'H1'"),
        ({"section": blade(20) | {"width": 5}}, "a blade has no width"),
        ({"section": blade(20) | {"shape": "tee"}}, "needs the width"),
        ({"section": "blade"}, "give a table"),
    ],
)
def test_an_upright_that_cannot_be_made_is_refused(upright, message):
    with pytest.raises(pf.InputError, match=message):
        BAY.replace(holes=[pf.Circle(center=(50, 50), diameter=20)], uprights=[UPRIGHT | upright])


def test_a_section_gives_the_area_in_any_unit():
    inches = pf.Panel(
        unit="in",
        thickness=0.1,
        outline=[(0, 0), (8, 0), (8, 4), (0, 4)],
        stiffeners=[pf.Stiffener(sides="E1", section=pf.Section(**blade(1, 0.1)))],
        uprights=[pf.Upright(from_=(4, 0), to=(4, 4), section=blade(0.5, 0.1, "both"))],
    )
    assert inches.volume == pytest.approx((3.2 + 0.8 + 0.4) * 25.4**3)
    with pytest.raises(pf.InputError, match="both area and section"):
        pf.Stiffener(sides="E1", area=10, section=blade(20))


def test_an_upright_s_place_and_section_are_variables():
    bay = BAY.replace(
        thickness=1.5,
        outline=[(0, 0), (280, 0), (280, 200), (0, 200)],
        stiffeners=[],
        uprights=[UPRIGHT | {"from": [90, 0], "to": [90, 200]}],
    )
    shear = pf.Loads(history={"Nxy": [0, 40]})
    ranges = {"U1.x": (60, 200), "U1.height": (5, 30)}
    best = pf.optimize(bay, shear, vary=ranges, minimize="mass", mesh="coarse", jobs=1)
    assert best.values["U1.x"] == pytest.approx(140, abs=12) and best.values["U1.height"] < 20
    assert 0 <= margin(best.after, "buckling").margin < 0.03


def test_a_crack_stops_at_an_upright():
    bay = BAY.replace(holes=[pf.Circle(center=(115, 50), diameter=10)], uprights=[UPRIGHT])
    path = CrackPath(bay, 0, 0.0)
    assert (path.target_name, path.ligament) == ("upright U1", pytest.approx(20))


def test_the_note_has_each_bar_s_margins_and_draws_the_mode(cli, folder):
    (folder / "once.csv").write_text("state\n0\n1")
    record = json.loads(cli(f"run {WEBS / 'holed.toml'} once.csv --json").stdout)
    assert {"crippling", "column"} < {m["check"] for m in record["margins"]}
    note = (folder / "results" / "report.html").read_text()
    assert all(f"bar2 in B{k}" in note for k in (1, 2, 3, 4))


def test_a_tall_tee_trips_at_the_stress_of_its_closed_form():
    tee = {"shape": "tee", "height": 60, "width": 16, "thickness": 2}
    bay = BAY.replace(
        outline=[(0, 0), (700, 0), (700, 100), (0, 100)],
        stiffeners=[{"sides": "E1", "section": tee}],
    )
    torsion = (58 + 16) * 2**3 / 3 / (2 + 2 * AA7050.nu)
    warping = 2 * 16**3 / 12 * 61**2
    polar = 2 * (60**3 - 2**3) / 3 + 32 * 61**2 + 2 * 16**3 / 12
    tripping = AA7050.E * (torsion + warping * (np.pi / 700) ** 2) / polar
    (column,) = pf.analyze(bay, PUSH, buckling=False, **QUICK).bar_stresses["column"]
    assert "tripping" in column.basis
    assert 0.85 * tripping < column.strength < 1.03 * tripping


def test_sections_and_uprights_are_written_back(tmp_path):
    bay = BAY.replace(uprights=[UPRIGHT])
    (tmp_path / "bay.toml").write_text(geometry_toml(bay.record() | {"material": "AA7050-T7"}))
    read = pf.read_panel(tmp_path / "bay.toml")
    assert (read.stiffeners, read.uprights) == (bay.stiffeners, bay.uprights)
    assert panel_dxf(bay).count("\nLINE\n") == 1


def test_an_upright_that_is_lengthened_is_listed_and_has_no_tolerance():
    bay = BAY.replace(uprights=[UPRIGHT | {"to": [140, 80]}], tolerance={"thickness": [-0.1, 0.1]})
    result = pf.analyze(bay, PUSH, worst_case=True, mesh="coarse", **QUICK)
    assert "U1 is lengthened to 100 mm" in str(result.assumed)
    assert "no-tolerance" in {item.code for item in result.open_items}
