"""K and the net section of cracked panels, against closed forms and invariants."""

import math
from functools import partial

import numpy as np
import pytest
from scipy.interpolate import LinearNDInterpolator

import planefatigue as pf
from planefatigue.base.arrays import xy
from planefatigue.fem.cracks.curve import IntensityCurve
from planefatigue.fem.cracks.intensity import Model, intensities
from planefatigue.fem.cracks.path import CrackPath, Cracks
from planefatigue.fem.cracks.section import Section
from planefatigue.fem.meshing.density import Density
from planefatigue.model.loads.names import COMPONENTS, RUNNING
from tests.panels import example, hoop, plate, solve

NORMAL, COARSE = (Model(Density(fineness), 71_000, 0.33) for fineness in (1, 0.65))
PINHOLE = pf.Circle(center=(0, 0), diameter=0.2)


def K_of(path, length, model=NORMAL):
    return intensities(Cracks((path,), (length,)), model)[0]


def curve_of(path, start, stop):
    return IntensityCurve(Cracks((path,), (start,)), stop, partial(intensities, model=COARSE))


def test_an_inclined_crack_has_both_modes_from_remote_load_and_from_its_faces():
    """A long crack from a pinhole is a centre crack, here at 30 degrees to the load."""
    model = NORMAL._replace(residual=lambda z: np.ones((*z.shape, 1)) * [1, 0, 0])
    K = K_of(CrackPath(plate(PINHOLE), 0, 30 / 360), 19.8, model) / math.sqrt(math.pi * 10)
    for load in (0, -1):
        assert pytest.approx([0.25, -(3**0.5) / 4], rel=0.015) == K[:, load]


@pytest.mark.parametrize(("hole", "s"), [(0, 0.3), (1, 0.11), (2, 0.62)])
def test_lengths_between_the_solved_ones(hole, s):
    path = CrackPath(example("mixed_holes"), hole, s)
    curve = curve_of(path, 0.5, 0.97 * path.ligament)
    for length in np.array([0.04, 0.43, 0.9]) * path.ligament:
        direct = K_of(path, length)
        assert np.abs(curve(length)[0] - direct).max() < 0.01 * np.abs(direct).max()


@pytest.mark.parametrize("x", [2.9, 3.0, 3.6])
def test_passing_close_to_another_hole(x):
    holes = pf.Ellipse(center=(0, 20), axes=(6, 16)), pf.Circle(center=(x, -10), diameter=6)
    path = CrackPath(plate(*holes, width=200, height=100), 0, 0.75)
    assert (path.target == 1) == (x < 3.4)
    curve = curve_of(path, 15, min(0.97 * path.ligament, 28))
    for length in np.linspace(15, curve.lengths[-1], 7)[1:-1]:
        assert curve(length)[0, 0, 0] == pytest.approx(K_of(path, length, COARSE)[0, 0], rel=0.02)


@pytest.mark.parametrize(("edge", "s", "length"), [(0, 0.25, 9), (2, 0.41, 2), (3, 0.4, 12)])
def test_the_uncracked_stress_on_the_faces_gives_the_K_of_its_load(edge, s, length):
    """Bueckner's principle: in a pad, at a loaded bore and at a cut-out, with stiffeners."""
    panel = example("frame_bay")
    solution = solve(panel, 1.5, RUNNING).solution
    state = np.array([100, 30, 40, -1, 0.5, 4000, 0])
    field = LinearNDInterpolator(xy(solution.mesh.nodes), solution.stress @ state)
    model = NORMAL._replace(loads=solution.loads, residual=lambda z: field(xy(z)))
    K = K_of(CrackPath(panel, edge, s), length, model)
    assert K[:, -1] == pytest.approx(K[:, :-1] @ state, abs=0.005 * abs(K[0, -1]))


def test_the_stress_on_the_faces_gives_the_K_of_its_load_beyond_a_slanting_step():
    pad = pf.Pad(shape=pf.Circle(center=(7, 0), diameter=28), thickness=2)
    panel = plate(width=200, height=120).replace(pads=[pad])
    solution = solve(panel, 1.5).solution
    field = LinearNDInterpolator(xy(solution.mesh.nodes), solution.stress[..., 0])
    path = CrackPath(panel, 0, 0.25).beyond_step
    assert path.crossed.distance == pytest.approx(147**0.5 - 5, rel=0.002)
    K = K_of(path, 16, NORMAL._replace(residual=lambda z: field(xy(z))))
    # The uncracked stress jumps at the step, and its nodal values round that jump off.
    assert K[0, -1] == pytest.approx(K[0, 0], rel=0.02)


def test_a_short_crack_at_a_loaded_bore_is_an_edge_crack_in_its_hoop_stress():
    solved = solve(example("joint"))
    model = NORMAL._replace(loads=solved.solution.loads)
    K = K_of(CrackPath(solved.panel, 0, 0.15), 0.01, model)[0, 3]
    assert pytest.approx(1.1215 * hoop(solved, 0.15)[0, 3] * (0.01 * np.pi) ** 0.5, rel=0.02) == K


def test_broken_ligaments_make_one_centre_crack():
    panel = plate(PINHOLE, pf.Circle(center=(0, 8), diameter=2))
    slit = CrackPath(panel, 0, 0.25).broken
    paths = CrackPath(panel, 1, 0.25, (slit,)), CrackPath(panel, 0, 0.75, (slit,))
    K = intensities(Cracks(paths, (20, 10.9), (slit,)), NORMAL)[:, 0, 0]
    assert pytest.approx(math.sqrt(math.pi * 20), rel=0.005) == K


def net_stress(panel, s, length, **state):
    solution = solve(panel, 0.65, RUNNING if "dNxx_dy" in state else COMPONENTS).solution
    path, loads = CrackPath(panel, 0, s), np.array([[state.get(n.name, 0) for n in solution.loads]])
    model = COARSE._replace(loads=solution.loads)
    section = Section(path, model, solution.mesh.nodes, solution.forces.nodal, loads)
    return section.stress(Cracks((path,), (length,)))


def test_the_net_section_with_each_part_of_a_bay():
    strip = plate(width=200, height=60)
    assert net_stress(strip, 0.25, 5, Nxx=90, Nxy=30) == pytest.approx(60 * 10_800**0.5 / 45, 1e-3)
    assert net_stress(strip, 0.25, 5, Nxx=-90) == 0
    stiffened = strip.replace(stiffeners=[pf.Stiffener(sides=["E1", "E3"], area=20)])
    assert net_stress(stiffened, 0.25, 5, Nxx=90) == pytest.approx(90 * 100 / 85, 1e-3)
    # The material is from -30 to -5 and from 10 to 30, so its plastic axis is at -7.5.
    modulus = 22.5**2 / 2 + 2.5**2 / 2 + 20 * 27.5
    assert net_stress(strip, 0.25, 5, dNxx_dy=2) == pytest.approx(2 * 60**3 / 12 / modulus, 1e-3)
    notched = strip.replace(cutouts=[pf.Circle(center=(0, -30), diameter=16)])
    assert net_stress(notched, 0.25, 5, Nxx=90) == pytest.approx(90 * 60 / 37, 1e-3)
    for s in (0.25, 0.75):  # both fasteners load the section through the first
        assert net_stress(example("joint"), s, 2, P=6600) == pytest.approx(100, 2e-3)
