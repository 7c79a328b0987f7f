"""`at` takes the innermost notch, and says when another may have been meant."""

import numpy as np
import pytest

from tests.readers.drawings.drawn import drawing, read, warnings

Q = np.tan(np.pi / 8)  # the bulge of a quarter circle
STEP = [(0, 0, 0), (140, 0, 0), (140, 30, 0)], [(240, 30, 0), (240, 120, 0), (0, 120, 0)]
ROUNDED = (
    [(0, 0, 0), (130, 0, Q), (140, 10, 0), (140, 20, -Q), (150, 30, 0)],
    [(230, 30, Q), (240, 40, 0), (240, 120, 0), (0, 120, 0)],
)
BAY = STEP[0], [(220, 30, 0), (220, 0, 0), (240, 0, 0), (240, 120, 0), (0, 120, 0)]
SLIT = STEP[0], [(220, 30, 0), (220, 26, 0), (150, 26, 0), (150, 0, 0), *BAY[1][2:]]
MOUSEHOLE = [(175, 30, -1), (195, 30, 0)]
LEAD_IN = [(172, 30, Q), (175, 33, -1), (195, 33, Q), (198, 30, 0)]
SQUARE = [(175, 30, 0), (175, 35, -Q), (180, 40, 0), (190, 40, -Q), (195, 35, 0), (195, 30, 0)]


def cut(points, *places, turn=1):
    document, space = drawing(outline=False)
    turned = [(complex(x, y) * turn, bulge) for x, y, bulge in points]
    space.add_lwpolyline([(z.real, z.imag, bulge) for z, bulge in turned], "xyb", close=True)
    marks = [place * turn for place in places]
    return read(document, "".join(f"[[cutout]]\nat = [{z.real}, {z.imag}]\n" for z in marks))


def corners(panel, turn=1):
    found = [complex(*corner) / turn for corner in panel.outline]
    return {(round(z.real, 6), round(z.imag, 6)) for z in found}


@pytest.mark.parametrize("turn", [1, complex(-0.6, 0.8)])
@pytest.mark.parametrize("at", [185 + 41j, 185 + 30j])
@pytest.mark.parametrize("recess", [STEP, ROUNDED, BAY], ids=["step", "rounded", "bay"])
@pytest.mark.parametrize(
    ("notch", "length"),
    [(MOUSEHOLE, 10 * np.pi), (LEAD_IN, 13 * np.pi), (SQUARE, 20 + 5 * np.pi)],
    ids=["mousehole", "lead-in", "square"],
)
def test_a_notch_in_a_recessed_side_leaves_the_recess(folder, recess, notch, length, at, turn):
    panel = cut(recess[0] + notch + recess[1], at, turn=turn)
    assert corners(panel, turn) == {point[:2] for point in recess[0] + recess[1]}
    assert panel.cuts[0].contour.perimeter == pytest.approx(length, rel=1e-3)
    assert not warnings(panel)


def test_the_cutout_does_not_reach_the_other_side_of_a_narrow_recess(folder):
    panel = cut(SLIT[0] + MOUSEHOLE + SLIT[1], 185 + 40j)
    assert [c.contour.perimeter for c in panel.cuts] == pytest.approx([10 * np.pi], rel=1e-3)


def test_two_notches_in_one_recess(folder):
    second = [(210, 30, -1), (220, 30, 0)]
    panel = cut(STEP[0] + MOUSEHOLE + second + STEP[1], 185 + 40j, 215 + 35j)
    lengths = [c.contour.perimeter for c in panel.cuts]
    assert lengths == pytest.approx([10 * np.pi, 5 * np.pi], rel=1e-3)
    assert "'C2' runs from (210, 30) to (220, 30)" in " ".join(panel.provenance.notes)


def test_a_notch_at_the_outer_corner_of_a_recess(folder):
    panel = cut([(0, 0, 0), (130, 0, -Q), (140, 10, 0), (140, 30, 0), *BAY[1]], 133 + 7j)
    assert corners(panel) == {point[:2] for point in BAY[0] + BAY[1]}
    assert "runs from (130, 0) to (140, 10)" in warnings(panel)


def test_a_point_on_the_recess_takes_all_of_it_with_a_warning(folder):
    panel = cut(ROUNDED[0] + LEAD_IN + ROUNDED[1], 143 + 27j)
    assert corners(panel) == {(0, 0), (240, 0), (240, 120), (0, 120)}
    assert "runs from (130, 0) to (240, 40)" in warnings(panel)


def test_a_relief_at_an_inner_corner_gives_a_warning(folder):
    relief = [(0, 0, 0), (130, 0, Q), (140, 10, 0), (140, 23, Q), (138, 25, -1)]
    relief += [(138, 39, -Q), (145, 32, Q), (147, 30, 0)]
    assert "more than one notch or recess" in warnings(cut(relief + ROUNDED[1], 135 + 35j))
