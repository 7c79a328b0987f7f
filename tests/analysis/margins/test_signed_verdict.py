"""What a PASS rests on: the shorter life, limit loads, collapse, the stiffeners, tested gains."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.margins.collapse import check_collapse
from planefatigue.app.editing.document import Document
from planefatigue.app.editing.edits import Edit
from planefatigue.readers.geometry import as_design
from tests.histories import SHAPES, awkward, bolted
from tests.panels import AA7050, DATA, analysis, computed, example, hoop, plate, solve

FAULTS = DATA / "faults"
ONE_HOLE = pf.read_panel(FAULTS / "one_hole.toml")
NEAR_LIMIT = pf.read_loads(FAULTS / "near_limit.csv").replace(required_passes=1e6, scatter_factor=4)
QUICK = {"check_mesh": False, "field": False, "mesh": "coarse"}


def margin(result, check):
    (found,) = (m for m in result.margins if m.check == check)
    return found


def scaled(loads, factor):
    return loads.replace(cases=[pf.Case(scale=dict.fromkeys(loads.names, factor))])


def test_the_shorter_life_governs_unless_a_method_is_named():
    result = pf.analyze(ONE_HOLE, NEAR_LIMIT, check_mesh=False)
    assert [(x.method, x.life_passes) for x in result.results[:1]] == [("endurance", math.inf)]
    assert result.governing.life_passes == pytest.approx(386_000, rel=0.01)
    assert (result.verdict, margin(result, "fatigue").method) == ("fail", "notched")
    by_argument = pf.analyze(ONE_HOLE, NEAR_LIMIT, methods="endurance", **QUICK)
    by_file = pf.analyze(ONE_HOLE, NEAR_LIMIT.replace(method="endurance"), **QUICK)
    assert by_argument.verdict == by_file.verdict == "open"
    assert [x.method_named_by for x in (by_argument, by_file)] == ["the command", "the load file"]
    assert "turn a pass into a fail" in " ".join(by_file.warnings)


def test_a_batch_picks_a_gauge_that_both_methods_pass():
    gauges = {"thickness": [2, 2.2, 2.6, 3]}
    best = pf.batch(ONE_HOLE, NEAR_LIMIT, vary=gauges, mesh="coarse", jobs=1).lightest
    assert best.values["thickness"] > 2 and best.life_passes >= 1e6


@pytest.mark.parametrize("shape", SHAPES[1:])
def test_the_fatigue_margin_gives_the_required_life_on_the_whole_panel(shape):
    loads = awkward(shape, 40).replace(required_passes=20_000)
    panel = bolted(loads)
    how = QUICK | {"buckling": False, "collapse": False}
    factor = margin(pf.analyze(panel, loads, **how), "fatigue").factor
    there = pf.analyze(panel, scaled(loads.replace(required_passes=None), factor), **how)
    assert there.governing.life_passes == pytest.approx(20_000, rel=0.005)


def test_limit_loads_change_the_static_margins_and_not_the_life():
    loads = pf.Loads(history={"Nxx": [-20, 100], "P": [0, 1000]}, required_passes=1000)
    panel = ONE_HOLE.replace(
        forces=[pf.Force(name="P", hole="H1", reacted_on="E4")],
        stiffeners=[pf.Stiffener(sides="E1", area=50)],
    )
    table = {"Nxx": [-30, 150, 0], "P": [0, 1500, 0]}
    plain, by_factor, by_table, milder = (
        pf.analyze(panel, loads.replace(**limit), collapse=True, **QUICK)
        for limit in ({}, {"limit_factor": 1.5}, {"limit": table}, {"limit": {"P": [1]}})
    )
    for limited in (by_factor, by_table):
        assert limited.governing.life_passes == plain.governing.life_passes
        assert margin(limited, "fatigue") == margin(plain, "fatigue")
        for check in ("buckling", "collapse", "bearing", "stiffener"):
            expected = margin(plain, check).factor / 1.5
            assert margin(limited, check).factor == pytest.approx(expected, rel=1e-3)
    assert (margin(by_table, "buckling").case, margin(by_table, "buckling").state) == ("limit", 1)
    assert [m.factor for m in milder.margins] == pytest.approx([m.factor for m in plain.margins])


def test_a_load_that_only_the_limit_states_have_is_applied():
    loads = pf.Loads(history={"Nxx": [0, 50]}, limit={"dNxx_dy": [5]})
    alone = pf.Loads(history={"dNxx_dy": [5]})
    found, expected = (pf.analyze(ONE_HOLE, x, **QUICK).buckling.factor for x in (loads, alone))
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "table",
    [
        "state\nup\nhard\n",
        "Nxx [kN/m]\n50\n-90\n",
        "up,hard\n1,0\n0,1\n",
        "state,Nxx\nup,50\nhard,-90\n",
    ],
)
@pytest.mark.parametrize("by_flag", [False, True])
def test_limit_tables_are_read_as_loads_or_as_state_names(cli, table, by_flag):
    Path("in").mkdir()
    Path("in/states.csv").write_text("state,Nxx\nup,50\ndown,-10\nhard,-90\n")
    Path("in/flight.csv").write_text("state\nup\ndown\n")
    Path("limit.csv" if by_flag else "in/limit.csv").write_text(table)
    key = "limit_factor = 2" if by_flag else 'limit = "limit.csv"'
    Path("in/loads.toml").write_text(f'states = "states.csv"\nhistory = "flight.csv"\n{key}')
    line = "run plate.toml in/loads.toml --json --no-report --no-field --mesh coarse"
    found = json.loads(cli(line + (" --limit limit.csv" if by_flag else "")).stdout)
    panel = pf.read_panel("plate.toml")
    expected = pf.analyze(panel, pf.Loads(history={"Nxx": [-90]}), **QUICK).buckling.factor
    buckling, _ = found["margins"]
    assert (buckling["case"], buckling["state"]) == ("limit", 2)
    assert buckling["factor"] == pytest.approx(expected, rel=1e-4)


def test_wrong_limit_loads_are_refused():
    with pytest.raises(pf.InputError, match="Keep one"):
        pf.Loads(history={"Nxx": [1]}, limit={"Nxx": [2]}, limit_factor=2)
    with pytest.raises(pf.InputError, match="limit_factor"):
        pf.Loads(history={"Nxx": [1]}, limit_factor=0.5)
    with pytest.raises(pf.InputError, match="limit loads.*force 'P'"):
        pf.analyze(example("joint"), pf.Loads(history={"P": [0, 1]}, limit={"Nxx": [2]}))


def test_a_plate_that_collapses_fails():
    """A hole of a fifth of the width leaves 0.8 of the plain plate's strength."""
    load = 0.8 * AA7050.static.Fty / 0.89
    loads = pf.Loads(history={"Nxx": [0.99 * load, load]}, required_passes=1000)
    square = plate(pf.Circle(center=(0, 0), diameter=20), width=100)
    result = pf.analyze(square, loads, methods="notched", buckling=False, check_mesh=False)
    assert result.verdict == "fail" and not margin(result, "collapse").bound
    assert margin(result, "collapse").factor == pytest.approx(0.89, rel=0.015)
    skipped = pf.analyze(square, loads, methods="notched", collapse=False, **QUICK)
    assert "collapse-unchecked" in [item.code for item in skipped.open_items]


