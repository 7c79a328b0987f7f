"""The counted methods, against naive twins and closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

import planefatigue as pf
from planefatigue.analysis.method_choice import available, set_up
from planefatigue.fatigue.counting.roots import solve
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from tests.validation.test_counted import METHODS, TENSILE

M = pf.read_material("2024-T351")
S = M.strain_life


def damage(history, method="strain-life", material=M, **options):
    return pf.analyze_point(
        history, material, methods=method, options=pf.Options(**options)
    ).critical.damage


def strain(stress):
    return stress / M.E + (stress / M.cyclic.K) ** (1 / M.cyclic.n)


def neuber(elastic):
    return brentq(lambda s: s * strain(s) - elastic**2 / M.E, 0, elastic + 1, xtol=1e-12)


def naive_damage(history, rule):
    """Dowling's procedure, step by step. The history alternates and starts at its peak."""
    stack, total = [], 0.0
    for value in [*history, history[0]]:
        while len(stack) > 1 and abs(value - stack[-1][0]) >= abs(stack[-1][0] - stack[-2][0]):
            (_, a), (_, b) = stack.pop(), stack.pop()
            peak, amplitude = max(a, b), abs(a - b) / 2

            def excess(x, peak=peak, amplitude=amplitude):
                n, elastic, measure = np.exp(x), S.sigma_f, strain(amplitude)
                if rule == "morrow":
                    elastic -= peak - amplitude
                elif rule == "walker":
                    n *= (amplitude / peak) ** (0.3 / S.b)
                else:
                    measure *= peak / (S.sigma_f * n**S.b)
                return elastic / M.E * n**S.b + S.epsilon_f * n**S.c - measure

            if peak > 0 or rule == "morrow":
                total += 2 / np.exp(brentq(excess, -5, 200, xtol=1e-12))
        if stack:
            rise = value - stack[-1][0]
            stack.append((value, stack[-1][1] + 2 * np.sign(rise) * neuber(abs(rise) / 2)))
        else:
            stack.append((value, np.sign(value) * neuber(abs(value))))
    return total


@pytest.mark.parametrize("rule", ["swt", "morrow", "walker"])
@pytest.mark.parametrize("sign", [1, -1])
def test_strain_life_matches_its_naive_twin(rule, sign):
    swings = np.random.default_rng(3).uniform([100, -500], [700, 90], (40, 2)).ravel()
    history = sign * np.append([800, -300], swings)
    options = {"mean_stress": rule} | ({"walker_gamma": 0.7} if rule == "walker" else {})
    assert damage(np.roll(history, 9), **options) == pytest.approx(
        naive_damage(history, rule), rel=1e-6
    )


def test_an_overload_protects_and_an_underload_harms():
    small = [330, 30] * 2000
    assert damage([700, 30, *small]) < damage(small) < damage([-700, *small]) - damage([-700, 330])


def test_stress_life_closed_forms():
    def basquin(equivalent):
        return pytest.approx(2 * (equivalent / S.sigma_f) ** (-1 / S.b))

    assert damage([300, 100], "stress-life", mean_stress="morrow") == basquin(
        100 / (1 - 200 / S.sigma_f)
    )
    assert damage([300, 100], "stress-life", walker_gamma=0.7) == basquin(300**0.3 * 100**0.7)
    assert damage([200, -200], "stress-life", surface_factor=0.8) == basquin(250)
    assert damage([-10, -300], "stress-life") == 0


@pytest.mark.parametrize("name", METHODS)
def test_proportional_shortcut_matches_counting_each_point(name):
    random = np.random.default_rng(1)
    loads = np.outer(random.integers(-6, 12, 400), [20.0, -7.0, 3.0])
    stresses, method = (
        Stresses(random.normal(size=(30, 3)) * 1.5, LoadPath(loads)),
        set_up(name, M, None)[name],
    )
    assert stresses.path.line
    each = [method.cycles(stresses[i : i + 1]).damage.sum() for i in range(30)]
    assert method.damage(stresses).settled == pytest.approx(each, rel=1e-9)


@pytest.mark.parametrize("rule", [{}, {"notch_rule": "glinka"}, {"rho": 0.1}, {"rho": 10}])
def test_notch_tables_match_the_solver_on_bautins_curve(rule):
    options = pf.Options(curve="bautin", **rule)
    notch = set_up(None, M.replace(tensile=TENSILE), options)["strain-life"].notch
    elastic = np.geomspace(1e-9, 1e7, 3000)
    assert notch.stress(elastic) == pytest.approx(notch.exact(elastic), rel=1e-6)
    assert notch.stress(np.array([0.0, 280.0])) == pytest.approx([0, 280])


def test_a_root_finder_that_fails_says_so():
    with pytest.raises(pf.ComputationError, match="did not converge"):
        solve("the test", lambda x: x * x + 1, np.zeros(2), np.ones(2))


def test_handbook_curve_and_its_kind_of_stress():
    expected = 10 ** (8.23 - 2.82 * np.log10(200 / 6.894757 * 0.9**0.3 - 10))
    options = pf.Options(sn_curve="open-hole")
    matching, other = (
        pf.analyze_point([200, 20], "AA7050-T7", methods="handbook", kt=kt, options=options)
        for kt in (None, 3)
    )
    assert matching.critical.life_passes == pytest.approx(expected, rel=1e-6)
    assert "nominal" in matching.critical.choices["curve_stress"]
    assert "divided by 2.6" in " ".join(other.warnings)


@pytest.mark.parametrize("material", ["AA7050-T7", "2024-T351"])
def test_blocks_with_memory_match_the_written_out_history(material):
    low, high, cycles = [50, -150, 20], [330, 520, 380], [3000, 3, 900]
    history = np.repeat(np.column_stack([low, high]), cycles, axis=0).ravel()
    methods = available(pf.read_material(material))
    blocks, full = (
        pf.analyze_point(h, material, methods=methods).results
        for h in (pf.Blocks(min=low, max=high, cycles=cycles), history)
    )
    assert [life.damage for life in blocks] == pytest.approx(
        [life.damage for life in full], rel=1e-6
    )


def test_blocks_without_memory_add_up():
    blocks = pf.Blocks(min=[0, 30], max=[700, 330], cycles=[0.5, 1e9])
    expected = 0.5 * damage([0, 700]) + 1e9 * damage([30, 330])
    assert pf.analyze_point(blocks, M, memory=False).critical.damage == pytest.approx(expected)
    with pytest.raises(pf.InputError, match="less than one cycle"):
        pf.analyze_point(blocks, M)
