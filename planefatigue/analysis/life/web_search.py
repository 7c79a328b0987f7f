"""Damage over the whole web, and the hot spots that lie off the hole edges."""

from collections.abc import Sequence

import numpy as np
import shapely

from planefatigue.analysis.influence.elastic import Influence
from planefatigue.analysis.life.edge_search import Rated
from planefatigue.analysis.life.results import EdgeDamage, HotSpot
from planefatigue.base.arrays import Array
from planefatigue.fatigue.ceiling import Ceiling
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.edges import Edge
from planefatigue.model.geometry.panel import Panel

_MAX_NODE_STATES = 3e7  # nodes times states that can be rated in a few seconds
_MIN_OUTLINE_RATIO = 0.1  # the web is searched if the outline has this share of the edges' damage
_FAR_PER_WIDTH = 0.25  # of a bay's width: a point further from a small hole is not named after it
_NEAR_PEAK_RATIO = 0.7  # the nodes round a peak are rated if it has this share of the highest


def needs_web_search(influence: Influence, method: Method, edge_damage: float) -> bool:
    """Tell whether the worst point could lie away from the edges of the holes."""
    if influence.solved.yielded or influence.solved.panel.concave:
        return True
    rivals, ceiling = influence.outline_rivals()
    least = _MIN_OUTLINE_RATIO * edge_damage
    likely = np.flatnonzero(ceiling.damage(method, influence.factor) > least)
    stresses = rivals[likely].scaled(influence.factor)
    if not len(likely) or (harmless := method.harmless(stresses)).all():
        return False
    return bool(method.damage(stresses[~harmless]).settled.max() > least)


def affordable(influence: Influence) -> bool:
    """Tell whether a damage map is quick enough to make when the user did not ask for one."""
    nodes = influence.solved.solution.mesh.corner_count
    return nodes * len(influence.path) <= _MAX_NODE_STATES


def edge_map(mesh: Mesh, edges: Sequence[EdgeDamage]) -> Array:
    """Give the damage at every node. It is zero except on the rated edges."""
    damage = np.zeros(len(mesh.nodes))
    for nodes, edge in zip(mesh.edges, edges, strict=False):
        damage[nodes.nodes] = np.interp(
            nodes.contour.s_of(nodes.node_arc), edge.s, edge.damage, period=1
        )
    return damage


def _name_at(panel: Panel, nearest: Edge, point: complex, site: str) -> str:
    """Name a point off the edges after the nearest one, unless that is too far to matter."""
    shape, margin = nearest.core
    distance = shape.distance(shapely.Point(point.real, point.imag)) - margin
    far = distance > max(nearest.contour.perimeter / np.pi, _FAR_PER_WIDTH * panel.width)
    if not far or panel.plain:
        return nearest.name
    return f"{site} of {panel.bay_name}" if panel.bay_name else site


def _bounds(stresses: Stresses, method: Method, least: float) -> Array:
    """Bound the damage of some points. Only those that may reach `least` need their gradient."""
    bounds = Ceiling(stresses).at_any_gradient(method)
    doubtful = np.flatnonzero((bounds >= least) & np.isfinite(bounds))
    if method.graded and len(doubtful):
        bounds[doubtful] = Ceiling(stresses[doubtful]).damage(method, 1.0)
    return bounds


def search_web(
    influence: Influence, method: Method, edges: list[EdgeDamage], least: float = 0.0
) -> tuple[dict[int, HotSpot], Array]:
    """Find the web's worst peak near each hole that has one, and the damage at every node.

    Corner nodes are rated, and midside nodes round the peaks; the other midsides are interpolated.
    A node whose bound is below `least` is not rated, and has a rough damage from that bound.
    """
    solved = influence.solved
    web = solved.web
    mesh = solved.solution.mesh

    def rate(nodes: Array) -> Rated:
        return Rated.of(influence.at_nodes(nodes), method)

    on_edges = edge_map(mesh, edges)
    damage = on_edges.copy()
    corners = np.flatnonzero(~web.on_edge[: mesh.corner_count])
    corners = corners[~method.harmless(influence.at_nodes(corners))]
    if len(corners):
        bounds = np.full(len(corners), np.inf)
        if least:
            bounds = _bounds(influence.at_nodes(corners), method, least)
        chosen = bounds >= min(least, bounds.max())
        exact = rate(corners[chosen]).damage
        shares = (exact / (bounds[chosen] + 1e-300))[np.isfinite(bounds[chosen])]
        damage[corners[~chosen]] = bounds[~chosen] * (np.median(shares) if len(shares) else 0)
        damage[corners[chosen]] = exact
    ends = damage[mesh.elements[:, :3]]
    damage[mesh.elements[:, 3:]] = (ends + np.roll(ends, -1, axis=1)) / 2
    damage[web.on_edge] = on_edges[web.on_edge]
    peaks = web.peaks(damage)
    peaks = peaks[damage[peaks] >= least]
    spots = dict[int, HotSpot]()
    if not len(peaks):
        return spots, damage
    highest = np.zeros(len(edges))
    np.maximum.at(highest, web.edge[peaks], damage[peaks])
    nodes = web.near(peaks[damage[peaks] > _NEAR_PEAK_RATIO * highest[web.edge[peaks]]])
    closer = rate(nodes)
    damage[nodes] = closer.damage
    for i in np.unique(web.edge[nodes]).tolist():
        best = int(np.where(web.edge[nodes] == i, closer.damage, -1).argmax())
        site = "outline" if nodes[best] in mesh.boundary.nodes else "web"
        point = mesh.nodes[nodes[best]]
        name = _name_at(solved.panel, solved.panel.edges[i], point, site)
        spots[i] = closer.spot(best, name, point, None, site)
    return spots, damage
