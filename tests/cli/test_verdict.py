import hashlib
import json
import re
from pathlib import Path

import meshio
import numpy as np
import pandas as pd
import pytest

from tests.conftest import PLATE
from tests.panels import DATA

STATED = "--scatter-factor 1 --limit-factor 1"
QUICK = "--mesh coarse --no-report"


@pytest.fixture
def stiff(folder):
    Path("plate.toml").write_text(PLATE.replace("thickness = 1.0", "thickness = 1.4"))


@pytest.mark.parametrize(
    ("flags", "verdict", "code"),
    [
        ("", None, 3),
        ("--required-passes 10", "open", 3),
        (f"--required-passes 10 {STATED}", "pass", 0),
        ("--hours 2 --required-hours 1e9", "fail", 3),
        ("--collapse --ultimate-factor 9", "fail", 3),
    ],
)
def test_the_verdict_and_its_exit_code(cli, stiff, flags, verdict, code):
    found = json.loads(
        cli(f"run plate.toml loads.csv {QUICK} --check --json {flags}", code=code).stdout
    )
    assert found["verdict"] == verdict


def test_a_flag_replaces_the_files_required_life(cli, stiff):
    Path("pass.toml").write_text('history = "loads.csv"\nhours = 1\nrequired_hours = 1e9')
    assert "FAIL in fatigue" in cli(f"run plate.toml pass.toml {QUICK}").stdout
    assert "PASS" in cli(f"run plate.toml pass.toml {QUICK} --required-passes 5 {STATED}").stdout


def test_the_stress_note(cli, stiff):
    Path("plate.toml").write_text(
        Path("plate.toml").read_text() + '[title]\npart = "<b>Rib</b>"\nissue = 3\n'
    )
    summary = cli("run plate.toml loads.csv --mesh coarse --us-units --hours 2 --collapse").stdout
    page = Path("results/report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Rib" in page and "Stress, ksi" in page and "Life, hours" in page
    for name in ("plate.toml", "loads.csv"):
        assert hashlib.sha256(Path(name).read_bytes()).hexdigest() in page
    peak = pd.read_csv("results/hot_spot.csv")["stress [MPa]"].max()
    shown = float(re.search(r"peak stress ([\d.]+) ksi", summary)[1])
    assert shown == pytest.approx(peak / 6.894757, abs=0.051)


def test_a_bays_files(cli):
    Path("bay.csv").write_text("Nxx,dNxx_dy,P\n250,0.5,2000\n-20,0,-900\n")
    cli("run", DATA / "frame_bay.toml", "bay.csv", "--mesh", "coarse", "--no-buckling")
    edges = pd.read_csv("results/edges.csv")
    assert {"stress_per_dNxx_dy", "stress_per_P", "stress_per_P_reversed"} < {*edges}
    assert list(edges.hole.unique()) == ["H1", "H2", "H3", "mousehole", "land"]
    grid = meshio.read("results/fields.vtu")
    across = np.flatnonzero(
        np.hypot(*(grid.points[:, :2] - [246, 100]).T)
        < 1e-6 + np.hypot(*(grid.points[:, :2] - [246, 100]).T).min()
    )
    thin, thick = grid.point_data["stress_per_Nxx"][across, 0]
    assert thin / thick == pytest.approx(4 / 2.5, rel=0.05)
    assert b'ComponentName2="xy"' in Path("results/fields.vtu").read_bytes()


def test_a_batch_of_gauges_names_the_lightest_that_passes(cli):
    line = "batch plate.toml --loads loads.csv --vary thickness=0.6,1.6,1.2,2 --out gauges"
    line += " --mesh coarse --jobs 1"
    done = cli(f"{line} --required-passes 100 --scatter-factor 2 --limit-factor 1")
    table = pd.read_csv("gauges/variants.csv")
    assert (
        list(table.feasible)
        == list((table.buckling_factor >= 1.5) & (table.life_passes >= 100))
        == [False, True, True, True]
    )
    assert "Lightest that passes: variant 3" in done.stdout and "Variants: 4 of 4" in done.stderr
    assert (
        "variant 2"
        in cli(
            f"{line} --minimize mass --min-buckling {table.buckling_factor[1] - 0.1}"
        ).stdout.splitlines()[0]
    )


def test_a_winner_that_buckles_warns_even_unasked(cli):
    line = "batch plate.toml --loads loads.csv --vary thickness=0.5,0.6 --no-buckling --out thin"
    assert "buckles" in cli(f"{line} --jobs 1 {QUICK}").stderr
