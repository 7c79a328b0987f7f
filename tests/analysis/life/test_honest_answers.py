"""The life that is given is the shortest, and the warnings are about that life."""

import json
import math
from pathlib import Path

import pytest

import planefatigue as pf
from planefatigue.base import limits
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.edge_nodes import expected_elements
from planefatigue.fem.meshing.generate import mesh_panel
from tests.panels import computed, example, plate

FORMAN = pf.CrackOptions(law="forman")
HOLE = pf.Circle(center=(0, 0), diameter=6)
STRIP = plate(HOLE, width=120, height=50)
CENTRAL = plate(HOLE, width=200, height=300, material="2024-T351")


def said(result, words):
    return any(words in text for text in result.warnings)


def test_a_large_hole_that_starts_later_fails_first():
    small = pf.Ellipse(name="small", center=(-150, 0), axes=(3.2, 3))
    large = pf.Circle(name="large", center=(150, 0), diameter=40)
    panel = plate(small, large, width=600, height=400, material="2024-T351")
    loads = pf.Loads(history={"Nyy": [120, -60]})
    worst = pf.analyze_crack(panel, loads, crack=FORMAN, mesh="coarse").critical
    assert (worst.hole, worst.total_passes) == ("large", pytest.approx(21_045, rel=0.03))
    assert [site.hole for site in worst.sites] == ["large", "large", "small", "small"]
    one = pf.analyze_crack(panel, loads, crack=FORMAN, mesh="coarse", hole="small")
    assert one.critical.total_passes == pytest.approx(worst.sites[2].total_passes)
    assert said(one, "A crack starts at large")
    with pytest.raises(pf.InputError, match="Did you mean 'large'"):
        pf.analyze_crack(panel, loads, hole="larg")


def test_a_crack_that_stays_closed_does_not_hide_one_that_grows():
    loads = pf.Loads(history={"Nxx": [0, 0, 0, 85], "Nyy": [0, -190, 0, 0]})
    worst = pf.analyze_crack(CENTRAL, loads, crack=FORMAN, mesh="coarse").critical
    assert worst.total_passes == pytest.approx(1.13e6, rel=0.12)


def test_growth_ends_where_the_net_section_yields():
    loads = pf.Loads(history={"Nxx": [220, 22]})
    result = pf.analyze_crack(STRIP, loads, material="2024-T351", crack=FORMAN, mesh="coarse")
    worst = result.critical
    assert worst.end == "yield" and said(result, "net section yields")
    assert 220 * 50 / (44 - worst.final_length) == pytest.approx(379, rel=1e-3)
    assert said(result, "the Kc of Forman's law")


def test_a_target_brings_the_warnings_of_its_load():
    loads = pf.Loads(history={"Nxx": [140, 14]})
    how = {"field": False, "methods": "endurance"}
    assert not said(pf.analyze(STRIP, loads, **how), "endurance limit")
    assert said(pf.analyze(STRIP, loads, target_life=1e7, **how), "endurance limit")
    notch = pf.analyze_point([380, 38], "AA7050-T7", methods="endurance", target_life=1e7)
    assert said(notch, "endurance limit")
    assert said(pf.analyze_point([300, -300], "AA7050-T7", target_life=30), "yield strength")


@pytest.mark.parametrize("memory", [True, False])
def test_many_cycles_below_the_endurance_limit_warn(memory):
    def run(gusts):
        blocks = pf.Blocks(min=[-100, 100], max=[350, 150], cycles=[1, gusts])
        return pf.analyze_point(blocks, "AA7050-T7", methods="endurance", memory=memory)

    assert said(run(100_000), "below the model's endurance limit")
    assert not said(run(500), "endurance limit")


def test_a_void_life_is_not_the_headline(cli):
    Path("crush.csv").write_text("Nxx\n-480\n100\n")
    done = cli("run plate.toml crush.csv --mesh coarse --no-field")
    assert "life not valid" in done.stdout.splitlines()[0] and "void" in done.stderr
    assert "Life: not valid" in Path("results/report.html").read_text(encoding="utf-8")
    point = json.loads(cli("point crush.csv --kt 3 --material AA7050-T7 --json").stdout)
    assert point["results"][0]["life_passes"] == 0


def test_cold_work_shows_its_gain_and_settles_with_the_mesh():
    worked = STRIP.replace(holes=[HOLE.replace(cold_work=0.04)], material="2024-T351")
    loads = pf.Loads(history={"Nxx": [120, 12]})
    result = pf.analyze(worked, loads, check_mesh=False)
    life, plain = computed(result), computed(pf.analyze(worked.untreated(), loads))
    assert life.untreated.life_passes == pytest.approx(plain.life_passes, rel=0.01)
    assert 100 < life.untreated.gain < math.inf and said(life, "credits the treatment with")
    assert life.damage == pytest.approx(2.064e-8, rel=0.03)  # from 14,000 elements


@pytest.mark.parametrize("name", ["frame_web", "slotted_rib", "cold_worked_strip"])
@pytest.mark.parametrize("max_size", [None, 4])
def test_the_size_of_a_mesh_is_known_beforehand(name, max_size):
    panel, density = example(name), Density(1, max_size)
    mesh = mesh_panel(panel, density)
    expected = expected_elements(panel, density, [edge.arc for edge in mesh.curves])
    assert expected == pytest.approx(len(mesh.elements), rel=0.2)


def test_the_mesh_check_is_local_and_never_refuses_a_panel(monkeypatch):
    loads = pf.Loads(history={"Nxx": [200, 20]})
    result = pf.analyze(example("frame_web"), loads, field=False)
    assert computed(result).mesh_check.elements < result.elements
    monkeypatch.setattr(limits, "ELEMENTS", 1200)
    result = pf.analyze(STRIP, loads, field=False)
    assert computed(result).mesh_check is None and said(result, "mesh check was skipped")
    with pytest.raises(pf.InputError, match="limit of 1,200"):
        pf.analyze(example("frame_web"), loads)
