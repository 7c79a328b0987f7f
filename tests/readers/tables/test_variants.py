"""No part of a table of variants is passed over quietly."""

from pathlib import Path

import pytest

import planefatigue as pf
from planefatigue.readers.geometry import as_design
from planefatigue.readers.variants import read_variants


def read(text):
    Path("v.csv").write_text(text)
    return read_variants(Path("v.csv"), as_design("plate.toml"))


@pytest.mark.parametrize(
    "text",
    [
        "Holes in frame 12\nUnits: mm\nH1.x,remark\n50.8,near\n",
        "Dimensions in inches\nH1.x [in],remark\n2,near\n",
    ],
)
def test_units(folder, text):
    assert read(text) == [{"H1.x": 50.8}]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Units: in\nH1.x,H1.y\n2,1\n", "line 1.*names 'in'"),
        ("# all sizes in cm\nH1.x,H1.y\n2,1\n", "names 'cm'"),
        ("H1.x,material\n50,2024-T351\n", "material.*cannot be varied"),
        ("H1.x,H1.shape\n50,ellipse\n", "shape.*cannot be varied"),
    ],
)
def test_refused(folder, text, words):
    with pytest.raises(pf.InputError, match=words):
        read(text)
