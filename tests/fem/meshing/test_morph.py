import numpy as np
import pytest

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.fem.membrane.solvers import solve_unit_loads
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.meshing.morph import Morph
from planefatigue.readers.geometry import as_design
from tests.panels import example, hoop, solve

S = np.arange(200) / 200


@pytest.mark.parametrize(
    ("name", "variable", "step"),
    [
        ("frame_web", "H8.y", 1),
        ("frame_web", "H8.diameter", 0.5),
        ("mixed_holes", "H1.angle", 4),
        ("mixed_holes", "H2.x", 3),
    ],
)
def test_the_farthest_moved_mesh_still_meets_the_tolerances(name, variable, step):
    design = as_design(example(name))
    morph = Morph(mesh_panel(design.panel(), Density()), Density())
    fitted = []
    while mesh := morph.fit(
        panel := design.panel({variable: design.value(variable) + step * (len(fitted) + 1)})
    ):
        fitted.append((panel, mesh))
    assert 2 <= len(fitted) < 20
    panel, mesh = fitted[-1]
    moved = SolvedPanel(
        panel.material,
        solve_unit_loads(mesh, panel.material.E, panel.material.nu),
    )
    fine = solve(panel, 2.0)
    for i, hole in enumerate(panel.holes):
        exact = hoop(fine, S, i)
        error = np.abs(hoop(moved, S, i) - exact).max(axis=0) / np.abs(exact).max(axis=0)
        assert error.max() < (0.015 if hole.shape == "polygon" else 0.005)
