"""FALSTAFF, the warnings of generated spectra, and the S-N plot of a fit."""

import base64
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import planefatigue as pf
from planefatigue.analysis.fitting.sn_curves import sn_curves

TESTS = """Specimen,max [ksi],R,life,runout,kt
left-1,30,0.1,15000,no,3
left-2,24,0.1,31000,no,3
left-3,18,0.1,120000,no,3
left-4,10,0.1,1000000,yes,3
right-1,20,-1,13000,no,3
right-2,15,-1,45000,no,3
right-3,11,-1,170000,no,3
"""


def test_falstaff_has_its_levels():
    values = pf.spectrum("FALSTAFF", peak=100).history[:, 0]
    levels = values / 100 * 24.4731 + 7.5269
    assert len(values) == 35_964 and values.max() == 100
    assert levels == pytest.approx(levels.round()) and levels.min() == pytest.approx(1)
    assert list(levels[:4].round()) == [7, 5, 14, 10]
    assert (np.diff(np.sign(np.diff(values))) != 0).all()  # every point is a turning point


@pytest.mark.parametrize(
    ("line", "words"),
    [("falstaff --peak 100", "taxi cycle"), ("minitwist --mean 50", "NLR reports")],
)
def test_a_spectrums_warning_reaches_the_results(cli, line, words):
    for _ in range(2):
        assert words in cli(f"spectrum {line} --out a.csv").stderr
    assert pd.read_csv("a.csv").Nxx.dtype == float
    (warning,) = pf.read_loads("a.csv").provenance.warnings
    assert words in warning
    cli("point a.csv --material 7075-T6 --kt 3 --out out")
    assert words in Path("out/report.html").read_text(encoding="utf-8")


def test_a_spectrum_made_in_python_warns_too(folder):
    loads = pf.spectrum("falstaff", peak=100)
    result = pf.analyze("plate.toml", loads, mesh="coarse", check_mesh=False, field=False)
    assert "taxi cycle" in result.warnings[0]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("falstaff --mean 50", "Give --peak"),
        ("twist --peak 50", "Give --mean"),
        ("twist --mean 5 --peak 50", "--peak has no place"),
        ("falstaff --peak 50 --seed 3", "--seed has no place"),
        ("falstaff --peak 0", "the peak is 0"),
        ("falstaff --peak nan", "the peak"),
        ("falstaf --peak 50", "falstaff"),
    ],
)
def test_wrong_arguments_are_refused(cli, line, words):
    assert words in cli(f"spectrum {line} --out a.csv", code=2).stderr


def test_a_fit_is_shown_in_the_tables_unit_with_its_specimens(cli):
    Path("tests.csv").write_text(TESTS)
    fit = json.loads(cli("fit nominal tests.csv --material 2024-T3 --out m.toml --json").stdout)
    assert fit["tests"][3]["specimen"] == "left-4"
    page = Path("m.html").read_text(encoding="utf-8")
    assert "Nominal stress, ksi" in page and "<td>3 to 30</td>" in page and "right-3" in page
    plot = base64.b64decode(re.search(r"svg\+xml;base64,([^\"]+)", page)[1]).decode()
    assert all(word in plot for word in ("stress, ksi", "Run-out", "99% survival", "left-4"))
    median, safe = (
        pf.analyze_point([150, 15], "m.toml", options=pf.Options(survival=p)) for p in (None, 0.99)
    )
    assert median.results[0].method == "nominal" and "only 6 tests" in str(safe.warnings)
    ratio = median.results[0].life_passes / safe.results[0].life_passes
    assert np.log10(ratio) == pytest.approx(2.3263 * fit["scatter"], rel=0.005)


def test_the_plotted_curves_pass_through_the_predictions(folder):
    Path("tests.csv").write_text(TESTS)
    fit = pf.fit_material("nominal", "tests.csv")
    curves = sn_curves(fit, 6)
    assert [curve.label for curve in curves] == ["R = 0.10", "R = -1.00"]
    for _, tests, stress, life in curves:
        peaks = np.log([fit.tests[i].history.max() for i in tests])
        drawn = np.exp(np.interp(peaks, np.log(stress), np.log(life)))
        assert drawn == pytest.approx(fit.predicted[tests])
