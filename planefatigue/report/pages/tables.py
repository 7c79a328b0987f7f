"""The numbers in the tables of a panel's report."""

import math
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.life.fields import Fields
from planefatigue.analysis.life.results import HotSpot, Life
from planefatigue.analysis.result import Result
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.histories import mohr
from planefatigue.fem.membrane.unit_loads import plain_loads
from planefatigue.model.loads.sequence import Loads

_SIDES = 8  # with more, the sides are summed
_LIMIT_STATES = 20  # that are listed though they govern nothing
_FLIGHTS = 12  # types that have a row of their own


def _kt(fields: Fields, states: Array, spot: HotSpot) -> float | None:
    """Divide the elastic peak stress by that of the plain web there, plus any bearing stress."""
    panel = fields.mesh.panel
    loads = fields.unit_loads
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
    if not nominal.max():
        return None
    return spot.peak_stress / float(nominal.max())


def edge_rows(life: Life) -> list[tuple[HotSpot, float | None]]:
    """List each edge's worst point with its Kt. A stress that includes a treatment has no Kt."""
    if not life.fields or (life.fields.residual is not None and not life.gains):
        return [(spot, None) for spot in life.holes]
    return [(spot, _kt(life.fields, life.hot_spot.stresses.loads, spot)) for spot in life.holes]


class ListedState(NamedTuple):
    """A state in a table of loads: its case and number, why it is listed, and its loads."""

    case: str
    number: int
    why: str
    loads: Array


def static_states(result: Result) -> list[ListedState]:
    """List the limit loads of the states behind the static checks, and the first limit states."""
    loads = result.loads
    why: dict[tuple[str, int], list[str]] = {}
    for margin in result.margins:
        if margin.case and margin.state:
            why.setdefault((margin.case, margin.state), []).append(f"{margin.check} margin")
    for bearing in result.bearings:
        why.setdefault((bearing.case, bearing.state), []).append(bearing.hole)
    for bar in result.stiffeners:
        why.setdefault((bar.case, bar.state), []).append(bar.stiffener)
    limit_states = len(loads.limit.history) if loads.limit else 0
    for case in loads.limit_cases:
        for number in range(1, min(limit_states, _LIMIT_STATES) + 1):
            why.setdefault((case, number), ["limit state"])
    states = {case: loads.static_states(case) for case in {case for case, _ in why}}
    return [
        ListedState(case, number, ", ".join(dict.fromkeys(words)), states[case][number - 1])
        for (case, number), words in sorted(why.items())
    ]


def extreme_states(result: Result) -> list[ListedState]:
    """List the states of the governing case that hold the extreme of a load or of the hot spot."""
    loads = result.loads
    life = result.governing
    states = loads.states(next(case for case in loads.cases if case.name == life.case))
    why: dict[int, list[str]] = {}
    if life.worst_state:
        why[life.worst_state.number] = ["highest stress at the hot spot"]
    for name, column in zip(loads.names, states.T, strict=True):
        if np.ptp(column):
            why.setdefault(int(column.argmax()) + 1, []).append(f"largest {name}")
            why.setdefault(int(column.argmin()) + 1, []).append(f"least {name}")
    return [
        ListedState(life.case, number, ", ".join(words), states[number - 1])
        for number, words in sorted(why.items())
    ]


def flight_shares(lives: list[Life]) -> list[tuple[str, list[float]]]:
    """List each flight type's damage by each life. The least damaging types share one row."""
    by_life = [life.damage_by_flight or {} for life in lives]
    names = list(by_life[0])
    damage = np.array([[by_flight.get(name, 0.0) for by_flight in by_life] for name in names])
    if not damage.any():
        return []
    totals = damage.sum(axis=0)
    largest_share = (damage / np.where(totals > 0, totals, 1)).max(axis=1)
    order = np.argsort(-largest_share, kind="stable")
    rows = [(names[k], damage[k].tolist()) for k in sorted(order[:_FLIGHTS])]
    if len(others := order[_FLIGHTS:]):
        rows.append((f"{len(others):,} others", damage[others].sum(axis=0).tolist()))
    return rows


def flight_sizes(loads: Loads) -> list[tuple[str, int]]:
    """Count the states of each flight type in a pass. The types after the first few share a row."""
    if not loads.flights:
        return []
    counts = np.bincount(loads.flights.of_state, minlength=len(loads.flights.names))
    rows = list(zip(loads.flights.names[:_FLIGHTS], counts.tolist(), strict=False))
    if len(others := counts[_FLIGHTS:]):
        rows.append((f"{len(others):,} others", int(others.sum())))
    return rows


def forward_cases(result: Result) -> list[str]:
    """Name the unit loads, but for the reversal of each force."""
    return [load.name for load in result.fields.unit_loads if load.sign > 0]


class Balance(NamedTuple):
    """A unit case's force on each side and on the holes; and what is left of force and moment."""

    name: str
    forces: list[complex]
    force_left: float
    moment_left: float


def balances(result: Result) -> tuple[list[str], list[Balance]]:
    """Give the headings of the forces, and the balance of each unit load."""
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
        sums = [complex(forces.on_sides[nodes, k].sum()) for nodes in groups.values()]
        if mesh.panel.forces:
            sums.append(complex(forces.on_bores[k]))
        left = abs(nodal.sum()) / (np.abs(nodal).sum() or 1)
        turning = abs(np.vdot(arm, nodal).imag) / (np.abs(arm * nodal).sum() or 1)
        rows.append(Balance(name, sums, float(left), float(turning)))
    heads = [*groups, "Holes"] if mesh.panel.forces else list(groups)
    return heads, rows
