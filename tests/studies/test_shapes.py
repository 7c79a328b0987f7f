import json
from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.model.geometry.reshaping import Reshaped
from planefatigue.model.geometry.stitching import depth
from planefatigue.model.options import Settings
from planefatigue.readers.geometry import as_design
from planefatigue.studies.study import Study, Task
from planefatigue.studies.trials.evaluate import Evaluator
from tests.panels import MANOEUVRES, STATED, example, hoop, plate, quick, random_loads, solve

WIDE = plate(pf.Circle(center=(0, 0), diameter=20), material=pf.read_material("2024-T351"))


def test_a_spline_through_an_ellipse_is_rated_as_the_ellipse():
    t, s = np.arange(24) * np.pi / 12, np.linspace(0, 1, 200)
    spline = plate(pf.Spline(points=np.c_[20 * np.cos(t), -10 * np.sin(t)].tolist()))
    ellipse = plate(pf.Ellipse(center=(0, 0), axes=(40, 20)))
    exact = hoop(solve(ellipse), s)
    assert np.all(np.abs(hoop(solve(spline), s) - exact) < 0.003 * np.abs(exact).max(axis=0))
    loads = random_loads(1)
    assert quick(spline, loads, field=False).damage == pytest.approx(
        quick(ellipse, loads, field=False).damage, rel=0.01
    )


@pytest.mark.parametrize(
    "name", ["H1.x", "H2.angle", "mousehole.y", "land.thickness", "S1.area", "thickness", "H2.ray3"]
)
def test_slopes_agree_with_differences(name):
    bay = example("frame_bay")
    bars = [bar.replace(kt=1) for bar in bay.stiffeners]
    bay = bay.replace(stiffeners=bars, pads=[pad.replace(step_kt=1) for pad in bay.pads])
    design = Reshaped.of_design(as_design(bay), ["H2"], None, False)
    history = dict(zip(("Nxx", "Nyy", "Nxy"), random_loads(2, 20, 110).T, strict=True))
    settings = Settings(methods=("endurance",), options=pf.Options(), buckling=True)
    loads = pf.Loads(history=history | {"P": history["Nxy"]}, required_passes=1000)
    worker = Evaluator(Study([design], loads, settings))
    base = {key: design.value(key) for key in [name, *(design.rays("H2") if "ray" in name else ())]}
    step = 0.02 if name.endswith(("x", "y", "angle", "area")) else 0.001
    # The gradient is summed in single precision, which leaves a noise of 1e-8 in each difference.
    # The steps must be far above that, and are taken both ways to cancel their second-order error.
    forwards, backwards = (
        worker.evaluate(Task(0, base, None, {name: d / 4}))["slopes"] for d in (step, -step)
    )
    low, high = (
        worker.evaluate(Task(0, base | {name: base[name] + d}, base)) for d in (-step, step)
    )
    expected = {"aim": 0.2 / 1.02 * np.log(high["damage"] / low["damage"]) / 2}
    for before, after in zip(low["margins"], high["margins"], strict=True):
        if not before.bound:
            expected[before.check] = np.log(before.factor / after.factor) / 2
    assert expected.keys() == forwards.keys() >= {"fatigue", "buckling", "bearing"}
    for kind, change in expected.items():
        slope = 4 * (max(forwards[kind])[1] - max(backwards[kind])[1]) / 2
        assert slope == pytest.approx(change, rel=0.05, abs=2e-7), kind


def test_the_noise_of_a_slope_is_far_below_what_a_search_can_use():
    """A hole that moves by next to nothing shows the rounding alone."""
    design = as_design(example("frame_bay"))
    history = dict(zip(("Nxx", "Nyy", "Nxy"), random_loads(2, 20, 110).T, strict=True))
    loads = pf.Loads(history=history | {"P": history["Nxy"]})
    worker = Evaluator(Study([design], loads, Settings(options=pf.Options())))
    base = {"H2.angle": design.value("H2.angle")}
    for step in (1e-5, 2e-5, 3e-5):
        slopes = worker.evaluate(Task(0, base, None, {"H2.angle": step}))["slopes"]
        assert abs(max(slopes["aim"])[1]) < 5e-8


