"""The stress on one face of a web, at any points."""

import numpy as np
from scipy.interpolate import LinearNDInterpolator, NearestNDInterpolator

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.membrane.solution import UnitSolution


class FaceStress:
    """Gives the stress (..., 3, load) at complex points. The stress jumps at a step."""

    def __init__(self, solution: UnitSolution) -> None:
        mesh = solution.mesh
        self._panel = mesh.panel
        self._shape = solution.stress.shape[1:]
        self._regions = {}
        for region in np.unique(mesh.region).tolist():
            part = mesh.part(mesh.region == region)
            nodes = np.unique(part.elements)
            field = xy(mesh.nodes[nodes]), solution.with_free_edges(solution.averaged(part))[nodes]
            self._regions[region] = LinearNDInterpolator(*field), NearestNDInterpolator(*field)

    def __call__(self, points: Array) -> Array:
        flat = points.ravel()
        regions = self._panel.region_at(flat)
        result = np.empty((len(flat), *self._shape))
        for region in np.unique(regions).tolist():
            linear, nearest = self._regions[region]
            inside = xy(flat[regions == region])
            stress = linear(inside)
            result[regions == region] = np.where(np.isnan(stress), nearest(inside), stress)
        return result.reshape(*points.shape, *self._shape)
