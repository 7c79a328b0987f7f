"""The sets of tests on the scoreboard. tests/data/README.md has their sources."""

from functools import cache
from itertools import cycle

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

import planefatigue as pf
from examples.fit_7075 import fitted, points
from planefatigue.analysis.method_choice import available, set_up
from planefatigue.fatigue.growth.laws import GrowthLaw, laws_of
from planefatigue.fatigue.growth.rates import ROOT_MM
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from tests.panels import DATA, asked, plate
from tests.validation.scoreboard import Score, Trial
from tests.validation.test_cracks import VIRKLER, virkler

material = cache(pf.read_material)
# The other library materials whose methods are tried on an alloy's tests, and those methods.
RELATED = {
    "2024-T3": {"2024-T351": ("strain-life", "stress-life", "stress-life-neuber")},
    "7075-T6": {"7075-T6-two-curves": ("endurance",)},
}


def entrants(alloy):
    """Each method's label, material and name; `notched` first."""
    for name in sorted(available(material(alloy)), key=lambda name: name != "notched"):
        yield name, material(alloy), name
    for other, names in RELATED.get(alloy, {}).items():
        yield from ((f"{name}, {other}", material(other), name) for name in names)


def ratios(tests, constants, name):
    """Predicted over measured life, for tests at constant amplitude."""
    ends = np.array([test.kt * test.history for test in tests])
    stresses = Stresses(
        ends, LoadPath(np.eye(2)), gradient=np.array([t.gradient or 0.0 for t in tests])
    )
    damage = set_up(name, constants, None)[name].damage(stresses).settled
    with np.errstate(divide="ignore"):
        return 1 / (damage * [test.life for test in tests])


@cache
def open_holes():
    """The strip is meshed and solved. A level's life is the geometric mean of its tests."""
    tests = pd.read_csv(DATA / "landers_hardrath_open_hole.csv")
    lives = np.exp(np.log(tests.cycles).groupby(tests.smax_MPa).mean())
    strip = plate(pf.Circle(center=(0, 0), diameter=12.7), width=500, height=101.6)
    cases = [pf.Case(name=str(net), peak={"Nxx": net * (1 - 12.7 / 101.6)}) for net in lives.index]
    loads = pf.Loads(history={"Nxx": [1, -1]}, cases=cases)
    scores = []
    for label, constants, name in entrants("2024-T3"):
        result = pf.analyze(
            strip, loads, material=constants, methods=name, check_mesh=False, field=False
        )
        scores.append(Score(label, [x.life_passes for x in asked(result)] / lives.to_numpy()))
    return [Trial("2024-T3 open holes, four levels", scores)]


@cache
def smooth_7075():
    table = pd.read_csv(DATA / "zhao_jiang_7075T651_smooth_half.csv").query("runout == 0")
    amplitude = table.stress_amplitude_MPa
    mean = table.mean_stress_MPa
    long = table.cycles > 1000
    groups = {
        "mean near zero": long & (mean.abs() <= 30),
        "tensile mean": long & (mean > 30),
        "compressive mean": long & (mean < -30),
        "under 1,000 cycles": ~long,
    }
    trials = []
    for group, rows in groups.items():
        tests = [
            pf.FatigueTest(history=[m + a, m - a], life=life)
            for a, m, life in zip(amplitude[rows], mean[rows], table.cycles[rows], strict=True)
        ]
        taken = {"notched": "its compression rule"} if group == "compressive mean" else {}
        scores = [
            Score(label, ratios(tests, constants, name), taken.get(label, ""))
            for label, constants, name in entrants("7075-T6")
        ]
        trials.append(Trial(f"Smooth 7075, {group}", scores))
    return trials


def notch_curves(alloy):
    """The names of the notched curves, the sharpest last."""
    curves = [curve for curve in material(alloy).handbook if curve.root_radius]
    return [curve.name for curve in sorted(curves, key=lambda curve: -curve.root_radius)]


@cache
def left_out(alloy, curve, name):
    """The ratios of `notched` or `endurance` at a curve, when it is built without that curve."""
    whole = material(alloy)
    if name == "notched":
        blind = whole.replace(handbook=[c for c in whole.handbook if c.name != curve])
    else:
        blind = fitted(whole, curve).material
    return ratios(list(points(whole, curve)), blind, name)


def handbook_curves():
    trials = []
    for alloy in ("2024-T3", "7075-T6", "AA7050-T7"):
        *inner, sharpest = notch_curves(alloy)
        for kind, curves in (("inner", inner), ("sharpest", [sharpest])):
            tests = [t for c in curves for t in points(material(alloy), c)]
            scores = []
            for label, constants, name in entrants(alloy):
                own = ratios(tests, constants, name)
                if label == "notched" or (label == "endurance" and alloy != "AA7050-T7"):
                    blind = np.concatenate([left_out(alloy, curve, name) for curve in curves])
                    scores += [Score(f"{label}, curve left out", blind), Score(label, own, "yes")]
                else:
                    seen = label.endswith("two-curves") and kind == "inner"
                    scores.append(Score(label, own, "to Kt4" if seen else ""))
            trials.append(Trial(f"{alloy} handbook, {kind}: {', '.join(curves)}", scores))
    return trials


@cache
def crack_growth():
    """A life is inverse to a rate, so Hudson's ratios are the measured rate over the law's."""
    tests = pd.read_csv(DATA / "hudson_2024T3_dadn_R0.csv")
    alloy = material("2024-T351")
    high = ROOT_MM * tests.dK_MPa_sqrt_m.to_numpy()
    rates = []
    lives = []
    for name in laws_of(alloy):
        found = GrowthLaw(alloy, pf.CrackOptions(law=name)).rate(0 * high, high)
        rates.append(Score(name, 1000 * tests.dadn_m.to_numpy() / found))
        lives.append(Score(name, np.array([virkler(name) / VIRKLER])))
    return [
        Trial("2024-T3 growth, Hudson's rates", rates),
        Trial("2024-T3 growth, Virkler's median", lives),
    ]


def block_ratio(test, law):
    """Predicted over measured cycles to the last length. The blocks repeat if needed."""
    first, *_, last = test.total_crack_mm.dropna() / 2
    blocks = test[test.cycles > 0]
    crack = pf.CrackOptions(law=law, initial_length=first, final_length=last)
    lengths = np.geomspace(first, last, 400)
    Y = np.cos(np.pi * lengths / 152.4) ** -0.5
    growth = GrowthLaw(material("7075-T6"), crack)
    length = first
    spent = 0.0
    for cycles, stress in cycle(zip(blocks.cycles, blocks.Smax_gross_MPa, strict=True)):
        K = Y * stress * np.sqrt(np.pi * lengths)
        rate = [growth.rate([high / 2], [high], a)[0] for high, a in zip(K, lengths, strict=True)]
        to_length = cumulative_trapezoid(1 / np.array(rate), lengths, initial=0)
        before = np.interp(length, lengths, to_length)
        if before + cycles >= to_length[-1]:
            return (spent + to_length[-1] - before) / blocks.cycles.sum()
        length = np.interp(before + cycles, to_length, lengths)
        spent += cycles


@cache
def block_growth():
    table = pd.read_csv(DATA / "karve_7075T6_block_growth.csv", comment="#")
    tests = [test for _, test in table.groupby("test", sort=False)]
    scores = [
        Score(law, np.array([block_ratio(test, law) for test in tests]))
        for law in laws_of(material("7075-T6"))
    ]
    return [Trial("7075-T6 growth, Karve's blocks", scores)]


TRIALS = [open_holes, smooth_7075, handbook_curves, crack_growth, block_growth]
