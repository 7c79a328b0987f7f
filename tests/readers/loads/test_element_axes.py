"""With bulk data, each element's forces are turned by its own axes."""

from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf
from tests.readers.loads.test_gradients import CENTRES, EXACT, QUADS, deck, field, read, state

UNIFORM = [100, -30, 20]


def seen_from(degrees, forces, upward=True):
    """The panel's forces in axes whose x lies at this angle."""
    x = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    y = np.array([-x[1], x[0]]) * (1 if upward else -1)
    tensor = np.array([[forces[0], forces[2]], [forces[2], forces[1]]])
    return x @ tensor @ x, y @ tensor @ y, x @ tensor @ y


@pytest.mark.parametrize(
    ("corners", "material", "degrees", "upward"),
    [
        ((11, 14, 13, 10), False, 90, True),
        ((10, 11, 14, 13, 30.0), True, 30, True),
        ((11, 10, 13, 14), False, 180, False),
        ((11, 10, 13, 14, 30.0), True, 150, False),
        ((11, 10, 13, 14, 0), True, 0, False),
    ],
)
def test_one_element_differs(folder, corners, material, degrees, upward):
    def forces(z):
        return seen_from(degrees, field(z), upward) if z == CENTRES[1] else field(z)

    loads = read(deck(quads=QUADS | {1: corners}), forces=forces, material=material)
    assert state(loads) == pytest.approx(EXACT)
    assert not loads.provenance.warnings


@pytest.mark.parametrize("material", [False, True])
def test_a_curved_bay(folder, material):
    """The elements' x axes, and those of a cylindrical MCID, point along the radius."""
    system = "CORD2C,5,,110.,-460.,0.,110.,-460.,1.\n,111.,-460.,0.\n"
    quads = {number: (*corners, 5) for number, corners in QUADS.items()}
    keys = deck(place=lambda x, y: (400 + x, 80 + y / 5, 0.0), system=5, quads=quads, more=system)
    directions = {1: 85, 2: 85, 3: 95, 4: 95}
    loads = read(keys, directions, lambda degrees: seen_from(degrees, UNIFORM), material)
    assert state(loads) == pytest.approx([*UNIFORM, 0, 0], abs=1e-7)
    assert not loads.provenance.warnings


def test_a_curved_skin_is_unrolled(folder):
    quads = {number: (*corners, 45.0) for number, corners in QUADS.items()}
    keys = deck(place=lambda x, y: (x, y, abs(y - 50) / 5), quads=quads)
    loads = read(keys, forces=lambda _: seen_from(45, UNIFORM), material=True)
    assert state(loads) == pytest.approx([*UNIFORM, 0, 0], abs=1e-7)


def quad8(continuation):
    grids = "GRID,1\nGRID,2,,100.\nGRID,3,,100.,100.\nGRID,4,,0.,50.\nGRID,6,,100.,75.\n"
    Path("model.bdf").write_text(f"{grids}CQUAD8,1,1,1,2,3,4,,{continuation}\n")
    return 'bulk = "model.bdf"\n'


@pytest.mark.parametrize(("midside", "slope"), [("", 0.25), ("6", 0.5)])
def test_the_theta_of_a_cquad8_starts_from_constant_eta(folder, midside, slope):
    forces = seen_from(np.degrees(np.arctan(slope)) + 10, UNIFORM)
    loads = read(quad8(f"{midside}\n,,,,,,,10."), {1: 0}, lambda _: forces, material=True)
    assert loads.history[0] == pytest.approx(UNIFORM)


def test_axes_that_are_not_settled_are_turned_by_angle(folder):
    loads = read(quad8("") + "angle = -7", {1: 0}, lambda _: seen_from(7, UNIFORM))
    assert loads.history[0] == pytest.approx(UNIFORM)
    assert "does not settle the axes of element 1" in str(loads.provenance.warnings)


@pytest.mark.parametrize(("angle", "warnings"), [(-30, 0), (150, 0), (30, 1)])
def test_angle_is_only_checked(folder, angle, warnings):
    quads = {number: (*corners, 30.0) for number, corners in QUADS.items()}
    keys = deck(quads=quads) + f"angle = {angle}"
    loads = read(keys, forces=lambda z: seen_from(30, field(z)), material=True)
    assert state(loads) == pytest.approx(EXACT)
    assert ["Remove angle" in text for text in loads.provenance.warnings] == [True] * warnings


def test_an_element_without_area_is_refused(folder):
    with pytest.raises(pf.InputError, match="element 1 does not lie in the panel's plane"):
        read(deck(quads=QUADS | {1: (10, 11, 12, 11)}))
