"""Run-outs and the unit of the lives are read, refused or warned of, in whatever words."""

from pathlib import Path

import pytest

import planefatigue as pf
from planefatigue.readers.loads.fatigue_tests import read_tests

LIVES = [21_000, 52_000, 140_000, 2_000_000]


def table(life="life", more="", cells=("",) * 4, above="", below="", cycles=1):
    rows = [
        f"{300 - 50 * i},0.1,{lived / cycles:.10g}{cell}"
        for i, (lived, cell) in enumerate(zip(LIVES, cells, strict=True))
    ]
    return "\n".join(filter(None, [above, f"max,R,{life}{more}", below, *rows])) + "\n"


def remarked(last, heading="Remarks", others=""):
    return table(more=f",{heading}", cells=[f",{others}"] * 3 + [f",{last}"])


def read(text, **table_format):
    tests, provenance, _ = read_tests(Path("t.csv"), text.encode(), **table_format)
    return tests, " ".join(provenance.warnings)


@pytest.mark.parametrize(
    "words",
    [
        "Did not fail",
        "didn't break",
        "No failure",
        "not broken",
        "unfailed",
        "Ran out",
        "test stopped",
        "discontinued",
        "no crack found",
        "DNF",
        "R.O.",
        "NF",
        ">",
        "Durchläufer",
        "non rompue",
        "survived 2e6 cycles",
        "did_not_fail",
        "removed without failure",
        "still intact",
    ],
)
@pytest.mark.parametrize(("heading", "others"), [("Remarks", ""), ("Origin", "hole")])
def test_a_runout_in_words_is_refused(words, heading, others):
    with pytest.raises(pf.InputError, match="t.csv.*column 4.*run-out.*column runout"):
        read(remarked(words, heading, others))


@pytest.mark.parametrize(
    "text",
    [
        table(cells=["", "", "", " # did not fail"]),
        table(above="The last test was a run-out"),
        table() + "# Specimen 4 did not fail\n",
        remarked("A4 (run-out)", "specimen", "A"),
        remarked("no crack", "crack length", "2.5"),
        remarked("x", "Did not fail"),
        table(more=",runout,Remarks", cells=[",,", ",,", ",yes,", ",,did not fail"]),
    ],
)
def test_a_runout_is_found_wherever_it_is_told(text):
    with pytest.raises(pf.InputError, match="run-out"):
        read(text)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (remarked("Did not fail"), {"runout": "Remarks"}),
        (remarked("No failure", "failure", "yes"), {}),
        (remarked("ja", "runout", "nein"), {}),
    ],
)
def test_a_column_of_runouts_may_hold_words(text, columns):
    tests, _ = read(text, columns=columns)
    assert [test.runout for test in tests] == [False, False, False, True]


@pytest.mark.parametrize(
    "text",
    [
        remarked("ei murtunut"),
        remarked("none", "Origin", "hole"),
        remarked("*", "mark"),
        remarked("A4*", "Part", "A1"),
        remarked("failed at the grip"),
    ],
)
def test_words_that_differ_between_tests_need_a_column_of_runouts(text):
    with pytest.raises(pf.InputError, match="column 4.*words are not read.*Add a column runout"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        table(more=",runout", cells=[",no"] * 4, above="The last test was a run-out"),
        table() + "140,0.1,2000000\n",
        table(more=",runout,Remarks", cells=[",no,", ",no,", ",no,", ",no,did not fail"]),
    ],
)
def test_a_failure_that_may_be_a_runout_gives_a_warning(text):
    assert "taken as a failure" in read(text)[1]


@pytest.mark.parametrize(
    "text",
    [
        table(above="Test log of 03/10/2024, at 50% humidity, max 100 Hz"),
        table(more=",Part", cells=[",A1", ",A2", ",B-1", ",B-2"]),
        table(more=",Date", cells=[f",2024-03-0{day} 10:00" for day in "1234"]),
        table(more=",runout", cells=[",", ",", ",", ",yes"], above="Run-out at 2 x 10^6 cycles"),
        table(above="Sheet 100 x 1000 mm"),
        table(more=",runout,Remarks", cells=[",,at the grip", ",,", ",,", ",,crack at 20 kcycles"]),
        table(more=",runout,Remarks", cells=[",,", ",,", ",,", ",yes,survived 2000000 cycles"]),
        remarked("RO-4", "specimen", "RO-1"),
        table(more=",runout,Remarks", cells=[",,", ",,", ",,", ",yes,did not fail"]),
    ],
)
def test_harmless_words_change_nothing(text):
    tests, warnings = read(text)
    assert [test.life for test in tests] == LIVES
    assert not warnings


@pytest.mark.parametrize(
    ("life", "below", "cycles"),
    [
        ("life [kilocycles]", "", 1e3),
        ("Nf (kcycles)", "", 1e3),
        ("Life in kilocycles", "", 1e3),
        ("life_kcycles", "", 1e3),
        ("life", "MPa,-,kilocycles", 1e3),
        ("life [Mcycles]", "", 1e6),
        ("Reversals to failure", "", 0.5),
        ("life", "MPa,,reversals", 0.5),
        ("life [cycles]", "", 1),
    ],
)
def test_the_unit_of_the_column_converts_its_lives(life, below, cycles):
    tests, warnings = read(table(life, below=below, cycles=cycles))
    assert [test.life for test in tests] == pytest.approx(LIVES)
    assert not warnings


@pytest.mark.parametrize(
    "title",
    [
        "Life in kilocycles",
        "# lives are reversals",
        "Life x 1000",
        "Life (10^3 cycles)",
        "Nx1000",
        "life in 1000s",
        "Lives as 2Nf",
        "# MPa,-,kcycles",
        "Life in 10³ cycles",
        "log10 of life",
        "Table 3 kilocycles to failure",
    ],
)
def test_a_unit_in_a_title_is_refused_until_the_heading_has_one(title):
    with pytest.raises(
        pf.InputError, match=r"column 3.*not clear from line 1.*life \[kilocycles\]"
    ):
        read(table(above=title))
    assert "is read as cycles" in read(table("life [cycles]", above=title))[1]


@pytest.mark.parametrize("life", ["life", "life [cycles]"])
def test_thousands_in_a_title_are_always_refused(life):
    with pytest.raises(pf.InputError, match="line 1 .'N in thousands'"):
        read(table(life, above="N in thousands"))


@pytest.mark.parametrize(
    "life", ["N x 1000", "log N", "life [hours]", "2Nf [kcycles]", "life [100 kcycles]"]
)
def test_an_unclear_unit_is_refused(life):
    with pytest.raises(pf.InputError, match="column 3.*not clear"):
        read(table(life), columns={"life": 3})


@pytest.mark.parametrize("life", ["2Nf", "life (2Nf)", "life (thousands of cycles)", "Nx1000"])
def test_another_multiple_is_refused_without_being_mapped(life):
    with pytest.raises(pf.InputError, match="column 3.*not clear from the heading"):
        read(table(life))


@pytest.mark.parametrize("life", ["cycles to 50% load drop", "cycles to a 10 mm crack"])
def test_a_number_in_a_heading_need_not_be_a_multiple(life):
    tests, _ = read(table(life), columns={"life": 3})
    assert [test.life for test in tests] == LIVES


def test_a_life_under_a_spectrum_is_not_in_kilocycles():
    with pytest.raises(pf.InputError, match="line 2.*in passes"):
        read("spectrum,scale,life [kcycles]\ns.csv,100,20\n")
