"""The ligaments that the tolerances can narrow much, or close."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import shapely

from planefatigue.model.geometry.design import Geometry
from planefatigue.model.tolerances.freedoms import Deviations, Freedom

_NARROWED = 0.2  # of its width: a ligament that can lose more is looked at by itself


class Ligament(NamedTuple):
    """The metal `between` two parts, and how much of its `width` the tolerances can take, in mm.

    The `closing` deviations take that much.
    """

    between: str
    width: float
    loss: float
    closing: Deviations


def _closing(freedoms: Sequence[Freedom], towards: complex) -> dict[Freedom, complex]:
    """Give the deviations that bring one hole's edge furthest in a direction."""
    return {
        one: towards * one.reach if one.kind == "position" else one.above
        for one in freedoms
        if one.reach
    }


def narrow_ligaments(geometry: Geometry, freedoms: Sequence[Freedom]) -> list[Ligament]:
    """List the ligaments that can lose much of their width, those that lose the most first."""
    of_part = defaultdict(list)
    for one in freedoms:
        of_part[one.part].append(one)
    furthest = max(sum(one.reach for one in own) for own in of_part.values())
    found = []
    for panel in geometry.panels:
        edges = panel.edges
        outline = "", "the outline", panel.contour.polygon.exterior
        shapes = [(edge.name, edge.name, edge.core[0]) for edge in edges]
        pairs = [(shapes[i], outline, x) for i, x in enumerate(panel.edge_distances())]
        near = panel.ligaments(2 * furthest / _NARROWED)
        pairs += [(shapes[i], shapes[j], width) for i, j, width in near]
        for (first, _, core), (second, label, other), width in pairs:
            loss = sum(one.reach for one in (*of_part[first], *of_part[second]))
            if loss > _NARROWED * width:
                start, end = shapely.get_coordinates(shapely.shortest_line(core, other)) @ [1, 1j]
                way = (end - start) / abs(end - start)
                closing = _closing(of_part[first], way) | _closing(of_part[second], -way)
                found.append(Ligament(f"{first} and {label}", float(width), loss, closing))
    return sorted(found, key=lambda one: one.width / one.loss)
