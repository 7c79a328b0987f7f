"""The numbers in the tables of a panel's report."""

import math
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.life.results import HotSpot, Life
from planefatigue.analysis.problem import weights
from planefatigue.analysis.result import Result
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.histories import mohr
from planefatigue.fem.membrane.unit_loads import plain_loads

_SIDES = 8  # with more, the sides are summed


def _kt(result: Result, states: Array, spot: HotSpot) -> float | None:
    """The elastic peak stress over that of the plain web there, with any bearing stress added."""
    panel = result.panel
    loads = result.fields.unit_loads
    edge = panel.edges[panel.edge_names.index(spot.hole)].contour
    at = edge.centroid if edge.closed and spot.site == "edge" else complex(spot.x, spot.y)
    plain = plain_loads(np.array(at - panel.contour.centroid), loads) / panel.thickness
    centre, radius = mohr(states @ plain.T)
    nominal = np.abs(centre) + radius
    for load, column in zip(loads, states.T, strict=True):
        for force, _, push in load.pushes(panel):
            if force.hole == spot.hole:
                area = edge.perimeter / math.pi * panel.thickness_at(edge.centroid)
                nominal += abs(push) * column / area
    if not nominal.max() or result.treatments:
        return None
    return spot.peak_stress / float(nominal.max())


def edge_rows(result: Result, life: Life) -> list[tuple[HotSpot, float | None]]:
    """Each edge's worst point, and its Kt."""
    loads = result.loads
    states = loads.states(next(case for case in loads.cases if case.name == life.case))
    states = weights(result.fields.unit_loads, loads.names, states)
    return [(spot, _kt(result, states, spot)) for spot in life.holes]


def notable_states(result: Result) -> list[tuple[str, int, str, Array]]:
    """The case, number and loads of the states that govern a check, or hold a load's extreme."""
    loads = result.loads
    worst = result.critical
    why: dict[tuple[str, int], list[str]] = {}
    if worst.worst_state:
        why[worst.case, worst.worst_state.number] = ["highest stress at the hot spot"]
    for margin in result.margins:
        if margin.case and margin.state:
            why.setdefault((margin.case, margin.state), []).append(margin.check)
    cases = {case.name: case for case in loads.cases}
    for name, column in zip(loads.names, loads.states(cases[worst.case]).T, strict=True):
        for word, row in (("largest", column.argmax()), ("least", column.argmin())):
            if np.ptp(column):
                why.setdefault((worst.case, int(row) + 1), []).append(f"{word} {name}")
    states = {name: loads.static_states(name) for name in {case for case, _ in why}}
    return [(case, n, ", ".join(words), states[case][n - 1]) for (case, n), words in why.items()]


def forward_cases(result: Result) -> list[str]:
    """The unit cases, less each force's reversal."""
    return [load.name for load in result.fields.unit_loads if load.sign > 0]


class Balance(NamedTuple):
    """A unit case's force on each side and on the holes; and what is left of force and moment."""

    name: str
    forces: list[complex]
    force_left: float
    moment_left: float


def balances(result: Result) -> tuple[list[str], list[Balance]]:
    """The headings of the forces, and a row for each unit case. What is left is a share."""
    mesh = result.fields.mesh
    forces = result.fields.forces
    rows = []
    sides = range(len(mesh.panel.sides))
    groups = {f"E{i + 1}": mesh.side_numbers == i for i in sides}
    groups = groups if len(sides) <= _SIDES else {"Outline": mesh.side_numbers >= 0}
    arm = mesh.nodes - mesh.panel.contour.centroid
    for name in forward_cases(result):
        k = result.fields.loads.index(name)
        nodal = forces.nodal[:, :, k] @ [1, 1j]
        sums = [complex(forces.on_sides[own, k].sum()) for own in groups.values()]
        sums += [complex(forces.on_bores[k])] * bool(mesh.panel.forces)
        left = abs(nodal.sum()) / (np.abs(nodal).sum() or 1)
        turning = abs(np.vdot(arm, nodal).imag) / (np.abs(arm * nodal).sum() or 1)
        rows.append(Balance(name, sums, float(left), float(turning)))
    return [*groups, *["Holes"] * bool(mesh.panel.forces)], rows
