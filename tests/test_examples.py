"""Every example file runs."""

import pytest

import planefatigue as pf
from tests.panels import MANOEUVRES, ROOT, plate, quick


@pytest.mark.parametrize("path", sorted(ROOT.glob("geometries/*.toml")), ids=lambda path: path.name)
def test_geometry(path):
    panel = pf.read_panel(path)
    loads = ROOT / "loadcases/tension_R01.toml" if panel.treated else MANOEUVRES
    assert quick(panel, pf.read_loads(loads), mesh="coarse").damage > 0


@pytest.mark.parametrize("path", sorted(ROOT.glob("loadcases/*.toml")), ids=lambda path: path.name)
def test_load_case(path):
    assert quick(plate(), pf.read_loads(path), mesh="coarse").damage > 0
