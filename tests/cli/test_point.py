"""`point`, `count`, `spectrum`, duty cycles and target lives."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import planefatigue as pf
from planefatigue.model.loads.twist import AMPLITUDES
from tests.panels import DATA


def results(outcome):
    return json.loads(outcome.stdout)["results"]


def test_kt_and_scale_multiply(cli):
    Path("h.txt").write_text("100\n0\n")
    (life,) = results(cli("point h.txt --material 2024-T351 --kt 3 --scale 2 --json"))
    assert life["method"] == "strain-life" and life["damage"] == pytest.approx(2.98537e-4, rel=1e-5)
    assert life["choices"]["notch_rule"] == "neuber"


def test_count(cli):
    Path("h.txt").write_text("time,F\n0,1\n1,5\n2,1\n3,5\n")
    assert json.loads(cli("count h.txt --json").stdout)["cycles"] == [
        {"range": 4, "mean": 3, "count": 2}
    ]
    assert "1.5 cycles" in cli("count h.txt --once").stdout
    assert "--column" in cli("count loads.csv", code=2).stderr


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--material 7075-T6 --method strain-life", ["sigma_f", "[cyclic]", "2024-T351"]),
        ("--material 2024-T351 --mean-stress walker", ["--walker-gamma"]),
        ("--material 2024-T351 --notch-rule glinka --rho 2", ["Remove --rho"]),
        ("--material 2024-T351 --curve bautin", ["proof_strength"]),
        ("--material 2024-T351 --kt -1", ["kt"]),
        ("--material 2024-T351 --target-life 0", ["target life"]),
        ("--material AA7050-T7 --method handbook --sn-curve x", ["open-hole"]),
    ],
)
def test_refusals(cli, flags, words):
    message = cli(f"point loads.csv --column Nxx {flags}", code=2).stderr
    assert all(word in message for word in words)


def test_an_option_that_no_method_uses_warns(cli):
    assert (
        "no effect"
        in cli("point loads.csv --column 1 --material AA7050-T7 --mean-stress morrow").stderr
    )


@pytest.mark.parametrize("flags", ["--method endurance", "--material 2024-T351"])
def test_target_life_and_the_exported_hot_spot(cli, flags):
    life, *_ = results(
        cli(f"run plate.toml loads.csv --mesh coarse --target-life 5000 --json {flags}")
    )
    again = (
        "point results/hot_spot.csv --material AA7050-T7 --gradient "
        f"{life['hot_spot']['gradient']} --json {flags}"
    )
    assert results(cli(again))[0]["damage"] == pytest.approx(life["damage"], rel=1e-6)
    (pd.read_csv("loads.csv") * life["load_factor"]).to_csv("scaled.csv", index=False)
    scaled, *_ = results(cli(f"run plate.toml scaled.csv --mesh coarse --no-report --json {flags}"))
    assert scaled["life_passes"] == pytest.approx(5000, rel=1e-3)


def test_a_target_that_no_load_reaches_warns():
    result = pf.analyze_point([-100, -200], "2024-T351", methods="stress-life", target_life=10)
    assert result.critical.target.load_factor is None and "no load factor" in result.warnings[-1]


@pytest.mark.parametrize("name", ["twist", "minitwist"])
def test_each_flight_type_has_its_gusts(name):
    loads, table = pf.spectrum(name, 1.0, seed=4), pd.read_csv(DATA / f"{name}_counts.csv")
    for kind, (_, flights, *counts) in enumerate(table.itertuples(index=False)):
        values = loads.history[loads.flights.of_state == kind, 0]
        for sign in (1, -1):
            found = [
                np.sum(np.isclose(values, 1 + sign * a)) - flights * (sign * a == -1.5)
                for a in AMPLITUDES
            ]
            assert found == [flights * count for count in counts]


def test_spectrum_goes_into_point_and_run(cli):
    cli("spectrum minitwist --mean 50 --out a.csv --seed 1 --component nyy")
    first = Path("a.csv").read_bytes()
    cli("spectrum minitwist --mean 50 --out a.csv --seed 2 --component nyy")
    assert Path("a.csv").read_bytes() != first and first.startswith(b"Nyy,flight")
    (panel,) = results(cli("run plate.toml a.csv --material 2024-T351 --no-report --json"))
    kt = panel["hot_spot"]["max_stress"] / 130
    (notch,) = results(cli(f"point a.csv --material 2024-T351 --kt {kt} --json --out notch"))
    assert notch["damage"] == pytest.approx(panel["damage"], rel=1e-6)
    assert sum(notch["damage_by_flight"].values()) == pytest.approx(notch["damage"])
    assert "Hysteresis loops" in Path("notch/report.html").read_text(encoding="utf-8")
    assert "would be lost" in cli("spectrum twist --mean 1 --out loads.csv", code=2).stderr


def test_levels_from_exceedance_curves(cli):
    Path("e.csv").write_text("exceedances,max,min\n1e6,60,40\n1,180,-20\n")
    cli(
        "spectrum minitwist --mean 50 --exceedances e.csv --order descending --ground 0 --out a.csv"
    )
    start = pd.read_csv("a.csv").Nxx[:5]
    assert list(start) == pytest.approx(
        [0, 180, -20, 180 - 20 * np.log10(3), -20 + 10 * np.log10(3)]
    )
    Path("e.csv").write_text("exceedances,max\n1e4,60\n1,180\n")
    assert (
        "not extrapolated"
        in cli("spectrum twist --mean 50 --exceedances e.csv --out a.csv", code=2).stderr
    )


def test_block_table(cli):
    Path("b.csv").write_text("Min;Max;Cycles\n0;600;10\n0;600;5\n")
    outcome = cli("point b.csv --material 2024-T351 --no-memory --json --out blocks")
    assert results(outcome)[0]["damage"] == pytest.approx(15 * 2.98537e-4, rel=1e-5)
    assert not outcome.stderr


def test_duty_cycle(folder):
    Path("duty.toml").write_text(
        'history = "loads.csv"\n[[flight]]\nname = "calm"\nrepeat = 3\nhours = 2\n'
        'scale = {Nxx = 0.5}\n[[flight]]\nname = "rough"\nhours = 1\n'
    )
    loads, one = pf.read_loads("duty.toml"), pf.read_loads("loads.csv").history
    assert (
        np.array_equal(loads.history, np.vstack([one * [0.5, 1, 1]] * 3 + [one]))
        and loads.hours == 7
    )
    life = pf.analyze(pf.read_panel("plate.toml"), loads, check_mesh=False).governing
    assert sum(life.damage_by_flight.values()) == pytest.approx(life.damage, rel=1e-4)
    assert life.damage_by_flight["rough"] > life.damage_by_flight["calm"]
