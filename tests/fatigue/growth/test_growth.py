"""Growth laws, corner cracks and retardation, against closed forms and plain loops."""

import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import planefatigue as pf
from planefatigue.fatigue.growth.handbook import CrackedHole
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fatigue.growth.rates import ROOT_MM

ALLOY, SHEET, FRAME = map(pf.read_material, ("2024-T351", "2024-T3", "AA7050-T7"))


def test_paris_closed_form_ends_in_fracture():
    growth = pf.grow_crack([150, 0], ALLOY, pf.CrackOptions(law="paris", toughness=40), Y=1.12)
    C = ALLOY.paris.C
    m = ALLOY.paris.m
    S = 1.12 * 150 * math.sqrt(math.pi)
    critical = (40 / S) ** 2
    assert growth.end == "fracture" and growth.length[-1] == pytest.approx(
        1000 * critical, rel=1e-5
    )
    exact = (0.001 ** (1 - m / 2) - critical ** (1 - m / 2)) / (C * S**m * (m / 2 - 1))
    assert growth.life == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize("threshold", [2, 5, 5.55])
def test_near_the_threshold(threshold):
    crack = pf.CrackOptions(final_length=10, threshold=threshold)
    law = GrowthLaw(ALLOY, crack)
    exact = quad(lambda a: 1 / law.rate(np.zeros(1), 100 * np.sqrt([np.pi * a]))[0], 1, 10)[0]
    assert pf.grow_crack([100, 0], ALLOY, crack).life == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("law", ["sed", "paris", "forman"])
def test_a_spectrum_grows_as_it_does_cycle_by_cycle(law):
    history = np.random.default_rng(0).normal(60, 50, 40)
    crack = pf.CrackOptions(law=law, final_length=3, threshold=2)
    cycles = pf.count_cycles(history)
    rate = GrowthLaw(ALLOY, crack).rate
    length = 1.0
    passes = 0
    while length < 3:
        root = math.sqrt(math.pi * length)
        low = cycles.mean - cycles.range / 2
        high = cycles.mean + cycles.range / 2
        length = length + rate(root * low, root * high) @ cycles.count
        passes = passes + 1
    assert pf.grow_crack(history, ALLOY, crack).life == pytest.approx(passes, abs=2.5)


def test_arrest_and_closed_cracks():
    falling = pf.grow_crack([100, 0], ALLOY, pf.CrackOptions(threshold=3), Y=lambda a: 1 / a)
    assert falling.end == "arrest" and falling.life == math.inf
    assert falling.length[-1] == pytest.approx(np.pi * 1e4 / 9000, rel=0.01)
    assert pf.grow_crack([-100, -10], ALLOY).end == "arrest"


def test_the_default_law_is_the_table_of_tests_if_there_is_one():
    names = "2024-T3", "2024-T351", "AA7050-T7", "7075-T6", "7075-T6-two-curves"
    laws = [GrowthLaw(pf.read_material(name), pf.CrackOptions()).name for name in names]
    assert laws == ["paris", "sed", "table", "forman", "forman"]


def test_a_table_gives_its_own_points_and_a_walker_law_between_them():
    law = GrowthLaw(FRAME, pf.CrackOptions(law="table"))
    table = FRAME.growth_table
    R = np.array(table.ratios)
    for rate, *ranges in table.rows:
        high = ROOT_MM * np.array(ranges) / (1 - R)
        assert law.rate(R * high, high) == pytest.approx(1000 * rate)
    ratios = -1, 0, 0.6
    rows = [[1e-11 * k**3, *(k * (1 - R) ** 0.4 for R in ratios)] for k in (2, 9, 30)]
    walker = FRAME.replace(growth_table={"ratios": ratios, "rows": rows})
    high = np.array([1.0, 5, 12, 33, 8])
    R = np.array([0.1, -0.5, 0.35, 0.55, -3])
    grown = GrowthLaw(walker, pf.CrackOptions(law="table")).rate(R * high * ROOT_MM, high * ROOT_MM)
    assert grown == pytest.approx(1e-8 * (high * (1 - np.maximum(R, -1)) ** 0.6) ** 3)


def test_growth_outside_the_table_warns():
    with pytest.warns(pf.FatigueWarning, match="100% of the growth comes from cycles outside"):
        pf.grow_crack([100, 90], FRAME, pf.CrackOptions(law="table", final_length=2))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"ratios": [0.5, 0], "rows": [[1e-9, 2, 2], [1e-8, 3, 3]]}, "ratios must rise"),
        ({"ratios": [0], "rows": [[1e-9, 2], [1e-8, 3, 4]]}, "row 2 has 3 numbers"),
        ({"ratios": [0], "rows": [[1e-9, 3], [1e-8, 2]]}, "above that of row 1"),
        ({"ratios": [0], "rows": [[2, 1e-9], [3, 1e-8]]}, "the rate first"),
    ],
)
def test_a_wrong_table_is_refused(table, words):
    with pytest.raises(pf.InputError, match=words):
        FRAME.replace(growth_table=table)


def willenborg(cycles, start, stop, shut_off, threshold=0.0):
    """Passes by Forman's law, from each cycle (least, largest) in turn. Units are m and MPa."""
    a = start / 1000
    overload = 0.0
    at = 0.0
    done = 0
    while a < stop / 1000:
        low, high = (stress * math.sqrt(math.pi * a) for stress in cycles[done % len(cycles)])
        zone = (overload / 345) ** 2 / (2 * math.pi)
        excess = overload * math.sqrt(1 - (a - at) / zone) - high if a - at < zone else 0
        if excess <= 0:
            overload = high
            at = a
            excess = 0
        drop = max(1 - threshold / high, 0) / (shut_off - 1) * excess
        low = max(low - drop, 0)
        high = high - drop
        done = done + 1
        if high > low and high - low > threshold * (1 - low / high) ** 0.71:
            a += 7.13e-9 * (high - low) ** 2.7 / ((1 - low / high) * 71.3 - (high - low))
    return done / len(cycles)


