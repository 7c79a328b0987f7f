"""The part of a note that is about pads on one face."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.life.results import EdgeDamage
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.histories import mohr
from planefatigue.report.figures import bending

_EDGES_DRAWN = 9


def _hoop(bay: BayResult, edge: EdgeDamage, weights: Array) -> Array:
    """Give an edge's hoop stress under these weights of the unit loads."""
    acting = [
        stress
        for name, stress in edge.per_load.items()
        if name in bay.fields.loads or name in edge.extra_stress
    ]
    return np.asarray(weights[: len(acting)] @ acting)


def _most_stressed_row(history: Array) -> int:
    if history.ndim == 1:
        return int(np.abs(history).argmax())
    centre, radius = mohr(history)
    return int((np.abs(centre) + radius).argmax())


def face_stresses(bay: BayResult) -> list[bending.FaceStresses]:
    """Give both faces' stress along the worst edges, each in the state that stresses it most."""
    life = bay.governing
    curves = []
    for spot in sorted(life.holes, key=lambda spot: spot.severity, reverse=True)[:_EDGES_DRAWN]:
        row = _most_stressed_row(spot.history)
        weights = spot.stresses.loads[row]
        by_face = {x.face: x for x in (life.edges[spot.hole], life.other_faces[spot.hole])}
        front, back = by_face["front"], by_face["back"]
        on_back = np.interp(front.s, back.s, _hoop(bay, back, weights))
        state = spot.stresses.path.state_number(row)
        on_front = _hoop(bay, front, weights)
        curves.append(bending.FaceStresses(spot.hole, state, front.s, on_front, on_back))
    return curves


def bending_jobs(bay: BayResult) -> dict[Any, Callable[[], str]]:
    """List the figures of a web that bends. A flat web has none."""
    fields = bay.fields
    if fields.deflection is None:
        return {}
    spot = bay.governing.hot_spot
    weights = spot.stresses.loads[_most_stressed_row(spot.history), : len(fields.loads)]
    return {
        "sections": partial(bending.pad_sections, bay.panel),
        "deflection": partial(bending.deflection_plan, fields.mesh, fields.deflection @ weights),
        "faces": partial(bending.face_stresses, face_stresses(bay)),
    }
