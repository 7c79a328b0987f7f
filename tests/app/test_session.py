"""What the server answers is what the public functions give."""

import html
import json
import re
import shlex
import time
from contextvars import Context
from pathlib import Path

import ezdxf
import pytest

import planefatigue as pf
from planefatigue.app.editing.adoption import adopted
from planefatigue.app.editing.document import Version
from planefatigue.app.editing.edits import Edit
from planefatigue.app.exports import Export
from planefatigue.app.loading import with_table
from planefatigue.app.session import Session
from planefatigue.materials import library
from planefatigue.readers.geometry import as_design
from tests.panels import ROOT

THICKER = [{"op": "set", "path": ["thickness"], "value": 1.1}]


def test_a_preview_agrees_with_a_full_analysis_for_every_kind_of_part():
    session = Session(ROOT / "geometries/frame_bay.toml", ROOT / "loadcases/bay.toml")
    start = session.previews.life(session.snapshot, [])["life"]["passes"]
    edits = [
        Edit(op="shift", path=("hole", 2, "center", 1), by=-1),
        Edit(op="shift", path=("hole", 2, "diameter"), by=-1.0),
        Edit(op="shift", path=("pad", 0, "diameter"), by=2),
        Edit(op="shift", path=("cutout", 0, "vertices", 2, 1), by=1),
        Edit(op="shift", path=("outline", 1, 0), by=-1),
    ]
    panel = session.document.now.moved(edits)
    loads = session.snapshot.loads
    full = pf.analyze(panel, loads, check_mesh=False, buckling=False).governing.life_passes
    assert session.previews.life(session.snapshot, edits)["life"]["passes"] == pytest.approx(
        full, rel=0.02
    )
    assert full != pytest.approx(start, rel=0.1)


def test_a_chosen_case_does_not_hide_a_worse_one(pair):
    cases = '[[case]]\nname = "full"\n[[case]]\nname = "light"\nscale = { Nxx = 0.8 }\n'
    Path("cases.toml").write_text(f'history = "loads.csv"\n{cases}')
    session = Session(pair, Path("cases.toml"))
    session.update(case="light")
    life = session.previews.life(session.snapshot, [])["life"]
    assert life["case"] == "light" and life["worse"].startswith("Case 'full' is worse")


def test_a_page_that_is_behind_gets_no_answer_and_changes_nothing(client):
    old = client.get()["revision"]
    client.post("change/edit", edits=THICKER)
    assert client.post("check", revision=old) == {"superseded": True}
    assert "another window" in client.post("change/undo", revision=old)["error"]
    assert client.get()["values"]["web"]["numbers"]["thickness"] == 1.1


def test_the_command_repeats_an_uploaded_table_with_its_choices(client, cli):
    Path("it's.csv").write_text("note\nFX;FY\n130;10\n-30;0\n")
    query = "name=it%27s.csv&map=Nxx%3DFX;Nyy%3DFY&hours=2&required_hours=100&header_line=2"
    path = f"/api/table?{client.token}&revision={client.get()['revision']}&{query}"
    assert json.loads(client.raw("POST", path, Path("it's.csv").read_bytes())[2])["loads"]
    client.post("change/material", name="2024-T351")
    client.post("change/method", name="stress-life")
    client.post("change/save")
    checked = client.post("check")
    words = shlex.split(client.post("export/command")["command"])
    run = json.loads(cli("", *words[1:], "--json", "--no-report").stdout)
    assert checked["life"]["passes"] == run["results"][0]["life_passes"]
    assert (checked["life"]["method"], checked["life"]["unit"]) == ("stress-life", "flight hours")
    assert checked["margins"]["verdict"] == run["verdict"]
    assert [item["code"] for item in checked["open"]] == [x["code"] for x in run["open_items"]]


def test_the_command_never_names_a_file_that_holds_another_design(client, pair):
    assert " pair.toml " in client.post("export/command")["command"]
    pair.write_text(pair.read_text().replace("pitch = 30", "pitch = 31"))
    Path("loads.csv").write_text("Nxx\n1\n2\n")
    answer = client.post("export/command")
    assert " pair_edited.toml " in answer["command"]
    assert answer["notes"][-1].startswith("loads.csv has changed since it was read")


