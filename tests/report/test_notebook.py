import inspect
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import planefatigue as pf
from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.base.remarks import Remark
from tests.panels import ROOT, plate, random_loads, rectangle

WEB = plate(
    pf.Circle(center=(-20, 0), diameter=10),
    pf.Circle(name="<big>", center=(20, 0), diameter=20),
    width=120,
)


@pytest.fixture(scope="module")
def result():
    frame = pd.DataFrame(random_loads(1), columns=["Nxx", "Nyy", "Nxy"]).assign(time=range(60))
    return pf.analyze(WEB, pf.Loads(history=frame, hours=2), mesh="coarse", check_mesh=False)


def test_holes_are_found_by_name_and_have_their_life(result):
    worst = result.holes[result.governing.critical_hole]
    assert (
        worst.life_hours == result.governing.life_hours == result.holes.to_frame().life_hours.min()
    )
    assert result.edges["H1"].to_frame().damage.max() == result.holes["H1"].damage
    assert len(result.edges.to_frame()) == sum(len(edge.s) for edge in result.edges)
    assert result.to_frame().life_passes.min() == result.governing.life_passes
    with pytest.raises(pf.InputError, match="Did you mean 'H1'"):
        result.holes["H11"]


def test_one_call_changes_one_hole():
    assert WEB.with_hole("H1", diameter=12).holes.to_frame().diameter.tolist() == [12, 20]
    with pytest.raises(pf.InputError, match="overlap"):
        WEB.with_hole("H1", center=(10, 0))


def test_a_result_is_plain_data(result):
    again = pickle.loads(pickle.dumps(result))
    assert again.holes["H1"] == result.holes["H1"] and again.margins == result.margins
    assert len(repr(result).splitlines()) == 3 + len(result.margins) + len(
        result.results
    ) and "passes" in repr(result)


def test_pictures(result):
    ax = Figure().subplots()
    assert result.plot(ax) is ax and ax.collections and WEB.plot(ax) is ax
    for thing in (WEB, result):
        page = thing._repr_html_()
        assert "data:image/svg" in page and "<big>" not in page


def test_a_panel_in_inches_and_from_dicts():
    inches = pf.Panel(
        unit="in",
        thickness=0.1,
        outline=np.array(rectangle(8, 4)),
        holes=[
            pf.Circle(center=(1, 0), diameter=0.25),
            {"shape": "ellipse", "center": (-1, 0), "axes": (1, 0.5)},
        ],
        stiffeners=[{"sides": "E1", "area": 1}],
        support={"clamped": "E1"},
    )
    assert (inches.thickness, inches.holes["H1"].diameter, inches.holes[1].axes[0]) == (
        2.54,
        6.35,
        25.4,
    )
    assert (
        inches.stiffeners[0].area == pytest.approx(645.16)
        and inches.replace(name="Panel") == inches
    )


def test_a_frame_of_tests_fits_as_its_file(monkeypatch):
    monkeypatch.chdir(ROOT / "loadcases")  # where the spectra that it names are
    path = ROOT / "loadcases/notched_tests.csv"
    from_frame = pf.fit_material("nominal", pd.read_csv(path, comment="#"))
    assert from_frame.constants == pf.fit_material("nominal", path).constants
    with pytest.raises(pf.InputError, match="list of FatigueTest"):
        pf.fit_material("nominal", 3)


@pytest.mark.parametrize("name", pf.__all__)
def test_help_shows_real_arguments(name):
    thing = getattr(pf, name)
    if not (isinstance(thing, type) and issubclass(thing, Exception)):
        text = str(inspect.signature(thing))
        assert "**values" not in text and "numpy._typing" not in text


def test_the_html_of_a_result_has_its_verdict_margins_and_warnings(result):
    margin = Margin.of("buckling", 1.0, 0.999, "<gust>", 3)
    page = replace(
        result, findings={"buckling": Finding(margin)}, remarks=(Remark("x", "Mind <this>."),)
    )._repr_html_()
    assert "FAIL" in page and "<td>0.99</td>" in page and "<td>-0.01</td>" in page
    assert "&lt;gust&gt;" in page and "<li>Mind &lt;this&gt;.</li>" in page
