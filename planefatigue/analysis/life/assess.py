"""One load case on a solved panel: its edges and, where needed, the web between them."""

from dataclasses import replace
from typing import Any

import numpy as np

from planefatigue.analysis.influence.elastic import EdgePoints, StressedPanel
from planefatigue.analysis.life.edge_search import search_edges
from planefatigue.analysis.life.results import HotSpot, Life, Untreated
from planefatigue.analysis.life.web_search import affordable, needs_field, nominal, search_field
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.fatigue.method import Method
from planefatigue.model.loads.sequence import Case, Loads


def assess(
    stressed: StressedPanel,
    loads: Loads,
    case: Case,
    states: Array,
    methods: dict[str, Method],
    field: bool | None = False,
) -> list[Life]:
    """One case, whose loads are `states`, by each method."""
    panel, points, treated = stressed.panel, stressed.edge_points, stressed.treated
    groups: dict[bool, EdgePoints] = {}
    for i, s in points.items():
        groups.setdefault(stressed.solved_plastically(i), {})[i] = s
    stresses = {plastic: stressed.on_edges(group, states) for plastic, group in groups.items()}
    far = nominal(stressed, states)
    shared = list(treated.warnings(states)) if treated else []

    def severity(spot: HotSpot) -> tuple[float, ...]:
        return -loads.life(spot.damage, spot.damage_first_pass), *spot.severity

    lives = []
    for name, method in methods.items():
        found, forms = list(shared), {False: method, True: method.on_plastic_stress()}
        if (undefined := method.undefined(far)) and treated:
            raise InputError(
                f"case '{case.name}', {name}: a treated hole needs its whole field rated, "
                f"but {undefined}"
            )
        by_hole: dict[int, Any] = {}
        for plastic, group in groups.items():
            rated = search_edges(stressed, group, stresses[plastic], states, forms[plastic])
            by_hole |= dict(zip(group, zip(*rated, strict=True), strict=True))
        spots, edges = ([by_hole[i][k] for i in points] for k in (0, 1))
        worst, damage_map = max(spots, key=severity), None
        if undefined:
            found.append(f"only the hole edges are rated: {undefined}")
        elif (
            field
            or (field is None and method.multiaxial and affordable(stressed, states))
            or needs_field(stressed, states, method, worst.damage)
        ):
            peaks, damage_map = search_field(stressed, states, forms[panel.pinned], edges)
            worst = max([worst, *peaks.values()], key=severity)
            for i, peak in peaks.items():
                if panel.holes[i].treated:
                    spots[i] = max(spots[i], peak, key=severity)
        passes = loads.life(worst.damage, worst.damage_first_pass)
        rows = [[worst.min_stress, worst.max_stress, worst.gradient]]
        reach = np.vstack(rows + [np.c_[e.min_stress, e.max_stress, e.gradient] for e in edges])
        if void := method.void(reach[:, :2], reach[:, 2]):
            passes = 0.0
            found.append(void)
        lives.append(
            Life(
                case=case.name,
                method=name,
                life_passes=passes,
                life_hours=loads.in_hours(passes),
                hot_spot=worst,
                holes=tuple(spots),
                edges=tuple(edges),
                choices=method.choices() | ({"curve": treated.curve} if treated else {}),
                _method=forms[panel.pinned and not worst._stresses.uniaxial],
                _map=damage_map,
                _doubts=tuple(found),
            )
        )
    if not treated:
        return lives
    plain = assess(stressed.untreated, loads, case, states, methods)
    return [
        replace(life, untreated=Untreated.of(life, other))
        for life, other in zip(lives, plain, strict=True)
    ]
