import math

import ezdxf
import numpy as np
import pytest

import planefatigue as pf
from tests.panels import hoop, plate, solve
from tests.readers.drawings.drawn import drawing, read


def centres(panel):
    return [pytest.approx(hole.contour.centroid, abs=1e-6) for hole in panel.holes]


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_every_kind_of_hole(folder, fmt):
    document, space = drawing()
    space.add_circle((-80, 0), 5)
    space.add_circle((-80, 0), 5)
    space.add_arc((-60, 0), 4, 10, 100)
    space.add_arc((-60, 0), 4, 100, 10)
    space.add_ellipse((-30, 0), (6, 8), 0.5)
    space.add_lwpolyline([(0, -5, 0), (20, -5, 1), (20, 5, 0), (0, 5, 1)], "xyb", close=True)
    for half in (0, math.pi):
        space.add_ellipse((60, 0), (10, 0), 0.4, half, half + math.pi)
    space.add_text("A note")
    panel = read(document, fmt=fmt)
    assert [hole.shape for hole in panel.holes] == [
        "circle",
        "circle",
        "ellipse",
        "profile",
        "ellipse",
    ]
    assert centres(panel) == [-80, -60, -30, 10, 60]
    assert [hole.area for hole in panel.holes] == pytest.approx(
        np.pi * np.array([25, 16, 50, 25 + 200 / np.pi, 40]), rel=1e-4
    )
    assert panel.holes[2].angle == pytest.approx(53.130102)


def test_mirrored_extrusions_and_blocks(folder):
    document, space = drawing()
    flipped = {"extrusion": (0, 0, -1)}
    space.add_circle((80, 10), 5, flipped)
    space.add_arc((50, 0), 5, -90, 90, dxfattribs=flipped)
    space.add_arc((-40, 0), 5, -90, 90)
    space.add_line((-50, 5), (-40, 5))
    space.add_line((-50, -5.004), (-40, -5))
    document.blocks.new("rivet").add_circle((3, 0), 2)
    document.blocks.new("slot").add_lwpolyline(
        [(0, -2, 0), (6, -2, 1), (6, 2, 0), (0, 2, 1)], "xyb", close=True
    )
    space.add_blockref("slot", (0, 20), {"xscale": -1})
    space.add_blockref("rivet", (20, 0), {"xscale": 2, "rotation": 90})
    space.add_blockref("rivet", (50, 0)).grid((1, 2), (0, 20))
    panel = read(document)
    found = [hole.contour.centroid for hole in panel.holes]
    assert found == pytest.approx([-80 + 10j, -45, -3 + 20j, 20 + 6j, 53, 73], abs=0.01)
    assert panel.holes[1].area == pytest.approx(100 + 25 * np.pi, rel=1e-3) and panel.holes[
        3
    ].axes == pytest.approx((8, 4))


def test_units_and_layers(folder):
    document, space = drawing(units=1)
    space.add_circle((0, 0), 5)
    space.add_line((-110, 0), (110, 0), {"layer": "Axes"})
    with pytest.raises(
        pf.InputError, match=r"stray line on the layer 'Axes' runs from \(-110, 0\)"
    ):
        read(document)
    assert read(document, 'layers = ["0"]').holes[0].diameter == 254
    assert read(document, 'layers = "0"\ndxf_unit = "mm"\nunit = "in"').holes[
        0
    ].diameter == pytest.approx(10)
    document.units = 0
    with pytest.raises(pf.InputError, match="states no unit"):
        read(document, 'layers = ["0"]')


def test_a_round_or_elliptic_outline(folder):
    document, space = drawing(outline=False)
    space.add_circle((0, 0), 5)
    outline = space.add_circle((0, 0), 50)
    assert hoop(solve(read(document)), 0.1) @ [1, 1, 0] == pytest.approx(2 / 0.99, rel=2e-3)  # Lamé
    space.delete_entity(outline)
    space.add_ellipse((0, 0), (80, 0), 0.5)
    assert read(document).volume == pytest.approx(np.pi * (3200 - 25), rel=1e-4)


def test_a_spline_is_close_and_warns(folder):
    document, space = drawing()
    space.add_spline().apply_construction_tool(
        ezdxf.math.rational_bspline_from_ellipse(
            ezdxf.math.ConstructionEllipse(major_axis=(15, 0), ratio=0.5), segments=4
        )
    )
    panel = read(document)
    exact = plate(pf.Ellipse(center=(0, 0), axes=(30, 15)), width=200, height=120)
    assert hoop(solve(panel), 0.0)[0, 1] == pytest.approx(hoop(solve(exact), 0.0)[0, 1], rel=0.02)
    assert "spline" in panel.provenance.warnings[0]
