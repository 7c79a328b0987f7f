"""Crack growth, from the laws to the command."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

import planefatigue as pf
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fem.cracks.intensity import CrackPath, IntensityCurve, intensities
from planefatigue.fem.meshing.density import Density
from tests.panels import example, plate

ALLOY = pf.read_material("2024-T351")


def test_paris_closed_form_ends_in_fracture():
    growth = pf.grow_crack([150, 0], ALLOY, pf.CrackOptions(law="paris", toughness=40), Y=1.12)
    C, m, S = ALLOY.paris.C, ALLOY.paris.m, 1.12 * 150 * math.sqrt(math.pi)
    critical = (40 / S) ** 2
    assert growth.end == "fracture" and growth.length[-1] == pytest.approx(
        1000 * critical, rel=1e-5
    )
    exact = (0.001 ** (1 - m / 2) - critical ** (1 - m / 2)) / (C * S**m * (m / 2 - 1))
    assert growth.life == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize("threshold", [2, 5, 5.55])
def test_near_the_threshold(threshold):
    crack = pf.CrackOptions(final_length=10, threshold=threshold)
    law = GrowthLaw(ALLOY, crack)
    exact = quad(lambda a: 1 / law.rate(np.zeros(1), 100 * np.sqrt([np.pi * a]))[0], 1, 10)[0]
    assert pf.grow_crack([100, 0], ALLOY, crack).life == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("law", ["sed", "paris", "forman"])
def test_a_spectrum_grows_as_it_does_cycle_by_cycle(law):
    history = np.random.default_rng(0).normal(60, 50, 40)
    crack = pf.CrackOptions(law=law, final_length=3, threshold=2)
    cycles, rate = pf.count_cycles(history), GrowthLaw(ALLOY, crack).rate
    length, passes = 1.0, 0
    while length < 3:
        root = math.sqrt(math.pi * length)
        low, high = cycles.mean - cycles.range / 2, cycles.mean + cycles.range / 2
        length, passes = length + rate(root * low, root * high) @ cycles.count, passes + 1
    assert pf.grow_crack(history, ALLOY, crack).life == pytest.approx(passes, abs=2.5)


def test_arrest_and_closed_cracks():
    falling = pf.grow_crack([100, 0], ALLOY, pf.CrackOptions(threshold=3), Y=lambda a: 1 / a)
    assert falling.end == "arrest" and falling.life == math.inf
    assert falling.length[-1] == pytest.approx(np.pi * 1e4 / 9000, rel=0.01)
    assert pf.grow_crack([-100, -10], ALLOY).end == "arrest"


def test_an_inclined_crack_has_both_modes():
    """A long crack from a pinhole is a centre crack, here at 30 degrees to the load."""
    path = CrackPath(plate(pf.Circle(center=(0, 0), diameter=0.2)), 0, 30 / 360)
    K = intensities(path, 19.8, Density(), 71_000, 0.33)[:, 0] / math.sqrt(math.pi * 10)
    assert pytest.approx([0.25, -(3**0.5) / 4], rel=0.015) == K


@pytest.mark.parametrize(("hole", "s"), [(0, 0.3), (1, 0.11), (2, 0.62)])
def test_lengths_between_the_solved_ones(hole, s):
    path = CrackPath(example("mixed_holes"), hole, s)
    curve = IntensityCurve(path, 0.5, 0.97 * path.ligament, Density(0.65), 71_000, 0.33)
    for length in np.array([0.04, 0.43, 0.9]) * path.ligament:
        direct = intensities(path, length, Density(), 71_000, 0.33)
        assert np.abs(curve(np.array(length)) - direct).max() < 0.01 * np.abs(direct).max()


def test_the_command(cli):
    Path("case.toml").write_text('history = "loads.csv"\nhours = 2\nscatter_factor = 4\n')
    line = "crack plate.toml {} --material 2024-T351 --mesh coarse --toughness 300 --json"
    plain, factored = (
        json.loads(cli(line.format(name)).stdout) for name in ("loads.csv", "case.toml")
    )
    assert plain["end"] == "edge" and plain["curve"][0]["length"] == pytest.approx(1)
    assert plain["total_passes"] == plain["initiation_passes"] + plain["growth_passes"]
    assert factored["total_hours"] == pytest.approx(plain["total_passes"] / 2)
    assert "[cyclic]" in cli("crack plate.toml loads.csv", code=2).stderr
    assert "--initial-length" in cli(line.format("loads.csv --initial-length 50"), code=2).stderr
    Path("worked.toml").write_text(Path("plate.toml").read_text() + "cold_work = 0.03\n")
    assert "residual" in cli("crack worked.toml loads.csv --material 2024-T351", code=2).stderr


@pytest.mark.parametrize("x", [2.9, 3.0, 3.6])
def test_passing_close_to_another_hole(x):
    holes = pf.Ellipse(center=(0, 20), axes=(6, 16)), pf.Circle(center=(x, -10), diameter=6)
    path = CrackPath(plate(*holes, width=200, height=100), 0, 0.75)
    assert (path.target == 1) == (x < 3.4)
    curve = IntensityCurve(path, 15, min(0.97 * path.ligament, 28), Density(0.65), 71_000, 0.33)
    for length in np.linspace(15, curve.lengths[-1], 7)[1:-1]:
        direct = intensities(path, length, Density(0.65), 71_000, 0.33)[0, 0]
        assert curve(np.array(length))[0, 0] == pytest.approx(direct, rel=0.02)
