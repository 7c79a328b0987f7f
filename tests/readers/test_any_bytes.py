"""Whatever a file holds, a reader gives a result or an input error."""

import contextlib
from pathlib import Path

import pytest
from hypothesis import given, settings

import planefatigue as pf
from planefatigue.materials import library
from planefatigue.readers.geometry import as_design
from planefatigue.readers.variants import read_variants
from tests.panels import ROOT
from tests.readers.drawings import drawn
from tests.readers.loads import test_states
from tests.readers.tables.test_formats import damaged, workbook


def sample(kind):
    """A sound file, and a way to read it."""
    if kind in ("slotted_rib", "hole_pattern"):
        Path("g.toml").write_bytes((ROOT / "geometries" / f"{kind}.toml").read_bytes())
        return "g.toml", lambda: pf.read_panel("g.toml")
    if kind in ("fighter", "duty_cycle"):
        Path("l.toml").write_text(
            (ROOT / "loadcases" / f"{kind}.toml").read_text("utf-8").replace("manoeuvres", "loads"),
            "utf-8",
        )
        return "l.toml", lambda: pf.read_loads("l.toml")
    if kind == "material":
        Path("m.toml").write_bytes(library()["2024-T351"].read_bytes())
        return "m.toml", lambda: pf.read_material("m.toml")
    if kind in ("f06", "pch"):
        history = "state\n1\n5\n"
        test_states.read(history, test_states.nastran(kind), f"r.{kind}", "elements = [6, 7]")
        return f"r.{kind}", lambda: pf.read_loads("l.toml")
    if kind in ("s.csv", "h.csv"):
        test_states.read("time,state\n0,ground\n1,7\n")
        return kind, lambda: pf.read_loads("l.toml")
    if kind == "variants":
        Path("v.csv").write_text("variant,H1.x [mm],thickness\na,50,1\nb,60,2\n")
        return "v.csv", lambda: [read_variants(Path("v.csv"), as_design("plate.toml"))]
    if kind == "xlsx":
        return workbook(loads=[["Nxx"], [1], [2]]), lambda: pf.read_loads("t.xlsx")
    document, space = drawn.drawing()
    space.add_circle((0, 0), 5)
    space.add_ellipse((30, 0), (6, 8), 0.5)
    drawn.read(document)
    text = Path("web.dxf").read_text()
    entities = text[
        text.index("  0\nSECTION\n  2\nENTITIES") : text.index("  0\nSECTION\n  2\nOBJECTS")
    ]
    Path("web.dxf").write_text(
        "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1027\n0\nENDSEC\n" + entities + "  0\nEOF\n"
    )
    Path("web.toml").write_text(Path("web.toml").read_text() + 'dxf_unit = "mm"')
    return "web.dxf", lambda: pf.read_panel("web.toml")


@pytest.mark.parametrize(
    "kind",
    [
        "slotted_rib",
        "hole_pattern",
        "fighter",
        "duty_cycle",
        "material",
        "f06",
        "pch",
        "s.csv",
        "h.csv",
        "variants",
        "xlsx",
        "dxf",
    ],
)
def test_any_bytes(folder, kind):
    name, read = sample(kind)
    assert read()

    @settings(max_examples=150)
    @given(damaged(Path(name).read_bytes()))
    def check(data):
        Path(name).write_bytes(data)
        with contextlib.suppress(pf.InputError):
            assert read()

    check()
