"""Move fastener forces off the bores, for the collapse check.

A pressure on the bore of a plane, rigid-plastic web crushes it at about the yield strength. Tests
give twice that, because the pin fills the hole and the metal thickens. Bearing is therefore a
separate check, and here the force is moved along radial lines into the metal ahead of the hole.
The net section beside the hole still carries all of it.
"""

import numpy as np

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.compiled.assembly import Shapes
from planefatigue.fem.membrane.solution import UnitSolution

_MIN_POINTS = 12  # quadrature points ahead of a hole; with fewer, its force stays on the bore


def forces_past_the_bores(solution: UnitSolution, shapes: Shapes) -> Array:
    """Give the nodal forces (node, direction, load), with none left on the bores."""
    mesh = solution.mesh
    nodal = solution.forces.nodal[:, 0] + 1j * solution.forces.nodal[:, 1]
    points = mesh.nodes[mesh.elements] @ shapes.values.T  # element, point
    free_edges = (*mesh.curves[: len(mesh.panel.holes)], mesh.boundary)
    for k, load in enumerate(solution.loads):
        for _, hole, _ in load.pushes(mesh.panel):
            bore = mesh.curves[hole]
            total = nodal[bore.nodes, k].sum()
            if not total:
                continue
            direction = total / abs(total)
            others = np.concatenate([edge.nodes for i, edge in enumerate(free_edges) if i != hole])
            offsets = (mesh.nodes[others] - bore.contour.centroid) / direction
            reach = np.abs(offsets[offsets.real > 0]).min()  # to the nearest edge that is ahead
            local = (points - bore.contour.centroid) / direction
            radius = np.abs(local)
            outward = local / radius
            inner = bore.contour.perimeter / (2 * np.pi)
            across = np.maximum((reach - radius) * (radius - inner), 0) / radius
            cosine = shapes.area * across * np.maximum(outward.real, 0) * outward
            if np.count_nonzero(cosine) < _MIN_POINTS:
                continue  # the metal ahead is thinner than the elements
            # A little of a second pattern cancels the sideways force that the mesh leaves.
            patterns = np.stack([cosine, cosine * outward.imag], axis=-1)
            shares = np.linalg.solve(xy(patterns.sum(axis=(0, 1))).T, [abs(total), 0])
            nodal[bore.nodes, k] = 0
            np.add.at(nodal[:, k], mesh.elements, direction * (patterns @ shares) @ shapes.values)
    return np.ascontiguousarray(xy(nodal).swapaxes(1, 2))
