"""Gradients and fastener forces, wherever a running load may stand."""

import pickle
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import planefatigue as pf
from planefatigue.readers.loads import candidates
from tests.readers.tables.test_formats import rpc

LBF = 4.4482216152605


def read(table, toml=None, **more):
    Path("h.csv").write_text(table, encoding="utf-8")
    if toml is None:
        return pf.read_loads("h.csv", **more)
    Path("l.toml").write_text(toml if "[[flight]]" in toml else f'history = "h.csv"\n{toml}')
    return pf.read_loads("l.toml")


def column(loads, name, forces=("P",)):
    loads = loads.with_forces(forces)
    return loads.states(loads.cases[0])[:, loads.names.index(name)].tolist()


def said(loads):
    return "\n".join(loads.provenance.notes + loads.provenance.warnings)


@pytest.mark.parametrize(
    ("head", "unit", "factor"),
    [
        ("Nxx,P", None, 1),
        ("Nxx,p [kN]", None, 1000),
        ("Nxx,P_daN", None, 10),
        ("Nxx,P (lb)", None, LBF),
        ("Nxx,P\nN/mm,kips", None, 1000 * LBF),
        ("Nxx,P", "lbf/in", LBF),
        ("Nxx,P", "kN/m", 1000),
        ("Nxx,P [N]", "lbf/in", 1),
        ("Units: lbf/in\nNxx,P", None, LBF),
        ("time,P", "kN", 1000),
    ],
)
def test_units_of_force(folder, head, unit, factor):
    loads = read(f"{head}\n1,2.5\n2,-1\n", unit=unit)
    assert column(loads, "P") == pytest.approx([2.5 * factor, -factor], rel=1e-12)


@pytest.mark.parametrize(
    ("head", "unit", "factor"),
    [
        ("Nxx,dNxx_dy", None, 1),
        ("Nxx,dnxx/dy [N/mm/mm]", None, 1),
        ("Nxx,dNxx_dy [N/mm²]", None, 1),
        ("Nxx,dNxx_dy [(N/mm)/m]", None, 1e-3),
        ("Nxx,dNxx_dy kN/m per m", None, 1e-3),
        ("Nxx,dNxx_dy_lbf_per_in_per_in", None, LBF / 25.4**2),
        ("Nxx,dNxx_dy\nlb/in,lb/in per in", None, LBF / 25.4**2),
        ("Nxx,dNxx_dy", "lbf/in", LBF / 25.4**2),
        ("Unit: kN/m\nNxx,dNxx_dy", None, 1e-3),
    ],
)
def test_units_of_a_gradient(folder, head, unit, factor):
    loads = read(f"{head}\n1,2.5\n2,-1\n", unit=unit)
    assert column(loads, "dNxx_dy", ()) == pytest.approx([2.5 * factor, -factor], rel=1e-12)
    assert not loads.provenance.warnings


@pytest.mark.parametrize("name", ["P", "dNxx_dy"])
@pytest.mark.parametrize("unit", ["lbf/in", "kN/m"])
def test_a_bare_column_beside_other_units_is_refused(folder, name, unit):
    with pytest.raises(pf.InputError, match=rf"\({name}\) has no unit.*unit in its heading"):
        read(f"Nxx [{unit}],{name}\n1,2.5\n2,-1\n").with_forces(["P"] if name == "P" else [])