RANDOM = [(10, peak) for peak in np.random.default_rng(2).uniform(40, 150, 60).tolist()]


@pytest.mark.parametrize(
    ("cycles", "shut_off", "threshold"),
    [
        (RANDOM, 3, 0),  # thousands of passes, most of which are interpolated
        (RANDOM, 2, 3),
        ([(10, 120)] * 1000 + [(10, 190)], 2.3, 0),  # the first pass has no overload behind it
        ([(10, 100)] * 30_000 + [(10, 190)] + [(10, 100)] * 30_000, 3, 0),  # a pass or two
        ([(-40, 80)] * 50 + [(-40, 140)] + [(-40, 110)] * 9, 2.5, 2),
    ],
)
def test_retardation_is_that_of_a_plain_loop(cycles, shut_off, threshold):
    crack = pf.CrackOptions(law="forman", initial_length=2, final_length=20, threshold=threshold)
    slowed = crack.replace(retardation="willenborg", shut_off=shut_off)
    plain, growth = (pf.grow_crack(np.ravel(cycles), SHEET, x) for x in (crack, slowed))
    assert growth.life == pytest.approx(willenborg(cycles, 2, 20, shut_off, threshold), rel=0.003)
    assert growth.unretarded_life == plain.life < growth.life


@pytest.mark.parametrize("law", ["paris", "forman", "nasgro"])
@pytest.mark.parametrize("flaw", ["through", "corner"])
def test_with_no_overload_retardation_changes_nothing(law, flaw):
    crack = pf.CrackOptions(law=law, flaw=flaw)
    hole = {"diameter": 6, "thickness": 4}
    plain = pf.grow_crack([-20, 90, 30, 90], SHEET, crack, **hole)
    slowed = pf.grow_crack(
        [-20, 90, 30, 90], SHEET, crack.replace(retardation="willenborg"), **hole
    )
    assert slowed.life == pytest.approx(plain.life, rel=1e-9)


def test_a_corner_crack_grows_in_two_directions_and_breaks_through():
    crack = pf.CrackOptions(law="paris", flaw="corner", initial_length=1.27, final_length=10)
    growth = pf.grow_crack([0, 100], SHEET, crack, diameter=6, thickness=4, width=200)
    hole = CrackedHole(3, 4, 1, 100)

    def rate(K):
        return 1000 * SHEET.paris.C * (100 * K / ROOT_MM) ** SHEET.paris.m

    def by_depth(a, y):
        return np.array([rate(hole.corner(a, y[0], 10)), 1]) / rate(hole.corner(a, y[0], 80))

    c, cycles = solve_ivp(by_depth, (1.27, 4), [1.27, 0], rtol=1e-8).y[:, -1]
    last = np.isfinite(growth.depth).sum() - 1
    at_break = growth.depth[last], growth.length[last], growth.passes[last]
    assert at_break == pytest.approx((4, c, cycles), rel=1e-3)
    rest = quad(lambda c: 1 / rate(hole.through(c)), c, 10)[0]
    assert growth.life == pytest.approx(cycles + rest, rel=1e-3)


@pytest.mark.parametrize(
    ("thickness", "depth", "words"),
    [
        (10, 1, "radius over thickness is 0.3"),
        (4, 3, "depth over length reaches 3"),
        (1, 1, "deep"),
    ],
)
def test_a_corner_crack_outside_its_fit_warns(thickness, depth, words):
    crack = pf.CrackOptions(flaw="corner", initial_depth=depth)
    with pytest.warns(pf.FatigueWarning, match=words):
        pf.grow_crack([0, 100], SHEET, crack, diameter=6, thickness=thickness)


def test_inspections_and_residual_strength():
    crack = pf.CrackOptions(law="paris", toughness=40, detectable=5, growth_factor=3)
    growth = pf.grow_crack([0, 150], SHEET, crack)
    later = pf.grow_crack([0, 150], SHEET, crack.replace(initial_length=5))
    assert growth.inspection_passes == pytest.approx(later.life / 3, rel=1e-3)
    assert growth.first_inspection_passes == growth.life / 3
    assert growth.residual_strength == pytest.approx(
        np.sqrt(growth.critical_length / growth.length), 1e-5
    )
    with pytest.warns(pf.FatigueWarning, match="No inspection interval is safe"):
        assert pf.grow_crack([0, 150], SHEET, crack.replace(detectable=30)).inspection_passes == 0


def test_a_detectable_crack_may_grow_where_the_initial_one_does_not():
    crack = pf.CrackOptions(law="forman", threshold=4, detectable=5)
    growth = pf.grow_crack([0, 50], SHEET, crack)
    later = pf.grow_crack([0, 50], SHEET, crack.replace(initial_length=5))
    assert growth.life == math.inf and growth.inspection_passes == later.life / 2 < math.inf


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shut_off": 3}, "--retardation"),
        ({"growth_factor": 3}, "--detectable"),
        ({"initial_depth": 1}, "--flaw corner"),
        ({"detectable": 0.5}, "--initial-length"),
        ({"flaw": "corner"}, "diameter and thickness"),
        ({"cracks": 2}, "diameter"),
        ({"law": "table"}, r"\[growth_table\]"),
    ],
)
def test_options_that_cannot_be_used_are_refused(options, words):
    with pytest.raises(pf.InputError, match=words):
        pf.grow_crack([0, 100], SHEET, pf.CrackOptions(**options))