def test_an_adopted_design_is_the_winner_and_keeps_its_arithmetic(pair):
    vary = {"pitch": (32, 40), "H2.y": (41, 50), "thickness": (1.05, 1.1)}
    found = pf.optimize(pair, "loads.csv", vary=vary, reshape="H1", budget=3, jobs=1, mesh="coarse")
    text = adopted(pair.read_text(), found)
    assert Version.read(pair, text.encode()).panel == found.after.panel
    assert '"45 + pitch"' in text and "# as rolled" in text and "# The vent" in text


def test_an_optimisation_can_be_cancelled(client):
    client.post("change/optimise", wanted={"vary": {"pitch": [20, 50]}, "budget": 10_000})
    assert "is running" in client.post("change/optimise")["error"]
    client.post("change/cancel")
    while (status := client.get("optimisation")["status"])["running"]:
        time.sleep(0.05)
    assert (status["found"], status["failure"], status["count"]) == (None, "", 0)
    assert "no better design" in client.post("change/adopt")["error"]


def test_a_changed_material_file_is_named_and_reaches_every_design_once_read_again(pair):
    text = library()["AA7050-T7"].read_text(encoding="utf-8")
    Path("own.toml").write_text(text, encoding="utf-8")
    pair.write_text(pair.read_text().replace("AA7050-T7", "own.toml"))
    session = Session(pair, Path("loads.csv"))
    session.pin("first")
    Path("own.toml").write_text(re.sub(r"(?m)^E = .*", "E = 65432", text), encoding="utf-8")
    session.document.edit([Edit(**THICKER[0])])
    assert session.changed_files() == ["own.toml"]
    session.reread()
    versions = session.snapshot.version, session.document.start, session.pins["first"]
    assert [version.material.E for version in versions] == [65432] * 3
    assert session.changed_files() == [] and session.snapshot.version.panel.thickness == 1.1


def test_a_position_is_not_impossible_because_its_analysis_fails(pair):
    Path("loads.csv").write_text("Nxx,P\n100,10\n0,0\n")
    pair.write_text(f'{pair.read_text()}[[force]]\nname = "Q"\nhole = "H1"\nreacted_on = ["E4"]')
    session = Session(pair, Path("loads.csv"))
    answer = session.previews.life(session.snapshot, [Edit(**THICKER[0])])
    assert answer["shapes"] and answer["life"] is None and "Q" in answer["failure"]


def test_what_a_drawing_warned_of_stays_in_its_export_and_its_report(pair):
    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_lwpolyline([(0, 0), (90, 0), (90, 60), (0, 60)], close=True)
    drawing.modelspace().add_circle((45, 30), 6)
    drawing.modelspace().add_circle((20, 30), 3, dxfattribs={"invisible": 1})
    drawing.saveas("web.dxf")
    pair.write_text('thickness = 1\nmaterial = "AA7050-T7"\ndxf = "web.dxf"\n')
    session = Session(pair, Path("loads.csv"))
    session.document.edit([Edit(**THICKER[0])])
    session.update()
    (warning,) = session.snapshot.version.panel.provenance.warnings
    export = Export.of(session)
    assert session.snapshot.checked()["open"] == [{"code": "entities-left-out", "text": warning}]
    assert f"# Warning: {warning}" in export.file("geometry")["text"]
    assert warning in html.unescape(Context().run(export.file, "report")["text"])


@pytest.mark.parametrize("forces", [["P"], []])
def test_an_uploaded_table_says_what_its_file_would(pair, forces):
    Path("mine.csv").write_text("Nxx,Nxy,P\n0,0,0\n90,10,700\n")
    uploaded = with_table(
        None, "mine.csv", Path("mine.csv").read_bytes(), {}, as_design(pair)
    ).loads
    said = uploaded.with_forces(forces).provenance
    assert said == pf.read_loads("mine.csv").with_forces(forces).provenance
    assert ("'P' is ignored" in " ".join(said.warnings)) == (not forces)
