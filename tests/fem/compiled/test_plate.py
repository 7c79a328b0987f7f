"""The compiled plate and bars, against their scikit-fem weak forms."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from skfem import (
    Basis,
    ElementLineHermite,
    ElementLineP1,
    ElementLineP2,
    ElementVector,
    MeshLine,
    MeshLine1,
    MeshTri1,
)

import planefatigue as pf
from planefatigue.base.arrays import xy
from planefatigue.fem.buckling.beams import beams_of
from planefatigue.fem.buckling.forms import (
    KirchhoffTriangle,
    beam_bending,
    beam_slopes,
    bending,
    geometric,
)
from planefatigue.fem.buckling.plate import Plate, straightened
from planefatigue.fem.buckling.supports import free_motions
from planefatigue.fem.compiled.assembly import Shapes, hooke
from planefatigue.fem.compiled.triples import Cholesky
from planefatigue.fem.membrane.forms import bar
from planefatigue.fem.membrane.stiffeners import stiffener_matrix
from tests.panels import AA7050, analysis, plate

BAY = plate(pf.Circle(center=(20, 5), diameter=30), width=160, height=100).replace(
    outline_radius=12,
    pads=[{"shape": "circle", "center": (20, 5), "diameter": 60, "thickness": 1.6}],
    support=pf.Support(clamped="E1", free="E3"),
)


@pytest.fixture(scope="module")
def solution():
    return analysis(BAY, pf.Loads(history={"dNxx_dy": [1]}), 0.5).on_even_mesh()


def test_the_plate_has_the_matrices_of_its_weak_forms(solution):
    mesh = solution.mesh
    triangles = MeshTri1(straightened(mesh).T.copy(), mesh.elements[:, :3].T.copy(), sort_t=False)
    basis = Basis(triangles, KirchhoffTriangle(), intorder=4, disable_doflocs=True)
    thickness = mesh.gauge[:, None] * np.ones(basis.dx.shape)
    strain = Shapes(mesh, basis.X, basis.W).strain(solution.displacement)
    running = thickness[..., None, None] * (hooke(AA7050.E, AA7050.nu) @ strain)
    forms = [bending.assemble(basis, rigidity=AA7050.E * thickness**3 / 12, nu=AA7050.nu)]
    forms += [geometric.assemble(basis, N=N.copy()) for N in running.transpose(3, 2, 0, 1)]
    free = scipy.sparse.block_diag(list(free_motions(mesh)), "csr")
    shapes = np.random.default_rng(0).normal(size=(free.shape[1], 3))
    shapes *= abs(free).sum(axis=0).A.T > 0
    compiled = Plate(solution)
    for form, blocks in zip(forms, (compiled.stiffness, *compiled.softenings), strict=True):
        expected = free.T @ (form @ (free @ shapes))
        error = compiled.pattern.times(blocks, shapes) - expected
        assert np.abs(error).max() < 1e-10 * np.abs(expected).max()


def test_the_factors_solve_and_tell_a_definite_matrix(solution):
    compiled = Plate(solution)
    identity = np.eye(3 * compiled.pattern.count)
    stiffness, softening = (
        compiled.pattern.times(blocks, identity)
        for blocks in (compiled.stiffness, compiled.softenings[2])
    )
    factor = 1 / scipy.linalg.eigvalsh(softening, stiffness)[-1]
    factors = Cholesky(compiled.pattern)
    assert not factors.factorise(compiled.stiffness - 1.0001 * factor * compiled.softenings[2])
    assert factors.factorise(compiled.stiffness - 0.9999 * factor * compiled.softenings[2])
    assert factors.factorise(compiled.stiffness)
    assert stiffness @ factors.solve(identity[:, 40:45]) == pytest.approx(
        identity[:, 40:45], abs=1e-7
    )


def test_the_bars_have_the_matrix_of_their_weak_form():
    curved = BAY.replace(
        outline_radius=0,
        outline_bulges=[0.2, 0, 0, 0],
        stiffeners=[pf.Stiffener(sides="E1", area=7)],
    )
    mesh = analysis(curved, pf.Loads(history={"Nxx": [1]}), 0.5).on_even_mesh().mesh
    sides = mesh.boundary.sides[mesh.side_numbers == 0]
    ends = np.arange(2 * len(sides))
    line = MeshLine1(ends[None].astype(float), ends.reshape(-1, 2).T.copy())
    basis = Basis(line, ElementVector(ElementLineP2(), 2), intorder=2)

    def on_line(nodal):
        values = np.empty(basis.N)
        values[basis.element_dofs.T.reshape(-1, 3, 2)] = nodal[sides[:, [0, 2, 1]]]
        return values

    tangent = basis.interpolate(on_line(xy(mesh.nodes))).grad[:, 0]
    form = bar.assemble(basis, tangent=tangent, EA=7 * AA7050.E)
    u, v = np.random.default_rng(0).normal(size=(2, len(mesh.nodes), 2))
    energy = u.ravel() @ stiffener_matrix(mesh, AA7050.E) @ v.ravel()
    assert energy == pytest.approx(on_line(u) @ form @ on_line(v), rel=1e-10)


def test_the_beams_have_the_matrices_of_their_weak_forms():
    section = pf.Section(shape="tee", height=15, width=12, thickness=2)
    upright = pf.Upright(from_=(-60, -50), to=(-30, 50), section=section)
    bay = BAY.replace(outline_radius=0, uprights=[upright], support=pf.Support(clamped="E1"))
    solved = analysis(bay, pf.Loads(history={"Nyy": [1]}), 0.5).on_even_mesh()
    (line,), (bar,) = solved.mesh.uprights, bay.bars
    nodes = np.append(line.corners, line.last)
    along = MeshLine(np.abs(solved.mesh.nodes[nodes] - solved.mesh.nodes[nodes[0]]))
    cubic, linear = Basis(along, ElementLineHermite(), intorder=6), Basis(along, ElementLineP1())
    free = np.tile(np.eye(3), (solved.mesh.corner_count, 1, 1))
    beams = beams_of(solved, free)
    motion = np.random.default_rng(0).normal(size=(len(free), 3))
    way = np.diff(upright.ends)[0] / abs(np.diff(upright.ends)[0])
    slopes = motion[nodes, 1:] @ [1, 1j] / way
    w, twist = np.column_stack([motion[nodes, 0], slopes.real]).ravel(), slopes.imag
    pairs = np.einsum("eai,ebj->eabij", *[motion[beams.nodes]] * 2).reshape(-1, 3, 3, 9)
    GJ = AA7050.E / (2 + 2 * AA7050.nu) * bar.section.torsion
    energy = w @ beam_bending.assemble(cubic, EI=AA7050.E * bar.inertia) @ w
    energy += twist @ beam_slopes.assemble(linear, k=GJ) @ twist
    assert np.sum(beams.bending * pairs) == pytest.approx(energy, rel=1e-7)
    work = w @ beam_slopes.assemble(cubic, k=-1.0) @ w
    assert np.sum(beams.geometric * pairs) == pytest.approx(work, rel=1e-7)