@pytest.mark.parametrize("shape", SHAPES[1:4])
@pytest.mark.parametrize("exact", [1.9, 4.0])
def test_a_bound_on_collapse_is_below_the_exact_factor(shape, exact):
    loads = awkward(shape, 30).replace(required_passes=1)
    panel = bolted(loads)
    found = check_collapse(analysis(panel, loads, mesh="coarse", collapse=True)).margin
    bound = check_collapse(
        analysis(panel, scaled(loads, found.factor / exact), mesh="coarse")
    ).margin
    assert bound.bound and not found.bound
    assert 1.5 < bound.factor < exact


def test_the_crushing_of_a_bore_belongs_to_bearing():
    loads = pf.read_loads(FAULTS / "fastener.csv").replace(required_passes=1)
    panel = pf.read_panel(FAULTS / "fastener.toml")
    result = pf.analyze(panel, loads, collapse=True, **QUICK)
    assert not any(margin.fails for margin in result.margins)
    assert margin(result, "collapse").factor > 3 * margin(result, "bearing").factor
    no_strengths = pf.analyze(
        panel, loads, collapse=True, material=AA7050.replace(static=None), **QUICK
    )
    assert no_strengths.collapse.bore == "F" and no_strengths.verdict == "fail"


def test_the_net_section_beside_a_fastener_still_collapses():
    lug = pf.Panel(
        thickness=1,
        material=AA7050,
        outline=[(0, 0), (80, 0), (80, 12), (0, 12)],
        holes=[pf.Circle(center=(55, 6), diameter=6)],
        forces=[pf.Force(name="P", hole="H1", reacted_on="E4")],
    )
    loads = pf.Loads(history={"P": [6 * AA7050.yield_strength]})
    assert 0.9 < check_collapse(analysis(lug, loads, collapse=True)).margin.factor < 1.155


def peak_per_nxx(panel):
    return np.abs(hoop(solve(panel), np.arange(720) / 720)[:, 0]).max()


def test_a_stiffeners_load_does_not_vanish_with_its_area():
    """The values are NGSolve's."""
    design = as_design(DATA / "frame_bay.toml")
    halved = design.panel({"S1.area": 90})
    assert halved.stiffeners[0].global_area == 180
    assert peak_per_nxx(design.panel()) == pytest.approx(1.169, rel=0.004)
    assert peak_per_nxx(halved) == pytest.approx(1.399, rel=0.004)
    free = halved.replace(stiffeners=[bar.replace(global_area=None) for bar in halved.stiffeners])
    assert peak_per_nxx(free) == pytest.approx(1.190, rel=0.004)


