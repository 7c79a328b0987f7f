"""The solutions for many loads at once, against scikit-fem and SuperLU."""

import numpy as np
import pytest

from planefatigue.base.arrays import xy
from planefatigue.fem.membrane.solvers import by_forms, compiled, compliance
from planefatigue.fem.membrane.stiffeners import stiffener_matrix
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from tests.panels import plate


def test_many_loads_and_their_compliance_are_those_of_the_weak_forms():
    mesh = mesh_panel(plate(), Density(0.5))
    nodes = mesh.boundary.corners
    force = np.zeros((len(mesh.nodes), 2, 14))
    random = np.random.default_rng(0)
    for k in range(force.shape[2]):
        ends = random.choice(nodes, 2, replace=False)
        force[ends, :, k] = xy(mesh.nodes[ends] - mesh.nodes[ends[::-1]])
    bars = stiffener_matrix(mesh, 70e3)
    expected = by_forms(mesh, 70e3, 0.3, bars, force)
    assert compiled()(mesh, 70e3, 0.3, bars, force) == pytest.approx(expected, abs=1e-8)
    work = np.tensordot(force, expected, ([0, 1], [0, 1])) / mesh.panel.thickness
    assert compliance(mesh, 70e3, 0.3, nodes, force[nodes], None) == pytest.approx(work, abs=1e-7)
