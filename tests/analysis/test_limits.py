"""A model that is too large is refused before any work is done on it."""

import pytest

import planefatigue as pf
from planefatigue.fem.meshing import generate
from planefatigue.model.geometry.design import Design
from tests.panels import AA7050, plate


def drilled(count, forces=0):
    holes = [
        pf.Circle(name=f"H{i}", center=(20 * (i % 45) - 450, 20 * (i // 45) - 450), diameter=8)
        for i in range(count)
    ]
    bolts = [pf.Force(name=f"P{i}", hole=f"H{i}", reacted_on="E1") for i in range(forces)]
    return plate(*holes).replace(forces=bolts)


@pytest.mark.parametrize(("holes", "forces"), [(1900, 0), (400, 90)])
def test_too_many_elements_are_refused_before_any_mesh_is_made(holes, forces, monkeypatch):
    monkeypatch.setattr(generate, "triangulate", lambda *_: pytest.fail("a mesh was made"))
    loads = pf.Loads(history={"Nxx": [0, 1]} | {f"P{i}": [0, 1] for i in range(forces)})
    with pytest.raises(pf.InputError, match="elements.* are more than the limit"):
        pf.analyze(drilled(holes, forces), loads, collapse=True)


def test_too_many_forces_are_refused():
    with pytest.raises(pf.InputError, match="101 named forces are more than the limit of 100"):
        drilled(101, 101)


def test_too_many_pads_are_called_pads():
    pads = [{"shape": "circle", "center": [0, 0], "diameter": 1, "thickness": 2}] * 2001
    with pytest.raises(pf.InputError, match="2,001 pads are more"):
        Design("bay", {}, {"hole": [], "pad": pads}, {}, "mm", AA7050)
