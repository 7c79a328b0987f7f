"""The sections of a deck's bars."""

from pathlib import Path

import numpy as np
import pytest

from planefatigue.readers.nastran.cards import Card
from planefatigue.readers.nastran.sections import section_of
from tests.stiffened import web


def standard(kind, sizes, name="PBARL"):
    fields = ["1", "1", "", kind, "", "", "", "", *(f"{x:.1f}" for x in sizes)]
    return section_of(Card(name, tuple(fields), Path("deck"), 1))


def rectangle(width, height):
    return np.array([width * height, width * height**3 / 12, height * width**3 / 12])


@pytest.mark.parametrize(
    ("kind", "sizes", "expected"),
    [
        ("BAR", (4, 30), rectangle(4, 30)),
        ("BOX", (20, 30, 2, 3), rectangle(20, 30) - rectangle(14, 26)),
        ("CROSS", (20, 4, 30, 2), rectangle(4, 30) + rectangle(24, 2) - rectangle(4, 2)),
        ("H", (20, 6, 30, 2), rectangle(26, 30) - rectangle(20, 30) + rectangle(20, 2)),
        ("I", (30, 20, 20, 2, 3, 3), rectangle(20, 30) - rectangle(20, 24) + rectangle(2, 24)),
        ("I1", (18, 2, 24, 30), rectangle(20, 30) - rectangle(20, 24) + rectangle(2, 24)),
        ("TUBE2", (10, 2), np.pi * np.array([36, 5904 / 4, 5904 / 4])),
    ],
)
def test_a_symmetric_section_has_its_area_and_both_inertias(kind, sizes, expected):
    section = standard(kind, sizes)
    assert [section.area, section.lateral_inertia, section.inertia] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "sizes", "area", "spans"),
    [
        ("T", (20, 30, 3, 2), 114, (30, 20)),
        ("T1", (20, 27, 3, 2), 114, (20, 30)),
        ("T2", (20, 30, 3, 2), 114, (30, 20)),
        ("L", (20, 30, 3, 2), 114, (30, 20)),
        ("CHAN", (20, 30, 2, 3), 168, (30, 20)),
        ("CHAN1", (18, 2, 24, 30), 168, (30, 20)),
        ("CHAN2", (3, 2, 20, 30), 168, (20, 30)),
        ("Z", (18, 2, 24, 30), 168, (30, 38)),
        ("HAT", (30, 2, 20, 10), 192, (30, 40)),
    ],
)
def test_any_other_has_its_area_and_its_extent_along_y_and_z(kind, sizes, area, spans):
    section = standard(kind, sizes)
    assert (section.area, np.ptp(section.box.real), np.ptp(section.box.imag)) == (area, *spans)
    assert section.centroid == pytest.approx(0)


def test_a_beam_s_axis_is_at_the_shear_centre():
    tee = standard("T", (20, 30, 3, 2), "PBEAML")
    assert tee.centroid == pytest.approx(-54 * 15 / 114, rel=0.02)


@pytest.mark.parametrize(
    ("old", "new", "inertia", "offset"),
    [
        ("", "", 36, 4),
        ("0.,0.,1.,,+", "1.,0.,0.,,+", 4, 4),
        ("0.,0.,4.00,0.,0.,4.00", "0.,0.,-4.00,0.,0.,-4.00", 36, -4),
        ("0.,0.,1.,,+\n+,,,0.,0.,4.00,0.,0.,4.00", "0.,0.,1.,GOO,+\n+,,,0.,4.,0.,0.,4.,0.", 36, 4),
    ],
)
def test_a_section_is_turned_and_offset_as_its_element_says(tmp_path, old, new, inertia, offset):
    frame = web("low", tmp_path, lambda deck: deck.replace(old, new))
    (bar,) = frame.panels[0].bars
    assert (bar.section.inertia, bar.section.centroid.imag) == pytest.approx((inertia, offset))


def test_a_bar_takes_its_orientation_from_baror(tmp_path):
    def by_default(deck):
        return deck.replace("0.,0.,1.,,+", ",,,,+").replace(
            "ENDDATA", "BAROR,,,,,0.,0.,1.\nENDDATA"
        )

    assert web("low", tmp_path, by_default).panels[0].bars == web("low").panels[0].bars


@pytest.mark.parametrize("kind", ["Z", "CHAN1", "I1"])
def test_a_short_flange_does_not_hold_the_stem(kind):
    """A model of finite strips gives 94 MPa with a flange of 4 mm, and 297 MPa with 15 mm."""
    short, wide = (standard(kind, (x, 1.5, 47, 50)).stockiness * 64_800 for x in (2.5, 13.5))
    assert short < 94 and short < wide < 297