def reshaped(history, **options):
    options |= {"methods": "stress-life", "buckling": False, "jobs": 1}
    return pf.optimize(WIDE, pf.Loads(history=history), reshape="H1", **options)


def test_two_to_one_gives_the_ellipse_and_its_drawing_reads_back(folder):
    history = {"Nxx": [0, 100], "Nyy": [0, 50]}
    found = reshaped(history, budget=14)
    assert found.after.governing.hot_spot.max_stress == pytest.approx(150, rel=0.02)
    hole = found.after.panel.holes[0]
    assert hole.area == pytest.approx(100 * np.pi, rel=1e-3) and abs(hole.contour.centroid) < 1e-6
    pf.write_report(found, "best")
    assert pf.read_panel("best/best.toml").holes == found.after.panel.holes
    Path("drawn.toml").write_text('thickness = 1\nmaterial = "2024-T351"\ndxf = "best/best.dxf"')
    drawn = quick(pf.read_panel("drawn.toml"), history, methods="stress-life")
    assert drawn.life_passes == pytest.approx(found.after.governing.life_passes, rel=0.02)


def test_shear_gives_the_rounded_square():
    found = reshaped({"Nxy": [-100, 100]}, min_radius=2, budget=14)
    assert found.after.governing.hot_spot.peak_stress == pytest.approx(286.5, rel=0.02)
    edge = found.after.panel.holes[0].contour
    assert edge.at(edge.stations(0.005)).curvature.max() < 1.001 / 2


def test_a_cutout_is_reshaped_round_its_old_clearance(cli):
    Path("notch.toml").write_text(
        Path("plate.toml").read_text()
        + '[[cutout]]\nshape = "circle"\ncenter = [60, 0]\ndiameter = 16'
    )
    line = "optimize notch.toml loads.csv --reshape C1 H1 --keep-clear --budget 3"
    line += " --mesh coarse --jobs 1 --out best --json"
    found = json.loads(cli(line).stdout)
    old, new = pf.read_panel("notch.toml"), pf.read_panel("best/best.toml")
    assert found["improved"] and new.holes[0].shape == new.cutouts[0].shape.shape == "spline"
    for edge, shape in zip(old.edges, (new.holes[0], new.cutouts[0]), strict=True):
        assert (
            depth(edge.contour.at(edge.contour.stations(0.01)).point, shape.contour).min() > -1e-3
        )


def test_what_cannot_be_reshaped():
    loads = pf.Loads(history={"Nxx": [0, 1], "P": [0, 1]})
    for panel, options, words in (
        (example("joint"), {}, "must stay round"),
        (WIDE, {"min_radius": 11}, "below 9.8"),
        (WIDE.with_hole("H1", cold_work=0.02), {}, "cold work"),
    ):
        with pytest.raises(pf.InputError, match=words):
            pf.optimize(panel, loads, reshape="H1", **options)


def test_the_lightest_frame_web_that_does_not_buckle():
    found = pf.optimize(
        example("frame_web"),
        MANOEUVRES,
        vary={"thickness": (2, 4)},
        minimize="mass",
        budget=12,
        jobs=1,
    )
    assert found.values["thickness"] == pytest.approx(2.44 * 1.5 ** (1 / 3), rel=0.015)
    assert found.after.buckling.factor >= 1.5


def test_the_lightest_plate_that_lasts():
    loads = pf.Loads(history={"Nxx": [0, 200], "Nyy": [0, 100]}, required_passes=50_000, **STATED)
    found = pf.optimize(
        plate(width=100), loads, vary={"thickness": (1, 4)}, minimize="mass", mesh="coarse", jobs=1
    )
    assert 50_000 <= found.after.governing.life_passes < 55_000 and found.after.verdict == "pass"
