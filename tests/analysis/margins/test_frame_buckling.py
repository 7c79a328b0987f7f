"""A web buckles on its elastic stiffeners, in modes that cross bays."""

import re

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.margins import frame_buckling
from planefatigue.app import views
from planefatigue.app.session import Session
from planefatigue.studies.trials.reuse import with_earlier_buckling
from planefatigue.studies.trials.trial import Trials
from tests.frames import frame_file
from tests.panels import structure_of
from tests.stiffened import ONCE, QUICK, WEBS, blade, margin, web

SHEAR = pf.Loads(history={"Nxy": [0, 100]})
WHOLE = pf.Panel(
    thickness=2,
    material="AA7050-T7",
    outline=[(0, 0), (600, 0), (600, 300), (0, 300)],
    support=pf.Support(),
)


def factor(geometry, loads=ONCE):
    return pf.analyze(geometry, loads, **QUICK).buckling.factor


def uprights(section, places=(150, 300, 450)):
    return [{"from": [x, 0], "to": [x, 300], "section": section} for x in places]


def test_the_margin_names_the_bays_and_the_bars_of_its_mode():
    result = pf.analyze(web("low"), ONCE, **QUICK)
    least = margin(result, "buckling")
    assert {least.bay, least.place[5:7]} == {"B2", "B3"} and least.place.endswith("bar2")
    assert min(margin(bay, "buckling").margin for bay in result.bays) == least.margin
    assert len(result.buckling.beyond) == 3


def test_a_very_stiff_bar_gives_the_continuous_plate(tmp_path):
    """The reference is by Ritz's method, with rigid lines that do not restrain the twist."""
    stiff = web(
        "low", tmp_path, lambda x: x.replace(",BAR,,,,,+\n+,2.00,6.00", ",BAR,,,,,+\n+,.02,900.")
    )
    assert pf.analyze(stiff, ONCE, **QUICK).buckling.elastic_factor == pytest.approx(1.554, 0.01)


def test_a_resized_bar_changes_the_factor_smoothly_down_to_the_bare_web(tmp_path):
    areas = [0.01, 3, 11.9, 12.1, 24]
    factors = [factor(web("low", tmp_path, bar=[{"name": "bar2", "area": x}])) for x in areas]
    assert factors[0] == pytest.approx(factor(WHOLE, SHEAR), rel=0.01)
    assert factors == sorted(factors) and factors[3] < 1.01 * factors[2]


@pytest.mark.parametrize(("name", "height"), [("low", 6), ("high", 24)])
def test_uprights_and_a_file_s_section_equal_the_deck_s_bars(tmp_path, name, height):
    expected = factor(web(name))
    lone = WHOLE.replace(uprights=uprights(blade(height)))
    assert factor(lone, SHEAR) == pytest.approx(expected, rel=0.01)
    given = web("middle", tmp_path, bar=[{"name": "bar2", "section": blade(height)}])
    assert factor(given) == pytest.approx(expected, rel=0.003)


def test_an_upright_across_several_bays_is_one_beam(tmp_path):
    across = {"name": "U", "from": [-5, 150], "to": [590, 150], "section": blade(10)}
    frame = web("low", tmp_path, bar=[{"name": "bar2", "area": 0.01}], upright=[across])
    assert frame.volume == pytest.approx(600 * 300 * 2 + 600 * 20 + 9)
    assert factor(frame) == pytest.approx(factor(WHOLE.replace(uprights=[across]), SHEAR), 0.015)


@pytest.mark.parametrize("seed", range(3))
def test_the_bays_and_states_that_are_passed_over_cannot_govern(tmp_path, monkeypatch, seed):
    random = np.random.default_rng(seed)
    gauges = random.permutation([1.6, 2.4, 3.0]).tolist()
    bays = [{"name": f"B{k}", "thickness": t} for k, t in enumerate(gauges, 1)]
    path = frame_file(tmp_path, bay=bays)
    states = random.normal(0, 1, (2, 30))
    loads = pf.Loads(history={"TENSION": states[0], "BENDING": states[1]})
    quick = pf.analyze(path, loads, mesh="coarse", **QUICK).buckling
    monkeypatch.setattr(frame_buckling, "_has_free_joint", lambda _: True)
    plain = pf.analyze(path, loads, mesh="coarse", **QUICK).buckling
    assert quick.state == plain.state and 0.98 < quick.factor / plain.factor < 1.001


