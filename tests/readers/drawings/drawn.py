"""Drawings for tests."""

from pathlib import Path

import ezdxf

import planefatigue as pf


def drawing(units=4, outline=True):
    document = ezdxf.new(units=units)
    if outline:
        document.modelspace().add_lwpolyline(
            [(-100, -60), (100, -60), (100, 60), (-100, 60)], close=True
        )
    return document, document.modelspace()


def read(document, more="", **saving):
    document.saveas("web.dxf", **saving)
    Path("web.toml").write_text(f'thickness = 1\nmaterial = "AA7050-T7"\ndxf = "web.dxf"\n{more}')
    return pf.read_panel("web.toml")


def warnings(panel):
    return " ".join(panel.provenance.warnings)


def centres(panel):
    return [hole.contour.centroid for hole in panel.holes]
