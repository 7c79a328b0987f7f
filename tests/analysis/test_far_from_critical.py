"""What a frame only bounds or shares among cores, against the plain calculation."""

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis import structure
from planefatigue.analysis.margins import stability
from planefatigue.analysis.margins.buckling import buckler_of
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.base.cores import THREADS
from planefatigue.model.frames import skeleton
from planefatigue.model.options import Settings
from planefatigue.report.bay_tables import bay_columns
from tests.frames import frame_file
from tests.panels import ROOT

RING = ROOT / "geometries" / "ring_frame.toml"
FATIGUE = {"buckling": False, "collapse": False, "check_mesh": False, "mesh": "coarse"}


def ring_loads(seed, scale, required):
    """Give 40 distinct states in a long order, of which one is rare and large."""
    random = np.random.default_rng(seed)
    states = scale * random.uniform([0, -0.5, 0, 0], [0.7, 0.5, 0.6, 0.5], (40, 4))
    history = states[random.integers(1, 40, 600)]
    history[300] = 1.5 * states[0]
    return pf.Loads(history=dict(zip("1234", history.T, strict=True)), required_passes=required)


def fatigue_margin(bay):
    return bay.findings["fatigue"].margin


@pytest.mark.parametrize(("seed", "scale", "required"), [(0, 1.0, 300), (1, 0.4, 10)])
def test_bounds_hold_and_the_worst_stays_exact(seed, scale, required, monkeypatch):
    loads = ring_loads(seed, scale, required)
    quick = pf.analyze(RING, loads, **FATIGUE)
    monkeypatch.setattr(structure, "_WAVES", ())  # nothing is known before any bay is judged
    plain = pf.analyze(RING, loads, **FATIGUE)
    assert fatigue_margin(quick) == fatigue_margin(plain)
    assert quick.governing.life_passes == pytest.approx(plain.governing.life_passes, rel=1e-3)
    assert sum(fatigue_margin(bay).bound for bay in quick.bays) > 20
    checks = bay_columns(quick, quick.bays)["Governed by"]
    for check, bay, exact in zip(checks, quick.bays, plain.bays, strict=True):
        hidden = fatigue_margin(bay).bound and fatigue_margin(bay).rank < bay.least.rank
        assert check == ("not known" if hidden else exact.least.check)
    for bay, exact in zip(quick.bays, plain.bays, strict=True):
        margin = fatigue_margin(bay)
        if margin.bound:
            assert 1 <= margin.rank <= fatigue_margin(exact).rank
        else:
            assert margin.factor == pytest.approx(fatigue_margin(exact).factor, rel=1e-3)
        assert bay.governing.life_passes == pytest.approx(exact.governing.life_passes, rel=0.01)
    # A life of over a billion passes is reported only as that.
    lives = [[min(x.life_passes, 1e9) for x in result.holes] for result in (quick, plain)]
    assert lives[0] == pytest.approx(lives[1], rel=0.01)


def test_coarser_meshes_leave_the_least_static_margins_as_they_were(monkeypatch):
    loads = pf.Loads(history={"1": [0, 1, 0.5], "3": [0, 1, -1]}, required_passes=100)
    quick = pf.analyze(RING, loads, check_mesh=False)
    monkeypatch.setattr(structure, "_WAVES", ())
    plain = pf.analyze(RING, loads, check_mesh=False)
    assert quick.buckling.factor == pytest.approx(plain.buckling.factor, rel=0.003)
    assert quick.buckling.state == plain.buckling.state
    # A factor above 10 is never found exactly.
    margins = [[bay.findings["buckling"].margin for bay in x.bays] for x in (quick, plain)]
    factors = [[min(margin.factor or 10, 10) for margin in of_run] for of_run in margins]
    assert factors[0] != factors[1]
    assert factors[0] == pytest.approx(factors[1], rel=0.012)


def test_the_result_does_not_depend_on_the_number_of_cores(tmp_path, monkeypatch):
    loads = pf.Loads(history={"TENSION": [0, -1, 1], "BENDING": [0, 1, -1]}, required_passes=1e4)
    results = []
    for threads in "13":
        monkeypatch.setenv(THREADS, threads)
        results.append(pf.analyze(frame_file(tmp_path), loads))
    assert results[1].verdict == results[0].verdict
    for one, three in zip(results[0].bays, results[1].bays, strict=True):
        factors = [[margin.rank for margin in bay.margins] for bay in (one, three)]
        assert factors[1] == pytest.approx(factors[0], rel=1e-9)
        assert three.governing.life_passes == pytest.approx(one.governing.life_passes, rel=1e-9)


def test_a_cluster_gives_the_same_result(tmp_path):
    from distributed import LocalCluster

    loads = pf.Loads(history={"TENSION": [0, -1, 1], "BENDING": [0, 1, -1]}, required_passes=1e4)
    path = frame_file(tmp_path)
    here = pf.analyze(path, loads)
    options = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp://"}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **options) as cluster:
        there = pf.analyze(path, loads, scheduler=cluster.scheduler_address)
        with pytest.raises(pf.InputError, match="does not run on a cluster"):
            pf.analyze(path, loads, worst_case=True, scheduler=cluster.scheduler_address)
    assert there.remarks == here.remarks
    assert [x.rank for x in there.margins] == pytest.approx([x.rank for x in here.margins])
    assert there.governing.life_passes == pytest.approx(here.governing.life_passes)
    assert pf.write_report(there, tmp_path / "out")[0].exists()


@pytest.fixture
def buckler(tmp_path):
    """Give the middle bay of the beam, whose states have one major load."""
    frame = pf.read_panel(frame_file(tmp_path))
    weights = np.random.default_rng(0).uniform(-1, 1, (2, 60)) * [[1], [0.05]]
    loads = pf.Loads(history=dict(zip(("BENDING", "TENSION"), weights, strict=True)))
    bound = Structure.of(frame, loads, frame.material, Settings(options=pf.Options()))
    analysis = Bays(bound).analysis(1)
    return buckler_of(analysis.plate(), analysis.problem)


def test_the_envelope_softens_every_mode_as_much_as_any_state(buckler):
    plate = buckler.plate
    envelope = plate.envelope(buckler.rows)
    modes = buckler.stability().modes
    for state in buckler.rows[:10]:
        assert modes.test(0 * state, 1e-9 * plate.stiffness + envelope - plate.softening(state))


@pytest.mark.parametrize("many_minor", [1, 30])
def test_rivals_are_the_states_that_are_not_stable(buckler, many_minor, monkeypatch):
    monkeypatch.setattr(stability, "_MANY_MINOR", many_minor)
    search = buckler.stability()
    factor = 1.3 * search.critical().factor
    unstable = [
        k
        for k, state in enumerate(factor * buckler.rows)
        if not search.modes.stable(state, buckler.plate.yielded(buckler.least_eta(state[None])))
    ]
    assert 0 < len(unstable) < len(buckler.rows) / 2
    assert buckler.stability().rivals(factor).tolist() == unstable


def test_few_segments_on_a_long_line_leave_its_holes_as_they_were(tmp_path, monkeypatch):
    loads = pf.Loads(history={"TENSION": [0, 1], "BENDING": [0, 1]})
    peaks = []
    for most in (40, 2):
        monkeypatch.setattr(skeleton, "_MOST_SEGMENTS", most)
        (tmp_path / str(most)).mkdir()
        result = pf.analyze(frame_file(tmp_path / str(most)), loads, **FATIGUE)
        peaks.append([spot.max_stress for spot in result.holes])
    assert peaks[1] == pytest.approx(peaks[0], rel=0.01)
