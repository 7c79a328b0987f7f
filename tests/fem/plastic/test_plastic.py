"""The elastic-plastic solver."""

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.influence.treated import hardening
from planefatigue.fatigue.counting.stress_strain import stress_strain
from planefatigue.fem.plastic.hardening import Layers, Memory, respond
from planefatigue.fem.plastic.solver import PlasticPanel
from tests.panels import plate, solve

ALLOY = pf.read_material("2024-T3")
LAYERS = hardening(ALLOY, pf.Options())[0]


@pytest.fixture(scope="module")
def strip():
    return solve(plate(width=120, height=50, material=ALLOY), 0.65).solution


def test_low_load_is_elastic(strip):
    solver = PlasticPanel(strip.mesh, LAYERS, strip.bars)
    load = np.array([40.0, -10, 15])
    solver.advance(strip.forces.nodal @ load)
    expected = solver.shapes.strain(strip.displacement @ load)
    assert np.allclose(solver.shapes.strain(solver.displacement), expected, atol=1e-10)


def test_newton_converges_quadratically(strip):
    solver = PlasticPanel(strip.mesh, LAYERS, strip.bars)
    solver.advance(strip.forces.nodal @ [220.0, 0, 0])
    near = [e for e in solver.errors if e < 1e-2]
    assert solver.memory.depth.any() and len(solver.errors) <= 8 and len(near) >= 2
    assert near[-1] < 100 * near[-2] ** 2


def test_the_tangent_is_consistent():
    random = np.random.default_rng(0)
    memory = Memory.virgin(20, LAYERS)
    respond(LAYERS, memory, random.normal(0, 0.01, (20, 3)), True)
    strain = random.normal(0, 0.01, (20, 3))
    step = random.normal(0, 1e-9, (20, 3))
    stress, tangent = respond(LAYERS, memory, strain, False)
    change = respond(LAYERS, memory, strain + step, False)[0] - stress
    assert np.allclose(change, (tangent @ step[..., None])[..., 0], atol=1e-8)


def test_a_bar_follows_the_curve_and_then_masing():
    curve = stress_strain(ALLOY, pf.Options())
    memory = Memory.virgin(1, LAYERS)
    strain = np.zeros((1, 3))

    def pull(xx):
        strain[0, 0] = xx
        for _ in range(30):
            stress, tangent = respond(LAYERS, memory, strain, False)
            strain[0, 1] -= stress[0, 1] / max(tangent[0, 1, 1], ALLOY.E / 2)
        return respond(LAYERS, memory, strain, True)[0][0, 0]

    top, half = curve.strain(np.array([400.0, 350.0]))
    assert [pull(x) for x in np.linspace(0, top, 200)][-1] == pytest.approx(400, rel=0.004)
    back = [pull(top - x) for x in np.linspace(0, 2 * half, 100)][-1]
    assert 400 - back == pytest.approx(700, rel=0.004)


def test_collapse_is_an_error(strip):
    flat = Layers.through(np.array([0.0, 1.0]), np.full(2, 345.0), ALLOY.E, ALLOY.nu)
    with pytest.raises(pf.ComputationError, match="does not converge"):
        PlasticPanel(strip.mesh, flat, strip.bars).advance(strip.forces.nodal @ [400.0, 0, 0])