def test_the_forces_on_the_outline_are_those_of_the_global_model():
    design = as_design(DATA / "frame_bay.toml")
    sums = []
    for values in ({}, {"S1.area": 40, "thickness": 2.6}):
        solution = solve(design.panel(values), 0.65).solution
        right = solution.mesh.nodes.real > solution.mesh.nodes.real.max() - 1e-6
        sums.append(solution.forces.nodal[right, 0, 0].sum())
    assert sums[1] == pytest.approx(sums[0], rel=1e-9)


STIFFENED = """unit = "in"
thickness = "t"
material = "AA7050-T7"
outline = [[0, 0], [6, 0], [6, 4], [0, 4]]
[parameters]
t = 0.08
[[hole]]
shape = "circle"
center = [3, 2]
diameter = 1
[[stiffener]]
sides = ["E1", "E3"]
area = 0.3
"""


def test_saved_designs_keep_the_global_sizes(folder):
    Path("bay.toml").write_text(STIFFENED)
    loads = pf.Loads(history={"Nxx": [0, 100]}, required_passes=1e4)
    vary = {"t": (0.05, 0.1), "S1.area": (0.1, 0.3)}
    best = pf.optimize(
        "bay.toml", loads, vary=vary, minimize="mass", budget=4, mesh="coarse", jobs=1
    )
    pf.write_report(best, "best", html=False)
    document = Document(Path("bay.toml"))
    edits = [Edit(op="set", path=("parameters", "t"), value=0.06)]
    edits += [Edit(op="shift", path=("stiffener", 0, "area"), by=-0.1)]
    dragged = document.now.moved(edits)
    document.edit(edits)
    document.edit(edits[1:])
    document.save()
    for panel in (pf.read_panel("best/best.toml"), pf.read_panel("bay.toml"), dragged):
        assert panel.thickness != panel.global_thickness == pytest.approx(0.08 * 25.4)
        bar = panel.stiffeners[0]
        assert bar.area != bar.global_area == pytest.approx(0.3 * 25.4**2)


def flanged(**keys):
    """With a very small hole, the flanges have the strain of the plain web."""
    web = plate(pf.Circle(center=(0, 0), diameter=1), width=200, height=100)
    return web.replace(
        stiffeners=[pf.Stiffener(name="flange", sides=["E1", "E3"], area=50, **keys)]
    )


def test_a_stiffener_has_the_stress_of_the_plain_web_and_a_margin():
    loads = pf.Loads(history={"Nxx": [100, -150], "dNxx_dy": [2, 0]})
    result = pf.analyze(flanged(), loads, buckling=False, **QUICK)
    tension, compression = result.stiffeners
    assert (tension.stress, tension.y, tension.state) == pytest.approx((200, 50, 1), rel=1e-3)
    assert (compression.stress, compression.state) == pytest.approx((-150, 2), rel=1e-3)
    assert margin(result, "stiffener").factor == pytest.approx(AA7050.static.Ftu / 200, rel=1e-3)
    crippled = pf.analyze(flanged(allowable=250), loads, buckling=False, **QUICK)
    assert margin(crippled, "stiffener").factor == pytest.approx(1.25, rel=1e-3)
    assert crippled.verdict == "fail"
    steel = pf.analyze(flanged(E=200_000), loads, buckling=False, collapse=False, **QUICK)
    assert not steel.margins and "Give it an allowable" in " ".join(steel.warnings)


def test_a_stiffener_with_a_kt_has_a_life_that_counts(folder):
    loads = pf.Loads(history={"Nxx": [0, 90]}, required_passes=1e5)
    result = pf.analyze(flanged(kt=4), loads, methods="notched", buckling=False, mesh="coarse")
    notch = pf.analyze_point([0, 90], AA7050, kt=4, methods="notched").critical
    assert result.governing.hot_spot.site == "stiffener"
    assert result.governing.life_passes == pytest.approx(notch.life_passes, rel=0.005)
    assert (result.verdict, margin(result, "fatigue").place) == ("fail", "flange")
    assert pf.write_report(result, "out")


def test_the_verdict_takes_only_the_tested_gain():
    lug = pf.read_panel(FAULTS / "worked_lug.toml")
    loads = pf.read_loads(FAULTS / "worked_lug.csv").replace(required_passes=1e5)
    how = QUICK | {"buckling": False, "collapse": False, "methods": "notched"}
    untested = pf.analyze(lug, loads, **how)
    tested = pf.analyze(lug.with_hole("H1", tested_gain=2), loads, **how)
    plain = computed(untested).untreated
    assert plain.gain > 10 and computed(tested).life_passes == computed(untested).life_passes
    assert untested.governing.life_passes == plain.life_passes
    assert tested.governing.life_passes == pytest.approx(2 * plain.life_passes)
    open_hole = pf.analyze(lug.untreated(), loads, **how)
    factors = [margin(x, "fatigue").factor for x in (open_hole, untested, tested)]
    assert factors[0] == pytest.approx(factors[1], rel=0.005) and factors[2] > 1.05 * factors[1]
    generous = pf.analyze(lug.with_hole("H1", tested_gain=1000), loads, **how)
    assert generous.governing.life_passes == computed(generous).life_passes
