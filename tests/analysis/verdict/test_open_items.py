"""A PASS needs every item closed: by a value, or by a reason."""

import json
import re
from pathlib import Path

import pytest

import planefatigue as pf
from planefatigue.analysis.verdict import codes
from planefatigue.app.editing.document import Document
from planefatigue.app.editing.edits import Edit
from planefatigue.base.remarks import Remark
from tests.decks import FRAMES
from tests.frames import FLIGHT, frame_file
from tests.panels import ROOT, STATED

BAY = pf.Panel(
    thickness=2.5,
    material="AA7050-T7",
    outline=[(0, 0), (200, 0), (200, 120), (0, 120)],
    holes=[pf.Circle(center=(100, 60), diameter=20)],
)
CYCLE = {"history": {"Nxx": [20, 200]}, "required_passes": 1000}
LOADS = pf.Loads(**CYCLE, **STATED)
PUSH = LOADS.replace(history={"Nxx": [-100, 200]})
FLANGES = pf.Stiffener(name="flanges", sides=["E1", "E3"], area=60)
LAND = pf.Pad(name="land", shape="circle", center=(100, 60), diameter=60, thickness=3.5)
BOLTED = BAY.replace(forces=[pf.Force(name="P", hole="H1", reacted_on="E4")])
BOLT = LOADS.replace(history={"P": [0, 2000]})
NOTCHED = [(0, 0), (90, 0), (90, 20), (110, 20), (110, 0), (200, 0), (200, 120), (0, 120)]


def analyse(panel=BAY, loads=LOADS, **how):
    return pf.analyze(panel, loads, mesh="coarse", field=False, **how)


def items(result):
    return {item.code for item in result.open_items}


def test_a_bay_that_is_stated_properly_passes_with_nothing_beside_it():
    result = analyse()
    assert (result.verdict, result.open_items, result.warnings) == ("pass", (), ())
    assert "simply supported" in str(result.assumed)


@pytest.mark.parametrize(
    ("code", "opened", "closed"),
    [
        ("no-limit-loads", {"loads": pf.Loads(**CYCLE, scatter_factor=1)}, {}),
        (
            "median-life",
            {"loads": pf.Loads(**CYCLE, limit_factor=1)},
            {
                "loads": pf.Loads(**CYCLE, limit_factor=1),
                "options": pf.Options(survival=0.9),
                "methods": "notched",
            },
        ),
        (
            "polished-curves",
            {"material": "7075-T6"},
            {"material": "7075-T6", "options": pf.Options(surface_factor=1)},
        ),
        (
            "polished-curves",
            {"material": "7075-T6"},
            {"material": "7075-T6", "panel": BAY.replace(surface_factor=0.74)},
        ),
        ("longer-than-tests", {"loads": LOADS.replace(scatter_factor=0.25)}, {}),
        ("longer-than-tests", {"options": pf.Options(surface_factor=1.35)}, {}),
        (
            "too-thick",
            {"panel": BAY.replace(thickness=8, surface_factor=1), "material": "7075-T6"},
            {"panel": BAY.replace(thickness=8)},
        ),
        (
            "fretting",
            {"panel": BOLTED, "loads": BOLT},
            {"panel": BOLTED.replace(surface_factor=0.74), "loads": BOLT},
        ),
        ("buckling-unchecked", {"buckling": False}, {}),
        ("collapse-unchecked", {"collapse": False}, {}),
        ("notched-outline", {"panel": BAY.replace(outline=NOTCHED, outline_radius=4)}, {}),
        (
            "stiffener-stability",
            {"panel": BAY.replace(stiffeners=[FLANGES]), "loads": PUSH},
            {"panel": BAY.replace(stiffeners=[FLANGES.replace(allowable="30 ksi")]), "loads": PUSH},
        ),
        ("bare-number", {"panel": BAY.replace(stiffeners=[FLANGES.replace(allowable=22_000)])}, {}),
        (
            "pad-face",
            {"panel": BAY.replace(pads=[LAND]), "loads": LOADS.replace(required_passes=1e5)},
            {
                "panel": BAY.replace(pads=[LAND.replace(face="both")]),
                "loads": LOADS.replace(required_passes=1e5),
            },
        ),
        ("far-from-model", {"panel": BAY.replace(global_thickness=1.8)}, {}),
        (
            "post-buckling",
            {"loads": LOADS.replace(history={"Nxx": [-220, 220]}, min_buckling=1)},
            {"loads": PUSH.replace(min_buckling=1)},
        ),
    ],
)
def test_each_item_holds_the_verdict_open_until_its_key_closes_it(code, opened, closed):
    result = analyse(**opened)
    assert (result.verdict, items(result)) == ("open", {code})
    assert result.bays[0].verdict == "open" and result.warnings
    assert not closed or analyse(**closed).verdict == "pass"


