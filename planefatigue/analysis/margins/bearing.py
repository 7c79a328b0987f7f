"""The bearing strength of the holes that fasteners load."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import xy
from planefatigue.base.remarks import Remark
from planefatigue.model.geometry.panel import Panel

_TABLED = (1.5, 2.0)  # the edge distances, in diameters, that handbooks give strengths for


class Bearing(NamedTuple):
    """One fastener's largest `force` in one direction, in N, and the `strength` that bears it.

    `ahead` and `beside` are edge distances in diameters: within 45 and 90 degrees of the force.
    `required` is the ultimate factor times the fitting factor.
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
    required: float

    @property
    def stress(self) -> float:
        """The bearing stress P / (d t), in MPa."""
        return self.force / (self.diameter * self.thickness)

    @property
    def factor(self) -> float:
        """The factor on the force that reaches the strength."""
        return self.strength / self.stress


def _edge_distance(panel: Panel, hole: int, direction: complex, spread: float) -> float:
    """Measure from a hole's centre to the nearest free edge within an angle of a direction."""
    centre = panel.holes[hole].contour.centroid
    reach = panel.contour.perimeter * direction
    rays = centre + reach * np.exp(1j * np.linspace(-spread, spread, 5))
    edges = [h.contour.line for i, h in enumerate(panel.holes) if i != hole]
    sector = shapely.Polygon(xy(np.append(centre, rays)))
    hits = shapely.intersection(sector, [*edges, panel.boundary.line])
    return float(np.nanmin(shapely.distance(shapely.Point(xy(np.array(centre))), hits)))


def _at_distance(strengths: tuple[float, float], ratio: float) -> float:
    """Interpolate the strength at an edge distance. It falls to zero at half a diameter."""
    return float(np.interp(ratio, (0.5, *_TABLED), (0, *strengths)))


def _bearings(problem: Problem) -> tuple[Bearing, ...]:
    """List each fastener in each direction that it is loaded in.

    A hole must bear the ultimate loads without breaking, and the limit loads without yielding.
    """
    panel = problem.panel
    static = problem.material.static
    assert static and static.Fbru
    bearings = []
    states = problem.states
    for k, load in enumerate(problem.unit_loads):
        weights = states.static[:, k]
        rows = dict.fromkeys(
            [int(weights.argmax()), int(states.levelled_path.loads[:, k].argmax())]
        )
        for row, (force, hole, push) in product(rows, load.pushes(panel)):
            if not abs(push) * weights[row]:
                continue
            contour = panel.holes[hole].contour
            diameter = contour.perimeter / np.pi
            ahead = _edge_distance(panel, hole, push / abs(push), np.pi / 4) / diameter
            beside = _edge_distance(panel, hole, push / abs(push), np.pi / 2) / diameter
            strength = _at_distance(static.Fbru, ahead)
            ultimate = float(states.ultimate_factors[row])
            if static.Fbry:
                yielding = ultimate * _at_distance(static.Fbry, ahead)
                strength = min(strength, yielding)
            case, state = problem.states.place(row)
            bearings.append(
                Bearing(
                    hole=force.hole,
                    case=case,
                    state=state,
                    force=float(abs(push) * weights[row]),
                    diameter=diameter,
                    thickness=panel.thickness_at(contour.centroid),
                    ahead=ahead,
                    beside=beside,
                    strength=strength,
                    required=ultimate * problem.loads.fitting_factor,
                )
            )
    order = [force.hole for force in panel.forces]
    return tuple(sorted(bearings, key=lambda bearing: order.index(bearing.hole)))


def check_bearing(analysis: Analysis) -> Finding:
    """Find the margin of the weakest fastener, if any is loaded."""
    problem = analysis.problem
    material = problem.material
    if not problem.panel.forces:
        return Finding()
    if not (material.static and material.static.Fbru):
        text = f"Bearing is not checked, since '{material.name}' has no Fbru in [static]. Add it."
        return Finding(remarks=[Remark("bearing-unchecked", text)])
    if not (bearings := _bearings(problem)):
        return Finding()
    weakest = min(bearings, key=lambda bearing: bearing.factor / bearing.required)
    required = weakest.required
    return Finding(
        Margin.of("bearing", required, weakest.factor, weakest.case, weakest.state, weakest.hole),
        list(_edge_remarks(bearings)),
        bearings,
        lambda near: np.array([x.required / max(x.factor, 1e-3) for x in _bearings(near.problem)]),
    )


def _edge_remarks(bearings: Sequence[Bearing]) -> Iterator[Remark]:
    """Warn of fasteners that are nearer to an edge than the strengths allow for."""
    for bearing in bearings:
        if bearing.ahead < 0.999 * _TABLED[0]:
            yield Remark(
                "short-edge-distance",
                f"The fastener in hole '{bearing.hole}' bears towards an edge that is "
                f"{bearing.ahead:.2f} diameters away. The bearing strengths hold from {_TABLED[0]} "
                "diameters, so they are extrapolated. Check shear-out.",
                bearing.hole,
            )
        elif bearing.beside < 0.999 * _TABLED[0]:
            yield Remark(
                "narrow-section",
                f"The fastener in hole '{bearing.hole}' has an edge {bearing.beside:.2f} "
                "diameters to its side, which the bearing strengths do not allow for. Check the "
                "net section.",
                bearing.hole,
            )
