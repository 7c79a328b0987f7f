"""The multiaxial criteria, and uniaxial methods on plane stress."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

import planefatigue as pf
from planefatigue.analysis.method_choice import set_up
from planefatigue.fatigue.counting.rainflow import count_repeating
from planefatigue.fatigue.multiaxial.stress_paths import ball_centres, coordinates, largest_shear
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath

CRITERIA = ("crossland", "sines", "dang-van")
ROWS = [0, 1, 2, 0, 1, 2]
COLUMNS = [0, 1, 2, 1, 2, 0]


def matrices(stress):
    full = np.zeros((len(stress), 3, 3))
    full[:, ROWS, COLUMNS] = full[:, COLUMNS, ROWS] = stress
    return full


@pytest.mark.parametrize("name", CRITERIA)
@pytest.mark.parametrize("seed", range(4))
def test_axes_do_not_matter(name, seed):
    stress = np.random.default_rng(seed).normal(40, 80, (9, 6))
    turn = Rotation.random(random_state=seed).as_matrix()
    turned = (turn @ matrices(stress) @ turn.T)[:, ROWS, COLUMNS]
    a, b = (pf.tensor_damage(s, "2024-T3", method=name).damage for s in (stress, turned))
    assert a > 0 and b == pytest.approx(a, rel=1e-7)


def test_largest_shear_is_half_the_principal_spread():
    stress = np.random.default_rng(0).normal(0, 100, (50, 6))
    spread = np.ptp(np.linalg.eigvalsh(matrices(stress)), axis=1)
    assert np.allclose(largest_shear((stress @ coordinates(6).T)[:, :5]), spread / 2)


@pytest.mark.parametrize("dimensions", range(1, 6))
def test_no_ball_is_smaller(dimensions):
    paths = np.random.default_rng(dimensions).normal(size=(8, 25, 6))
    paths[..., dimensions:] = 0
    for points, centre in zip(paths[..., :5], ball_centres(paths), strict=True):
        inside = {"type": "ineq", "fun": lambda x, p=points: x[5] - ((p - x[:5]) ** 2).sum(axis=1)}
        best = minimize(lambda x: x[5], [0] * 5 + [50], constraints=inside, tol=1e-12)
        assert ((points - centre) ** 2).sum(axis=1).max() == pytest.approx(best.fun, rel=1e-6)


@pytest.mark.parametrize("name", CRITERIA)
def test_a_uniaxial_history_is_counted_alike_everywhere(name):
    history = np.random.default_rng(1).normal(80, 90, 60)
    expected = pf.analyze_point(history, "2024-T3", methods=name).critical.damage
    at_an_angle = np.outer(history, [0.36, 0.64, 0.48])
    assert pf.tensor_damage(at_an_angle, "2024-T3", method=name).damage == pytest.approx(expected)
    method = set_up(name, pf.read_material("2024-T3"), None)[name]
    point = Stresses(np.eye(3)[None], LoadPath(at_an_angle))
    assert method.damage(point).settled[0] == pytest.approx(expected)
    assert method.by_state(point).sum() == pytest.approx(expected)


def test_many_cycles_out_of_proportion_warn():
    stress = np.random.default_rng(2).normal(0, 100, (40, 3))
    with pytest.warns(pf.FatigueWarning, match="endurance"):
        pf.tensor_damage(stress, "2024-T3", method="sines")


def test_sines_cannot_be_calibrated_without_a_mean():
    steel = pf.Material(
        E=2e5, nu=0.3, multiaxial={"sigma_reversed": 300, "tau_reversed": 190, "p": 8}
    )
    with pytest.raises(pf.InputError, match="sigma_repeated"):
        pf.tensor_damage([100, -100], steel, method="sines")
    shear = [[0, 0, 190], [0, 0, -190]]
    assert pf.tensor_damage(shear, steel, method="dang-van").damage == pytest.approx(1e-5)


@pytest.mark.parametrize("name", ["strain-life", "stress-life-neuber"])
def test_counting_a_line_of_loads_once_changes_nothing(name):
    random = np.random.default_rng(3)
    loads = np.outer(random.normal(0, 60, 80).round(-1), [1, 0.4, -0.2]) + [10, 50, 0]
    points = Stresses(random.normal(0, 2, (40, 3)), LoadPath(loads), random.normal(0, 200, 40))
    method = set_up(name, pf.read_material("2024-T351"), None)[name]
    reversals = count_repeating(points.histories())
    assert points.path.line
    assert method.damage(points).settled == pytest.approx(
        reversals.totals(method.rate(reversals)), rel=1e-9
    )


def test_the_worst_plane_is_found():
    random = np.random.default_rng(4)
    method = set_up("stress-life", pf.read_material("2024-T351"), None)["stress-life"]
    points = Stresses(random.normal(size=(6, 3, 3)), LoadPath(random.normal(20, 60, (30, 3))))
    c = np.cos(np.radians(np.arange(180)))
    s = np.sin(np.radians(np.arange(180)))
    for history, damage in zip(points.histories(), method.damage(points).settled, strict=True):
        every = method.damage(
            Stresses(np.column_stack([c * c, s * s, 2 * c * s]), LoadPath(history.copy()))
        )
        assert damage == pytest.approx(every.settled.max(), rel=0.02)
