"""The second opinion, scatter and survival, and the warning about compressive means."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.life.second_opinion import opinion_remarks
from planefatigue.model.loads.service import Service
from tests.panels import plate

Z99 = 2.3263479
CYCLES = [420.0, 20, 300, 100]


def notch(history, material, method, **options):
    return pf.analyze_point(history, material, methods=method, options=pf.Options(**options))


def test_the_second_opinion_of_a_panel_is_the_life_by_notched():
    holes = [pf.Circle(center=(x, 0), diameter=d) for x, d in ((-100, 3), (100, 20))]
    loads = pf.Loads(history={"Nxx": [130, 0, 90, 20]}, hours=2, scatter_factor=4)
    result = pf.analyze(plate(*holes), loads, methods=["handbook", "notched"], check_mesh=False)
    _, named = result.results
    _, opinion = pf.analyze(plate(*holes), loads, methods="handbook", check_mesh=False).results
    assert (opinion.method, opinion.counts, named.counts) == ("notched", False, True)
    assert opinion.life_hours == pytest.approx(named.life_hours, 1e-3)
    assert len(pf.analyze(plate(material="2024-T351"), loads, check_mesh=False).results) == 1


@pytest.mark.parametrize("memory", [True, False])
def test_the_second_opinion_of_blocks_counts_every_cycle_at_the_same_kt(memory):
    blocks = pf.Blocks(min=[0, 20], max=[110, 70], cycles=[10, 50_000])
    given = {"gradient": 1.7, "memory": memory}
    first = pf.analyze_point(
        blocks, "7075-T6", methods="handbook", options=pf.Options(sn_curve="Kt4"), **given
    )
    second = pf.analyze_point(blocks, "7075-T6", methods="notched", kt=4, **given)
    assert first.results[1].life_passes == pytest.approx(second.critical.life_passes)


@pytest.mark.parametrize(
    ("passes", "required", "half", "fail"),
    [
        (1199, None, False, False),
        (1201, None, True, False),
        (math.inf, None, True, False),
        (1000, 800, False, True),
        (1000, 1000, False, True),
        (1000, 600, False, False),  # both pass
        (700, 800, False, False),  # both fail
        (5000, 800, True, True),
        (0, 800, False, False),
    ],
)
def test_when_a_second_opinion_warns(passes, required, half, fail):
    found = [remark.text for remark in opinion_remarks(passes, 600.0, Service(hours=2), required)]
    assert len(found) == (half or fail)
    shorter = "under half" if passes < float("inf") else "not an unlimited life"
    assert (shorter in str(found), "pass into a fail" in str(found)) == (half, fail)
    assert all("600 passes (1,200 flight hours)" in text for text in found)


@pytest.mark.parametrize(
    "line", ["run plate.toml small.csv", "point small.csv --kt 3 --material AA7050-T7"]
)
def test_an_unlimited_life_gets_a_finite_second_opinion_everywhere(cli, line):
    Path("small.csv").write_text("Nxx\n50\n0\n")
    done = cli(f"{line} --method endurance --out out")
    life, opinion = json.loads(Path("out/result.json").read_text())["results"]
    assert life["damage"] == 0 and 1e5 < opinion["life_passes"] < 1e9
    assert (opinion["method"], opinion["counts"]) == ("notched", False)
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "Second opinion, by notched" in done.stdout and "not an unlimited life" in done.stderr
    assert "Second opinion, by notched" in page and "Which method should I use?" in page


@pytest.mark.parametrize(
    ("method", "deviation", "tests"), [("handbook", 0.41, 176), ("endurance", 0.43, 481)]
)
def test_survival_divides_the_life_by_the_normal_quantile(method, deviation, tests):
    median, safe = (notch(CYCLES, "7075-T6", method, survival=p) for p in (None, 0.99))
    assert safe.critical.scatter == pytest.approx((deviation, tests))
    ratio = median.critical.life_passes / safe.critical.life_passes
    assert ratio == pytest.approx(10 ** (Z99 * deviation))
    assert safe.results[1].life_passes < median.results[1].life_passes / 8


def test_survival_does_not_hide_a_warning_about_the_range():
    found = notch([270, 0], "7075-T6", "endurance", survival=0.9999).warnings
    assert any("above 200,000 cycles" in text for text in found)


def test_notched_scatters_by_its_tests_and_its_misfit():
    deviation, tests = notch(CYCLES, "2024-T3", "notched").critical.scatter
    of_tests = np.average(np.square([0.38, 0.3, 0.27, 0.39, 0.39]), weights=[107, 26, 113, 126, 35])
    assert tests == 407 and of_tests < deviation**2 < of_tests + 0.15**2


def test_notched_and_survival_reach_studies_and_cracks(cli):
    common = "--material 2024-T3 --method notched --mesh coarse --no-report --json"
    (median,) = json.loads(cli(f"run plate.toml loads.csv {common}").stdout)["results"]
    expected = median["life_passes"] / 10 ** (Z99 * median["scatter"]["log10_deviation"])
    common += " --survival 0.99"
    crack = json.loads(cli(f"crack plate.toml loads.csv {common} --final-length 2").stdout)
    assert crack["results"][0]["initiation_passes"] == pytest.approx(expected)
    assert any("initiation only" in text for text in crack["warnings"])
    cli(f"batch plate.toml --loads loads.csv --vary thickness=1:2:2 --jobs 1 {common} --out b")
    table = np.genfromtxt("b/variants.csv", delimiter=",", names=True, usecols=range(6))
    assert table["life_passes"].min() == pytest.approx(expected, rel=0.01)


def test_survival_is_refused_without_statistics():
    with pytest.raises(pf.InputError, match="--survival 0.99.*'endurance'.*'AA7050-T7'.*notched"):
        notch(CYCLES, "AA7050-T7", None, survival=0.99)


@pytest.mark.parametrize(
    ("material", "method", "options", "warns"),
    [
        ("7075-T6", "handbook", {}, True),
        ("2024-T351", "stress-life", {}, True),
        ("2024-T351", "strain-life", {"walker_gamma": 0.6}, True),
        ("2024-T351", "stress-life", {"mean_stress": "morrow"}, False),
        ("7075-T6", "notched", {}, False),
    ],
)
def test_methods_on_the_maximum_warn_of_compressive_means(material, method, options, warns):
    def warned(history):
        return "built on the maximum" in str(notch(history, material, method, **options).warnings)

    assert warned([17, -350]) == warned([-10, -350]) == warns
    assert not warned([250, -250]) and not warned([350, 0, 1, -60, -10, -60])


def test_the_warning_counts_every_cycle_of_a_block():
    for cycles, warns in ((1, False), (1e8, True)):
        blocks = pf.Blocks(min=[0, -200], max=[400, 0], cycles=[1000, cycles])
        assert ("compressive mean" in str(notch(blocks, "7075-T6", "handbook").warnings)) == warns