def test_a_fail_stays_a_fail_and_no_required_life_gives_no_verdict():
    assert analyse(loads=pf.Loads(**CYCLE | {"required_passes": 1e9})).verdict == "fail"
    unasked = analyse(loads=pf.Loads(history=CYCLE["history"]))
    assert (unasked.verdict, unasked.open_items) == (None, ())


def test_a_stated_default_survives_a_copy():
    assert analyse(loads=LOADS.replace(hours=2).overridden(allowed_damage=0.5)).verdict == "pass"
    assert LAND.replace(face="both").record()["face"] == "both" and "face" not in LAND.record()


def test_a_doubt_about_a_method_goes_when_twice_the_loads_would_pass():
    squeezed = LOADS.replace(history={"Nxx": [-350, 0]})
    thick = BAY.replace(thickness=3.5)
    near = analyse(thick, squeezed.replace(required_passes=5e5))
    assert 0 < near.margins[0].margin < 1 and items(near) == {"compressive-mean"}
    light = squeezed.replace(history={"Nxx": [-150, 0]}, required_passes=1e5)
    assert analyse(thick, light).verdict == "pass"


def test_a_life_that_does_not_govern_says_nothing_beside_the_verdict():
    result = analyse(loads=pf.Loads(history={"Nxx": [10, 100]}, required_passes=10, **STATED))
    assert "endurance limit" in str(result.results[0].warnings)
    assert not result.warnings


def test_an_item_is_accepted_by_its_code_and_its_place():
    bars = [FLANGES, pf.Stiffener(name="uprights", sides=["E2", "E4"], area=60)]
    loads = LOADS.replace(history={"Nxx": [-70, 200], "Nyy": [-70, 0]})
    entry = {"code": "stiffener-stability", "reason": "See <note> 7."}
    panel = BAY.replace(thickness=3, stiffeners=bars)
    one = analyse(panel.replace(accepted=[entry | {"place": "flanges"}]), loads)
    assert [x.place for x in one.accepted + one.open_items] == ["flanges", "uprights"]
    both = analyse(panel.replace(accepted=[pf.Accepted(**entry)]), loads)
    assert (both.verdict, both.warnings) == ("pass", ())
    assert {item.reason for item in both.accepted} == {"See <note> 7."}
    misspelt = analyse(panel.replace(accepted=[entry | {"code": "stability"}]), loads)
    assert misspelt.verdict == "open" and "'stability' closes no item" in str(misspelt.warnings)
    with pytest.raises(pf.InputError, match="reason"):
        panel.replace(accepted=[entry | {"reason": " "}])


def test_the_first_page_has_all_that_the_signatures_are_for(cli):
    accepted = '\n[[accepted]]\ncode = "no-limit-loads"\nreason = "<b>Ours</b> are lower."\n'
    Path("plate.toml").write_text(Path("plate.toml").read_text().replace("= 1.0", "= 2") + accepted)
    done = cli("run plate.toml loads.csv --required-passes 10 --mesh coarse --check", code=3)
    assert "OPEN on median-life" in done.stdout and "Accepted (no-limit-loads)" in done.stdout
    assert "Open (median-life)" in done.stderr
    record = json.loads(Path("results/result.json").read_text())
    assert [item["code"] for item in record["open_items"]] == ["median-life"]
    assert record["accepted"][0]["reason"] == "<b>Ours</b> are lower."
    page = Path("results/report.html").read_text(encoding="utf-8")
    order = [
        "OPEN on",
        "Open items",
        "&lt;b&gt;Ours",
        "<b>Assumed",
        "Signature and date",
        "2. Model",
    ]
    assert sorted(order, key=page.index) == order


def test_the_workbench_writes_an_acceptance_into_the_file(folder):
    document = Document(folder / "plate.toml")
    document.edit(
        [Edit(op="add", path=("accepted",), value={"code": "facets", "reason": "Meant."})]
    )
    document.edit([Edit(op="shift", path=("hole", "H1", "center", 0), by=1)])
    assert document.now.panel.accepted == (pf.Accepted(code="facets", reason="Meant."),)


def test_studies_rank_by_margins_and_carry_the_items(tmp_path):
    loads = pf.Loads(**CYCLE, scatter_factor=1)
    how = {"mesh": "coarse", "jobs": 1}
    gauges = pf.batch(BAY, loads, vary={"thickness": [0.6, 2, 3]}, **how)
    assert [variant.verdict for variant in gauges.variants] == ["fail", "open", "open"]
    assert gauges.winner.values == {"thickness": 2}
    assert gauges.rows()[1]["open_items"] == "no-limit-loads"
    accepting = BAY.replace(accepted=[{"code": "no-limit-loads", "reason": "They are lower."}])
    best = pf.optimize(
        accepting, loads, vary={"thickness": (2, 3)}, minimize="mass", budget=3, **how
    )
    pf.write_report(best, tmp_path, html=False)
    assert best.after.verdict == analyse(tmp_path / "best.toml", loads).verdict == "pass"


