"""The search for the worst state, against trying every state."""

import numpy as np
import pytest
from scipy.optimize import linprog

from planefatigue.analysis.loading import RunningLoads
from planefatigue.base.convex.cover import Cover
from planefatigue.base.convex.worst_state import StateSearch, UsageBounds
from planefatigue.fem.buckling.modes import Modes
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.membrane.solvers import solve_unit_loads
from tests.histories import SHAPES, awkward, bolted
from tests.panels import AA7050, static


def table(loads):
    return loads.states(loads.cases[0])


@pytest.mark.parametrize("size", [1, 3, 7])
def test_the_cover_finds_the_best_mix(size):
    random = np.random.default_rng(size)
    known = np.vstack([np.eye(size), -np.eye(size), random.normal(size=(30, size))])
    usage = np.linalg.norm(known, axis=1) * random.uniform(1, 1.3, len(known))
    cover = Cover(usage[:size], usage[size : 2 * size])
    for state, own in zip(known[2 * size :], usage[2 * size :], strict=True):
        cover.add(state, own)
    states = random.normal(size=(20, size))
    best = [linprog(usage, A_eq=known.T, b_eq=state).fun for state in states]
    assert cover.bounds(states, 0.0) == pytest.approx(best, rel=1e-6)


def search_of(planes, **settings):
    """The usage is the largest of some planes, which is convex as a real check's is."""

    def solve(state, _):
        plane = planes[(planes @ state).argmax()]
        return UsageBounds(plane, max(plane @ state, 0.0))

    usual = {"floor": 0.0, "allowed": np.inf, "tolerance": 1e-9, "tries": 10_000}
    return StateSearch(stage="", solve=solve, **usual | settings)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", SHAPES)
def test_the_search_finds_the_worst_row(shape, seed):
    loads = table(awkward(shape, 2000, seed))
    planes = np.random.default_rng(seed).normal(size=(40, loads.shape[1])) / loads.std(axis=0)
    usage = (loads @ planes.T).max(axis=1)
    worst = search_of(planes).run(loads)
    assert usage[worst.row] == pytest.approx(usage.max(), rel=1e-8)
    assert worst.proven == pytest.approx(usage.max(), rel=1e-8)
    assert worst.tried < 200


def test_a_search_that_is_cut_short_gives_a_true_bound_and_settles_the_verdict():
    random = np.random.default_rng(1)
    loads = random.normal(size=(3000, 10))
    loads /= np.linalg.norm(loads, axis=1, keepdims=True)
    planes = random.normal(size=(500, 10))
    largest = (loads @ planes.T).max()
    short = search_of(planes, tries=5, allowed=0.1).run(loads)
    assert short.tried == 5 and short.proven > 1.1 * largest
    settled = search_of(planes, tries=20, allowed=1.8 * largest).run(loads)
    assert settled.tried > 20 and largest <= settled.proven <= 1.8 * largest


@pytest.mark.parametrize("shape", SHAPES)
def test_no_state_buckles_first(shape):
    loads = awkward(shape, 160)
    panel = bolted(loads)
    found = static(panel, loads, mesh="coarse").buckling
    bound = RunningLoads(panel, loads).states(0)
    states = np.unique(bound.static, axis=0)
    solution = solve_unit_loads(found.mesh, AA7050.E, AA7050.nu, bound.unit_loads)
    modes = Modes(Plate(solution), np.abs(states).max(axis=0)).started()
    assert found.proven > 0.9998 * found.factor
    assert all(modes.stable(0.9999 * found.proven * state) for state in states)
    assert not modes.stable(1.0001 * found.factor * found.loads)


def test_a_block_of_constant_amplitude_is_tried_for_collapse():
    loads = awkward("noisy block", 1500)
    loads = loads.replace(history=loads.history * np.repeat([0.4, 1], 750)[:, None])
    panel = bolted(loads)
    one = loads.replace(history=loads.history[750:751], extra=one_row(loads.extra, 750))
    whole = static(panel, loads, "collapse", "coarse").collapse
    alone = static(panel, one, "collapse", "coarse").collapse
    assert whole.proven <= alone.factor and whole.factor < 1.01 * alone.factor


def one_row(columns, row):
    return {name: column[row : row + 1] for name, column in columns.items()}
