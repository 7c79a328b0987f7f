"""Small tables in the layouts that simulation programs and data loggers write."""

from pathlib import Path

import pytest

import planefatigue as pf
from planefatigue.readers.loads.history import read_signal


def test_a_units_row_below_a_preamble(folder):
    Path("run.out").write_text(
        "\nPredictions were generated on 01-May-2020 at 10:00:00\n\nDescription: a test\n\n"
        "Time\tWind\tRootMyb1\n(s)\t(m/s)\t(kN-m)\n"
        "    0.0000\t 8.000E+00\t 4.500E-01\n    0.0500\t 8.100E+00\t-1.250E+01\n"
    )
    assert read_signal(Path("run.out"), "RootMyb1").values.tolist() == [0.45, -12.5]


def test_a_missing_value_beside_a_date(folder):
    Path("log.csv").write_text(
        "Date,Gauge\n2020-05-01 10:00:00,NaN\n2020-05-01 10:00:01,4.5\n2020-05-01 10:00:02,5.5\n"
    )
    with pytest.raises(pf.InputError, match="line 2, column 2"):
        read_signal(Path("log.csv"), "Gauge")


def test_a_channel_that_holds_only_a_placeholder(cli):
    Path("log.txt").write_text("Time Mx My\n0 1.5 -999\n1 2.5 -999\n2 0.5 -999\n")
    assert "constant" in cli("count --column My log.txt").stderr


def test_one_column_without_a_name(folder):
    Path("sequence.txt").write_text("0.0\n1.0\n0.25\n0.75\n")
    assert read_signal(Path("sequence.txt"), "1").values.tolist() == [0, 1, 0.25, 0.75]
