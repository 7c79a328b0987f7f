"""The summary and the stress note show the life that governs, and a checker can follow it."""

import html
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import planefatigue as pf
from planefatigue.analysis.point.explain import explain
from planefatigue.app.session import Session
from planefatigue.base.summary import life_text
from planefatigue.fatigue.curves.notched import Notched
from planefatigue.materials import library_materials
from planefatigue.report import units
from planefatigue.report.accuracy import RATIOS, accuracy_text
from planefatigue.report.pages import working
from planefatigue.report.pages.note import note_page
from tests.conftest import PLATE
from tests.panels import AA7050, ROOT, computed

QUICK = "--mesh coarse --no-buckling"
BAY_LOADS = ROOT / "loadcases/bay.toml"


def words(page):
    """Reduce a page to its text, with one space between words."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def note():
    return words(Path("results/report.html").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def bay():
    return pf.analyze(ROOT / "geometries/frame_bay.toml", BAY_LOADS, mesh="coarse")


def test_every_headline_gives_the_life_that_governs(bay):
    governing = life_text(bay.governing.life_passes, bay.governing.life_hours)
    assert bay.governing.life_passes < 0.8 * computed(bay).life_passes
    page = words(note_page(bay))
    for text in (repr(bay), words(bay._repr_html_()), page[: page.index("2. Model")]):
        assert governing in text
        assert "by notched, the shorter life of endurance and notched" in text
    sections = ["1. Verdict", "2. Model", "3. Loads", "4. Results", "5. Assumptions"]
    assert sorted(sections, key=page.index) == sections
    assert "state 6 (roll right)" in page
    assert "Limit loads: 1 times the history" in page
    assert "is a lower bound" in page
    assert "0.13 to 0.69" in page and "0.52 to 0.87" not in page


@pytest.mark.parametrize("index", [0, 1])
def test_the_working_adds_up_from_the_loads_to_the_damage(bay, index):
    life = bay.results[index]
    found = explain(life.method, bay.material, bay.options, life.hot_spot.stresses)
    table = working.pair_table(bay, life, found)
    stresses = working.superposition(bay, found, table)
    by_label = {row.label: row.weights @ stresses.per_unit for row in stresses.rows}
    for pair in table.pairs:
        ends = [by_label[table.labels[row]] for row in pair.rows]
        assert ends == pytest.approx(pair.stresses)
    assert sum(pair.damage for pair in table.pairs) == pytest.approx(life.damage, rel=1e-6)
    assert table.labels[table.pairs[0].rows[1]] == "3 (pull-up)"
    assert by_label["3 (pull-up)"] == pytest.approx(life.hot_spot.max_stress, rel=0.01)


def test_the_load_factor_gives_the_damage_that_the_required_life_allows(bay):
    found = working.at_factor(bay)
    assert found.allowed == pytest.approx(1.5 / 8000 / 4)
    assert found.damage == pytest.approx(found.allowed, rel=0.01)


def test_the_hot_spots_file_keeps_the_users_numbers_and_reads_back(cli):
    force = '[[hole]]\nshape = "circle"\ncenter = [20, 20]\ndiameter = 6\n'
    force += '[[force]]\nname = "P"\nhole = "H2"\nreacted_on = ["E4"]\n'
    Path("plate.toml").write_text(PLATE.replace("diameter = 10", "diameter = 30") + force)
    Path("states.csv").write_text("state,Nxx,P\n101,-20,-10\n102,110,20\n")
    Path("flown.csv").write_text("state\n101\n102\n101\n102\n")
    Path("loads.toml").write_text('states = "states.csv"\nhistory = "flown.csv"')
    done = cli(f"run plate.toml loads.toml {QUICK} --json --method notched")
    (life,) = json.loads(done.stdout)["results"]
    table = pd.read_csv("results/hot_spot.csv", dtype={"name": str})
    assert list(table.state) == [1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5]
    assert list(table["name"].dropna()) == ["101", "102", "101", "102"]
    flags = f"--material AA7050-T7 --method notched --gradient {life['hot_spot']['gradient']}"
    (again,) = json.loads(cli(f"point results/hot_spot.csv {flags} --json").stdout)["results"]
    assert again["damage"] == pytest.approx(life["damage"], rel=1e-6)


def test_names_and_flights_last_through_a_duty_cycle_and_a_limit_table(cli):
    Path("states.csv").write_text("state,Nxx\nground,-20\ngust,90\ndive,140\n")
    Path("short.csv").write_text("state\nground\ngust\n")
    Path("long.csv").write_text("state\ngust\nground\ndive\n")
    Path("limit.csv").write_text("state,Nxx\nlanding,-40\npull-up,200\n")
    flights = '[[flight]]\nname = "short"\nhistory = "short.csv"\nrepeat = 3\nhours = 2\n'
    flights += '[[flight]]\nname = "long"\nhistory = "long.csv"\nhours = 9\n'
    Path("duty.toml").write_text(f'states = "states.csv"\nlimit = "limit.csv"\n{flights}')
    loads = pf.read_loads("duty.toml")
    assert loads.state_label(6) == "6 (gust, flight short)"
    assert loads.state_label(9) == "9 (dive, flight long)"
    summary = cli(f"run plate.toml duty.toml {QUICK} --collapse").stdout
    assert "case 'limit', state 2 (pull-up)" in summary
    assert "2 limit states from limit.csv" in summary
    page = note()
    assert "short 3 2 1 to 6 2 6 long 1 3 7 to 9 9 9" in page
    assert re.search(r"Flight \w+, at H1 Share \w+, at H1 Share long \S+ [\d.]+% \S+ [\d.]+%", page)


def test_names_do_not_outlive_their_history():
    loads = pf.read_loads(BAY_LOADS)
    assert loads.state_label(3) == "3 (pull-up)"
    assert loads.replace(history=np.ones((3, 3)), extra={}).state_label(3) == "3"


def test_a_named_method_says_who_chose_it(cli):
    line = f"run plate.toml loads.csv {QUICK} --no-report"
    assert "by endurance, named by the command" in cli(f"{line} --method endurance").stdout
    Path("named.toml").write_text('history = "loads.csv"\nmethod = "notched"')
    assert "named by the load file" in cli(line.replace("loads.csv", "named.toml")).stdout


def test_the_summary_comes_before_the_report_is_written(cli, monkeypatch):
    def announce(*_, **__):
        print("writing")
        return []

    monkeypatch.setattr(pf, "write_report", announce)
    summary = cli(f"run plate.toml loads.csv {QUICK}").stdout
    assert summary.index("elements") < summary.index("writing")


def test_a_stiffener_can_be_the_hot_spot_in_us_units(cli):
    bar = '[[stiffener]]\nname = "cap"\nsides = ["E1", "E3"]\narea = 20\nglobal_area = 40\nkt = 5\n'
    Path("plate.toml").write_text(PLATE + bar)
    done = cli(f"run plate.toml loads.csv {QUICK} --us-units")
    assert "Critical: stiffener cap" in done.stdout
    assert "ksi, past the yield strength" in done.stderr and "MPa" not in done.stderr
    page = note()
    assert "ksi, past the yield strength" in page
    assert "cap 0.031 in² 0.062 in²" in page
    assert "the crippling of stiffeners that have no section" in page


@pytest.mark.parametrize("treatment", ["cold_work = 0.04", "interference = 0.01"])
def test_a_treated_panel_shows_the_tested_and_the_computed_gain(cli, treatment):
    strip = (ROOT / "geometries/cold_worked_strip.toml").read_text()
    Path("strip.toml").write_text(
        strip.replace("cold_work = 0.04", f"{treatment}\ntested_gain = 2")
    )
    summary = cli(f"run strip.toml {QUICK}", ROOT / "loadcases/tension_R01.toml").stdout
    page = note()
    for text in (summary, page):
        assert "times the tested_gain of 2 at H1" in text
        assert "Gain from the treatment" in text
    assert "<td>-</td>" not in Path("results/report.html").read_text(encoding="utf-8")


def test_a_batch_and_the_workbench_give_the_life_that_governs(cli):
    governing = pf.analyze("plate.toml", "loads.csv", buckling=False).governing
    assert governing.method == "notched"
    line = "batch plate.toml --loads loads.csv --vary thickness=0.9,1 --jobs 1 --out gauges"
    summary = cli(f"{line} --no-report --no-buckling --remesh").stdout
    assert f"Longest life: {life_text(governing.life_passes, None)}" in summary
    session = Session(Path("plate.toml"), Path("loads.csv"))
    preview = session.previews.life(session.snapshot, [])["life"]
    assert preview["passes"] == pytest.approx(governing.life_passes, rel=0.02)
    assert preview["basis"].startswith("by notched")


@pytest.mark.parametrize(
    ("metric", "us"),
    [
        ("reaches 689.476 MPa, at hole '6 mm'", "reaches 100 ksi, at hole '6 mm'"),
        ("within 25.4 mm of (50.8, -127).", "within 1 in of (2, -5) in."),
        ("the gradient is 0.5/mm", "the gradient is 12.7/in"),
        ("-175.127 to 1,751.27 N/mm", "-1,000 to 10,000 lbf/in"),
        ("1,000 passes at 30 MPa √m", "1,000 passes at 30 MPa √m"),
    ],
)
def test_a_warning_in_us_units(metric, us):
    assert units.restated(metric) == metric
    with units.showing(True):
        assert units.restated(metric) == us


def test_the_quoted_accuracy_is_that_of_the_scoreboard():
    text = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    scoreboard = {}
    tests = ""
    for line in text[text.index("### Every method") :].splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        if len(cells) == 6:
            tests = cells[0] or tests
            scoreboard[tests, cells[1]] = (cells[3], cells[5] != "no")
    for material, methods in RATIOS.items():
        for method, quoted in methods.items():
            for tests, ratios, fitted in quoted:
                plain = scoreboard.get((tests.row, method))
                assert scoreboard.get((tests.row, f"{method}, {material}"), plain) == (
                    ratios,
                    fitted,
                )


def test_no_accuracy_is_claimed_for_a_changed_material():
    changed = library_materials()["AA7050-T7"].replace(E=70_000)
    assert accuracy_text(changed, "notched").startswith("not known")


@pytest.mark.parametrize(("low", "high"), [(-30, 382), (-250, 200), (100, 330)])
@pytest.mark.parametrize("gradient", [0.0, 0.3, 0.8, 9.0])
def test_a_cycles_life_can_be_checked_from_the_curves(low, high, gradient):
    reading = Notched(AA7050, pf.Options()).reading(low, high, gradient)
    _, _, strengths, weights = zip(*reading.curves, strict=True)
    assert sum(weights) == pytest.approx(1)
    assert np.prod(np.power(strengths, weights)) == pytest.approx(reading.strength)
    equivalent = reading.peak * (1 - reading.ratio) ** reading.exponent
    assert equivalent == pytest.approx(reading.strength, rel=1e-3)


def test_the_note_checks_the_life_of_the_worst_cycle(cli):
    Path("plate.toml").write_text(PLATE)
    Path("loads.csv").write_text("Nxx\n-20\n220\n")
    done = cli(f"run plate.toml loads.csv {QUICK} --json --method notched")
    (life,) = json.loads(done.stdout)["results"]
    shown = re.search(r"first row’s N = ([\d,]+)", Path("results/report.html").read_text("utf-8"))
    assert float(shown[1].replace(",", "")) == pytest.approx(1 / life["damage"], rel=5e-3)
