import contextlib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import planefatigue as pf
from planefatigue.model.geometry.arithmetic import evaluate
from tests.conftest import PLATE


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 * a^2", 18),
        ("-a**2", -9),
        ("sin(30) + cos(60)", 1),
        ("sqrt(max(a, 16))/2", 2),
        ("1e1", 10),
    ],
)
def test_arithmetic(text, value):
    assert evaluate(text, {"a": 3}) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "a.real",
        "9**9**9",
        "1/0",
        "sqrt(-1)",
        "(-8)^0.5",
        "1,5",
        "True",
        "b",
        "[1]",
        "sin",
        "(" * 400,
        "",
    ],
)
def test_what_is_not_arithmetic_is_refused(text):
    with pytest.raises(pf.InputError):
        evaluate(text, {"a": 3})


@given(st.text("a1.e+-*/^(), sqrtmin", max_size=20) | st.text(max_size=10))
def test_any_text_is_a_number_or_an_input_error(text):
    with contextlib.suppress(pf.InputError):
        assert abs(evaluate(text, {"a": 3.0})) < float("inf")


def parametric(parameters):
    Path("p.toml").write_text(
        PLATE.replace("= 10", '= "d"').replace("[[hole]]", f"[parameters]\n{parameters}\n[[hole]]")
    )
    return "p.toml"


def test_parameters_in_any_order_and_values_in_their_place(folder):
    path = parametric('d = "2 * r"\nr = 4\nspare = 1')
    assert pf.read_panel(path).holes[0].diameter == 8
    hole = pf.read_panel(path, values={"r": 6, "H1.x": 50}).holes[0]
    assert (hole.diameter, hole.center) == (12, (50, 40))
    with pytest.raises(pf.InputError, match="not used"):
        pf.read_panel(path, values={"spare": 2})


@pytest.mark.parametrize(
    ("parameters", "words"),
    [('d = "r"\nr = "d"', "depend on each other"), ("dd = 3", "Did you mean 'dd'")],
)
def test_bad_parameters(folder, parameters, words):
    with pytest.raises(pf.InputError, match=words):
        pf.read_panel(parametric(parameters))


def test_inches(folder):
    Path("p.toml").write_text('unit = "in"' + PLATE)
    panel = pf.read_panel("p.toml", values={"H1.x": 50})
    assert (panel.thickness, panel.outline[2], panel.holes[0].diameter) == (25.4, (3048, 2032), 254)
    assert panel.holes[0].center == pytest.approx((1270, 1016))
