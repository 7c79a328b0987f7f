"""Plasticity and contact.

A 10 mm hole in a wide plate with no hardening and a yield strength of 345 MPa, against the closed
forms for a pin of the plate's own material and against Nadai's solution. The last rows are the mean
error of each notch rule at a hole in a 2024-T351 strip; Bautin found under 2% with a fitted rho.
"""

from functools import cache

import numpy as np

import planefatigue as pf
from planefatigue.fem.membrane.nodal import nodal_values, von_mises
from planefatigue.fem.membrane.stiffeners import stiffener_matrix
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.plastic.hardening import Layers
from planefatigue.fem.plastic.solver import PlasticPanel
from tests.panels import plate
from tests.validation.rows import Row, failures

E = 72_400.0
NU = 0.33
YIELD = 345.0


@cache
def wide_mesh():
    return mesh_panel(plate(), Density())


def pinned(interference, steps=1):
    flat = Layers.through(np.array([0.0, 1.0]), np.full(2, YIELD), E, NU)
    solver = PlasticPanel(wide_mesh(), flat, stiffener_matrix(wide_mesh(), E))
    solver.insert({0: (E, NU)})
    solver.advance(solver.force, np.array([interference]), steps)
    return solver, solver.discs[0].pressure(solver.contact[0])


def plastic_radius(solver):
    """In hole radii: outside it, the von Mises stress is the yield strength times (c/r)²."""
    r = np.abs(solver.mesh.nodes[solver.mesh.elements] @ solver.shapes.values.T) / 5
    ring = (r > 2.5) & (r < 6)
    return np.sqrt(
        np.average((von_mises(solver.stress) * r**2)[ring], weights=solver.shapes.area[ring])
        / YIELD
    )


def nadai(pressure):
    angle = np.arcsin(pressure / (2 * YIELD / 3**0.5)) - np.pi / 6
    return np.sqrt(np.exp(3**0.5 * angle) * np.cos(angle))


def rows():
    solver, pressure = pinned(0.002)
    bore = von_mises(nodal_values(solver.mesh, solver.stress)[solver.mesh.edges[0].nodes]).mean()
    found = [
        Row("Pressure of a 0.2% pin, MPa", E * 0.001, pressure, 0.01),
        Row("Pressure at first yield, MPa", YIELD / 3**0.5, pressure * YIELD / bore, 0.01),
    ]
    for interference in (0.01, 0.015):
        solver, pressure = pinned(interference, 6)
        what = f"Plastic radius at {pressure:.0f} MPa, in radii"
        found.append(Row(what, nadai(pressure), plastic_radius(solver), 0.02))
    solver = pinned(0.015, 6)[0]
    limit = 2 * YIELD / 3**0.5
    path = []
    for _ in solver.steps(solver.force, np.array([0.04]), 25):
        path.append((solver.discs[0].pressure(solver.contact[0]), plastic_radius(solver)))
    pressures, radii = np.transpose(path)
    found += [
        Row("Largest pressure, up to a 4% pin, MPa", limit, pressures.max(), 0.02),
        Row(
            "Plastic radius at the limit, in radii", 1.751, np.interp(limit, pressures, radii), 0.02
        ),
    ]
    strip = plate(width=200, height=50, material="2024-T351")
    fit = pf.fit_rho(strip, pf.Loads(history={"Nxx": [200, 0]}))
    for name, error in fit.errors.items():
        what = f"Local stress by {name}" + (f", rho = {fit.rho:.2f}" if name == "bautin" else "")
        found.append(Row(what, 1, 1 + error, 0.02 if name == "bautin" else None))
    return found


def test_plasticity():
    assert not failures(rows())
