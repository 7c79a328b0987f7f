"""A row of state numbers is the header of weights only where it cannot be a step."""

from pathlib import Path

import openpyxl
import pytest

import planefatigue as pf
from tests.readers.loads.test_states import read

STATES = "state,Nxx\n1,-20\n2,100\n3,40\n4,120\n"


@pytest.mark.parametrize(
    "history",
    [
        "Load case\n1\n4\n3\n2\n",
        "Condition\n1\n4\n3\n2\n",
        "LC no.\n1\n4\n3\n2\n",
        "Subcase ID\n1.0\n4.0\n3.0\n2.0\n",
        "Time,Load case\n0,1\n1,4\n2,3\n3,2\n",
        "Step;Case\n1;1\n2;4\n3;3\n4;2\n",
        "A mission\nPhase,Case\ntaxi,1\nclimb,4\ncruise,3\nland,2\n",
    ],
)
def test_a_list_of_numbered_states(folder, history):
    assert read(history, STATES).history[:, 0].tolist() == [-20, 120, 40, 100]


def test_a_list_in_a_workbook(folder):
    book = openpyxl.Workbook()
    for row in (["Time", "Load case"], [0, 1], [1, 4], [2, 3]):
        book.active.append(row)
    book.save("h.xlsx")
    Path("s.csv").write_text(STATES)
    Path("l.toml").write_text('states = "s.csv"\nhistory = "h.xlsx"')
    assert pf.read_loads("l.toml").history[:, 0].tolist() == [-20, 120, 40]


def test_a_mapped_heading(folder):
    states = STATES.replace("state", "Event")
    loads = read("Event\n1\n4\n", states, more='columns = { state = "Event" }')
    assert loads.history[:, 0].tolist() == [-20, 120]


@pytest.mark.parametrize(
    "history",
    [
        "Event\n1\n4\n3\n2\n",
        "Event\n1\n4\n9\n2\n",
        "Event,Factor\n1,2\n4,0.5\n3,1.5\n",
        "Case,Factor\n1,2\n4,0.5\n3,1.5\n",
        "Phase,Event\ntaxi,1\nclimb,4\n",
        "taxi,1\nclimb,4\ncruise,3\n",
        "1,2\n2,4\n3,1\n",
    ],
)
def test_a_row_that_may_be_a_step_is_not_a_header(folder, history):
    with pytest.raises(pf.InputError, match="h.csv: .*headed 'state'"):
        read(history, STATES)


@pytest.mark.parametrize(
    ("history", "more", "nxx"),
    [
        ("1,2\n1,0\n0.5,1\n", "", [-20, 90]),
        ("1,2\n1,0\n1,1\n", "", [-20, 80]),
        ("Weights\n1,2\n1,0\n0,1\n", "", [-20, 100]),
        ("time,1,2\n0,1,2\n1,2,1\n", "", [180, 60]),
        ("phase,1,2\ntaxi,1,0\nclimb,1,1\n", "", [-20, 80]),
        ("time,2\n0,1\n1,2\n", "", [100, 200]),
        ("1,2\n1,2\n2,1\n", "header_line = 1", [180, 60]),
        ("Taxi,Climb\n1,2\n1,0\n0,1\n", "header_line = 2", [-20, 100]),
    ],
)
def test_weights_of_numbered_states(folder, history, more, nxx):
    assert read(history, STATES, more=more).history[:, 0].tolist() == nxx
