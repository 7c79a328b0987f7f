"""A panel with treated holes: its residual stress."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from planefatigue.analysis.influence.edge_samples import EdgePoints
from planefatigue.analysis.influence.elastic import Influence, SolvedPanel, Treatment
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.counting.stress_strain import curve_name, curve_section, stress_strain
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.fem.membrane.nodal import hoop_on_edge, nodal_values
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.plastic.hardening import Layers
from planefatigue.fem.plastic.solver import PlasticPanel
from planefatigue.fem.plastic.treatment import treat, yielding
from planefatigue.model.material import Material
from planefatigue.model.options import Options

NOTABLE = 0.05  # of the yield strength: a change of residual stress that is worth a warning
_DIRECTIONS = np.array([d for d in product(range(-2, 3), repeat=3) if any(d)], float)


def hardening(material: Material, options: Options) -> tuple[Layers, str]:
    """Return the layers that follow the material's stress-strain curve, and the curve's name."""
    section = curve_section(material, options)
    if getattr(material, section):
        points = stress_strain(material, options).polyline()
        return Layers.through(*points, material.E, material.nu), curve_name(material, options)
    if options.curve or not material.yield_strength:
        raise InputError(
            "the elastic-plastic solution needs "
            f"[{section if options.curve else 'cyclic] or [tensile'}], which '{material.name}' "
            "lacks. Add it to a material file."
        )
    flat = np.array([0.0, 1.0]), np.full(2, material.yield_strength)
    return Layers.through(*flat, material.E, material.nu), "no hardening"


class WorkedPanel(SolvedPanel):
    """A panel after cold working and the fitting of pins. Every load case starts from it."""

    residual: Array

    def __init__(self, material: Material, solution: UnitSolution, options: Options) -> None:
        super().__init__(material, solution)
        panel = self.panel
        layers, curve = hardening(material, options)
        self.strength = material.yield_strength or stress_strain(material, options).proof_strength
        self.solver = PlasticPanel(solution.mesh, layers, solution.bars)
        pressures = treat(self.solver, panel, material.E, material.nu)
        self.residual = nodal_values(solution.mesh, self.solver.stress)
        edges = solution.mesh.edges
        for i, pressure in sorted(pressures.items()):
            hoop = float(hoop_on_edge(edges[i], self.residual, edges[i].arc).mean())
            self.treatments += (Treatment(panel.hole_names[i], pressure, hoop),)
        self.yielded = frozenset(pressures)
        self.choices = {"curve": curve}
        self.untreated = SolvedPanel(material, solution)
        if curve == "no hardening":
            self.remarks.append(
                Remark(
                    "no-hardening",
                    f"'{material.name}' has no stress-strain curve, so the holes are treated with "
                    "no hardening. Add [tensile] or [cyclic] to a material file.",
                )
            )

    def influence(self, path: LoadPath) -> Influence:
        return WorkedInfluence(self, path)


class WorkedInfluence(Influence):
    """The elastic stress, on top of the residual stress."""

    solved: WorkedPanel

    def sloped(self, points: EdgePoints) -> Stresses:
        residual = self.on_edges(self.solved.residual, points)
        return replace(super().sloped(points), residual=residual)

    def at_nodes(self, nodes: Array) -> Stresses:
        return replace(super().at_nodes(nodes), residual=self.solved.residual[nodes])

    def residual_hoop(self, edge: int, s: Array) -> Array:
        nodes = self.solved.solution.mesh.edges[edge]
        return hoop_on_edge(nodes, self.solved.residual, nodes.contour.arc_of(s))

    @property
    def remarks(self) -> Sequence[Remark]:
        solved = self.solved
        solution = solved.solution
        loads = self.path.corners
        # Check the states with the most extreme running loads, and those that stress a bore most.
        directions = [*_DIRECTIONS @ np.eye(3, loads.shape[1])]
        for bore in (solution.edges[i] for i in solved.yielded):
            hoop = bore.hoop(bore.nodes.arc[::3])
            directions += [*hoop, *-hoop]
        outermost = np.unique([(loads @ direction).argmax() for direction in directions])
        states = self.factor * loads[outermost]
        lost = yielding(solved.solver, solution.displacement, states, solution.E, solution.nu)
        notable = lost > NOTABLE * solved.strength
        if not notable.any():
            return ()
        near = np.unique(solved.web.edge[solution.mesh.elements[notable, 0]])
        return [
            Remark(
                "residual-lost",
                f"the load would yield the residual field again, by up to {lost.max():.0f} MPa, "
                f"near {listed((solved.panel.edge_names[i] for i in near), 6)}. The life assumes "
                "that the field stays, and may be too long.",
            )
        ]
