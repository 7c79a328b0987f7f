"""Keep the worst of several lives by one case and method: of faces, of bays or of designs."""

from collections.abc import Sequence
from dataclasses import replace

from planefatigue.analysis.life.results import EdgeDamage, HotSpot, Life, shortest
from planefatigue.analysis.life.target import Target
from planefatigue.base.notebook import ByName


def worst_life(lives: Sequence[Life], edge_names: Sequence[str] = ()) -> Life:
    """Take the shortest of some lives, and give each edge its own worst point among them all.

    The life has the edges that are named, in that order, and then any others of its own.
    """
    worst = shortest(lives)
    if len(lives) == 1 and not edge_names:
        return worst
    rated: dict[str, list[tuple[HotSpot, list[EdgeDamage]]]] = {}
    for life in lives:
        for spot, edge in zip(life.holes, life.edges, strict=True):
            others = [other for other in life.other_faces if other.hole == edge.hole]
            rated.setdefault(edge.hole, []).append((spot, [edge, *others]))
    holes = []
    edges = []
    other_faces = []
    for name in dict.fromkeys([*edge_names, *(edge.hole for edge in worst.edges)]):
        worst_first = sorted(rated[name], key=lambda pair: pair[0].urgency, reverse=True)
        by_face: dict[str | None, EdgeDamage] = {}
        for _, faces in worst_first:
            for edge in faces:
                by_face.setdefault(edge.face, edge)
        worse_face, *better_faces = by_face.values()
        holes.append(worst_first[0][0])
        edges.append(worse_face)
        other_faces += better_faces
    targets = [life.target for life in lives if life.target]
    return replace(
        worst,
        holes=ByName(holes),
        edges=ByName(edges),
        other_faces=ByName(other_faces),
        gains={hole: gain for life in lives for hole, gain in life.gains.items()},
        field_searched=all(life.field_searched for life in lives),
        target=min(targets, key=_load_factor, default=None),
    )


def _load_factor(target: Target) -> float:
    """Rank targets by their load factor. One that has none ranks first, so that it is shown."""
    return target.load_factor or 0.0
