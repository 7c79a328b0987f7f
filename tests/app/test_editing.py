"""Edits keep what the user wrote, mean what the preview showed, and never lose a file."""

import os
import tomllib
from pathlib import Path

import pytest

import planefatigue as pf
from planefatigue.app.editing.document import Document
from planefatigue.app.editing.edits import Edit, shifted
from planefatigue.app.editing.text import detached
from planefatigue.materials import library
from planefatigue.model.geometry.arithmetic import evaluate
from planefatigue.report.records.dxf import panel_dxf
from tests.app.conftest import PAIR
from tests.panels import ROOT


def shift(by, *path):
    return Edit(op="shift", path=path, by=by)


@pytest.fixture
def bay():
    return Document(ROOT / "geometries/frame_bay.toml")


def test_a_move_changes_its_own_numbers_and_nothing_else(pair):
    document = Document(pair)
    edits = [shift(2.5, "hole", 0, "center", 0), shift(-3, "hole", 1, "center", 0)]
    previewed = document.now.moved(edits)
    document.edit(edits)
    document.save()
    assert pair.read_text() == PAIR.replace("[45,", "[47.5,").replace("+ pitch", "+ pitch - 3")
    assert pf.read_panel(pair) == previewed


@pytest.mark.parametrize(
    "text", ["a", "a - 2", "-a ^ 2", "a * - 2", "2 ^ - 1", "max(a, 1 + 2)", "a + 1e-3", "a - 2 * 3"]
)
def test_an_offset_adds_to_any_arithmetic_and_does_not_pile_up(text):
    moved = shifted(shifted(text, 1.25), -4)
    assert evaluate(moved, {"a": 7}) == pytest.approx(evaluate(text, {"a": 7}) - 2.75)
    assert shifted(moved, 2.75) == text


def test_deleting_keeps_the_names_and_comments_of_the_other_holes(pair):
    document = Document(pair)
    document.edit([Edit(op="delete", path=("hole", 0))])
    assert document.now.panel.hole_names == ["H2"]
    assert "# The vent\n[[hole]]" in document.now.text and "drain" not in document.now.text
    new = {"shape": "circle", "center": [20, 20], "diameter": 5}
    document.edit([Edit(op="add", path=("hole",), value=new)])
    assert document.now.panel.hole_names == ["H2", "H3"]


def test_holes_in_an_inline_list_can_be_edited(pair):
    head = PAIR.partition("[parameters]")[0]
    pair.write_text(head + 'hole = [{shape = "circle", center = [45, 40], diameter = 12}]\n')
    document = Document(pair)
    new = {"shape": "circle", "center": [20, 20], "diameter": 5}
    document.edit([Edit(op="add", path=("hole",), value=new)])
    document.edit([Edit(op="delete", path=("hole", 0))])
    assert document.now.panel.holes == (pf.Circle(name="H2", center=(20, 20), diameter=5),)


def test_comments_stay_above_their_own_tables(pair):
    pair.write_text(
        'thickness = 2\nmaterial = "2024-T3"\noutline = [[0, 0], [99, 0], [99, 60], [0, 60]]\n'
        + "".join(
            f'\n# {note}\n[[{table}]]\nshape = "circle"\ncenter = {at}\ndiameter = 8\n'
            for note, table, at in (
                ("first", "hole", [20, 30]),
                ("second", "hole", [40, 30]),
                ("notch", "cutout", [50, 0]),
                ("third", "hole", [60, 30]),
            )
        )
    )
    document = Document(pair)
    new = {"shape": "circle", "center": [80, 30], "diameter": 5}
    document.edit([Edit(op="delete", path=("hole", 0))])
    document.edit([Edit(op="add", path=("hole",), value=new)])
    document.edit([shift(1, "hole", 2, "center", 0), shift(0.5, "thickness")])
    for heading in ("# second\n[[hole]]", "# notch\n[[cutout]]", "# third\n[[hole]]"):
        assert f"\n\n{heading}\n" in document.now.text
    assert document.now.panel.hole_names == ["H2", "H3", "H4"]


