"""Damage over the whole web, and the hot spots that lie off the hole edges."""

import numpy as np

from planefatigue.analysis.influence.elastic import StressedPanel
from planefatigue.analysis.life.edge_search import Rated
from planefatigue.analysis.life.results import EdgeDamage, HotSpot
from planefatigue.base.arrays import Array
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fem.membrane.nodal import largest_principal, von_mises
from planefatigue.fem.meshing.web import concave

_AFFORDABLE = 3e7  # nodes times states: a few seconds
_RIVAL = 0.1  # of the worst edge's damage


def nominal(stressed: StressedPanel, loads: Array) -> Stresses:
    """The stress far from any hole."""
    return Stresses(np.eye(3)[None] / stressed.panel.thickness, loads)


def needs_field(stressed: StressedPanel, loads: Array, method: Method, edge_damage: float) -> bool:
    """Whether the worst point may well lie off the hole edges."""
    if stressed.treated or concave(stressed.panel):
        return True
    rivals = _rivals(stressed, loads)
    return bool(method.damage(rivals).settled.max() > _RIVAL * edge_damage)


def _rivals(stressed: StressedPanel, loads: Array) -> Stresses:
    """The far field, and the outline's most stressed points: a thin ligament bends."""
    unit = stressed.solution.outline_stress
    ends = [pick for column in loads.T for pick in (column.argmin(), column.argmax())]
    stress = (unit @ loads[ends].T).swapaxes(1, 2)
    swings = von_mises(stress[:, :, None] - stress[:, None]).max(axis=(1, 2))
    worst = np.unique([*largest_principal(stress).argmax(axis=0), swings.argmax()])
    return Stresses(np.concatenate([nominal(stressed, loads).unit, unit[worst]]), loads)


def affordable(stressed: StressedPanel, loads: Array) -> bool:
    """Whether a map is cheap enough to make unasked."""
    return stressed.solution.mesh.corner_count * len(loads) <= _AFFORDABLE


def edge_map(stressed: StressedPanel, edges: list[EdgeDamage] | tuple[EdgeDamage, ...]) -> Array:
    """The damage of the hole edges at their nodes, and zero elsewhere."""
    mesh = stressed.solution.mesh
    damage = np.zeros(len(mesh.nodes))
    for rim, edge in zip(mesh.edges, edges, strict=False):
        damage[rim.nodes] = np.interp(rim.contour.s_of(rim.node_arc), edge.s, edge.damage, period=1)
    return damage


def search_field(
    stressed: StressedPanel, loads: Array, method: Method, edges: list[EdgeDamage]
) -> tuple[dict[int, HotSpot], Array]:
    """The worst peak of the web near each hole that has one, and the damage at every node.

    Corner nodes are rated, and midside nodes round the peaks; the other midsides are interpolated.
    """
    web, mesh = stressed.web, stressed.solution.mesh

    def rate(nodes: Array) -> Rated:
        return Rated.of(stressed.in_field(nodes, loads), method)

    on_edges = edge_map(stressed, edges)
    damage, corners = on_edges.copy(), np.flatnonzero(~web.on_hole[: mesh.corner_count])
    damage[corners] = rate(corners).damage
    ends = damage[mesh.elements[:, :3]]
    damage[mesh.elements[:, 3:]] = (ends + np.roll(ends, -1, axis=1)) / 2
    damage[web.on_hole] = on_edges[web.on_hole]
    peaks, spots = web.peaks(damage), dict[int, HotSpot]()
    if not len(peaks):
        return spots, damage
    highest = np.zeros(len(edges))
    np.maximum.at(highest, web.hole[peaks], damage[peaks])
    nodes = web.near(peaks[damage[peaks] > 0.7 * highest[web.hole[peaks]]])
    closer = rate(nodes)
    damage[nodes] = closer.damage
    for i in np.unique(web.hole[nodes]).tolist():
        best = int(np.where(web.hole[nodes] == i, closer.damage, -1).argmax())
        site = "outline" if nodes[best] in mesh.edges[-1].nodes else "web"
        name, point = stressed.panel.hole_names[i], mesh.nodes[nodes[best]]
        spots[i] = closer.spot(best, name, point, None, site)
    return spots, damage
