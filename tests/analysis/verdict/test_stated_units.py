"""A value may carry its unit, and a bare one that may be in another unit leads to no PASS."""

import json
from pathlib import Path

import pytest

import planefatigue as pf

RUN = "--required-passes 10 --scatter-factor 1 --limit-factor 1 --mesh coarse --no-report --json"
INCHES = """
unit = "in"
thickness = 0.125
material = "AA7050-T7"
outline = [[0, 0], [6, 0], [6, 4], [0, 4]]
[[hole]]
shape = "circle"
center = [3, 2]
diameter = 0.25
[[stiffener]]
sides = ["E1", "E3"]
area = 0.15
allowable = %s
"""


def outcome(cli, line):
    record = json.loads(cli(line).stdout)
    return record["verdict"], {item["code"] for item in record["open_items"]}


@pytest.mark.parametrize("text", ["22 ksi", "22000psi", "2.2e4 PSI", " 151.685 N/mm2 "])
def test_a_stress_carries_its_unit(folder, text):
    Path("bay.toml").write_text(INCHES % f'"{text}"')
    panel = pf.read_panel("bay.toml")
    assert panel.stiffeners[0].allowable == pytest.approx(151.685, rel=1e-5)
    assert not panel.provenance.warnings


def test_a_wrong_unit_is_refused_by_name(folder):
    Path("bay.toml").write_text(INCHES % '"22 kip"')
    with pytest.raises(pf.InputError, match="allowable: 'kip' is not a known unit of stress"):
        pf.read_panel("bay.toml")


@pytest.mark.parametrize(
    ("value", "verdict"), [("22000", "open"), ("220", "open"), ('"32 ksi"', "pass")]
)
def test_a_bare_allowable_in_an_inch_file_is_open(cli, value, verdict):
    Path("bay.toml").write_text(INCHES % value)
    assert outcome(cli, f"run bay.toml loads.csv --unit N/mm {RUN}")[0] == verdict
    assert "bare-number" in outcome(cli, f"run bay.toml loads.csv {RUN}")[1]


@pytest.mark.parametrize(
    ("table", "peak", "largest", "doubted"),
    [
        ("Nxx [kip/in]", "1.5", 1.5, True),
        ("Nxx [kip/in]", '"1.5 kip/in"', 262.69, False),
        ("Nxx [kip/in]", '"1.5 N/mm"', 1.5, False),
        ("Nxx [kN/m]", "1.5", 1.5, False),
        ("Nxx", "1.5", 1.5, False),
    ],
)
def test_a_peak_beside_a_table_in_another_unit_needs_its_own(folder, table, peak, largest, doubted):
    Path("t.csv").write_text(f"{table}\n0.1\n1\n")
    Path("t.toml").write_text(f'history = "t.csv"\n[[case]]\npeak = {{ Nxx = {peak} }}')
    loads = pf.read_loads("t.toml")
    assert loads.states(loads.cases[0]).max() == pytest.approx(largest, rel=1e-4)
    assert ("bare-number" in [remark.code for remark in loads.provenance.remarks]) == doubted


def test_so_does_the_peak_of_a_force(folder):
    Path("t.csv").write_text("Nxx,P [kN]\n10,1\n100,2\n")
    Path("t.toml").write_text('history = "t.csv"\n[[case]]\npeak = { P = 5, Nxx = 90 }')
    remarks = pf.read_loads("t.toml").provenance.remarks
    assert [remark.place for remark in remarks if remark.code == "bare-number"] == ["P"]
    assert pf.Case(peak={"P": "5 kN"}).peak == {"P": 5000}


def test_a_limit_column_that_is_not_read_leads_to_no_pass(cli):
    Path("plate.toml").write_text(Path("plate.toml").read_text().replace("= 1.0", "= 2.5"))
    Path("limit.csv").write_text("Nxx,Shear\n150,600\n")
    line = f"run plate.toml loads.csv {RUN.replace('--limit-factor 1', '--limit limit.csv')}"
    assert outcome(cli, line) == ("open", {"ignored-column"})


def test_a_crack_length_carries_its_unit(cli):
    assert pf.CrackOptions(initial_length="0.05 in").initial_length == pytest.approx(1.27)
    Path("bay.toml").write_text(INCHES % '"22 ksi"')
    assert "Write 0.05in" in cli("crack bay.toml loads.csv --initial-length 0.05", code=2).stderr