def test_a_loaded_hole_goes_only_after_its_force(bay):
    with pytest.raises(pf.InputError, match="carries the force P"):
        bay.edit([Edit(op="delete", path=("hole", 2))])
    bay.edit([Edit(op="delete", path=("force", 0))])
    bay.edit([Edit(op="delete", path=("hole", 2))])
    assert bay.now.panel.hole_names == ["access", "harness"] and not bay.now.panel.forces


def test_stiffeners_and_reactions_stay_on_their_sides_as_corners_come_and_go(bay):
    bay.edit([Edit(op="add", path=("outline", 0), value=[200, 0])])
    panel = bay.now.panel
    assert [bar.sides for bar in panel.stiffeners] == [("E1", "E2", "E4"), ("E3", "E5")]
    assert panel.forces[0].reacted_on == ("E3",)
    assert panel.volume == pytest.approx(bay.start.panel.volume)
    with pytest.raises(pf.InputError, match="E2 and E3 would become one"):
        bay.edit([Edit(op="delete", path=("outline", 2))])
    bay.edit([Edit(op="delete", path=("outline", 1))])
    assert bay.now.text == bay.start.text


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (shift(25, "hole", 0, "center", 0), "overlap"),
        (Edit(op="set", path=("thickness",), value="1,5"), "thickness"),
        (Edit(op="set", path=("material",), value="other.toml"), "cannot be changed here"),
        (shift(1, "hole", 7, "diameter"), "does not fit"),
    ],
)
def test_a_refused_edit_changes_nothing(pair, edit, message):
    document = Document(pair)
    with pytest.raises(pf.InputError, match=message):
        document.edit([edit])
    assert document.now.text == PAIR


def test_a_file_in_inches_is_edited_in_inches(pair):
    pair.write_text(f'unit = "in"\n{PAIR}')
    document = Document(pair)
    document.edit([shift(0.5, "hole", 0, "diameter")])
    assert "diameter = 12.5" in document.now.text
    assert document.now.panel.holes[0].diameter == pytest.approx(12.5 * 25.4)


def test_a_drawing_is_edited_only_once_its_shapes_are_in_the_file(pair):
    Path("web.dxf").write_text(panel_dxf(pf.read_panel(pair)))
    Path("own.toml").write_bytes(library()["AA7050-T7"].read_bytes())
    pair.write_text(
        '# From CAD\nthickness = 1\nmaterial = "own.toml"\ndxf = "web.dxf"\n\n'
        '[[hole]]\nname = "H2"\ncold_work = 0.02\n'
    )
    document = Document(pair)
    with pytest.raises(pf.InputError, match="come from a drawing"):
        document.edit([shift(1, "hole", 0, "diameter")])
    Path("elsewhere").mkdir()
    Path("elsewhere/pair.toml").write_text(document.now.standalone(), encoding="utf-8")
    assert pf.read_panel("elsewhere/pair.toml") == document.start.panel
    document.become(detached(document.now.text, document.now.design))
    document.edit([shift(1, "hole", 0, "diameter")])
    assert [(h.diameter, h.cold_work) for h in document.now.panel.holes] == [(13, 0), (8, 0.02)]
    assert document.now.text.startswith("# From CAD")


def test_saving_never_replaces_a_file_that_changed_on_disk(pair):
    document = Document(pair)
    document.edit([shift(1, "thickness")])
    pair.write_text(theirs := PAIR.replace("pitch = 30", "pitch = 31"))
    with pytest.raises(pf.InputError, match="changed on disk"):
        document.save()
    assert pair.read_text() == theirs
    assert "+thickness = 2.0  # as rolled" in document.changes()


def test_saving_keeps_line_ends_and_leaves_no_other_file(pair):
    pair.write_bytes(PAIR.replace("\n", "\r\n").encode())
    document = Document(pair)
    before = set(os.listdir())
    for _ in range(2):
        document.edit([shift(1, "thickness")])
        document.save()
    assert tomllib.loads(pair.read_text())["thickness"] == 3 and set(os.listdir()) == before
    assert pair.read_bytes().count(b"\r\n") == PAIR.count("\n")
