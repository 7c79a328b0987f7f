"""A linear field that is sampled at Nastran elements is found again, however they are placed."""

import random
from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf

CENTRES = {1: 50 + 25j, 2: 150 + 25j, 3: 50 + 75j, 4: 150 + 75j}
GRIDS = {10 + 3 * j + i: (100.0 * i, 50.0 * j) for j in range(3) for i in range(3)}
QUADS = {1: (10, 11, 14, 13), 2: (11, 12, 15, 14), 3: (13, 14, 17, 16), 4: (14, 15, 18, 17)}
CENTROID = 110 + 40j
EXACT = [100 + 2 * 40, -30 + 0.5 * 110, 20, 2, 0.5]


def field(z):
    return [100 + 2 * z.imag, -30 + 0.5 * z.real, 20]


def read(keys, centres=CENTRES, forces=field, material=False):
    rows = (
        f"{n:10}  " + "".join(f"{v:20.10E}" for v in (*forces(z), 0, 0, 0, 0, 0))
        for n, z in centres.items()
    )
    head = "  F O R C E S   I N   Q U A D R I L A T E R A L   E L E M E N T S\n"
    head += "  RESULTS IN MATERIAL COORD SYSTEM\n" * material
    Path("run.f06").write_text(head + "\n".join(rows))
    Path("h.csv").write_text("state\n1\n")
    common = f'states = "run.f06"\nhistory = "h.csv"\nelements = {list(centres)}\n'
    Path("l.toml").write_text(common + keys)
    return pf.read_loads("l.toml").with_forces([], CENTROID)


def positions(centres=CENTRES, factor=1):
    pairs = (f"{n} = [{z.real / factor}, {z.imag / factor}]" for n, z in centres.items())
    return f"positions = {{ {', '.join(pairs)} }}\n"


def state(loads):
    return loads.states(loads.cases[0])[0]


def small(name, *fields):
    rows = ["".join(f"{f!s:>8}" for f in fields[k : k + 8]) for k in range(0, len(fields), 8)]
    return f"{name:8}" + "\n        ".join(rows) + "\n"


def large(name, *fields):
    rows = ["".join(f"{f!s:>16}" for f in fields[k : k + 4]) for k in range(0, len(fields), 4)]
    return f"{name + '*':8}" + "*A\n*A      ".join(f"{row:64}" for row in rows) + "\n"


def free(name, *fields):
    rows = [",".join(map(str, fields[k : k + 8])) for k in range(0, len(fields), 8)]
    return f"{name.lower()}," + ",+B\n+B,".join(rows) + " $ a remark, with a comma\n"


def tabbed(name, *fields):
    rows = ["\t".join(map(str, fields[k : k + 8])) for k in range(0, len(fields), 8)]
    return f"{name}\t" + "\n+\t".join(rows) + "\n"


def deck(card=small, place=lambda x, y: (x, y, 0.0), system="", quads=QUADS, more=""):
    text = "SOL 101\nCEND\nTITLE = A, B\nBEGIN BULK\n" + more
    text += "".join(card("GRID", n, system, *place(*point)) for n, point in GRIDS.items())
    text += "".join(card("CQUAD4", n, 1, *corners) for n, corners in quads.items())
    Path("model.bdf").write_text(text + "ENDDATA\nGRID,10,,9.,9.,9.\n")
    return 'bulk = "model.bdf"\n'


def test_positions(folder):
    loads = read(positions(), material=True)
    assert state(loads) == pytest.approx(EXACT) and not loads.provenance.warnings


def test_inches(folder):
    keys = positions(factor=25.4) + 'unit = "lbf/in"\n'
    assert state(read(keys + 'length_unit = "in"')) == pytest.approx(
        np.array(EXACT) * 4.4482216152605 / 25.4
    )
    with pytest.raises(pf.InputError, match='length_unit = "in"'):
        read(keys)


def test_the_fit_is_made_in_the_panel_s_axes(folder):
    def askew(z):
        xx, yy, xy = field(z)
        axes = np.array([[3**0.5, 1], [-1, 3**0.5]]) / 2
        tensor = axes.T @ [[xx, xy], [xy, yy]] @ axes
        return tensor[0, 0], tensor[1, 1], tensor[0, 1]

    assert state(read(positions() + "angle = 30", forces=askew)) == pytest.approx(EXACT)


@pytest.mark.parametrize("card", [small, large, free, tabbed])
def test_field_formats_and_a_moved_system(folder, card):
    system = card("CORD2R", 7, "", 10.0, 20.0, 30.0, 10.0, 20.0, 31.0, 10.0, "2.1+1", "3.D1")
    loads = read(deck(card, lambda x, y: (y - 20, 10 - x, -30.0), 7, more=system))
    assert state(loads) == pytest.approx(EXACT) and not loads.provenance.warnings


@pytest.mark.parametrize("kind", ["CORD2C", "CORD2S"])
def test_curved_systems_by_default(folder, kind):
    def polar(x, y):
        radius = abs(complex(x, y))
        angle = np.angle(complex(x, y), deg=True)
        return (radius, angle, 0.0) if kind == "CORD2C" else (radius, 90.0, angle)

    more = f"{kind},5,,0.,0.,0.,0.,0.,1.,1.,0.,0.\nGRDSET,,5\n"
    assert state(read(deck(free, polar, more=more))) == pytest.approx(EXACT)