def test_a_column_is_ignored_until_the_panel_names_it(folder):
    loads = read("Nxx,P,Q,temp [C]\n1,300,0.5,20\n2,100,-1,21\n3,700,0,22\n")
    assert len(loads.names) == 3 and "'P' is ignored" in said(loads.with_forces([]))
    assert all(words in said(loads) for words in ("such a force: P, Q", "like counts", "be a load"))
    taken = pickle.loads(pickle.dumps(loads)).with_forces(["P", "Q"])
    assert not taken.provenance.warnings
    assert "ignored: temp" in said(taken) and "force P 100 to 700 N" in said(taken)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Nxx,P [MPa]\n1,2\n2,3\n", r"h.csv: column 2 \(P\).*not a known unit of force"),
        ("Nxx,P [mN]\n1,2\n2,3\n", "not a known unit of force"),
        ("Nxx,P\n1,2\n2,\n3,4\n4,5\n", "h.csv: line 3.*missing"),
        ("Nxx,P\n1,2\n2,nan\n3,4\n", "no finite number in its row 2"),
        ("Nxx,P\n1,high\n2,low\n", "plain number"),
        ("Nxx,P,p\n1,2,3\n2,3,4\n", "same name"),
        ("Nxx,Q\n1,2\n2,3\n", "h.csv: the panel has a force 'P'.*one of Q"),
    ],
)
def test_a_bad_column_is_an_error_only_as_a_force(folder, table, words):
    loads = read(table, unit="N/mm")
    assert column(loads, "Nxx", ())[:2] == [1, 2]
    with pytest.raises(pf.InputError, match=words):
        loads.with_forces(["P"])


def test_a_table_of_one_force(folder):
    loads = read("P\n0\n2000\n")
    assert column(loads, "P") == [0, 2000] and column(loads, "Nxx") == [0, 0]
    for use in (lambda: loads.with_forces([]), lambda: loads.states(loads.cases[0])):
        with pytest.raises(pf.InputError, match="h.csv: no column is named Nxx.*--map"):
            use()
    with pytest.raises(pf.InputError, match="no column is named Nxx"):
        read("Nx,P\n1,0\n2,2000\n")


def test_a_second_force_is_not_left_out_quietly(folder):
    loads = read("Nxx,Nyy,Nxy,P [kN],Q [kN]\n1,2,3,0.5,1.5\n2,3,4,0,0\n")
    assert "'Q' is ignored" in said(loads.with_forces(["P"]))
    assert len(loads.with_forces([]).provenance.warnings) == 2


@pytest.mark.parametrize("name", ["dNxx_dx", "dNx_dy", "dNxy/dy", "Nxx_dy", "Nxx gradient"])
def test_a_near_gradient_warns(folder, name):
    loads = read(f"Nxx,Nyy,Nxy,{name}\n1,2,3,0.5\n2,3,4,0.1\n").with_forces([])
    assert "looks like a gradient" in loads.provenance.warnings[0]


def test_mapping_and_cases(folder):
    toml = 'columns = { P = "bolt", dNyy_dx = 3 }\n[[case]]\nname = "a"\npeak = { P = 900 }\n'
    loads = read("Nxx,bolt [kN],slope\n1,3,0.5\n2,-1,0\n", toml)
    assert column(loads, "P") == [900, -300] and column(loads, "dNyy_dx") == [0.5, 0]
    loads = read("Nxx,P\n1,3\n2,-1\n", '[[case]]\nname = "a"\nscale = { P = 100 }\n')
    assert "case 'a' applies Nxx 1 to 2 N/mm; P -100 to 300 N" in said(loads.with_forces(["P"]))
    assert "'P' is ignored" in said(loads.with_forces([]))


def test_workbook_and_rpc(folder):
    book = openpyxl.Workbook()
    for row in (["t", "dNxx_dy", "P [kN]"], [0, 0.5, 2], [1, 0.25, -1]):
        book.active.append(row)
    book.save("h.xlsx")
    assert column(pf.read_loads("h.xlsx"), "P") == [2000, -1000]
    data = rpc([[1, 2], [3, -6]], kind="f4", headings=(("dNxx_dy", "N/mm/m"), ("P", "kN")))
    Path("h.rsp").write_bytes(data)
    loads = pf.read_loads("h.rsp")
    assert column(loads, "P") == [3000, -6000] and column(loads, "dNxx_dy") == [0.001, 0.002]