def test_a_lone_bay_s_sides_stay_as_its_file_says():
    framed = WHOLE.replace(stiffeners=[{"sides": ["E1", "E3"], "section": blade(30, 4)}])
    assert factor(framed, SHEAR) == pytest.approx(factor(WHOLE, SHEAR), rel=1e-4)
    free = pf.Support(free="E1")
    assert factor(WHOLE.replace(support=free), SHEAR) < factor(framed.replace(support=free), SHEAR)


@pytest.mark.parametrize(("selected", "holds"), [(1, False), (7, True), (8, True)])
def test_only_the_supports_that_the_subcases_select_hold_a_line(tmp_path, selected, holds):
    cards = "SPC1,7,3,37,THRU,45\nSPCADD,8,1,7\nENDDATA"

    def edited(deck):
        return deck.replace("SPC = 1", f"SPC = {selected}").replace("ENDDATA", cards)

    lines = web("low", tmp_path, edited).nastran.lines
    assert any(line.held and line.bars for line in lines) == holds


def test_a_pin_flag_is_a_hinge_if_it_frees_the_bending_out_of_the_plane(tmp_path):
    def pinned(flag):
        ends = r"(CBAR,\d+,2,(40,41|76,77|112,113),.*\n\+,,)"
        return factor(web("middle", tmp_path, lambda deck: re.sub(ends, rf"\g<1>{flag}", deck)))

    assert pinned(5) == pytest.approx(factor(web("middle")))
    assert factor(WHOLE, SHEAR) < pinned(6) < 0.95 * pinned(5)


def test_a_bay_s_own_support_leaves_its_bars_elastic(tmp_path):
    hinged = web("low", tmp_path, bay=[{"name": "B2", "support": {}}])
    assert factor(hinged) == pytest.approx(factor(web("low")))


def test_the_ends_of_bars_on_a_free_edge_deflect_if_the_deck_holds_the_web(tmp_path):
    def freed(deck):
        return re.sub(r"(GRID,\d+,,(?!0\.00|600\.00)[\d.]+,300\.00,0\.,,)36", r"\g<1>6", deck)

    frame = web("high", tmp_path, freed)
    lone = WHOLE.replace(uprights=uprights(blade(24)), support=pf.Support(free="E3"))
    assert not frame.nastran.joints.assumed
    assert factor(frame) == pytest.approx(factor(lone, SHEAR), rel=0.02)


def test_a_frame_that_swings_on_its_one_held_line_is_refused(tmp_path):
    def freed(deck):
        return re.sub(r"(GRID,\d+,,[\d.]+,(?!0\.00)[\d.]+,0\.,,)36", r"\g<1>6", deck)

    with pytest.raises(pf.InputError, match="let the frame swing"):
        pf.analyze(web("high", tmp_path, freed), ONCE, **QUICK)


@pytest.mark.parametrize(("bay", "kept"), [("B1", False), ("B4", True)])
def test_a_search_keeps_the_frame_s_mode_unless_one_of_its_bays_changes(tmp_path, bay, kept):
    def trial(gauges):
        frame = web("high", tmp_path, bay=[{"name": k, "thickness": t} for k, t in gauges.items()])
        return Trials(structure_of(frame, ONCE, buckling=True)).trial(frame, None)

    gauges = {"B1": 1.6, "B4": 2.4}
    before, after = trial(gauges), trial(gauges | {bay: 1.03 * gauges[bay]})
    estimate = with_earlier_buckling(after.alone, before.alone, before.results)
    assert bool(estimate) == kept
    least = [min(x.buckling.factor for x in bays) for bays in (before.results, after.results)]
    assert (least[0] == pytest.approx(least[1], rel=0.01)) == kept


def test_the_workbench_draws_the_frame_s_mode(tmp_path):
    (tmp_path / "once.csv").write_text("state\n0\n1")
    session = Session(WEBS / "holed.toml", tmp_path / "once.csv")
    assert "bay B3, with B2" in str(views.view(session.snapshot, "buckling", ""))
