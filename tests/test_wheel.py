"""The wheel carries the notices that its data asks for."""

import zipfile

import pytest

from tests.panels import ROOT


def test_the_wheel_credits_third_party_data(tmp_path):
    builder = pytest.importorskip("hatchling.builders.wheel").WheelBuilder(str(ROOT))
    path = next(builder.build(directory=str(tmp_path), versions=["standard"]))
    with zipfile.ZipFile(path) as wheel:
        notice = wheel.read("planefatigue/THIRD_PARTY.md").decode()
        sequences = [name for name in wheel.namelist() if name.endswith(".txt") and "model" in name]
    assert "Copyright (c) 2019 Commonwealth of Australia" in notice
    assert "this permission notice shall be included" in notice
    assert sequences
    for name in sequences:
        assert name.removeprefix("planefatigue/") in notice
