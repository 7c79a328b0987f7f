import json
from pathlib import Path

import pandas as pd
import pytest

import planefatigue as pf
from tests.panels import plate

ELLIPSE = """
thickness = 1
material = "2024-T351"
outline = [[-500, -500], [500, -500], [500, 500], [-500, 500]]
[parameters]
ratio = 0.8
[[hole]]
shape = "ellipse"
center = [0, 0]
axes = ["20 * sqrt(ratio)", "20 / sqrt(ratio)"]
"""


@pytest.mark.parametrize(
    ("load", "flags"),
    [(100, "--method stress-life"), (20, "--material AA7050-T7 --method endurance")],
)
def test_an_ellipse_takes_the_ratio_of_the_loads(cli, load, flags):
    """The second is below the endurance limit, where damage is flat at zero."""
    Path("ellipse.toml").write_text(ELLIPSE)
    Path("biaxial.csv").write_text(f"Nxx,Nyy\n0,0\n{load},{load / 2}\n")
    found = json.loads(
        cli(
            "optimize ellipse.toml biaxial.csv --vary ratio=0.5:4 --budget 50 --out best --json "
            f"{flags}"
        ).stdout
    )
    assert found["improved"] and found["values"]["ratio"] == pytest.approx(2, rel=0.015)
    assert found["results"][0]["holes"][0]["max_stress"] == pytest.approx(1.5 * load, rel=0.015)
    assert len(pd.read_csv("best/variants.csv")) <= 50
    again = json.loads(
        cli(f"run best/best.toml biaxial.csv --mesh fine --no-report --json {flags}").stdout
    )
    assert again["results"][0]["hot_spot"] == found["results"][0]["hot_spot"]


def in_line(**options):
    """Holes in line with the load shield each other, the more the nearer they are."""
    panel = plate(
        pf.Circle(center=(0, 0), diameter=10), pf.Circle(center=(30, 4), diameter=10), width=300
    )
    vary = {"H2.x": (5, 40), "H2.y": (-6, 6)}
    return pf.optimize(
        panel,
        pf.Loads(history={"Nxx": [0, 130]}),
        vary=vary,
        min_ligament=3,
        mesh="coarse",
        **options,
    )


def test_a_ligament_is_kept_and_the_workers_do_not_matter(tmp_path):
    one, two = in_line(budget=30, jobs=1), in_line(budget=30, jobs=2)
    assert one.variants == two.variants and one.improved
    assert all(abs(complex(*variant.values.values())) >= 13 for variant in one.variants)
    assert "between H1 and H2" in one.active[0]
    pf.write_report(one, tmp_path, html=False)
    assert pf.read_panel(tmp_path / "best.toml").record() == one.after.panel.record()


def test_nothing_better_is_said(cli):
    Path("own.toml").write_text(cli("materials AA7050-T7").stdout.replace("a1 = 501", "a1 = 502"))
    outcome = cli(
        "optimize plate.toml loads.csv --vary thickness=0.8:1 --budget 8 --material own.toml "
        "--out best --no-buckling"
    )
    assert "Nothing better" in outcome.stdout
    assert pf.read_panel("best/best.toml") == pf.read_panel("plate.toml", material="own.toml")


def test_no_room(cli):
    line = "optimize plate.toml loads.csv --vary H1.x=50:70 --min-ligament 60 --out best"
    assert "no design was found" in cli(line, code=2).stderr
