"""The bearing strength of the holes that fasteners load."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.margins.states import States
from planefatigue.base.arrays import xy
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material

_TABLED = (1.5, 2.0)  # the edge distances, in diameters, that handbooks give strengths for


class Bearing(NamedTuple):
    """One fastener's largest `force` in one direction, in N, and the `strength` that bears it.

    `ahead` and `beside` are edge distances in diameters: within 45 and 90 degrees of the force.
    """

    hole: str
    case: str
    state: int
    force: float
    diameter: float
    thickness: float
    ahead: float
    beside: float
    strength: float

    @property
    def stress(self) -> float:
        """P / (d t)."""
        return self.force / (self.diameter * self.thickness)

    @property
    def factor(self) -> float:
        """The factor on the force that reaches the strength."""
        return self.strength / self.stress


def _edge_distance(panel: Panel, hole: int, direction: complex, spread: float) -> float:
    """From a hole's centre to the nearest free edge within an angle of a direction."""
    centre, reach = panel.holes[hole].contour.centroid, panel.contour.perimeter * direction
    rays = centre + reach * np.exp(1j * np.linspace(-spread, spread, 5))
    edges = [h.contour.line for h in panel.holes if h is not panel.holes[hole]]
    sector = shapely.Polygon(xy(np.append(centre, rays)))
    hits = shapely.intersection(sector, [*edges, panel.boundary.line])
    return float(np.nanmin(shapely.distance(shapely.Point(xy(np.array(centre))), hits)))


def _at_distance(strengths: tuple[float, float], ratio: float) -> float:
    """Below the table, the strength falls in line with the material ahead of the hole."""
    return float(np.interp(ratio, (0.5, *_TABLED), (0, *strengths)))


def find_bearings(
    panel: Panel, material: Material, states: States, ultimate: float
) -> list[Bearing]:
    """Each fastener in each direction that it is loaded in; none if there are no strengths.

    A hole must bear the ultimate loads without breaking, and the loads as given without yielding.
    """
    if not (static := material.static) or not static.Fbru:
        return []
    found, first = [], states.loads.shape[1] - 2 * len(panel.force_names)
    for force in panel.forces:
        hole = panel.hole_names.index(force.hole)
        contour = panel.holes[hole].contour
        diameter = contour.perimeter / np.pi
        for k, way in enumerate((1, -1), first + 2 * panel.force_names.index(force.name)):
            row, push = int(states.loads[:, k].argmax()), way * force.share
            if not (load := float(abs(push) * states.loads[row, k])):
                continue
            direction = np.sign(push) * np.exp(1j * np.radians(force.angle))
            ahead, beside = (
                _edge_distance(panel, hole, direction, spread) / diameter
                for spread in (np.pi / 4, np.pi / 2)
            )
            strength = _at_distance(static.Fbru, ahead)
            if static.Fbry:
                strength = min(strength, ultimate * _at_distance(static.Fbry, ahead))
            sizes = diameter, panel.thickness_at(contour.centroid), ahead, beside
            found.append(Bearing(force.hole, *states.place(row), load, *sizes, strength))
    return found


def bearing_margins(found: Sequence[Bearing], ultimate: float) -> list[Margin]:
    """That of the weakest fastener, if there is one."""
    weakest = sorted(found, key=lambda one: one.factor)[:1]
    return [Margin.of("bearing", ultimate, x.factor, x.case, x.state, x.hole) for x in weakest]


def bearing_warnings(panel: Panel, material: Material, found: Sequence[Bearing]) -> Iterator[str]:
    """Warnings about fasteners that are not checked, or are too near an edge."""
    if panel.forces and not (material.static and material.static.Fbru):
        yield f"Bearing is not checked, since '{material.name}' has no Fbru in [static]."
    for one in found:
        if one.ahead < 0.999 * _TABLED[0]:
            yield (
                f"The fastener in hole '{one.hole}' bears towards an edge that is "
                f"{one.ahead:.2f} diameters away. The bearing strengths hold from {_TABLED[0]} "
                "diameters, so they are extrapolated. Check shear-out."
            )
        elif one.beside < 0.999 * _TABLED[0]:
            yield (
                f"The fastener in hole '{one.hole}' has an edge {one.beside:.2f} diameters to its "
                "side, which the bearing strengths do not allow for. Check the net section."
            )
