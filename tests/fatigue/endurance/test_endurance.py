import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import planefatigue as pf
from planefatigue.fatigue.endurance.surface import EnduranceMethod
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from tests.panels import AA7050, random_loads
from tests.validation.test_ottosen import SAE4340


def subdivided(loads, parts):
    t = np.arange(parts)[:, None] / parts
    return (loads[:, None] + (np.roll(loads, -1, axis=0) - loads)[:, None] * t).reshape(
        -1, loads.shape[1]
    )


@pytest.mark.parametrize("states", [2, 3, 64, 65, 700])
@pytest.mark.parametrize(
    ("material", "size", "mean"), [(AA7050, 70, 0), (SAE4340, 150, 0), (SAE4340, 100, 900)]
)
def test_edge_kernel_and_its_shortcuts_equal_the_tensor_kernel(states, material, size, mean):
    rng = np.random.default_rng(states)
    method = EnduranceMethod(material, pf.Options())
    loads = random_loads(states, states, size) + [mean, 0, 0]
    stresses = Stresses(
        rng.uniform(-3, 3, (37, 3)), LoadPath(loads), gradient=rng.uniform(0, 1, 37)
    )
    plain = method.tensor(stresses, stresses.gradient)
    fast = method.damage(stresses)
    assert plain.any()
    assert fast.first_pass == pytest.approx(plain[:, 0], rel=2e-4, abs=1e-12)
    assert fast.settled == pytest.approx(plain[:, 1], rel=2e-4, abs=1e-12)


def naive_first_pass(history, c, steps=3000):
    """Equations 3 to 6 on 3 x 3 tensors, by Euler's method."""
    A = np.array([[c.A11, c.A12], [c.A12, c.A22]])
    a = np.array([c.a1, c.a2])
    path = subdivided(np.vstack([np.zeros(6), history]), steps)[: len(history) * steps + 1]
    tensors = path[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]] / AA7050.E
    alpha = np.zeros((3, 3))
    damage = 0.0
    for start, end in zip(tensors[:-1], tensors[1:], strict=True):
        sigma = (start + end) / 2
        r = sigma - np.trace(sigma) / 3 * np.eye(3) - alpha
        y = np.array([1.5**0.5 * np.linalg.norm(r), np.trace(sigma)])
        beta = y @ A @ y + a @ y - 1
        slope = 2 * A @ y + a
        nu = np.sum((1.5 * slope[0] * r / y[0] + slope[1] * np.eye(3)) * (end - start)) / (
            1 + c.C * y[0] * slope[0]
        )
        if beta >= 0 and nu > 0:
            alpha = alpha + c.C * r * nu
            damage = damage + c.K * np.exp(c.L * beta) * nu
    return damage


def test_tensor_kernel_equals_the_papers_equations_with_every_constant():
    material = AA7050.replace(endurance=AA7050.endurance.replace(A11=9000.0, A12=-4000.0))
    history = np.random.default_rng(1).normal(0, 70, (4, 6))
    computed = pf.tensor_damage(history, material).damage_first_pass
    assert computed == pytest.approx(naive_first_pass(history, material.endurance), rel=0.01)


def test_tensor_damage_ignores_axes_and_inserted_points():
    history = np.random.default_rng(2).normal(0, 80, (7, 6))
    turn = Rotation.random(rng=3).as_matrix()
    turned = turn @ history[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]] @ turn.T
    damage = pf.tensor_damage(history, AA7050).damage
    assert damage > 0
    assert pf.tensor_damage(
        turned[:, [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]], AA7050
    ).damage == pytest.approx(damage, rel=1e-8)
    assert pf.tensor_damage(subdivided(history, 7), AA7050).damage == pytest.approx(
        damage, rel=1e-4
    )


@pytest.mark.parametrize("states", [2, 50, 1500])
def test_gradient_equals_dense_quadrature_and_ignores_inserted_points(states):
    rng = np.random.default_rng(states)
    unit = rng.normal(size=(9, 3))
    slopes = rng.normal(size=(9, 2, 3))
    loads = random_loads(0, states)
    slopes[0] = [0.4 * unit[0], 0 * unit[0]]  # passes through zero with the stress
    dense = subdivided(loads, 1000)
    middle = (dense + np.roll(dense, -1, axis=0)) / 2
    rise = np.abs((np.roll(dense, -1, axis=0) - dense) @ unit.T)
    above = (np.hypot(middle @ slopes[:, 0].T, middle @ slopes[:, 1].T) * rise).sum(axis=0)
    expected = above / (np.abs(middle @ unit.T) * rise).sum(axis=0)
    for history in (loads, subdivided(loads, 5)):
        assert relative_gradient(Stresses(unit, LoadPath(history), slopes=slopes)) == pytest.approx(
            expected, rel=1e-5
        )


def test_an_open_surface_warns():
    method = EnduranceMethod(AA7050, pf.Options())
    assert method.void(np.array([[-1200.0, 0]]), np.zeros(1))
    assert not list(method.remarks(Stresses.single(np.array([-400.0, 400])), 1.0))


def test_a_long_plane_history_is_rated_in_chunks_as_a_short_one_is_whole():
    loads = np.random.default_rng(4).normal(size=(900, 3)) * 90
    slopes = np.random.default_rng(5).normal(size=(1, 2, 3, 3))
    method = EnduranceMethod(AA7050, pf.Options())
    short, long = (
        Stresses(np.eye(3)[None], LoadPath(np.tile(loads, (n, 1))), slopes=slopes) for n in (1, 20)
    )
    settled = method.damage(short).settled
    assert settled > 0 and method.damage(long).settled == pytest.approx(20 * settled, rel=1e-5)
    assert method.by_state(long).sum() == pytest.approx(20 * settled[0], rel=1e-5)
    assert long.extremes == pytest.approx(short.extremes)