def test_a_frame_in_aircraft_axes_and_an_included_file(folder):
    deck(place=lambda x, y: (5.0, x / 1000 + 1, y / 1000 - 2))
    Path("parts").mkdir()
    Path("model.bdf").rename("parts/Frame.bdf")
    Path("model.bdf").write_text("include 'parts\\\n   Frame.bdf'\n")
    keys = 'bulk = "model.bdf"\nunit = "kN/m"\nlength_unit = "m"\n'
    loads = read(keys + "origin = [5, 1, -2]\nx_axis = [0, 1, 0]\ny_axis = [0, 0, 2]")
    assert state(loads) == pytest.approx(EXACT) and not loads.provenance.warnings
    assert "Frame.bdf" in [path.name for path in loads.provenance.paths]
    with pytest.raises(pf.InputError, match="element 1 does not lie in the panel's plane"):
        read(keys)


def test_triangles(folder):
    more = "CTRIA3,5,1,13,14,17\n"
    loads = read(deck(more=more), CENTRES | {5: (200 + 200j) / 3})
    assert state(loads) == pytest.approx(EXACT) and not loads.provenance.warnings


def test_only_the_residual_is_a_disagreement(folder):
    assert "disagree" in read("", material=True).provenance.warnings[0]
    loads = read(positions(), forces=lambda z: [*field(z)[:2], z.real - 100], material=True)
    assert "disagree: in subcase 1, Nxy is" in loads.provenance.warnings[0]


@pytest.mark.parametrize(
    ("centres", "lacking"),
    [
        ({1: 10 + 40j, 2: 210 + 40.5j}, ["dNxx_dy"]),
        ({1: 110 + 0j, 2: 115 + 80j}, ["dNyy_dx"]),
        ({1: 60 + 0j, 2: 110 + 40j, 3: 160 + 80j}, ["dNxx_dy", "dNyy_dx"]),
        ({1: 110 + 40j}, ["dNxx_dy", "dNyy_dx"]),
    ],
)
def test_a_gradient_that_cannot_be_determined(folder, centres, lacking):
    loads = read(positions(centres), centres)
    for name in ("dNxx_dy", "dNyy_dx"):
        warned = any(f"cannot determine {name}" in text for text in loads.provenance.warnings)
        assert warned == (name in lacking) == (name not in loads.names)


def test_flights(folder):
    flights = "[[flight]]\n[[flight]]\nscale = { Nxx = 2, dNxx_dy = 2 }\n"
    loads = read(positions() + flights)
    assert loads.states(loads.cases[0])[1] == pytest.approx(np.array(EXACT) * [2, 1, 1, 2, 1])
    with pytest.raises(pf.InputError, match="flight 1: Nxx and dNxx_dy are fitted together"):
        read(positions() + "[[flight]]\nscale = { Nxx = 2 }\n")


@pytest.mark.parametrize(
    ("keys", "more", "words"),
    [
        ("", "INCLUDE 'gone.bdf'\n", "line 5: INCLUDE 'gone.bdf' is not found"),
        ("", "INCLUDE 'model.bdf'\n", "includes itself"),
        ("", "GRDSET,,8\n", "coordinate system 8 is not in the bulk data"),
        ("", "GRDSET,,8\nCORD1R,8,10,11,13\n", "CORD1R refers to itself"),
        ("", "GRDSET,,8\nCORD2R,8,8,0.,0.,0.,0.,0.,1.,1.\n", "refers to itself"),
        ("", "GRID,10,,1.,1.,1.\n", "grid point 10 is also defined"),
        ("", "GRID,99,,1.,1.,1.\n=,*1,,*1.\n", "repeat with ="),
        ("x_axis = [1, 0, 0]", "", "both, or neither"),
        ("x_axis = [1, 0, 0]\ny_axis = [1, 1, 0]", "", "at 90°"),
        ('length_unit = "yd"', "", "length_unit: 'yd'"),
        (positions(), "", "Keep one"),
    ],
)
def test_bad_bulk_data(folder, keys, more, words):
    with pytest.raises(pf.InputError, match=words):
        read(deck(more=more) + keys)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (positions({1: 0j}), "lacks element 2, 3, 4"),
        (positions(CENTRES | {9: 0j}), "element 9, which is not among"),
        ("origin = [0, 0, 0]", "origin has no use"),
        ("columns = { P = 1 }", "no such columns"),
    ],
)
def test_bad_keys(folder, keys, words):
    with pytest.raises(pf.InputError, match=words):
        read(keys)


@pytest.mark.parametrize("card", [small, large, free])
def test_damaged_bulk_data_is_read_or_refused(folder, card):
    system = card("CORD2R", 7, "", 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0)
    keys = deck(card, system=7, more=system)
    pick = random.Random(0)
    refused = 0
    text = Path("model.bdf").read_text()
    for _ in range(100):
        at = pick.randrange(len(text))
        word = pick.choice(["", " ", ",", "\n", "*", "+", "=", "9" * 30, "E999", "²", "$"])
        Path("model.bdf").write_text(text[:at] + word + text[at + pick.randrange(9) :], "utf-8")
        try:
            assert np.isfinite(state(read(keys))).all()
        except pf.InputError:
            refused += 1
    assert 0 < refused < 100
