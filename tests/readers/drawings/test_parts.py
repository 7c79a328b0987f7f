import numpy as np
import pytest

import planefatigue as pf
from tests.readers.drawings.drawn import drawing, read

QUARTER = np.tan(np.pi / 8)
REST = [(100, -60, 0), (100, 60, 0), (-100, 60, 0)]


def web(outline):
    document, space = drawing(outline=False)
    space.add_lwpolyline(outline, format="xyb", close=True)
    space.add_circle((0, 10), 5)
    return document, space


@pytest.mark.parametrize(
    ("start", "length", "at"),
    [
        ([(-100, -60, 0), (20, -60, -1), (40, -60, 0)], 10 * np.pi, [30, -55]),
        ([(-100, -40, -QUARTER), (-80, -60, 0)], 10 * np.pi, [-95, -55]),
        (
            [(-100, -60, 0), (15, -60, QUARTER), (20, -55, -1), (40, -55, QUARTER), (45, -60, 0)],
            15 * np.pi,
            [30, -55],
        ),
    ],
    ids=["mousehole", "corner", "with lead-in radii"],
)
def test_a_notch_in_the_outline_can_be_marked_as_a_cutout(folder, start, length, at):
    panel = read(web(start + REST)[0], f"[[cutout]]\nat = {at}")
    assert sorted(panel.outline) == pytest.approx(
        np.array([(-100, -60), (-100, 60), (100, -60), (100, 60)])
    )
    assert panel.cuts[0].contour.perimeter == pytest.approx(length, rel=1e-3)
    life = pf.analyze(panel, pf.Loads(history={"Nxx": [100, 0]}), field=False, check_mesh=False)
    assert life.governing.holes[1].site == "cut-out"


def test_layers_give_pads_and_cutouts(folder):
    document, space = web([(-100, -60, 0), *REST])
    for centre in ((0, 10), (-60, 0)):
        space.add_circle(centre, 20, {"layer": "Pads"})
    space.add_circle((50, -60), 10, {"layer": "Notch"})
    tables = '[[pad]]\nname = "land"\nlayer = "pads"\nthickness = 3\n[[cutout]]\nlayer = "Notch"'
    panel = read(document, tables)
    assert panel.edge_names == ["H1", "C1", "land1", "land2"] and not panel.provenance.warnings
    assert panel.thickness_at(12j) == 3
    with pytest.raises(pf.InputError, match="no notch near"):
        read(
            document,
            tables + "\n[[cutout]]\nat = [0, 60]",
        )
