"""One load case on a solved panel: its edges and, where needed, the web between them."""

from dataclasses import replace
from typing import Any

import numpy as np

from planefatigue.analysis.influence.elastic import Influence
from planefatigue.analysis.life.edge_search import search_edges
from planefatigue.analysis.life.results import EdgeDamage, HotSpot, Life, Untreated
from planefatigue.analysis.life.web_search import affordable, needs_web_search, nominal, search_web
from planefatigue.base.errors import InputError
from planefatigue.base.notebook import ByName
from planefatigue.fatigue.method import Method
from planefatigue.model.loads.sequence import Case, Loads


def _with_life(spot: HotSpot, loads: Loads, void: bool) -> HotSpot:
    passes = 0.0 if void else loads.life(spot.damage, spot.damage_first_pass)
    return replace(spot, life_passes=passes, life_hours=loads.in_hours(passes))


def _void(method: Method, spot: HotSpot, edge: EdgeDamage | None = None) -> str | None:
    """Say why a hot spot or its edge has no valid life, if that is so."""
    rows = np.array([[spot.min_stress, spot.max_stress, spot.gradient]])
    if edge is not None:
        rows = np.vstack([rows, np.c_[edge.min_stress, edge.max_stress, edge.gradient]])
    return method.void(rows[:, :2], rows[:, 2])


def assess(
    influence: Influence,
    loads: Loads,
    case: Case,
    methods: dict[str, Method],
    field: bool | None = False,
) -> list[Life]:
    """One case by each method. A life's warnings are only those that the search itself raises."""
    solved, points = influence.solved, influence.solved.edge_points
    groups = influence.by_kind(points)
    stresses = {kind: influence.at_edges(group) for kind, group in groups.items()}
    far, shared = nominal(influence), list(influence.warnings())

    def severity(spot: HotSpot) -> tuple[float, ...]:
        return -loads.life(spot.damage, spot.damage_first_pass), *spot.severity

    lives = []
    for name, method in methods.items():
        found = list(shared)
        if (undefined := method.undefined(far)) and solved.yielded:
            raise InputError(
                f"case '{case.name}', {name}: a treated hole needs its whole field rated, "
                f"but {undefined}"
            )
        by_edge: dict[int, Any] = {}
        for kind, group in groups.items():
            rated = search_edges(influence, group, stresses[kind], method)
            by_edge |= dict(zip(group, zip(*rated, strict=True), strict=True))
        spots, edges = ([by_edge[i][k] for i in points] for k in (0, 1))
        worst, damage_map = max(spots, key=severity), None
        if undefined:
            found.append(f"only the edges are rated, and not the web between them: {undefined}")
        elif (
            field
            or (field is None and method.multiaxial and affordable(influence))
            or needs_web_search(influence, method, worst.damage)
        ):
            peaks, damage_map = search_web(influence, method, edges)
            worst = max([worst, *peaks.values()], key=severity)
            for i in solved.yielded & peaks.keys():
                spots[i] = max(spots[i], peaks[i], key=severity)
        passes = loads.life(worst.damage, worst.damage_first_pass)
        voids = [_void(method, spot, edge) for spot, edge in zip(spots, edges, strict=True)]
        if void := _void(method, worst) or next(filter(None, voids), None):
            passes = 0.0
            found.append(void)
        lives.append(
            Life(
                case=case.name,
                method=name,
                life_passes=passes,
                life_hours=loads.in_hours(passes),
                hot_spot=_with_life(worst, loads, bool(void)),
                holes=ByName(
                    _with_life(spot, loads, bool(own or (void and spot.hole == worst.hole)))
                    for spot, own in zip(spots, voids, strict=True)
                ),
                edges=ByName(edges),
                choices=method.choices() | solved.choices,
                damage_map=damage_map,
                warnings=tuple(found),
            )
        )
    if not solved.untreated:
        return lives
    plain = assess(solved.untreated.influence(influence.states), loads, case, methods)
    return [
        replace(life, untreated=Untreated.of(life, other))
        for life, other in zip(lives, plain, strict=True)
    ]
