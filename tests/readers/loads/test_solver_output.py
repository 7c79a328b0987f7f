"""The layouts in which solvers print and punch element forces."""

import numpy as np
import pytest

import planefatigue as pf
from tests.panels import ROOT
from tests.readers.loads.test_states import read

DATA = ROOT / "tests" / "data" / "solver"
MYSTRAN = (DATA / "mystran_patch.F06").read_text()
PATCH = f"bulk = '{DATA / 'mystran_patch.bdf'}'\n"
PAGE = "1    A WEB         MAY  1, 2020  MSC Nastran  1/ 1/20   PAGE     8\n"
SHEAR_F06 = f"""{PAGE}
0{"SUBCASE 1":>118}
      F O R C E S   A C T I N G   O N   S H E A R   P A N E L   E L E M E N T S   (CSHEAR)
           ====== POINT  1 ======      ====== POINT  2 ======
   ELEMENT        F-FROM-4      F-FROM-2      F-FROM-1      F-FROM-3
         ID               KICK-1       SHEAR-12       KICK-2       SHEAR-23
0        6  9.0E+02  9.0E+02 -9.0E+02 -9.0E+02  9.0E+02  9.0E+02 -9.0E+02 -9.0E+02
               1.0E+00 -4.1E+01  1.0E+00 -4.0E+01  0.0 -3.9E+01  0.0 -4.0E+01
0        7  9.0E+02  9.0E+02 -9.0E+02 -9.0E+02  9.0E+02  9.0E+02 -9.0E+02 -9.0E+02
               0.0  1.0E+01  0.0  2.0E+01  0.0  4.0E+01  0.0  2.0E+01
"""
PUNCH = "$TITLE   = A WEB\n$ELEMENT FORCES\n$REAL OUTPUT\n$SUBCASE ID =           1\n"
SHEAR_PCH = f"""{PUNCH}$ELEMENT TYPE =           4  SHEAR
         6              9.000000E+02      9.000000E+02     -9.000000E+02
-CONT-                 -9.000000E+02      9.000000E+02      9.000000E+02
-CONT-                 -9.000000E+02     -9.000000E+02      1.000000E+00
-CONT-                 -4.100000E+01      1.000000E+00     -4.000000E+01
-CONT-                  0.000000E+00     -3.900000E+01      0.000000E+00
-CONT-                 -4.000000E+01
"""
QUAD_PCH = f"""{PUNCH}$ELEMENT TYPE =          33  QUAD4
         1             -7.500000E-02      2.000000E+00     -2.500000E-01
-CONT-                  0.000000E+00      0.000000E+00      0.000000E+00
-CONT-                  0.000000E+00      0.000000E+00
"""


@pytest.mark.parametrize("element", [1, 2, 4])
def test_mystran_shells_give_the_enforced_state(folder, element):
    """The deck's displacements have five decimals, so the forces are right to 0.02 N/mm."""
    loads = read("10\n", MYSTRAN, "run.F06", f"{PATCH}elements = {element}")
    assert loads.history[0] == pytest.approx([100, -30, 20], abs=0.02)


def test_mystran_shear_panels_agree_whatever_their_axes(folder):
    """Three elements lie on one rectangle. Its sides at 36.87° carry a shear of -56.8 N/mm."""
    loads = read("10\n", MYSTRAN, "run.F06", f"{PATCH}elements = [3, 5, 6]")
    assert loads.history[0] == pytest.approx(-56.8 * np.array([-0.96, 0.96, 0.28]), abs=0.02)
    assert "disagree" not in str(loads.provenance.warnings)


def test_mystran_with_corners(folder):
    zeros = "  0.000000E+00" * 7
    text = (
        " OUTPUT FOR SUBCASE        3\n LOADS IN LBF\n\n"
        "   E L E M E N T   E N G I N E E R I N G   F O R C E S\n"
        "   F O R   E L E M E N T   T Y P E   Q U A D 8\n"
        "  Element Location    N o r m a l   F o r c e s\n"
        f"        1  CENTER        5.000000E+01{zeros}\n"
        f"           GRD       1   9.000000E+02{zeros}\n"
    )
    loads = read("3\n", text, "run.F06", "elements = 1")
    assert loads.history.tolist() == [[50, 0, 0]]
    assert "line 2 names 'LBF'" in loads.provenance.warnings[0]


def test_mystran_modes_are_not_states(folder):
    modes = MYSTRAN.replace("FOR SUBCASE", "FOR EIGENVECTOR")
    with pytest.raises(pf.InputError, match="not from a static subcase"):
        read("10\n", modes, "run.F06", "elements = 1")


@pytest.mark.parametrize(("text", "name"), [(SHEAR_F06, "run.f06"), (SHEAR_PCH, "run.pch")])
def test_shear_panels(folder, text, name):
    loads = read("1\n", text, name, "elements = 6")
    assert loads.history.tolist() == [[0, 0, -40]]
    (warning,) = loads.provenance.warnings
    assert "shear only" in warning


def test_uneven_and_missing_shear_flows(folder):
    loads = read("1\n", SHEAR_F06, "run.f06", "elements = 7")
    assert "from 10 to 40 on its four sides" in loads.provenance.warnings[1]
    cut = SHEAR_F06.rstrip().rpartition("\n")[0]
    with pytest.raises(pf.InputError, match="element 7 lacks some of its 16 forces"):
        read("1\n", cut, "run.f06", "elements = 7")


def test_punched_centre_forces(folder):
    assert read("1\n", QUAD_PCH, "run.pch", "elements = 1").history.tolist() == [[-0.075, 2, -0.25]]


@pytest.mark.parametrize("subtitle", ["TIME = 2", "CYCLES = 500", "FREQUENCY = 1 PER FLIGHT"])
def test_a_subtitle_is_only_text(folder, subtitle):
    text = (DATA / "subtitle_time.f06").read_text().replace("TIME = 0.35 S, SPIN-UP", subtitle)
    loads = read("state\n1\n2\n", text, "run.f06", "elements = [1, 2, 3, 4]")
    assert loads.history[:, 0].tolist() == [-20, 100]


def test_a_time_below_the_label_is_not_static(folder):
    text = SHEAR_F06.replace("SUBCASE 1\n", "SUBCASE 1\n      TIME =  2.000000E+00\n")
    with pytest.raises(pf.InputError, match="not from a static subcase"):
        read("1\n", text, "run.f06", "elements = 6")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ((DATA / "sort2.f06").read_text(), "run.f06"),
        (QUAD_PCH.replace("$SUBCASE ID", "$ELEMENT ID"), "run.pch"),
    ],
    ids=["printed", "punched"],
)
def test_sort2_is_named(folder, text, name):
    with pytest.raises(pf.InputError, match=r"line \d+: .*SORT2.*FORCE\(SORT1\)"):
        read("1\n", text, name, "elements = 1")