def test_a_reamed_hole_holds_a_concession_open():
    worked = BAY.with_hole("H1", cold_work=0.02, tested_gain=1.5, diameter=6)
    sheet = pf.compare(worked, worked.with_hole("H1", diameter=6.4), LOADS, mesh="coarse")
    assert sheet.verdict == "open" and "reamed-hole" in items(sheet.built)


def test_a_frame_is_open_only_on_the_subcases_that_it_uses(tmp_path):
    deck = (FRAMES / "beam.bdf").read_text()
    (tmp_path / "hot.bdf").write_text(deck.replace("  LOAD = 2", "  LOAD = 2\n  TEMP(LOAD) = 5"))
    path = frame_file(tmp_path, nastran={"bulk": str(tmp_path / "hot.bdf")})
    assert "thermal-load" in items(analyse(path, FLIGHT))
    cold = analyse(path, pf.Loads(history={"TENSION": [0, 1]}, required_passes=10, **STATED))
    assert "thermal-load" not in items(cold) and "BENDING" in str(cold.assumed)
    assert cold.verdict == "pass"


def test_a_subcase_that_is_left_out_is_open_if_it_is_the_more_severe(tmp_path):
    def unused(weight):
        loads = pf.Loads(history={"TENSION": [0, weight]})
        result = analyse(frame_file(tmp_path), loads, buckling=False, collapse=False)
        return {item.place for item in result.open_items if item.code == "unused-subcase"}

    assert any("BENDING" in place for place in unused(0.01)) and not unused(100)


@pytest.mark.parametrize(
    ("table", "keys", "code", "required"),
    [
        ("Nxx,Nyy,Nxy,UF\n-250,0,0,2", "", "ignored-column", 1.5),
        ("Nxx,Nyy,Nxy\n-250,0,0", "ultimate_factor = 2", None, 2),
        ("Nxx,Nyy,Nxy\n-250,0,0", "limit_factor = 1.3", "ignored-key", 1.5),
    ],
)
def test_no_factor_of_the_limit_loads_is_dropped(folder, table, keys, code, required):
    Path("flown.csv").write_text("Nxx,Nyy,Nxy\n20,0,0\n200,0,0")
    Path("limit.csv").write_text(table)
    Path("limit.toml").write_text(f'history = "limit.csv"\n{keys}')
    result = analyse(loads=pf.read_loads("flown.csv", limit="limit.toml"))
    assert items(result) == {code} - {None} and result.buckling.required == required


def test_a_list_of_limit_states_may_leave_ultimate_factors_empty(folder):
    Path("states.csv").write_text("state,Nxx\nup,100\ncrash,-300")
    Path("flown.csv").write_text("state\nup\ncrash")
    Path("limit.csv").write_text("state,ultimate_factor\nup,\ncrash,1")
    Path("loads.toml").write_text('states = "states.csv"\nhistory = "flown.csv"')
    limit = pf.read_loads("loads.toml", limit="limit.csv").limit
    assert limit.ultimate_factors == pytest.approx([float("nan"), 1], nan_ok=True)
    Path("limit.csv").write_text("state,ultimate_factor\nupp,\ncrash,1")
    with pytest.raises(pf.InputError, match="unknown state 'upp'"):
        pf.read_loads("loads.toml", limit="limit.csv")


def test_a_remark_that_nobody_classified_holds_the_verdict_open():
    (remark,) = codes.classified([Remark("something-new", "It may be wrong.")], ())
    assert remark.status == "open"


def test_the_manual_lists_every_item_and_the_lists_have_no_dead_code():
    in_source = set()
    for path in (ROOT / "planefatigue").rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        if not re.search(
            r"cracks|growth|fitting|fatigue_tests|runouts|blocks|history|notch\.py",
            str(path.relative_to(ROOT)),
        ):
            in_source |= set(re.findall(r'(?:Remark|\b_?warn)\(\s*"([a-z-]+)"', text))
    in_source |= {"ignored-column", "second-opinion"}
    in_source -= {"varied-in-inches", "varied-in-mm", "other-variants", "none-passes"}
    in_source -= {"start-not-allowed", "failed-designs", "small-budget"}  # of a study, not a design
    manual = set(re.findall("`([a-z-]+)`", (ROOT / "docs/verdict.md").read_text(encoding="utf-8")))
    assert in_source - codes.HARMLESS - codes.ASSUMED - manual == set()
    assert in_source >= codes.HARMLESS | codes.ASSUMED | codes.OF_METHOD | codes.OF_STRESS
