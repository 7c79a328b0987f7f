"""The lives on the two faces of a web that bends, as one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planefatigue.analysis.life.results import Life, shortest
from planefatigue.base.notebook import ByName


def on_worse_face(lives: Sequence[Life]) -> Life:
    """Take the shortest of the lives on a web's faces, and give each edge its own worse face."""
    worst = shortest(lives)
    holes = []
    edges = []
    others = []
    for i in range(len(worst.holes)):
        worse, *better = sorted(lives, key=lambda life: life.holes[i].severity, reverse=True)
        holes.append(worse.holes[i])
        edges.append(worse.edges[i])
        others += [life.edges[i] for life in better]
    maps = [life.damage_map for life in lives if life.damage_map is not None]
    return replace(
        worst,
        holes=ByName(holes),
        edges=ByName(edges),
        other_faces=ByName(others),
        damage_map=np.max(maps, axis=0) if maps else None,
        warnings=tuple(dict.fromkeys(text for life in lives for text in life.warnings)),
    )
