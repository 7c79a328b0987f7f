"""Every example runs, stands with a margin, and stays below yield."""

import pytest

import planefatigue as pf
from tests.panels import ROOT, example, quick

LOADS = {
    "access_hole": "mission",
    "cold_worked_strip": "tension_R01",
    "frame_bay": "bay",
    "frame_bay_flat_back": "bay",
    "frame_web": "fighter",
    "hole_pattern": "fighter",
    "joint": "joint",
    "mixed_holes": "duty_cycle",
    "ring_frame": "ring",
    "slotted_rib": "mission",
}


# The ring frame is there to be sized. docs/frames.md runs it.
PANELS = [path for path in sorted(ROOT.glob("geometries/*.toml")) if path.stem != "ring_frame"]


@pytest.mark.parametrize("path", PANELS, ids=lambda path: path.name)
def test_geometry(path):
    loads = ROOT / "loadcases" / f"{LOADS[path.stem]}.toml"
    result = pf.analyze(path, loads, mesh="coarse", check_mesh=False, field=False)
    assert result.governing.damage > 0
    assert all(margin.margin is None or margin.margin > 0.1 for margin in result.margins)
    assert max(spot.peak_stress for spot in result.governing.holes) < result.material.yield_strength


OTHERS = [path for path in sorted(ROOT.glob("loadcases/*.toml")) if path.stem not in LOADS.values()]


@pytest.mark.parametrize("path", OTHERS, ids=lambda path: path.name)
def test_load_case(path):
    assert quick(example("frame_web"), pf.read_loads(path), mesh="coarse").damage > 0
