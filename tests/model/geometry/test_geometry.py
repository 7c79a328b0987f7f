import numpy as np
import pytest

import planefatigue as pf
from tests.panels import plate, rectangle


@pytest.mark.parametrize(
    ("hole", "perimeter", "start"),
    [
        (pf.Circle(center=(3, 4), diameter=10), 10 * np.pi, 8 + 4j),
        (pf.Ellipse(center=(0, 0), axes=(4, 2), angle=90), 9.688448, 1),
        (pf.Polygon(vertices=rectangle(30, 10)[::-1], corner_radius=5), 40 + 10 * np.pi, 15),
        (pf.Polygon(vertices=rectangle(10, 10), corner_radius=5), 10 * np.pi, 5),
        (pf.Profile(vertices=rectangle(20, 10), bulges=[0, 1, 0, 1]), 40 + 10 * np.pi, 15),
    ],
)
def test_s_runs_counter_clockwise_from_three_o_clock(hole, perimeter, start):
    contour = hole.contour
    frame = contour.at(contour.arc_of(np.zeros(1)))
    assert contour.perimeter == pytest.approx(perimeter)
    assert frame.point[0] == pytest.approx(start, abs=1e-4)
    assert frame.tangent[0] == pytest.approx(1j, abs=1e-4)


def test_a_slot_with_rounded_coordinates_has_two_ends_and_two_sides():
    turned = np.array([complex(*corner) for corner in rectangle(40, 10)]) * np.exp(0.4j)
    slot = pf.Polygon(
        vertices=np.column_stack([turned.real, turned.imag]).round(3), corner_radius=5
    )
    assert len(slot.contour.breaks) == 4


def test_a_radius_that_does_not_fit_is_refused():
    with pytest.raises(pf.InputError, match="do not fit.*83.3%"):
        pf.Polygon(vertices=rectangle(30, 10), corner_radius=6)


def test_a_hole_inside_another_is_refused():
    with pytest.raises(pf.InputError, match="overlap"):
        plate(pf.Ellipse(center=(0, 0), axes=(40, 30)), pf.Circle(center=(0, 0), diameter=3))


def test_cases_apply_peak_then_scale_then_offset():
    case = pf.Case(peak={"nxx": 100}, scale={"Nxx": 0.5, "Nyy": 0}, offset={"Nxy": 7})
    loads = pf.Loads(history={"Nxx": [1, -4], "NYY": [3, 3]}, cases=[case])
    assert loads.states(case).tolist() == [[12.5, 0, 7], [-50, 0, 7]]


@pytest.mark.parametrize(
    "history", [[], [1, 2, 3], [[1, 2, np.nan]], {"Nx": [1]}, {"Nxx": [1], "Nyy": [1, 2]}]
)
def test_bad_histories_are_refused(history):
    with pytest.raises(pf.InputError):
        pf.Loads(history=history)


def test_a_panel_given_in_inches_says_that_changes_are_in_mm():
    hole = {"shape": "circle", "center": (2, 2), "diameter": 1}
    corners = [(0, 0), (4, 0), (4, 4), (0, 4)]
    panel = pf.Panel(unit="in", thickness=0.1, material="2024-T3", outline=corners, holes=[hole])
    thicker = panel.replace(thickness=0.2, unit="in")
    assert thicker.thickness == pytest.approx(5.08) and thicker.holes == panel.holes
    assert panel.with_hole("H1", diameter=2, unit="in").holes["H1"].diameter == 50.8
    with pytest.warns(pf.FatigueWarning, match="diameter is taken in mm"):
        assert thicker.with_hole("H1", diameter=2).holes["H1"].diameter == 2
    study = pf.batch(panel, pf.Loads(history={"Nxx": [0, 99]}), vary={"thickness": [2]}, jobs=1)
    assert "taken in mm" in " ".join(study.warnings)
