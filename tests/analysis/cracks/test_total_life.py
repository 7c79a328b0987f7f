"""Total life and inspections, in panels with every kind of part."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import planefatigue as pf
from tests.panels import example, plate

FORMAN = pf.CrackOptions(law="forman")
HOLE = pf.Circle(center=(0, 0), diameter=6)
STRIP = plate(HOLE, width=120, height=50, material="2024-T351")


def crack(panel, history, hole=None, **options):
    loads = pf.Loads(history=history)
    return pf.analyze_crack(panel, loads, crack=FORMAN.replace(**options), mesh="coarse", hole=hole)


def said(result, words):
    return any(words in text for text in result.warnings)


def test_the_command(cli):
    Path("case.toml").write_text('history = "loads.csv"\nhours = 2\nscatter_factor = 4\n')
    line = "crack plate.toml {} --material 2024-T351 --mesh coarse --toughness 300 --json"
    plain, factored = (
        json.loads(cli(line.format(name)).stdout) for name in ("loads.csv", "case.toml")
    )
    assert plain["end"] == "edge" and plain["curve"][0]["length"] == pytest.approx(1)
    assert plain["total_passes"] == plain["initiation_passes"] + plain["growth_passes"]
    assert factored["total_hours"] == pytest.approx(plain["total_passes"] / 2)
    assert "[cyclic]" in cli("crack plate.toml loads.csv --law sed", code=2).stderr
    assert "--initial-length" in cli(line.format("loads.csv --initial-length 50"), code=2).stderr
    Path("pin.toml").write_text(Path("plate.toml").read_text() + "interference = 0.01\n")
    assert (
        "interference pin in H1"
        in cli("crack pin.toml loads.csv --material 2024-T351", code=2).stderr
    )


def test_the_exported_tables_give_the_same_growth(cli):
    Path("case.toml").write_text(
        'history = "one.csv"\nhours = 2\nscatter_factor = 4\nrequired_hours = 9\n'
    )
    Path("one.csv").write_text("Nxx\n-20\n150\n30\n90\n30\n90\n")
    flags = "--mesh coarse --detectable 4 --law forman --retardation willenborg --out out"
    text = cli(f"crack plate.toml case.toml {flags}")
    found = json.loads(Path("out/result.json").read_text())
    beta, cycles = (pd.read_csv(f"out/crack_{name}.csv") for name in ("beta", "spectrum"))
    assert cycles.iloc[:, 1:].to_numpy() == pytest.approx(np.array([[150, -20, 1], [90, 30, 2]]))
    again = pf.grow_crack(
        cycles[["min_MPa", "max_MPa"]].to_numpy().repeat(cycles.cycles, axis=0).ravel(),
        "AA7050-T7",
        pf.CrackOptions(law="forman", retardation="willenborg", detectable=4),
        Y=lambda a: np.interp(a, beta.length_mm, beta.beta),
    )
    assert 4 * found["growth_passes"] == pytest.approx(again.life, rel=0.005)
    assert 4 * found["unretarded"]["growth_passes"] == pytest.approx(
        again.unretarded_life, rel=0.005
    )
    assert found["inspection_hours"] == pytest.approx(2 * again.inspection_passes, rel=0.005)
    assert found["critical_length"] == pytest.approx(again.critical_length, rel=0.005)
    assert "required life of the loads is not used" in text.stderr
    for words in ("Inspection interval", "Without retardation", "With two cracks"):
        assert words in text.stdout and words in Path("out/report.html").read_text("utf-8")


def test_a_row_of_holes_has_a_life():
    row = [pf.Circle(center=(0, y), diameter=6) for y in (0, 14, 28)]
    panel = plate(*row, width=400, material="2024-T351")
    result = crack(panel, {"Nxx": [8, 80]}, "H1", cracks=2)
    life = result.critical
    assert [link.hole for link in life.links] == ["H2", "H3"] and life.end == "fracture"
    assert life.links[0].growth_passes < life.links[1].growth_passes < life.growth_passes
    assert said(result, "the ligament to hole H2 breaks")
    # In the end the row is a centre crack, here nearly in the middle of the plate.
    half, middle = (
        np.ptp(life.lines.imag) / 2,
        life.lines.imag.max() / 2 + life.lines.imag.min() / 2,
    )
    K = 80 * math.sqrt(math.pi * half / math.cos(math.pi * half / (400 - 2 * abs(middle))))
    assert life.growth.K_max[-1] == pytest.approx(K, rel=0.15)


def test_a_crack_that_passes_a_hole_warns():
    panel = STRIP.replace(
        holes=[HOLE, pf.Circle(center=(4, 12), diameter=4), pf.Circle(center=(-4, -12), diameter=4)]
    )
    assert said(crack(panel, {"Nxx": [10, 100]}, "H1", final_length=12), "may turn into that hole")


def test_a_corner_crack_in_a_wide_plate_is_that_of_the_handbook():
    options = {"flaw": "corner", "initial_length": 1.27, "final_length": 6}
    panel = plate(HOLE, width=300, material="2024-T351").replace(thickness=4)
    life = crack(panel, {"Nxx": [40, 400]}, **options).critical
    # For two cracks at these lengths, finite elements are 1.5% above the handbook's fit.
    for cracks, Y, found in ((1, 1, life.growth_passes), (2, 1.015, life.two_cracks.growth_passes)):
        own, hole = FORMAN.replace(**options, cracks=cracks), {"diameter": 6, "thickness": 4}
        handbook = pf.grow_crack([10, 100], "2024-T351", own, Y=Y, width=300, **hole)
        assert found == pytest.approx(handbook.life, rel=0.03)


def test_the_interval_is_that_of_the_fastest_crack_even_if_it_starts_late():
    small = pf.Ellipse(name="small", center=(-100, 0), axes=(4, 1.5), angle=90)
    large = pf.Circle(name="large", center=(100, 0), diameter=30)
    panel = plate(small, large, width=400, height=300, material="2024-T351")
    life = crack(panel, {"Nxx": [6, 60]}, detectable=2, final_length=4).critical
    late = min((x for x in life.sites if x.hole == "large"), key=lambda x: x.inspection_passes)
    assert life.hole == "small" and late.initiation_passes > life.total_passes
    assert (life.inspection_hole, life.inspection_passes) == ("large", late.inspection_passes)


def test_two_cracks_cross_a_step_and_an_earlier_crack_there_warns():
    pad = pf.Pad(shape=pf.Circle(center=(0, 0), diameter=16), thickness=2, step_kt=3)
    result = crack(STRIP.replace(pads=[pad]), {"Nxx": [10, 100]}, cracks=2)
    life = result.critical
    assert life.end == "yield" and not life.links
    assert said(result, "a crack starts at the step of pad pad1")
    length = life.growth.length
    net = 50 - 6 - 2 * length + 2 * np.maximum(5 - length, 0)
    assert life.growth.yield_factor == pytest.approx(379 * net / 5000, rel=1e-3)


def test_cold_work_slows_the_crack():
    hole = HOLE.replace(cold_work=0.02, tested_gain=1000)  # so that the computed gain counts
    worked = plate(hole, width=60, height=40, material="2024-T351")
    result = crack(worked, {"Nxx": [15, 150]}, final_length=3)
    plain = crack(worked.replace(holes=[HOLE]), {"Nxx": [15, 150]}, final_length=3).critical
    life = result.critical
    assert life.growth_passes > 2 * plain.growth_passes and said(result, "residual stress")
    K = 150 * life.curve.K[0, 0, 0] + life.curve.residual[0, 0]
    assert life.growth.K_max[0] == pytest.approx(K) and 0.7 * plain.growth.K_max[0] > K


def test_a_crack_from_a_cut_out_of_the_frame_bay():
    history = {"Nxx": [20, 250], "dNxx_dy": [0, -1], "P": [-1000, 3000]}
    result = crack(example("frame_bay"), history, "mousehole", cracks=2, final_length=3)
    life = result.critical
    (start,) = (x for x in result.initiation.results if x.method == life.method)
    own = next(spot for spot in start.holes if spot.hole == "mousehole")
    assert life.sites[0].initiation_passes == pytest.approx(1 / own.damage)
    assert life.curve.loads[3:] == ("dNxx_dy", "P", "P_reversed") and said(result, "one crack")
    edge_crack = 1.12 * own.max_stress * math.sqrt(math.pi)
    assert 0.8 * edge_crack < life.growth.K_max[0] < edge_crack


def test_a_panel_with_no_hole_is_refused():
    with pytest.raises(pf.InputError, match="the panel has none"):
        crack(
            STRIP.replace(holes=[], stiffeners=[pf.Stiffener(sides=["E1"], area=9)]),
            {"Nxx": [0, 9]},
        )


def test_the_inspections_of_a_panel_are_those_of_its_worst_flaw():
    """The crack starts inboard of A, but a flaw on its other side has the short ligament."""
    panel = pf.Panel(
        thickness=2,
        material="2024-T3",
        outline=[(0, 0), (300, 0), (300, 100), (0, 100)],
        holes=[pf.Circle(center=(60, 70), diameter=5), pf.Circle(center=(200, 12), diameter=6)],
    )
    loads = pf.Loads(history={"Nxx": [0, 160], "dNxx_dy": [0, 1]})
    options = pf.CrackOptions(law="forman", toughness=60, detectable=5)
    found = pf.analyze_crack(panel, loads, crack=options, mesh="coarse").critical
    soonest = min(found.sites, key=lambda site: site.inspection_passes)
    assert found.hole == "H1" and soonest.hole == "H2" and soonest.y < 12
    assert found.inspection_passes == soonest.inspection_passes
    two = pf.analyze_crack(panel, loads, crack=options.replace(cracks=2), mesh="coarse").critical
    assert found.two_cracks.total_passes == two.total_passes
    assert found.two_cracks.inspection_passes == two.inspection_passes < found.inspection_passes


def test_mostly_compressive_loads_warn_and_retardation_shows_its_credit():
    panel = plate(pf.Circle(center=(0, 0), diameter=6), width=100, height=60)
    options = pf.CrackOptions(law="forman", detectable=3, final_length=8)
    loads = pf.Loads(history={"Nxx": [-130, 60] + [0, 40] * 20})
    plain, slowed = (
        pf.analyze_crack(panel, loads, crack=options.replace(retardation=how), mesh="coarse")
        for how in (None, "willenborg")
    )
    assert any("mostly compressive" in text for text in plain.warnings)
    without = slowed.critical.unretarded
    assert without.inspection_passes == pytest.approx(plain.critical.inspection_passes)
    assert without.first_inspection_passes < slowed.critical.first_inspection_passes
