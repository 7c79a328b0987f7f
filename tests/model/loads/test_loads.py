"""Loads made in Python: their names, their cases, and how they meet a panel's forces."""

import pickle

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.model.loads.forces import About

NXX = [100.0, -20.0, 50.0]
FORCE = [3000.0, -500.0, 0.0]


def states(loads):
    return dict(zip(loads.names, loads.states(loads.cases[0]).T.tolist(), strict=True))


def test_order_of_the_loads():
    loads = pf.Loads(history={"Q": NXX, "p": FORCE, "DNYY_DX": [1, 2, 3], "nxx": NXX})
    found = loads.with_forces(["P", "Q", "P"])
    assert found.names == ("Nxx", "Nyy", "Nxy", "dNyy_dx", "P", "Q")
    assert states(found)["P"] == FORCE and found.history.shape == (3, 3)
    assert found.with_forces(["P", "Q"]).digest == found.digest


@pytest.mark.parametrize("name", ["time", "t", "Step", "index", "Time [s]", "flight"])
@pytest.mark.parametrize(
    "values", [[0, 1, 2], [0, 1, 0], ["a", "b", "c"], np.arange(3).astype("datetime64[s]")]
)
def test_a_counter_is_no_load(name, values):
    loads = pf.Loads(history={name: values, "Nxx": NXX}).with_forces([])
    assert loads.names == ("Nxx", "Nyy", "Nxy") and not loads.provenance.warnings
    assert states(loads)["Nxx"] == NXX


def test_a_force_may_be_named_T_but_the_time_is_never_taken_for_it():
    loads = pf.Loads(history={"t": [0, 1, 0], "T": FORCE, "Nxx": NXX})
    assert states(loads.with_forces(["T"]))["T"] == FORCE
    with pytest.raises(pf.InputError, match="force 'T'"):
        pf.Loads(history={"t": [0, 1, 0], "Nxx": NXX}).with_forces(["T"])


def test_a_case_applies_to_a_force_in_any_letter_case():
    case = pf.Case(peak={"p": 600}, scale={"P": 2}, offset={"P": 1, "dNxx_dy": 0.5})
    found = states(pf.Loads(history={"P": FORCE}, cases=[case]).with_forces(["P"]))
    assert found["P"] == pytest.approx([1201, -199, 1]) and found["dNxx_dy"] == [0.5] * 3


def test_a_force_that_the_panel_lacks():
    loads = pf.Loads(history={"Nxx": NXX}, extra={"P": FORCE}).with_forces([])
    assert len(loads.names) == 3 and "'P' is ignored" in loads.provenance.warnings[0]
    with pytest.raises(pf.InputError, match="none of stress is Nxx"):
        pf.Loads(history={"stress": NXX}).with_forces([])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"history": {}}, "give Nxx"),
        ({"history": {"time": [0, 1]}}, "give Nxx"),
        ({"history": {"Nxx": [1, 2], "P": [1]}}, "same length"),
        ({"history": {"Nxx": ["a"]}}, "must be numbers"),
        ({"history": {"Nxx": [1], "nxx": [1]}}, "twice"),
        ({"history": {"dNxx_dx": [1]}}, "unknown load"),
        ({"history": {"Nxx": [1], "Nyy [kN/m]": [1]}}, "unknown load"),
        ({"history": "loads.csv"}, "must be numbers"),
        ({"history": None}, "history"),
        ({"history": [[1, 2, 3]], "extra": np.ones(2)}, "extra: give a value per load"),
        ({"history": [[1, 2, 3]], "extra": {"P": [1, 2]}}, "differ in length"),
        ({"history": [[1, 2, 3]], "extra": {"Nxx": [1]}}, "belongs in history"),
        ({"history": [[1, 2, 3]], "cases": [pf.Case(scale={"P": 2})]}, "unknown load 'P'"),
        ({"history": [[1, 2, 3]], "cases": 3}, "cases"),
    ],
)
def test_wrong_arguments(given, words):
    with pytest.raises(pf.InputError, match=words):
        pf.Loads(**given)


@pytest.mark.parametrize(("forces", "words"), [("P", "as a list"), (["P", "p"], "same column")])
def test_wrong_forces(forces, words):
    with pytest.raises(pf.InputError, match=words):
        pf.Loads(history={"P": FORCE}).with_forces(forces)


def test_fitted_loads_move_to_the_centroid_once():
    history = {"Nxx": [10], "Nyy": [20], "Nxy": [5], "dNxx_dy": [2], "dNyy_dx": [-1]}
    loads = pf.Loads(history=history, about=About(3 + 4j, 10))
    moved = loads.with_forces([], 8 + 6j).with_forces([], 8 + 6j)
    assert moved.history.tolist() == [[14, 15, 5]] and not moved.provenance.warnings
    assert pickle.loads(pickle.dumps(moved)).digest == moved.digest != loads.digest
    assert "extrapolated" in loads.with_forces([], 50j).provenance.warnings[0]
    assert pf.Loads(history=history).with_forces([], 50j).history.tolist() == [[10, 20, 5]]
