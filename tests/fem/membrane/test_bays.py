import numpy as np
import pytest

import planefatigue as pf
from planefatigue.fem.compiled.assembly import Shapes
from planefatigue.fem.membrane.solvers import by_forms, solve_unit_loads
from planefatigue.fem.membrane.unit_loads import plain_loads, unit_loads_of
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.meshing.morph import Morph
from planefatigue.model.loads.names import RUNNING
from planefatigue.readers.geometry import as_design
from tests.panels import AA7050, example, hoop, plate, solve

S = np.linspace(0.1, 0.9, 33)
BAY = example("frame_bay")


def test_the_plain_bay_has_the_global_stress_state_with_stiffeners_and_bending():
    plain = BAY.replace(holes=[], cutouts=[], pads=[], forces=[])
    solution = solve(plain, loads=RUNNING).solution
    expected = (
        plain_loads(solution.mesh.nodes - plain.contour.centroid, solution.loads) / plain.thickness
    )
    assert np.abs(solution.stress - expected).max() < 1e-9 * np.abs(expected).max()


def test_every_load_is_in_balance():
    solution = solve(BAY, 0.65, RUNNING).solution
    at, force = solution.mesh.nodes, solution.forces.nodal
    size = np.abs(force).sum(axis=(0, 1))
    assert np.abs(force.sum(axis=0) / size).max() < 1e-11
    assert np.abs((at.real @ force[:, 1] - at.imag @ force[:, 0]) / size).max() < 1e-9
    push = np.exp(1j * np.radians(60))
    assert solution.forces.on_bores[5:] == pytest.approx([push, -push], abs=1e-4)


def test_the_weak_forms_and_the_compiled_path_agree():
    mesh = mesh_panel(BAY, Density(0.65))
    fast, forms = (
        solve_unit_loads(mesh, 71e3, 0.33, unit_loads_of(mesh.panel, RUNNING), s).stress
        for s in (None, by_forms)
    )
    assert np.all(np.abs(fast - forms).max(axis=(0, 1)) < 1e-7 * np.abs(forms).max(axis=(0, 1)))


def test_a_clockwise_bay_far_from_the_origin_has_the_same_stresses():
    shift, sides = 25_000 - 9_000j, {"E1": "E3", "E2": "E2", "E3": "E1", "E4": "E4"}
    other = BAY.replace(
        outline=[(x + shift.real, y + shift.imag) for x, y in BAY.outline[::-1]],
        **{
            key: [p.moved(shift) for p in getattr(BAY, key)] for key in ("holes", "cutouts", "pads")
        },
        stiffeners=[bar.replace(sides=[sides[s] for s in bar.sides]) for bar in BAY.stiffeners],
    )
    here, there = solve(BAY, loads=RUNNING), solve(other, loads=RUNNING)
    for i in range(4):
        expected = hoop(here, S, i)
        assert np.all(np.abs(hoop(there, S, i) - expected) < 0.003 * np.abs(expected).max(axis=0))


def test_the_stress_jumps_by_the_thickness_across_a_step():
    band = [(-200, -200), (200, -200), (200, 200), (-200, 200)]
    pad = pf.Pad(shape="polygon", vertices=band, thickness=2, step_kt=1.5)
    solved = solve(plate(width=900, height=100).replace(holes=[], pads=[pad]))
    assert solved.panel.edge_names == ["pad1 1", "pad1 2"]
    step = solved.solution.edges[0]
    across = step.rated(step.contour.arc_of(S))[0][:, 0, 0]
    assert across.mean() == pytest.approx(1.5, rel=0.02)
    middle = np.abs(solved.solution.mesh.nodes).argmin()
    assert solved.solution.stress[middle, 0, 0] == pytest.approx(0.5, rel=0.002)


@pytest.mark.parametrize(
    "values", [{"mousehole.x": 80}, {"land.thickness": 5}, {"land.diameter": 114}, {"S1.area": 90}]
)
def test_a_moved_mesh_follows_every_part(values):
    panel = as_design(BAY).panel(values)
    mesh = Morph(mesh_panel(BAY, Density()), Density()).fit(panel)
    fresh = solve(panel)
    moved = solve_unit_loads(mesh, AA7050.E, AA7050.nu, fresh.solution.loads)
    for i, edge in enumerate(moved.edges[:4]):
        expected = hoop(fresh, S, i)
        on_moved = edge.hoop(edge.contour.arc_of(S))
        assert np.all(np.abs(on_moved - expected) < 0.006 * np.abs(expected).max(axis=0))


def random_bay(random):
    corners = np.array([0, 300, 300 + 200j, 200j]) + random.normal(0, 12, (4, 2)) @ [1, 1j]

    def somewhere():
        return tuple(random.uniform([0, 0], [300, 200]))

    def notch(side):
        z = corners[side] + (corners[(side + 1) % 4] - corners[side]) * random.uniform(0, 0.9)
        size, centre = random.uniform(8, 50, 2), (z.real, z.imag + random.uniform(-3, 3))
        return pf.Ellipse(center=centre, axes=size, angle=random.uniform(0, 180))

    (x, y), (w, h) = somewhere(), random.uniform(20, 90, 2)
    box = [(x - w, y - h), (x + w, y - h), (x + w, y + h), (x - w, y + h)]
    radius = random.choice([0, 8])
    return pf.Panel(
        thickness=2,
        material=AA7050,
        outline=[(z.real, z.imag) for z in corners[:: random.choice([-1, 1])]],
        outline_radius=random.choice([0, 15]),
        holes=[pf.Circle(center=somewhere(), diameter=d) for d in (6, random.uniform(10, 70))],
        cutouts=[notch(side) for side in random.permutation(4)[: random.integers(1, 3)]],
        pads=[
            pf.Pad(
                shape="polygon", vertices=box, corner_radius=radius, thickness=random.uniform(1, 5)
            )
        ],
        stiffeners=[pf.Stiffener(sides=["E1", "E3"], area=random.uniform(20, 200))],
        forces=[pf.Force(name="P", hole="H1", angle=random.uniform(0, 360), reacted_on=["E2"])],
    )


def test_thirty_random_bays_mesh_and_balance():
    random, done = np.random.default_rng(0), 0
    while done < 30:
        try:
            panel = random_bay(random)
        except pf.InputError:
            continue
        solution = solve(panel, 0.65, RUNNING).solution
        volume = Shapes(solution.mesh).volume.sum() * panel.thickness
        assert volume == pytest.approx(panel.replace(stiffeners=[]).volume, rel=2e-4)
        done += 1
