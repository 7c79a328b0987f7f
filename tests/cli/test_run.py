import json
from pathlib import Path

import meshio
import pandas as pd
import pytest

import planefatigue as pf
from tests.conftest import PLATE

SECOND = '[[hole]]\nshape = "circle"\ncenter = [66, 40]\ndiameter = 10\n'
SHARP = '[[hole]]\nshape = "polygon"\nvertices = [[10, 10], [30, 10], [20, 30]]\n'


def test_run_writes_the_four_files(cli):
    outcome = cli("run plate.toml loads.csv --json")
    document = json.loads(outcome.stdout)
    assert document == json.loads(Path("results/result.json").read_text())
    life, second = document["results"]
    assert document["format"] == 1 and life["life_hours"] is None
    assert life["life_passes"] == pytest.approx(1 / life["damage"])
    assert life["damage_first_pass"] > 0 and abs(life["mesh_check"]["damage_change"]) < 0.01
    assert document["inputs"]["panel"]["hole"][0]["diameter"] == 10
    edges = pd.read_csv("results/edges.csv")
    assert edges.damage.max() == pytest.approx(max(life["damage"], second["damage"]))
    fields = meshio.read("results/fields.vtu")
    assert fields.cells[0].type == "triangle6"
    assert fields.point_data["stress_per_Nxx"][:, 0].max() == pytest.approx(
        edges.stress_per_Nxx.max(), rel=0.01
    )
    page = Path("results/report.html").read_text(encoding="utf-8")
    assert page.index("Life:") < page.index("<img") and "http" not in page


def test_no_report_leaves_no_stale_report_and_spares_other_files(cli):
    cli("run plate.toml loads.csv --mesh coarse")
    Path("results/notes.txt").write_text("mine")
    assert cli("run plate.toml loads.csv --no-report").stdout.startswith("plate: ")
    assert {path.name for path in Path("results").iterdir()} == {
        "notes.txt",
        "edges.csv",
        "result.json",
    }


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("plate.toml", PLATE + SECOND, "'H1' and 'H2' overlap"),
        ("plate.toml", PLATE.replace("[60, 40]", "[5, 40]"), "on or outside the outline"),
        ("plate.toml", PLATE.replace("[60, 40]", "[500, 40]"), "on or outside the outline"),
        ("plate.toml", PLATE.replace("[120, 0], [120, 80]", "[120, 80], [120, 0]"), "crosses"),
        ("plate.toml", PLATE.replace("diameter", "diamter"), "Did you mean 'diameter'"),
        ("plate.toml", PLATE.replace("thickness", "thicknes"), "Did you mean 'thickness'"),
        ("plate.toml", PLATE.replace("= 1.0", "= nan"), "'thickness' is nan"),
        ("plate.toml", PLATE.replace("7050", "7055"), "Did you mean 'AA7050-T7'"),
        ("plate.toml", PLATE + SHARP, "no finite stress"),
        ("plate.toml", "thickness = 1,5", "line 1"),
        ("loads.csv", "Nxx,Nyy\n1,2\n3,NaN\n", "line 3, column 2 (Nyy)"),
        ("loads.csv", "Nxx,Nyy\n", "no rows"),
        ("loads.csv", "", "empty"),
    ],
)
def test_bad_input_exits_2_and_leaves_results_alone(cli, name, text, message):
    Path("results").mkdir()
    Path("results/result.json").write_text("earlier")
    Path(name).write_text(text)
    outcome = cli("run plate.toml loads.csv", code=2)
    assert name in outcome.stderr and message in outcome.stderr
    assert outcome.stderr.count("\n") == 1 and not outcome.stdout
    assert [path.read_text() for path in Path("results").iterdir()] == ["earlier"]


def test_a_material_file_is_found_beside_the_geometry(cli):
    Path("sub").mkdir()
    Path("sub/own.toml").write_text(
        cli("materials aa7050-t7").stdout.replace("K = 4.09e-5", "K = 8.18e-5"), encoding="utf-8"
    )
    Path("sub/plate.toml").write_text(PLATE.replace("AA7050-T7", "own.toml"))
    own, library = (
        json.loads(cli(f"run {g} loads.csv --no-report --json").stdout)
        for g in ("sub/plate.toml", "plate.toml")
    )
    assert own["results"][0]["damage"] == pytest.approx(2 * library["results"][0]["damage"])


def test_init_replaces_nothing(cli):
    cli("init new")
    Path("new/geometries/frame_web.toml").write_text("edited")
    assert "Copied 0" in cli("init new").stdout
    assert Path("new/geometries/frame_web.toml").read_text() == "edited"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        (
            "a.toml",
            '[[flight]]\nhistory = "loads.csv"\nunit = "lbf/in"\npeak = {Nxx = 99}',
            "is taken as 99 N/mm",
        ),
        ("a.csv", "Nxx,Shear\n120,10\n0,0\n", "may be a load"),
        ("a.csv", "Nxx\n106\n10\n", "near the model's endurance limit"),
        (
            "a.toml",
            'history = "loads.csv"\nunit = "lbf/in"\n[[case]]\npeak = {Nxx = 99}',
            "is taken as 99 N/mm",
        ),
    ],
)
def test_doubtful_loads_warn(cli, name, text, words):
    Path(name).write_text(text)
    line = f"run plate.toml {name} --mesh coarse --no-report --method endurance"
    assert words in cli(line).stderr


def test_a_column_with_no_unit_beside_another_unit_is_refused(cli):
    Path("a.csv").write_text("Nxx [lbf/in],Nxy\n700,10\n0,0\n")
    assert "has no unit" in cli("run plate.toml a.csv", code=2).stderr


def test_flags_and_paths_serve_as_the_load_file_does(cli):
    line = "run plate.toml loads.csv --no-report --json --scatter-factor 4 --hours 2"
    hours = json.loads(cli(line).stdout)["governing"]["life_hours"]
    assert hours == pytest.approx(pf.analyze("plate.toml", "loads.csv").governing.life_passes / 2)
    with pytest.raises(pf.InputError, match="Give Options"):
        pf.analyze("plate.toml", "loads.csv", options={"rho": 2})


def test_a_long_run_logs_its_progress(cli, monkeypatch):
    monkeypatch.setattr("planefatigue.cli.terminal.SECONDS_BEFORE_LOG_LINES", 0)
    assert "Mesh and stresses: 0 of 1" in cli("run plate.toml loads.csv --no-report").stderr
