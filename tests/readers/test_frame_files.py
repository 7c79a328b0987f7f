"""OP2 files and decks, as a frame reads them."""

import re
import shutil
import struct
from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.readers.nastran import op2
from planefatigue.readers.nastran.op2_forces import Output
from tests.decks import FRAMES, TENSION, THICKNESS, WRITINGS
from tests.frames import frame_file

BEAM = (FRAMES / "beam.op2").read_bytes()
DECK = (FRAMES / "beam.bdf").read_text()


def read(folder, results=BEAM, deck=DECK):
    (folder / "own.op2").write_bytes(results)
    (folder / "own.bdf").write_text(deck)
    return pf.read_panel(frame_file(folder, nastran={"bulk": "own.bdf", "results": "own.op2"}))


@pytest.mark.parametrize(
    ("results", "words"),
    [
        (BEAM[: len(BEAM) // 2], "cut short"),
        (BEAM[:-40], "cut short"),
        (b"", "not an OP2|empty"),
        (DECK.encode(), "not an OP2"),
        (struct.pack("<iqi", 8, 3, 8), "cut short"),
        (BEAM.replace(b"OGPFB1", b"OTHER1"), "GPFORCE"),
        (BEAM.replace(b"OEF1", b"OTHR"), "FORCE"),
        ((FRAMES / "beam_turned.op2").read_bytes(), "deck"),
        ((FRAMES / "barrel" / "frame.op2").read_bytes(), "deck"),
    ],
    ids=range(9),
)
def test_bad_results_are_refused(results, words, tmp_path):
    with pytest.raises(pf.InputError, match=words) as refusal:
        read(tmp_path, results)
    assert "own.op2" in str(refusal.value)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("PSHELL,1,1,3.000000,1,,1", "PCOMP,1\n,1,1.5,0.\n,1,1.5,90.", "(?s)element.*compos|PCOMP"),
        (
            "GRID,6,,60.00000,60.00000,0.000000",
            "GRID,6,,60.00000,60.00000,12.00000",
            "element.*up to 5°",
        ),
        ("GRID,6,,60.00000,60.00000", "GRID,6,,80.00000,75.00000", "deck"),
    ],
)
def test_bad_decks_are_refused(old, new, words, tmp_path):
    assert old in DECK
    with pytest.raises(pf.InputError, match=words):
        read(tmp_path, deck=DECK.replace(old, new))


def test_slight_rods_divide_no_bay(tmp_path):
    without_displacements = BEAM.replace(b"OUGV1", b"OTHER")
    frame = read(tmp_path, without_displacements, DECK.replace("PROD,2,1,150.0000", "PROD,2,1,5."))
    assert len(frame.panels) == 1
    assert "buckling leaves it out" in str(frame.provenance.remarks)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ENDDATA", "CROD,900,2,1,6\nENDDATA", "bar 900 does not join"),
        ("  LOAD = 2", "  LOAD = 2\n  TEMP(LOAD) = 5", "temperature load"),
    ],
)
def test_what_is_left_out_is_named(old, new, words, tmp_path):
    assert [remark.code for remark in read(tmp_path).provenance.remarks] == ["assumed-input"]
    assert words in str(read(tmp_path, deck=DECK.replace(old, new)).provenance.warnings)


def test_reading_in_small_pieces_changes_nothing(monkeypatch):
    whole = Output(FRAMES / "beam.op2", range(100), True)
    monkeypatch.setattr(op2, "_PIECE", 52)
    pieces = Output(FRAMES / "beam.op2", range(100), True)
    for subcase in (10, 20):
        assert np.array_equal(whole.on_grids(subcase)[1], pieces.on_grids(subcase)[1])
        assert len(pieces.forces[subcase]) == 51


def test_an_op2_gives_the_states_of_a_lone_bay(folder):
    Path("history.csv").write_text("state\n10\n20\n")
    Path("loads.toml").write_text(
        f"history = 'history.csv'\nstates = '{FRAMES / 'beam.op2'}'\nelements = [2]\n"
        f"bulk = '{FRAMES / 'beam.bdf'}'\n"
    )
    history = pf.read_loads("loads.toml").history
    assert history[0, 0] == pytest.approx(TENSION * THICKNESS, rel=0.02)


@pytest.mark.parametrize("name", WRITINGS)
def test_from_a_deck_to_a_frame_file(name, cli):
    for suffix in (".bdf", ".op2"):
        shutil.copy(FRAMES / f"{name}{suffix}", f"model{suffix}")
    assert "1 flat web" in cli("webs model.bdf").stdout
    cli("webs model.bdf --pick 1 --out sub/frame.toml")
    frame = pf.read_panel("sub/frame.toml")
    assert [bay.thickness for bay in frame.panels] == pytest.approx([THICKNESS] * 3, rel=1e-4)
    assert frame.area == pytest.approx(540 * 180, rel=1e-4)
    assert "new name" in cli("webs model.bdf --pick 1 --out sub/frame.toml", code=2).stderr


def test_a_flanged_web_that_is_held_along_one_line_is_open(tmp_path):
    deck = re.sub(r"(GRID,\d+,,[\d.]+,[1-9][\d.]+,[\d.]+,\d*,)3456", r"\g<1>456", DECK)
    remarks = read(tmp_path, deck=deck).provenance.remarks
    assert [remark.code for remark in remarks] == ["sideways-support"]
