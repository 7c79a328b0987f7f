"""The ligaments that the tolerances can make much narrower, or close."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import shapely

from planefatigue.model.geometry.design import Geometry
from planefatigue.model.tolerances.freedoms import Deviations, Freedom

_NOTABLE_LOSS = 0.2  # of its width: a ligament that can lose more is analysed separately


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
        freedom: towards * freedom.reach if freedom.kind == "position" else freedom.above
        for freedom in freedoms
        if freedom.reach
    }


def narrow_ligaments(geometry: Geometry, freedoms: Sequence[Freedom]) -> list[Ligament]:
    """List the ligaments that can lose much of their width, those that lose the most first."""
    of_part = defaultdict(list)
    for freedom in freedoms:
        of_part[freedom.part].append(freedom)
    furthest = max(sum(freedom.reach for freedom in group) for group in of_part.values())
    narrow = []
    for panel in geometry.panels:
        edges = panel.edges
        outline = "", "the outline", panel.contour.polygon.exterior
        shapes = [(edge.name, edge.name, edge.core[0]) for edge in edges]
        pairs = [(shapes[i], outline, x) for i, x in enumerate(panel.edge_distances())]
        near = panel.ligaments(2 * furthest / _NOTABLE_LOSS)
        pairs += [(shapes[i], shapes[j], width) for i, j, width in near]
        for (first, _, core), (second, label, other), width in pairs:
            loss = sum(freedom.reach for freedom in (*of_part[first], *of_part[second]))
            if loss > _NOTABLE_LOSS * width:
                start, end = shapely.get_coordinates(shapely.shortest_line(core, other)) @ [1, 1j]
                way = (end - start) / abs(end - start)
                closing = _closing(of_part[first], way) | _closing(of_part[second], -way)
                narrow.append(Ligament(f"{first} and {label}", float(width), loss, closing))
    return sorted(narrow, key=lambda ligament: ligament.width / ligament.loss)
