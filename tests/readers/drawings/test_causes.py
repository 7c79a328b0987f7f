"""A drawing that is not one flat web gets a message with the real cause."""

import numpy as np
import pytest

import planefatigue as pf
from tests.panels import rectangle
from tests.readers.drawings.drawn import centres, drawing, read, warnings

pytestmark = pytest.mark.usefixtures("folder")
FACETS = [(40 + 9 * np.cos(t), 9 * np.sin(t)) for t in np.radians(range(0, 360, 10))]
FAULTS = {
    "sheet border": lambda s: s.add_lwpolyline(rectangle(420, 297), close=True),
    "countersink": lambda s: s.add_circle((0, 0), 8),
    "facets": lambda s: s.add_lwpolyline(FACETS, close=True),
    "stray line": lambda s: s.add_line((20, 20), (50, 30)),
    "bend line": lambda s: s.add_line((50, -60), (50, 60)),
    "gap between": lambda s: s.add_arc((40, 0), 5, 0, 350),
    "second view": lambda s: s.add_circle((300, 0), 5),
    "crosses the outline": lambda s: s.add_circle((100, 10), 5),
    "overlaps": lambda s: s.add_circle((4, 1), 5),
    "x-y plane": lambda s: s.add_circle((40, 0), 5, {"extrusion": (0, 1, 1)}),
    "3DFACE.*cannot be read": lambda s: s.add_3dface([(0, 0), (1, 0), (1, 1)]),
    "sharp": lambda s: s.add_open_spline([(20, 0), (40, 0), (40, 20), (20, 20), (20, 0)], 1),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_the_cause_is_named(cause):
    document, space = drawing()
    space.add_circle((0, 0), 5)
    FAULTS[cause](space)
    with pytest.raises(pf.InputError, match=cause):
        read(document)


def test_edges_that_are_drawn_twice_count_once():
    document, space = drawing()
    space.add_circle((0, 0), 5)
    space.add_circle((0.001, 0), 5.001)
    space.add_line((-50, 60), (20, 60))
    panel = read(document)
    assert centres(panel) == pytest.approx([0], abs=0.002)
    assert panel.volume == pytest.approx(24_000 - 25 * np.pi, rel=1e-5)


def test_a_tiny_bulge_is_a_straight_side():
    document, space = drawing(outline=False)
    space.add_lwpolyline(
        [(0, 0, 1e-16), (200, 0, 0), (180, 90, 1e-9), (0, 99, 0)], "xyb", close=True
    )
    space.add_circle((50, 50), 5)
    assert read(document).contour.polygon.area == pytest.approx(17_910)


def test_an_edge_at_another_level_warns():
    document, space = drawing()
    space.add_circle((0, 0, 1.5), 5)
    assert "1.5 mm apart" in warnings(read(document))