@pytest.mark.parametrize(
    ("history", "expected"),
    [("state\nb\na\nb\n", [-2, 1, -2]), ("a,b\n1,1\n0.5,0\n", [-1, 0.5])],
)
def test_states(folder, history, expected):
    Path("s.csv").write_text("state,Nxx,dNxx_dy,P [kN]\na,10,1,1\nb,-20,-2,-2\n")
    loads = read(history, 'states = "s.csv"')
    assert column(loads, "dNxx_dy") == expected
    assert column(loads, "P") == [1000 * value for value in expected]
    assert "s.csv: force P" in said(loads.with_forces(["P"]))
    assert not loads.with_forces(["P"]).provenance.warnings


def test_a_force_beside_the_names_of_states(folder):
    Path("s.csv").write_text("state,Nxx,Q\na,10,1\nb,-20,2\n")
    loads = read("state,P,Q,dNxx_dy\na,5.5,1,1\nb,7,1,0.5\n", 'states = "s.csv"')
    assert column(loads, "P") == [5.5, 7] and "Give them with the states" in said(loads)
    with pytest.raises(pf.InputError, match="both have a column 'Q'"):
        loads.with_forces(["Q"])


@pytest.mark.parametrize("mapping", ["", 'columns = { P = "P" }'])
def test_duty_cycle(folder, mapping):
    Path("bare.csv").write_text("Nxx\n7\n")
    flights = (
        f'name = "a"\nhistory = "h.csv"\nrepeat = 2\nscale = {{ P = 10 }}\n{mapping}',
        'name = "b"\nhistory = "bare.csv"',
        'name = "c"\nhistory = "h.csv"\noffset = { p = 1 }',
    )
    loads = read("Nxx,dNxx_dy,P\n1,2,3\n4,5,-6\n", "".join(f"[[flight]]\n{f}\n" for f in flights))
    assert column(loads, "P") == [30, -60, 30, -60, 0, 4, -5]
    assert column(loads, "dNxx_dy") == [2, 5, 2, 5, 0, 2, 5]
    assert set(loads.with_forces(["P"]).provenance.warnings) == {
        f"Flight 'b' has no {name}, so it is zero there." for name in ("P", "dNxx_dy")
    }
    assert "'P' is ignored" in said(loads.with_forces([]))


@pytest.mark.parametrize("angle", [90, 180, 270, -90, 360])
def test_a_turned_field_is_the_same_field(folder, angle):
    loads = read("Nxx,Nyy,Nxy,dNxx_dy,dNyy_dx\n10,20,5,0.3,-0.7\n", f"angle = {angle}")
    nxx, nyy, nxy, along_y, along_x = loads.states(loads.cases[0])[0]
    c = np.cos(np.radians(angle))
    s = np.sin(np.radians(angle))
    axes = np.array([[c, s], [-s, c]])
    x, y = np.array([3, 8]) @ axes
    given = axes @ [[10 + 0.3 * y, 5], [5, 20 - 0.7 * x]] @ axes.T
    assert given == pytest.approx(np.array([[nxx + 8 * along_y, nxy], [nxy, nyy + 3 * along_x]]))


def test_other_angles_cannot_turn_a_gradient(folder):
    with pytest.raises(pf.InputError, match="angle = 30 cannot turn dNyy_dx"):
        read("Nxx,dNyy_dx\n1,2\n", "angle = 30")


def test_spare_columns_have_a_bound_and_can_still_be_asked_for(folder, monkeypatch):
    monkeypatch.setattr(candidates, "KEPT_VALUES", 4)
    table = "Nxx,A,B,C,P [N]\n1,2,3,4,5\n6,7,8,9,0\n"
    kept = [c.name for c in read(table).spare.columns.values() if c.values is not None]
    assert kept == ["P", "A"]
    with pytest.raises(pf.InputError, match="--map C=C"):
        read(table).with_forces(["C"])
    assert column(read(table, columns={"C": "C"}), "C", ["C"]) == [4, 9]
