import builtins
import contextlib

import numpy as np
import pytest
import skfem
from skfem.models.elasticity import linear_elasticity

import planefatigue as pf
from planefatigue.base.arrays import xy
from planefatigue.fem.compiled.assembly import Shapes, StiffnessSystem, hooke
from planefatigue.fem.membrane.stiffeners import stiffener_matrix
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from tests.panels import example, hoop, plate, rectangle, solve

S = np.arange(720) / 720


def test_stiffness_equals_scikit_fems_own_form():
    mesh = mesh_panel(plate(width=40), Density(0.5))
    E, nu = 71000.0, 0.33
    theirs = skfem.MeshTri2(xy(mesh.nodes).T, mesh.elements.T)
    basis = skfem.Basis(theirs, skfem.ElementVector(skfem.ElementTriP2()), intorder=2)
    expected = linear_elasticity(E * nu / (1 - nu**2), E / (2 * (1 + nu))).assemble(basis)
    assert np.allclose(theirs.doflocs.T, xy(mesh.nodes))
    system, u = StiffnessSystem(mesh), np.random.default_rng(0).normal(size=2 * len(mesh.nodes))
    u[system.held] = 0
    system.factorise(Shapes(mesh), hooke(E, nu), E, stiffener_matrix(mesh, E))
    assert np.abs(system.solve((expected @ u).reshape(-1, 2)).ravel() - u).max() < 1e-9


def test_far_field_is_plane_stress():
    solution = solve(plate()).solution
    far = np.abs(solution.mesh.nodes[solution.mesh.elements[:, 0]]).argmax()
    strain = Shapes(solution.mesh).strain(solution.displacement)[far, 0]
    assert strain * 71000 == pytest.approx(
        np.array([[1, -0.33, 0], [-0.33, 1, 0], [0, 0, 2.66]]), abs=2e-3
    )


def test_unit_forces_balance_on_a_curved_outline():
    solution = solve(example("slotted_rib"), 0.6).solution
    mesh, force = solution.mesh, solution.forces.nodal
    moment = mesh.nodes.real @ force[:, 1] - mesh.nodes.imag @ force[:, 0]
    assert np.abs(force.sum(axis=0)).max() < 1e-9 and np.abs(moment).max() < 1e-7


def test_order_of_convergence():
    kirsch = 1 - 2 * np.cos(4 * np.pi * S)
    sizes, errors = [], []
    for fineness in (0.5, 1, 2):
        stressed = solve(plate(width=20_000), fineness)
        sizes.append(len(stressed.solution.mesh.elements) ** -0.5)
        errors.append(np.abs(hoop(stressed, S)[:, 0] - kirsch).max())
    assert np.polyfit(np.log(sizes), np.log(errors), 1)[0] > 2


def test_small_hole_in_the_corner_of_a_large_panel():
    stressed = solve(plate(pf.Circle(center=(-960, -960), diameter=2), width=2000))
    assert hoop(stressed, S).max(axis=0) == pytest.approx([3, 3, 4], rel=0.005)


@pytest.mark.parametrize(
    "holes",
    [
        [pf.Circle(center=(0, 0), diameter=10), pf.Circle(center=(0, 11), diameter=10)],
        [pf.Circle(center=(0, 0), diameter=10), pf.Circle(center=(0, 10.1), diameter=10)],
        [pf.Circle(center=(0, 44), diameter=10)],
        [pf.Circle(center=(0, 0), diameter=60), pf.Circle(center=(0, 32), diameter=2)],
        [pf.Ellipse(center=(0, 0), axes=(4, 40), angle=10)],
        [pf.Polygon(vertices=[(-20, -5), (20, -5), (20, 5), (-20, 5)], corner_radius=5)],
        [pf.Polygon(vertices=[(-20, -20), (20, -20), (20, 20), (-20, 20)], corner_radius=1)],
        [
            pf.Polygon(
                vertices=[(0, 0), (30, 0), (30, 10), (10, 10), (10, 30), (0, 30)], corner_radius=3
            )
        ],
    ],
    ids=["tenth", "hundredth", "at edge", "unequal", "slender", "slot", "tight corners", "L"],
)
def test_default_mesh_has_converged(holes):
    normal, fine = (solve(plate(*holes, width=100), fineness) for fineness in (1, 2))
    for i, hole in enumerate(holes):
        s = fine.edge_points[i]
        error = np.abs(hoop(normal, s, i) - hoop(fine, s, i)).max(axis=0) / np.abs(
            hoop(fine, s, i)
        ).max(axis=0)
        assert error.max() < (0.015 if hole.shape == "polygon" else 0.005)


def test_max_size_is_kept():
    mesh = mesh_panel(plate(width=100), Density(1, max_size=3))
    corners = mesh.nodes[mesh.elements[:, :3]]
    sides = np.abs(corners - np.roll(corners, 1, axis=1))
    assert 2 < sides.max() <= 3.1


def test_missing_system_library_is_named(monkeypatch):
    real = builtins.__import__

    def without_gmsh(name, *args, **kwargs):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file")
        return real(name, *args, **kwargs)

    monkeypatch.setattr(builtins, "__import__", without_gmsh)
    with pytest.raises(pf.ComputationError, match="apt-get install libglu1-mesa"):
        mesh_panel(plate(), Density())


def crowded_panel(random):
    """Holes of every shape, dropped at random wherever they fit, however thin the ligament."""
    panel = plate(width=80, height=50)
    for _ in range(8):
        x, y, a, b = *random.uniform([-38, -23], [38, 23]), *random.uniform(2, 20, 2)
        corners = [(x + u, y + v) for u, v in rectangle(a, b)]
        hole = [
            pf.Circle(center=(x, y), diameter=a),
            pf.Ellipse(center=(x, y), axes=(a, b)),
            pf.Polygon(vertices=corners, corner_radius=min(a, b) * random.choice([0.1, 0.3, 0.5])),
        ][random.integers(3)]
        with contextlib.suppress(pf.InputError):
            panel = panel.replace(holes=[*panel.holes, hole.moved(0, random.uniform(0, 180))])
    return panel


@pytest.mark.parametrize("seed", range(12))
def test_any_valid_panel_meshes(seed):
    panel = crowded_panel(np.random.default_rng(seed))
    area = Shapes(mesh_panel(panel, Density((0.65, 1, 1.6)[seed % 3]))).area.sum()
    assert area == pytest.approx(panel.volume, rel=1e-4)
