"""The main job: from a panel and its loads to damage round every hole, and between them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from planefatigue.analysis import doubts
from planefatigue.analysis.cycles import damage_by_flight
from planefatigue.analysis.edge_search import search_edges
from planefatigue.analysis.field_search import affordable, needs_field, nominal, search_field
from planefatigue.analysis.methods import set_up
from planefatigue.analysis.results import HotSpot, Life, MeshCheck, Result
from planefatigue.analysis.stressed import StressedPanel
from planefatigue.analysis.target import Target, check_target, find_target
from planefatigue.analysis.treated import check_pin_history
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, announce
from planefatigue.fatigue.method import Method
from planefatigue.fem.sizing import Density
from planefatigue.model.loads import Case, Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.model.panel import Panel
from planefatigue.readers.material import as_material
from planefatigue.readers.text import PathLike


def analyze(
    panel: Panel,
    loads: Loads,
    *,
    methods: str | Iterable[str] | None = None,
    material: Material | PathLike | None = None,
    options: Options | None = None,
    mesh: str = "normal",
    max_size: float | None = None,
    check_mesh: bool = True,
    target_life: float | None = None,
    field: bool | None = None,
) -> Result:
    """The life of a panel in every case of the loads, by each method.

    `material` replaces the panel's. `mesh` is "coarse", "normal" or "fine", and `max_size` caps
    the element size in mm. `check_mesh` solves again on a finer mesh, to show the change.
    `target_life`, in passes, asks for the load factor that gives that life.
    `field` asks for the life over the whole web, or declines it; by default it is mapped for the
    multiaxial methods if that is quick. Where the worst point may lie there, it always is.
    Warnings are in the result, and are also raised as `FatigueWarning`.
    """
    material = as_material(material or panel.material)
    ready, density = set_up(methods, material, options), Density.named(mesh, max_size)
    check_target(target_life)
    options = options or Options()
    if panel.pinned:
        check_pin_history(len(loads.history))
    stressed = StressedPanel.solve(panel, material, density, options)
    finer = StressedPanel.solve(panel, material, density.finer(), options) if check_mesh else None
    lives = []
    for case in loads.cases:
        states = loads.states(case)
        for life in assess(stressed, loads, case, states, ready, field):
            if finer:
                life = replace(life, mesh_check=_check(life, finer, loads, case, states))
            if loads.flights and not panel.pinned:
                by_state = life._method.by_state(life.hot_spot._stresses)
                life = replace(life, damage_by_flight=damage_by_flight(by_state, loads.flights))
            if target_life:
                life = replace(life, target=_target(life, stressed, loads, case, target_life))
            lives.append(life)
    warnings = [
        *panel.provenance.joined(loads.provenance).warnings,
        *doubts.of_options(
            options.replace(curve=None) if panel.treated else options, ready.values()
        ),
        *doubts.of_panel(stressed),
        *dict.fromkeys(text for life in lives for text in doubts.of_life(life, panel, loads)),
    ]
    announce(warnings)
    return Result(
        panel=panel,
        material=material,
        loads=loads,
        options=options,
        mesh=mesh,
        max_size=max_size,
        results=tuple(lives),
        warnings=tuple(warnings),
        _stressed=stressed,
    )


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
    stresses, far = stressed.on_edges(points, states), nominal(stressed, states)
    shared = [f"Case '{case.name}': {text}" for text in treated.doubts(states)] if treated else []

    def severity(spot: HotSpot) -> tuple[float, ...]:
        return -loads.life(spot.damage, spot.damage_first_pass), *spot.severity

    lives = []
    for name, method in methods.items():
        method, found = method.on_plastic_stress() if panel.pinned else method, list(shared)
        if (undefined := method.undefined(far)) and treated:
            raise InputError(
                f"case '{case.name}', {name}: a treated hole needs its whole field rated, "
                f"but {undefined}"
            )
        spots, edges = search_edges(stressed, points, stresses, states, method)
        worst, damage_map = max(spots, key=severity), None
        if undefined:
            found.append(f"Case '{case.name}', {name}: only the hole edges are rated: {undefined}")
        elif (
            field
            or (field is None and method.multiaxial and affordable(stressed, states))
            or needs_field(stressed, states, method, worst.damage)
        ):
            peaks, damage_map = search_field(stressed, states, method, edges)
            worst = max([worst, *peaks.values()], key=severity)
            for i, peak in peaks.items():
                if panel.holes[i].treated:
                    spots[i] = max(spots[i], peak, key=severity)
        passes = loads.life(worst.damage, worst.damage_first_pass)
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
                _method=method,
                _map=damage_map,
                _doubts=tuple(found),
            )
        )
    return lives


def _target(life: Life, stressed: StressedPanel, loads: Loads, case: Case, passes: float) -> Target:
    """The whole panel is searched at each factor, since the hot spot can move."""
    states = loads.states(case)

    def at(factor: float) -> Life:
        return assess(stressed, loads, case, factor * states, {life.method: life._method})[0]

    target = find_target(lambda factor: at(factor).life_passes, passes)
    return (
        target._replace(critical_hole=at(target.load_factor).critical_hole)
        if target.load_factor
        else target
    )


def _check(life: Life, finer: StressedPanel, loads: Loads, case: Case, states: Array) -> MeshCheck:
    """Search again on the finer mesh: the critical hole or, for a hot spot off it, everywhere."""
    before, s = _peak(life.hot_spot), life.hot_spot.s
    if s is None:
        spot = assess(finer, loads, case, states, {life.method: life._method}, True)[0].hot_spot
        after = _peak(spot)
    else:
        i = finer.panel.hole_names.index(life.critical_hole)
        points = {i: finer.edge_points[i]}
        (spot,), _ = search_edges(
            finer, points, finer.on_edges(points, states), states, life._method
        )
        # Two peaks may be near equal in damage and not in stress, so one point is compared.
        after = float(abs(finer.on_edges({i: np.array([s])}, states).extremes).max())
    return MeshCheck(
        elements=len(finer.solution.mesh.elements),
        stress=after,
        damage=spot.damage,
        stress_change=after / before - 1 if before else 0.0,
        damage_change=spot.damage / life.damage - 1
        if life.damage
        else None
        if spot.damage
        else 0.0,
    )


def _peak(spot: HotSpot) -> float:
    return max(spot.max_stress, -spot.min_stress)
