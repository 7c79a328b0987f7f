"""Drawings in the forms that other programs write."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf
from tests.readers.drawings.drawn import drawing, read

LINES = (
    "0 LINE 8 0 10 0 20 0 11 160.5 21 0 0 LINE 8 0 10 160.5 20 0 11 160.5 21 80.25 "
    "0 LINE 8 0 10 160.5 20 80.25 11 0 21 80.25 0 LINE 8 0 10 0 20 80.25 11 0 21 0"
)
POLYLINE = (
    "0 LWPOLYLINE 100 AcDbEntity 8 0 100 AcDbPolyline 90 4 70 1 "
    "10 0 20 0 10 160.5 20 0 10 160.5 20 80.25 10 0 20 80.25"
)
HOLE = "0 CIRCLE 8 0 10 80.5 20 30.5 40 6.25"


def headerless(entities, section="OBJECTS 0 DICTIONARY", keys=""):
    tags = (
        f"0 SECTION 2 BLOCKS 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC "
        f"0 SECTION 2 {section} 0 ENDSEC 0 EOF"
    )
    Path("d.dxf").write_text("\n".join(tags.split()))
    Path("d.toml").write_text(
        f"thickness = 1\nmaterial = 'AA7050-T7'\ndxf = 'd.dxf'\nunit = 'mm'\n{keys}"
    )
    return pf.read_panel("d.toml")


@pytest.mark.parametrize("outline", [LINES, POLYLINE], ids=["lines", "polyline"])
@pytest.mark.parametrize("section", ["OBJECTS 0 DICTIONARY", "CLASSES", "ACDSDATA"])
def test_no_header_and_a_section_that_r12_lacks(folder, outline, section):
    panel = headerless(f"{outline} {HOLE}", section)
    assert sorted(panel.outline) == [(0, 0), (0, 80.25), (160.5, 0), (160.5, 80.25)]
    assert [(hole.center, hole.diameter) for hole in panel.holes] == [((80.5, 30.5), 12.5)]


@pytest.mark.parametrize("number", ["6,25", "6,250", "6,25E+00", ",5"])
def test_a_decimal_comma_is_named_with_its_line(folder, number):
    with pytest.raises(pf.InputError, match="d.dxf.*line 68: .*decimal comma"):
        headerless(f"{LINES} {HOLE.replace('6.25', number)}")


@pytest.mark.parametrize("header", ["CLASSES", "HEADER 9 $ACADVER 1 AC1006"])
def test_polylines_of_an_old_version_keep_their_layer_bulges_and_normal(folder, header):
    hole = "0 LWPOLYLINE 8 {} 90 2 70 1 10 {} 20 30 42 1 10 {} 20 30 42 1 210 0 220 0 230 -1"
    entities = f"{POLYLINE} {hole.format('holes', -70, -80)} {hole.format('other', -20, -30)}"
    panel = headerless(entities, header, "layers = ['0', 'holes']")
    assert [(*hole.center, hole.diameter) for hole in panel.holes] == [pytest.approx((75, 30, 10))]


def test_a_comma_in_a_text_or_a_name_is_no_number(folder):
    assert len(headerless(f"{LINES} {HOLE} 0 TEXT 8 1,5 10 5 20 5 40 2 1 12,5").holes) == 1


def test_a_plate_in_inches_runs_through_to_a_report(cli):
    document, space = drawing(units=1, outline=False)
    space.add_lwpolyline([(0, 0), (14, 0), (14, 14), (0, 14)], close=True)
    for angle in np.linspace(0, 2 * np.pi, 6, endpoint=False):
        space.add_circle((7 + 5 * np.cos(angle), 7 + 5 * np.sin(angle)), 0.25)
    space.add_arc((7, 6), 2, 180, 360)
    space.add_arc((7, 8), 2, 0, 180)
    space.add_line((5, 6), (5, 8))
    space.add_line((9, 6), (9, 8))
    panel = read(document, "")
    assert Counter(hole.shape for hole in panel.holes) == {"circle": 6, "profile": 1}
    assert np.ptp(panel.outline, axis=0) == pytest.approx(355.6)
    assert "7 holes" in cli("run web.toml loads.csv --no-buckling").stdout
    assert Path("results/report.html").exists()
