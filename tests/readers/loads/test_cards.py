"""Bulk data as cards: continuation lines, included files and coordinate systems."""

from pathlib import Path

import pytest

import planefatigue as pf
from planefatigue.readers.nastran.bulk import Bulk
from planefatigue.readers.nastran.cards import read_cards

SYSTEM = "CORD2R  7               500.0   0.0     0.0     500.0   0.0     1.0     "
GRID = "GRID    1       7       1.0     2.0     3.0\n"
THIRD = "501.0   0.0     0.0\n"


def write(text, name="main.bdf"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)
    return Path(name)


@pytest.mark.parametrize(
    "text",
    [
        f"{SYSTEM}+SYS7\n{GRID}PSHELL  1       1       1.0\n+SYS7   {THIRD}",
        f"+SYS7   {THIRD}{GRID}{SYSTEM}+SYS7\n",
        f"{SYSTEM} +000001\n++000001{THIRD}{GRID}",
        f"{SYSTEM}+\n$ a remark\n+       {THIRD}{GRID}",
        f"{SYSTEM}\n+A      {THIRD}{GRID}",
        f"CORD2R,7,,500.,0.,0.,500.,0.,1.,+12\n{GRID}+12,501.\n",
        f"CORD2R,7,,500.,0.,0.,500.,0.,1.,501\n{GRID}",
        f"CORD2R*,7,,500.,0.,*A\n*B,501.\n*A,0.,500.,0.,1.,*B\n{GRID}",
        f"GRID,2,,500.\nGRID,3,,500.,,1.\nGRID,4,,501.\nCORD1R,6,3,2,4,7,2,3,4\n{GRID}",
        f"INCLUDE 'gone.v2018'\nCEND\nSET 1 = 1,\n  2\nINCLUDE 'gone'\nBEGIN BULK\n"
        f"{SYSTEM}\n        {THIRD}{GRID}ENDDATA\nINCLUDE 'gone'\n",
    ],
)
def test_a_system_is_whole(folder, text):
    assert Bulk(write(text)).grid(1) == pytest.approx([501, 2, 3])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{SYSTEM}+SYS7\n{GRID}", "line 1: .*continuation line with its third point"),
        (f"{SYSTEM}\n{GRID}        {THIRD}", "line 1: .*third point"),
        (f"{SYSTEM}+SYS7\n+SYS8   {THIRD}{GRID}", "line 2: .*continuation '\\+SYS8'"),
        (f"{SYSTEM}+A\n{GRID}+A      {THIRD}+A      {THIRD}", "line 3: .*not clear which card"),
        ("GRID*,1,,1.,2.,*A\n", "line 1: .*continuation line with its value 5"),
        ("GRID*,1,,1.,2.\n+,3.\n", "line 2: .*second half"),
        ("GRID,2,,1.,2.,3.\nGRID,*(1),,=,=,=\n", "line 2: .*replication"),
        ("GRID,1,,1.,2.,3.\n=(3)\n", "line 2: .*replication"),
        ("GRID 1 0 1. 2. 3.\n", "line 1: .*column 9"),
        ("CEND\nINCLUDE 'gone'\nGRID,1\n", "line 2: INCLUDE 'gone' is not found"),
    ],
)
def test_refusals(folder, text, words):
    with pytest.raises(pf.InputError, match=f"main.bdf: {words}"):
        Bulk(write(text)).grid(1)


@pytest.mark.parametrize("card", ["CTRIA6,1,1,1,2,3,,,,+T", "CQUAD8,1,1,1,2,3,4,5,6"])
def test_a_lost_material_angle_is_not_zero(folder, card):
    path = write(f"GRID,1\nGRID,2,,1.\nGRID,3,,1.,1.\nGRID,4,,0.,1.\n{card}\n")
    with pytest.raises(pf.InputError, match="line 5: .*lacks the continuation line"):
        Bulk(path).shell(1)


def test_a_nested_include_is_never_a_choice_of_two(folder):
    main = write("BEGIN BULK\nINCLUDE 'frame/frame.bdf'\n")
    write("INCLUDE 'grids.bdf'\n", "frame/frame.bdf")
    write("GRID,1,,1.\n", "grids.bdf")
    assert Bulk(main).grid(1)[0] == 1
    write("GRID,1,,1.\n", "frame/grids.bdf")
    assert Bulk(main).grid(1)[0] == 1
    write("GRID,1,,2.\n", "frame/grids.bdf")
    with pytest.raises(pf.InputError, match="frame.bdf: line 1: INCLUDE 'grids.bdf' is ambiguous"):
        Bulk(main)
    Path("grids.bdf").unlink()
    assert Bulk(main).grid(1)[0] == 2


def test_any_card_has_its_values_and_its_place(folder):
    write("$ bars\nBEGIN BULK\ncbar\t5\t2\t1\t2\t0.\t1.\t0.\n\t\t\t1.5+1\n", "bars.bdf")
    deck = read_cards(write("CEND\nTITLE = A, B\nINCLUDE 'bars.bdf'\nPROD,2,1,3.D1\n"))
    bar, rod = deck.cards
    assert (bar.name, bar.place, bar.whole(0), bar.real(10)) == ("CBAR", "bars.bdf: line 3", 5, 15)
    assert (rod.name, rod.place, rod.real(2), rod.text(20)) == ("PROD", "main.bdf: line 4", 30, "")
    assert [name for name, _ in deck.files] == ["main.bdf", "bars.bdf"]
