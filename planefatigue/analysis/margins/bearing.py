"""The bearing strength of the holes that fasteners load."""

import numpy as np
import shapely

from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.margins.states import States
from planefatigue.base.arrays import xy
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material

_TABLED = (1.5, 2.0)  # the edge distances, in diameters, that handbooks give strengths for


def _edge_distance(panel: Panel, hole: int, direction: complex) -> float:
    """From a hole's centre, in the direction of its force, to the next free edge."""
    centre = panel.holes[hole].contour.centroid
    ray = shapely.LineString(xy(centre + direction * np.array([0, panel.contour.perimeter])))
    edges = [h.contour.line for h in panel.holes if h is not panel.holes[hole]]
    hits = shapely.intersection(ray, [*edges, panel.boundary.line])
    return float(np.nanmin(shapely.distance(shapely.Point(xy(np.array(centre))), hits)))


def _at_distance(strengths: tuple[float, float], ratio: float) -> float:
    """Below the table, the strength falls in line with the material ahead of the hole."""
    return float(np.interp(ratio, (0.5, *_TABLED), (0, *strengths)))


def bearing_margin(
    panel: Panel, material: Material, states: States, ultimate: float
) -> tuple[list[Margin], list[str]]:
    """The least margin of any fastener, if there is one to check; and the warnings.

    A hole must bear the ultimate loads without breaking, and the loads as given without yielding.
    """
    if not (static := material.static) or not static.Fbru:
        return [], [
            f"Bearing is not checked, since '{material.name}' has no Fbru in [static]."
        ] * bool(panel.forces)
    found, warnings = [], []
    first = states.loads.shape[1] - 2 * len(panel.force_names)
    for force in panel.forces:
        hole = panel.hole_names.index(force.hole)
        contour = panel.holes[hole].contour
        diameter = contour.perimeter / np.pi
        for k, way in enumerate((1, -1), first + 2 * panel.force_names.index(force.name)):
            row, push = int(states.loads[:, k].argmax()), way * force.share
            if not (load := abs(push) * states.loads[row, k]):
                continue
            direction = np.sign(push) * np.exp(1j * np.radians(force.angle))
            ratio = _edge_distance(panel, hole, direction) / diameter
            strength = _at_distance(static.Fbru, ratio)
            if static.Fbry:
                strength = min(strength, ultimate * _at_distance(static.Fbry, ratio))
            factor = strength * diameter * panel.thickness_at(contour.centroid) / load
            found.append(
                Margin.of("bearing", ultimate, float(factor), *states.place(row), force.hole)
            )
            if ratio < 0.999 * _TABLED[0]:
                warnings.append(
                    f"The fastener in hole '{force.hole}' bears towards an edge that is "
                    f"{ratio:.2f} diameters away. The bearing strengths hold from {_TABLED[0]} "
                    "diameters, so they are extrapolated. Check shear-out."
                )
    return sorted(found, key=lambda margin: margin.factor or 0)[:1], warnings
