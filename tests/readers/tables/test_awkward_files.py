"""Files with one feature that is easy to misread, and the values that they hold."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import planefatigue as pf
from planefatigue.readers.loads.fatigue_tests import read_tests
from planefatigue.readers.loads.history import read_stress
from tests.conftest import PLATE
from tests.panels import ROOT

DATA = ROOT / "tests/data/tables"
KSI = 6.894757293168361
GAUGE = KSI * np.array([0, 30, 5, 25, -10, 28])


@pytest.mark.parametrize(
    ("name", "column", "values"),
    [
        ("units_as_names.csv", None, [0, 200, 20, 180, 50]),
        ("logger.dat", "3", GAUGE),
        ("unit_inside_name.csv", None, GAUGE),
        ("unit_in_preamble.csv", None, GAUGE),
        ("repeated_headers.dat", None, [0, 200, 20, 180, 50, 100]),
        ("hash_label.xlsx", "Nxx", [0, 300, -20, 100]),
        ("text_comma.xlsx", "Nxx", [0, 112.125, -37.375]),
        ("empty_string.xlsx", "Nxx", [50, 150, -50]),
    ],
)
def test_histories(name, column, values):
    assert read_stress(DATA / name, column).values == pytest.approx(values, rel=1e-12)


@pytest.mark.parametrize("name", ["blocks_other_names.csv", "blocks_range_mean.csv"])
def test_blocks(name):
    blocks = read_stress(DATA / name)
    assert blocks.max / KSI == pytest.approx([30, 25, 20])
    assert blocks.min / KSI == pytest.approx([-5, 2, 5])
    assert blocks.cycles.tolist() == [1, 10, 200]


@pytest.mark.parametrize(
    ("name", "words"), [("strain.csv", "is a strain"), ("uncalculated.xlsx", "never been calc")]
)
def test_refused(name, words):
    with pytest.raises(pf.InputError, match=words):
        read_stress(DATA / name)


def test_a_counter_is_not_quietly_taken_for_cycles():
    warnings = read_stress(DATA / "cycle_counter.csv").provenance.warnings
    assert "running cycle counter" in warnings[0]


def test_a_column_that_says_which_specimens_broke():
    tests, *_ = read_tests(DATA / "fracture_flag.csv")
    assert [test.runout for test in tests] == [False] * 6 + [True] * 4


def test_a_no_break_space_is_named(folder):
    Path("p.toml").write_text(PLATE.replace("diameter =", "diameter\u00a0="), encoding="utf-8")
    with pytest.raises(pf.InputError, match="no-break space"):
        pf.read_panel("p.toml")


def test_rpc_padding_is_not_load():
    history = read_stress(DATA / "zero_padded.rsp", "1")
    assert len(history.values) == 1000 and "padding" in history.provenance.warnings[0]


def test_a_bracket_in_a_channel_s_name_is_no_unit():
    path = DATA / "name_brackets.rsp"
    assert np.array_equal(read_stress(path, "1").values, read_stress(path, "1", unit="MPa").values)


def test_opposite_normals_warn():
    warnings = pf.read_loads(DATA / "opposite_normals.toml").provenance.warnings
    assert "FXY is -100 in element 7 and 100 in element 6" in warnings[0]


@pytest.mark.parametrize(
    ("name", "nxx"),
    [("subcase_comment", [-50, 150, -50]), ("sol105", [-50, 150, -50]), ("exponent", [100, 0])],
)
def test_nastran(name, nxx):
    expected = np.outer(nxx, [1, 0, 0])
    assert pf.read_loads(DATA / f"{name}.toml").history == pytest.approx(expected)


@pytest.mark.parametrize("text", ["time\n0\n1\n2\n", "time,stress\n0,\n1,\n2,\n"])
def test_the_time_is_never_offered_as_the_history(folder, text):
    Path("t.csv").write_text(text)
    with pytest.raises(pf.InputError, match="other than a time") as error:
        read_stress(Path("t.csv"))
    assert "--column" not in str(error.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Block 1 (500 cycles)\nNxx\n20\n200", "is not applied"),
        ("Repeat this block 50 times\nNxx\n20\n200", "is not applied"),
        ("Sign convention: compression positive\nNxx\n20\n200", "is not applied"),
        ("Loads as percent of limit\nNxx\n20\n200", "is not applied"),
        ("In thousands of lbf/in\nNxx [lbf/in]\n1\n2", "is not applied"),
        ("Nxx,remark\n0,start\n90,repeat 200 times\n0,end", "is not applied"),
        ("Frame 12, in pounds per inch\nNxx\n20\n200", "names pounds per inch"),
        ("US customary units\nNxx\n20\n200", "names US customary"),
        ("Faktor 1,5\nNxx\n20\n200", "is not applied"),
        ("Values x 10\nNxx\n20\n200", "is not applied"),
        ("scale = -1\nNxx\n20\n200", "is not applied"),
        ("Gain: 1e3\nNxx\n20\n200", "is not applied"),
        ("offset = 1\nNxx\n20\n200", "is not applied"),
        ("Fractions of the limit load\nNxx\n0.2\n1", "is not applied"),
    ],
)
def test_a_text_that_may_change_the_values_is_refused(text, words, folder):
    Path("loads.csv").write_text(text)
    with pytest.raises(pf.InputError, match=words):
        pf.read_loads("loads.csv")


def test_the_header_line_passes_over_a_setting_but_not_over_the_unit(folder):
    Path("loads.csv").write_text("Gain: 100\nUnit: kN/mm\nNxx\n1\n2")
    assert pf.read_loads("loads.csv", header_line=3).history[:, 0].tolist() == [1000, 2000]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Scale: 1.000E+00\nOffset: 0.0\nGain,1\nNxx,Nyy,Nxy\n1,2,3\n2,3,4", None),
        ("Nxx,label\n90,positive gust\n-20,negative gust", None),
        ("time,Nxx\n0,0\n2,10\n1,100", "less than the row before"),
        ("Nxx,check\n0,OK\n100,BAD\n10,OK", "yes/no flag"),
        ("Tension positive, compression negative\ntime,Nxx\n0,0\n1,90\n0,5\n1,80", None),
    ],
)
def test_what_a_table_says_is_named(text, words, folder):
    Path("loads.csv").write_text(text)
    warnings = pf.read_loads("loads.csv").provenance.warnings
    assert words in " ".join(warnings) if words else not warnings


def test_a_unit_in_words_is_used(folder):
    Path("gauge.csv").write_text("Stresses in pounds per square inch\nstress\n0\n30000")
    assert read_stress(Path("gauge.csv")).values == pytest.approx([0, 30 * KSI])


def loads_book():
    book = openpyxl.Workbook()
    for value in ("Nxx", 0, 100, 20):
        book.active.append([value])
    return book


@pytest.mark.parametrize("place", ["a cell's note", "sheet 'Notes'"])
def test_a_unit_that_a_workbook_hides_is_refused(place, folder):
    book = loads_book()
    if "note" in place:
        book.active["A1"].comment = openpyxl.comments.Comment("kip/in", "")
    else:
        book.create_sheet("Notes").append(["Unit: kip/in"])
    book.save("loads.xlsx")
    with pytest.raises(pf.InputError, match=f"{place}.*names kip/in.*unit in its heading"):
        pf.read_loads("loads.xlsx")


def test_a_hidden_row_is_read_and_named(folder):
    book = loads_book()
    book.active.row_dimensions[3].hidden = True
    book.save("loads.xlsx")
    loads = pf.read_loads("loads.xlsx")
    assert loads.history[:, 0].tolist() == [0, 100, 20]
    assert "row 3 is hidden" in " ".join(loads.provenance.warnings)


def test_a_title_is_quoted_as_text_that_is_not_applied(folder):
    Path("titled.csv").write_text("Lastfall 1,5\nNxx;Nyy\n100;5\n-20;0\n")
    (note,) = pf.read_loads("titled.csv").provenance.notes
    assert "text that is not applied: line 1 ('Lastfall 1,5')" in note
