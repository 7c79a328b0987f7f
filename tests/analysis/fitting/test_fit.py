"""Fitted constants: recovered without scatter, and covered by their intervals with it."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf
from tests.panels import AA7050

CURVE = {"C0": 1500.0, "m": 4.5, "kappa": 0.55}
TRUTH = {
    "nominal": CURVE,
    "nominal with a limit": CURVE | {"C0": 2500.0, "m": 3.0, "limit": 60.0},
    "local": {"C0": 12.0, "m": 5.0, "kappa": 0.45},
    "composite": CURVE | {"C_compression": 700.0, "m_compression": 8.0},
    "endurance": AA7050.endurance.model_dump(
        by_alias=True, exclude={"source", "A11", "A12"}, exclude_none=True
    ),
}
SPECTRA = [
    np.random.default_rng(i).normal(mean, 0.4, 24) for i, mean in enumerate((0.6, 0.1, -0.5))
]


@cache
def exact_tests(name):
    """Spectrum tests, with the lives that `analyze_point` gives for the true constants."""
    model = name.split()[0]
    base = AA7050 if model == "endurance" else pf.read_material("2024-T351")
    material = base.replace(**{model: TRUTH[name]})
    tests = []
    notches = {"local": [(2, 0), (3.5, 0)], "endurance": [(1.6, 0), (1.8, 0.1), (2, 2)]}
    for kt, gradient in notches.get(model, [(1, 0)] * 2):
        for history in SPECTRA:
            for scale in (110, 135, 170, 220):
                how = {"kt": kt, "scale": scale, "gradient": gradient}
                life = pf.analyze_point(
                    history, material, methods=model, **how
                ).critical.life_passes
                if life < 1e9:
                    tests.append(pf.FatigueTest(history=history, life=life, **how))
    return base, tests


def fit(name, tests, **options):
    base = exact_tests(name)[0]
    return pf.fit_material(
        name.split()[0], tests, material=base, fatigue_limit="limit" in name, **options
    )


def scattered(tests, seed, stop=np.inf):
    lives = 10 ** np.random.default_rng(seed).normal(0, 0.1, len(tests)) * [t.life for t in tests]
    return [
        t.replace(life=min(n, stop), runout=n > stop) for t, n in zip(tests, lives, strict=True)
    ]


@pytest.mark.parametrize("name", TRUTH)
def test_known_constants_are_recovered(name):
    found = fit(name, exact_tests(name)[1])
    assert {key: found.constants[key].value for key in TRUTH[name]} == pytest.approx(
        TRUTH[name], rel=0.01
    )


def coverage(name, trials, censored=False):
    """The share of intervals that hold the true value."""
    tests = exact_tests(name)[1]
    truth = TRUTH[name]
    stop = np.quantile([test.life for test in tests], 0.7) if censored else np.inf
    hits = []
    refused = 0
    for seed in range(trials):
        try:
            found = fit(name, scattered(tests, seed, stop))
        except pf.InputError:  # scatter can hide a constant, which is then refused
            refused += 1
            continue
        hits += [
            c.low <= truth[key] <= c.high for key, c in found.constants.items() if c.low is not None
        ]
    assert refused <= 0.15 * trials
    return np.mean(hits)


@pytest.mark.parametrize(
    ("name", "trials", "how"),
    [
        ("nominal", 100, {}),
        ("nominal", 60, {"censored": True}),
        ("local", 60, {}),
        ("composite", 20, {}),
        ("nominal with a limit", 20, {}),
        ("endurance", 30, {}),
    ],
)
def test_intervals_cover(name, trials, how):
    assert 0.87 <= coverage(name, trials, **how) <= 1 - 0.01 * (trials > 50)


def test_run_outs_are_not_taken_for_failures():
    exact = exact_tests("nominal")[1]
    tests = scattered(exact * 4, 0, stop=np.median([test.life for test in exact]))
    assert fit("nominal", tests).constants["m"].value == pytest.approx(4.5, rel=0.07)
    assert fit("nominal", [t.replace(runout=False) for t in tests]).constants["m"].value < 4


def test_the_command_and_its_material(cli):
    rows = [(peak, 0.1, (1500 / (0.9**0.45 * peak)) ** 4.5) for peak in (120, 150, 200, 260)]
    Path("tests.csv").write_text(
        "max,R,cycles,kt\n" + "".join(f"{a},{b},{c},3\n" for a, b, c in rows)
    )
    assert "cannot determine kappa" in cli("fit nominal tests.csv --out own.toml", code=2).stderr
    assert not Path("own.toml").exists()
    cli("fit nominal tests.csv --out own.toml --fix kappa=0.55")
    assert "Predicted" in Path("own.html").read_text(encoding="utf-8")
    Path("cycle.csv").write_text("stress\n150\n15\n")
    life = json.loads(cli("point cycle.csv --material own.toml --json").stdout)["results"][0]
    assert life["life_passes"] == pytest.approx(rows[1][2], rel=1e-4)
    assert "Kt = 3" in cli("run plate.toml loads.csv --material own.toml --no-report").stderr
    assert "would be lost" in cli("fit nominal tests.csv --out plate.toml", code=2).stderr
    again = "fit nominal tests.csv --out own.toml --fix kappa=0.55 --no-report"
    cli(again)
    Path("own.toml").write_text(Path("own.toml").read_text() + "[cyclic]\nK = 662\nn = 0.07\n")
    assert "edited" in cli(again, code=2).stderr
    cli(f"{again} --material own.toml")
    assert pf.read_material("own.toml").cyclic.K == 662


def test_a_table_may_mix_cycles_spectra_and_blocks(folder):
    Path("flight.csv").write_text("stress\n1\n-0.3\n0.7\n0.2\n")
    Path("block.csv").write_text("min,max,cycles\n0,100,5\n-50,150,2\n")
    Path("tests.csv").write_text(
        "specimen,max [ksi],min [ksi],spectrum,scale,life,runout\n"
        "A,20,2,,,90000,\nB,,,flight.csv,200,4000,no\nC,,,block.csv,,6000,\n"
        "D,10,-10,,,1000000,yes\nE,30,15,,,50000,\n"
    )
    tests = pf.fit_material("nominal", "tests.csv", fixed={"m": 4, "kappa": 0.5}).tests
    assert tests[0].history == pytest.approx([137.895, 13.7895], rel=1e-5)
    assert [len(test.history) for test in tests] == [2, 4, 14, 2, 2]
    assert [test.runout for test in tests] == [False, False, False, True, False]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("max,min,life,runouts\n100,0,5000,1", "no test failed"),
        ("max,min,life\n100,0,5000\n0,100,300", "line 3: its min"),
        ("max,min,R,life\n100,0,-1,5000", "disagree"),
        ("max,min,life,status\n100,0,5000,Run-out", "may mark run-outs"),
        ("max,life\n100,5000", "two of max, min"),
        ("max,min,life,runout\n100,0,5000,maybe", "yes or no"),
        ("max,min,life,kt\n100,0,5000,2\n90,0,7000,3", "one kind of specimen"),
    ],
)
def test_bad_tables(folder, table, words):
    Path("tests.csv").write_text(table + "\n")
    with pytest.raises(pf.InputError, match=words):
        pf.fit_material("nominal", "tests.csv")


def two_ratios(ratios, seed, second=1.0):
    random = np.random.default_rng(seed)
    return [
        pf.FatigueTest(
            history=[peak, peak * R],
            life=factor * (2000 / peak / (1 - R) ** 0.5) ** 4 * 10 ** random.normal(0, 0.1),
        )
        for R, factor in zip(ratios, (1, second), strict=True)
        for peak in (300, 250, 200, 150, 120, 100)
    ]


@pytest.mark.parametrize("seed", range(5))
def test_kappa_is_refused_where_the_ratios_cannot_show_it(seed):
    with pytest.raises(pf.InputError, match="cannot determine"):
        pf.fit_material("composite", two_ratios((0, -1), seed, 0.3))
    with pytest.raises(pf.InputError, match="cannot determine kappa"):
        pf.fit_material("nominal", two_ratios((0, 0.05), seed))


def test_another_mean_than_the_tests_warns():
    material = pf.fit_material("nominal", two_ratios((0, 0.3), 0)).material
    assert not pf.analyze_point([150, 15], material).warnings
    assert "mean is extrapolated" in pf.analyze_point([150, -150], material).warnings[0]


def test_a_failure_that_the_curve_cannot_explain_is_named():
    tests = [*two_ratios((0, -1), 0), pf.FatigueTest(history=[-20, -200], life=1e5)]
    with pytest.raises(pf.InputError, match="test 13 failed with no tension"):
        pf.fit_material("nominal", tests)


def test_a_stated_unit_reaches_the_spectra(folder):
    Path("flight.csv").write_text("stress\n30\n0\n")
    Path("tests.csv").write_text("spectrum,life\nflight.csv,5000\n")
    found = pf.fit_material("nominal", "tests.csv", fixed={"m": 4, "kappa": 0.5}, unit="ksi")
    assert found.tests[0].history[0] == pytest.approx(206.84, rel=1e-4)
