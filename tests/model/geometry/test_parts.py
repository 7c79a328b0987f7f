import numpy as np
import pytest

import planefatigue as pf
from planefatigue.readers.geometry import as_design
from tests.panels import example, plate, rectangle

WEB = plate(width=200, height=100)


def circle(x, y, diameter):
    return pf.Circle(center=(x, y), diameter=diameter)


def pad(x, y, diameter):
    return pf.Pad(shape=circle(x, y, diameter), thickness=2)


def force(**keys):
    return pf.Force(**{"name": "P", "hole": "H1", "reacted_on": "E1"} | keys)


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"cutouts": [circle(0, 90, 20)]}, "misses the web"),
        ({"cutouts": [circle(50, 0, 20)]}, "does not cross the outline"),
        ({"cutouts": [pf.Ellipse(center=(50, 0), axes=(20, 150))]}, "cuts the panel in two"),
        ({"cutouts": [circle(50, 50, 20), circle(60, 50, 20)]}, "'C1' and cut-out 'C2' overlap"),
        ({"cutouts": [circle(0, 50, 98)]}, "hole 'H1' and cut-out 'C1' overlap"),
        ({"cutouts": [circle(0, 50, 130)]}, "overlap"),
        ({"pads": [pad(40, 0, 30), pad(60, 0, 30)]}, "pads 'pad1' and 'pad2' overlap"),
        ({"pads": [pad(40, 0, 30), pad(40, 0, 10)]}, "overlap"),
        ({"pads": [pad(15, 0, 30)]}, "hole 'H1' lies across the step of pad 'pad1'"),
        ({"pads": [pad(0, 0, 5)]}, "inside hole 'H1'"),
        ({"pads": [pad(0, 0, 500)]}, "covers the whole web"),
        ({"pads": [pad(0, 500, 50)]}, "outside the outline"),
        ({"pads": [pad(50, 29.999, 40)]}, "sliver"),
        ({"pads": [pad(50, 50, 40)], "cutouts": [circle(70, 50, 10)]}, "lies across the step"),
        ({"stiffeners": [pf.Stiffener(sides="E5", area=1)]}, "no side 'E5'.*E1 to E4"),
        (
            {"stiffeners": [pf.Stiffener(sides="E2", area=1)], "cutouts": [circle(100, 50, 20)]},
            "corner",
        ),
        ({"forces": [force(), force(name="Q")]}, "has 2 forces"),
        ({"forces": [force(hole="H2")]}, "no hole 'H2'"),
        ({"forces": [force(reacted_on="top")]}, "no side 'TOP'"),
        ({"support": pf.Support(free="E9")}, "support: there is no side"),
    ],
)
def test_bad_bays(parts, words):
    with pytest.raises(pf.InputError, match=words):
        WEB.replace(**parts)


def test_a_cutout_may_be_sharp_only_outside_the_web():
    box = [(40, 30), (60, 30), (60, 70), (40, 70)]
    notch = pf.Cutout(shape="polygon", vertices=box, corner_radius=[5, 5, 0, 0])
    assert WEB.replace(cutouts=[notch]).cuts[0].contour.perimeter == pytest.approx(40 + 5 * np.pi)
    with pytest.raises(pf.InputError, match=r"\(40, 30\) is sharp"):
        WEB.replace(cutouts=[pf.Cutout(shape="polygon", vertices=box)])


def test_a_pad_may_share_sides_with_the_outline():
    strip = [(-100, -50), (100, -50), (100, -30), (-100, -30)]
    panel = WEB.replace(pads=[pf.Pad(shape="polygon", vertices=strip, thickness=3)])
    assert panel.steps[0].contour.perimeter == pytest.approx(200)
    assert panel.volume - WEB.volume == pytest.approx(2 * 200 * 20)


@pytest.mark.parametrize("way", [1, -1])
def test_sides_follow_the_listed_corners(way):
    corners = rectangle(200, 100)[::way]
    for i, side in enumerate(WEB.replace(outline=corners).sides):
        expected = [complex(*corners[i]), complex(*corners[(i + 1) % 4])]
        assert side.ends[::way] == pytest.approx(expected)


def test_a_panel_survives_its_own_record():
    bay = example("frame_bay").replace(support=pf.Support(clamped="e1"), title=pf.Title(issue=2))
    assert as_design(bay).panel().record() == bay.record()


def test_parts_take_parameters_and_inches(tmp_path):
    (tmp_path / "bay.toml").write_text(
        """unit = "in"
thickness = 0.1
material = "2024-T3"
outline = [[0, 0], [10, 0], [10, 5], [0, 5]]
parameters = { t = 0.2 }
stiffener = [{ sides = ["E1"], area = "t / 2" }]
pad = [{ name = "land", shape = "circle", center = [5, 2.5], diameter = 3, thickness = "t" }]
cutout = [{ shape = "circle", center = [2, 0], diameter = 1 }]
"""
    )
    panel = pf.read_panel(tmp_path / "bay.toml", values={"t": 0.3, "C1.x": 3})
    assert panel.pads[0].thickness == pytest.approx(7.62)
    assert panel.stiffeners[0].area == pytest.approx(0.15 * 25.4**2)
    assert panel.cutouts[0].contour.centroid == pytest.approx(76.2)
