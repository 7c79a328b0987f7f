"""Files that other tools wrote. They are not part of the project, so a clone skips these."""

import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.readers.loads.history import read_signal
from planefatigue.readers.nastran.op2_forces import Output
from tests.panels import ROOT

SAMPLES = ROOT.parent / "shared" / "samples"
pytestmark = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample files are not here")


def test_rpc():
    x = read_signal(SAMPLES / "ncode_5ch.rsp", "1").values
    assert [len(x), x[0], x.min(), x.max(), x.mean()] == pytest.approx(
        [2048, 19.6569, -220.723, 241.960, 12.8782], rel=1e-5
    )


def test_one_column(cli):
    found = Counter()
    for cycle in json.loads(cli("count --json", SAMPLES / "easigrow_rainflow-seq2.txt").stdout)[
        "cycles"
    ]:
        found[round(cycle["range"], 6)] += cycle["count"]
    assert found == {0.5: 350, 0.8: 121, 0.9: 78, 1.0: 121}


def test_wind_turbine_tables(cli):
    assert read_signal(SAMPLES / "weio_units_row.txt", "RootMyb1").values[0] == 0.4619
    assert "line 2, column 2" in cli("count", SAMPLES / "weio_strain_date_nan.csv", code=2).stderr
    assert "constant" in cli("count --column My", SAMPLES / "weio_sentinel_999.txt").stderr


@pytest.mark.parametrize(
    ("name", "forces"),
    [
        ("msc_flat_plate_3subcases.f06", [40.25849, 55.30623, 50.35974]),
        ("msc_quad4_forces_excerpt.pch", [-0.07654636, 1.979977, -0.2023206]),
    ],
)
def test_nastran(folder, name, forces):
    Path("h.csv").write_text("state\n1\n2\n")
    Path("l.toml").write_text(f"history = 'h.csv'\nstates = '{SAMPLES / name}'\nelements = [1]")
    assert list(pf.read_loads("l.toml").history[0]) == forces


def test_drawing_runs_through_to_a_report(cli):
    Path("d.toml").write_text(
        f"thickness = 3\nmaterial = 'AA7050-T7'\ndxf = '{SAMPLES / 'plate_22_holes_inch.dxf'}'"
    )
    panel = pf.read_panel("d.toml")
    assert Counter(hole.shape for hole in panel.holes) == {"circle": 22, "profile": 1}
    assert np.ptp(panel.outline, axis=0) == pytest.approx(355.6, rel=1e-4)
    assert "23 holes" in cli("run d.toml loads.csv").stdout and Path("results/report.html").exists()


@pytest.mark.parametrize(
    ("name", "element", "expected"),
    [
        ("flat_plate_metallic", 1, [96.5507, -0.986024, 14.6409]),
        ("wingbox_stitched_together-000", 1, [34.8221, 6.13962, -15.8100]),
    ],
)
def test_op2_shell_forces(name, element, expected):
    forces = Output(SAMPLES / "nastran" / f"{name}.op2", [element], False).forces
    _, values = next(iter(forces.values()))[element]
    assert values[:3] == pytest.approx(expected, rel=1e-5)


@pytest.mark.filterwarnings("ignore::planefatigue.FatigueWarning")
def test_a_spar_of_the_wing_box(tmp_path):
    web = pf.find_webs(SAMPLES / "nastran" / "wingbox_stitched_together-000.bdf")[0]
    frame = pf.write_frame_file(web, tmp_path / "spar.toml")
    holed = frame.replace(holes=(pf.Circle(name="H1", center=(300, 580), diameter=75),))
    result = pf.analyze(holed, pf.Loads(history={"1": [0, 1]}, required_passes=1e5))
    least = min(result.margins, key=lambda margin: margin.rank)
    assert (result.verdict, least.check) == ("open", "buckling")
    assert "crippling" in [margin.check for margin in result.margins]
    assert {"flange-bends", "web-bends"} <= {item.code for item in result.open_items}
    assert result.model_check.by_subcase[1] < 0.05
