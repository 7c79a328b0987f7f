"""Flight states, from a table or from Nastran."""

from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf

STATES = "state,Nxx,Nyy,Nxy\nground,-20,0,1\ncruise 1g,50,10,5\n7,150,30,-12\n"
GROUND, CRUISE, SEVEN = np.array([[-20, 0, 1], [50, 10, 5], [150, 30, -12]])
F06 = """1    A WING                                        MAY  1, 2020  NX NASTRAN  1/ 1/20   PAGE     8
0    TAXI                                                                         SUBCASE {case}
                F O R C E S   I N   Q U A D R I L A T E R A L   E L E M E N T S   ( Q U A D 4 )        OPTION = BILIN
    ELEMENT                    - MEMBRANE  FORCES -           - BENDING   MOMENTS -     - TRANSVERSE SHEAR FORCES -
      ID       GRID-ID     FX            FY            FXY           MX      MY      MXY     QX      QY
0         6    CEN/4  {case}.000000E+01 -2.000000E+00  3.000000E+00  {moment}  0.0  0.0  0.0  0.0
                   7  9.000000E+02  9.000000E+02  9.000000E+02  0.0  0.0  0.0  0.0  0.0
                   F O R C E S   I N   T R I A N G U L A R   E L E M E N T S   ( T R I A 3 )
      ID              FX            FY            FXY             MX      MY      MXY     QX      QY
          7       3.000000E+01-4.000000E+00  5.000000E+00    0.0     0.0     0.0     0.0     0.0
              S T R E S S E S   I N   T R I A N G U L A R   E L E M E N T S   ( T R I A 3 )
0         7   -1.0E-01  8.0E+02  8.0E+02  8.0E+02  45.0  8.0E+02  8.0E+02  8.0E+02
"""  # noqa: E501
PCH = """$TITLE   = A WING
$ELEMENT FORCES
$REAL OUTPUT
$SUBCASE ID =           {case}
$ELEMENT TYPE =         144  QUAD144
         6        CEN/                               4      {case}.000000E+01
-CONT-                 -2.000000E+00      3.000000E+00      {moment}
-CONT-                  0.000000E+00      0.000000E+00      0.000000E+00
-CONT-                  0.000000E+00                 7      9.000000E+02
$TITLE   = A WING
$ELEMENT FORCES
$SUBCASE ID =           {case}
$ELEMENT TYPE =          74  TRIA3
         7              3.000000E+01     -4.000000E+00      5.000000E+00
-CONT-                  0.000000E+00      0.000000E+00      0.000000E+00
-CONT-                  0.000000E+00      0.000000E+00
$TITLE   = A WING
$ELEMENT STRESSES
$ELEMENT TYPE =          74  TRIA3
         7              8.000000E+02      8.000000E+02      8.000000E+02
"""


def read(history, states=STATES, name="s.csv", more=""):
    Path("h.csv").write_text(history)
    Path(name).write_text(states)
    Path("l.toml").write_text(f'history = "h.csv"\nstates = "{name}"\n{more}')
    return pf.read_loads("l.toml")


@pytest.mark.parametrize(
    "history",
    [
        "state\nground\ncruise 1g\n7\n",
        "Ground\nCRUISE 1G\n7.0\n",
        "A title\n\nState;\nground;\ncruise 1g;\n7;\n",
        "time,state\n0,ground\n1,cruise 1g\n2,7\n",
        "7,ground,cruise 1g\n0,1,0\n0,0,1\n1,0,0\n",
        "time;ground;cruise 1g;7\n0;1;0;0\n0,5;0;1,0;0\n1;0;0;1\n",
    ],
)
def test_sequences(folder, history):
    assert np.array_equal(read(history).history, [GROUND, CRUISE, SEVEN])


def test_weights_combine(folder):
    assert np.array_equal(read("7,ground\n0.5,-1\n2,0\n").history, [SEVEN / 2 - GROUND, 2 * SEVEN])


@pytest.mark.parametrize(
    ("history", "states", "words"),
    [
        ("state\nground\ngrund\n", STATES, "line 3.*Did you mean 'ground'"),
        ("grund\nground\n7\n", STATES, "h.csv"),
        ("state\n7\n4\n", STATES, "unknown state '4'"),
        ("ground,cruse 1g\n1,0\n0,1\n", STATES, "Did you mean 'cruise 1g'"),
        ("ground\n7\n", STATES + "Ground,1,1,1\n", "line 5.*twice"),
    ],
)
def test_refusals(folder, history, states, words):
    with pytest.raises(pf.InputError, match=words):
        read(history, states)


def test_angle(folder):
    """Tension along the loads' diagonal is Nxx of a panel whose x axis lies along it."""
    assert read("a\n", "state,Nxx,Nyy,Nxy\na,50,50,50\n", more="angle = 45").history[
        0
    ] == pytest.approx([100, 0, 0])


def nastran(suffix, moment="0.0"):
    text = "".join(
        (F06 if suffix == "f06" else PCH).format(case=case, moment=moment) for case in (1, 5)
    )
    return (
        text
        if suffix == "f06"
        else "".join(f"{line:72}{n:8}\n" for n, line in enumerate(text.splitlines(), 1))
    )


@pytest.mark.parametrize("suffix", ["f06", "pch"])
def test_nastran(folder, suffix):
    name = f"run.{suffix}"
    both = "elements = [6, 7]"
    loads = read("state\n5\n1\n5\n", nastran(suffix), name, both)
    assert np.array_equal(loads.history, [[40, -3, 4], [20, -3, 4], [40, -3, 4]])
    assert "own axes" in loads.provenance.warnings[0] and "bending" not in str(
        loads.provenance.warnings
    )
    loads = read(
        "1,5\n1,1\n0,0\n", nastran(suffix, "4.0E+00"), name, 'elements = 6\nunit = "lbf/in"'
    )
    assert (
        loads.history[0, 0] == pytest.approx(60 * 0.175126835)
        and "bending" in loads.provenance.warnings[0]
    )
    with pytest.raises(pf.InputError, match="element 8.*6, 7"):
        read("1\n", nastran(suffix), name, "elements = [8]")
    with pytest.raises(pf.InputError, match="second set"):
        read("1\n", nastran(suffix) + nastran(suffix, "1.0"), name, both)


def test_names_beside_other_text(folder):
    Path("states.csv").write_text("state,Nxx\nground,-20\ncruise,50\n")
    Path("l.toml").write_text('states = "states.csv"\nhistory = "h.csv"\n')
    Path("h.csv").write_text("state,flight\nground,A\ncruise,A\nground,B\n")
    assert pf.read_loads("l.toml").history[:, 0].tolist() == [-20, 50, -20]
    Path("h.csv").write_text("state\n")
    with pytest.raises(pf.InputError, match="no rows"):
        pf.read_loads("l.toml")
