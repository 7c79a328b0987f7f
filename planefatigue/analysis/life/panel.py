"""The main job: from a panel and its loads to damage round every hole, and between them."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from planefatigue.analysis.influence.elastic import StressedPanel
from planefatigue.analysis.influence.treated import check_pin_history
from planefatigue.analysis.life import warnings as doubts
from planefatigue.analysis.life.assess import assess
from planefatigue.analysis.life.edge_search import search_edges
from planefatigue.analysis.life.results import HotSpot, Life, MeshCheck, Result
from planefatigue.analysis.life.target import check_target, find_target
from planefatigue.analysis.method_choice import set_up
from planefatigue.analysis.point.cycles import damage_by_flight
from planefatigue.api.arguments import as_loads, as_panel
from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError, InputError, announce
from planefatigue.fatigue.method import Method
from planefatigue.fem.meshing.sizing import Density
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Case, Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.readers.material import as_material
from planefatigue.readers.text import PathLike


def analyze(
    panel: Panel | PathLike,
    loads: Loads | PathLike,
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
    panel, loads = as_panel(panel), as_loads(loads)
    material = as_material(material or panel.material)
    ready, density = set_up(methods, material, options), Density.named(mesh, max_size)
    check_target(target_life)
    options = Options.or_default(options)
    if panel.pinned:
        check_pin_history(len(loads.history))
    stressed = StressedPanel.solve(panel, material, density, options)
    lives = []
    for case in loads.cases:
        states = loads.states(case)
        for life in assess(stressed, loads, case, states, ready, field):
            if loads.flights and not panel.pinned:
                by_state = life._method.by_state(life.hot_spot._stresses)
                life = replace(life, damage_by_flight=damage_by_flight(by_state, loads.flights))
            if target_life:
                at = partial(_again, loads, case, {life.method: ready[life.method]}, stressed)
                life = _with_target(life, at, target_life, panel, loads)
            lives.append(life)
    skipped = []
    if check_mesh:
        on_edges = all(life.hot_spot.s is not None for life in lives)
        focus = frozenset(panel.hole_names.index(life.critical_hole) for life in lives)
        try:
            finer = StressedPanel.solve(
                panel, material, density.finer(focus if on_edges else None), options
            )
        except InputError as error:
            skipped = [f"The mesh check was skipped, since its mesh is too large: {error}"]
        else:
            cases = {case.name: case for case in loads.cases}
            for k, life in enumerate(lives):
                case = cases[life.case]
                again = partial(_again, loads, case, {life.method: ready[life.method]})
                lives[k] = replace(life, mesh_check=_check(life, finer, loads.states(case), again))
    warnings = [
        *panel.provenance.joined(loads.provenance).warnings,
        *doubts.of_options(
            options.replace(curve=None) if panel.treated else options, ready.values()
        ),
        *doubts.of_panel(stressed),
        *skipped,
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


def _again(
    loads: Loads,
    case: Case,
    method: dict[str, Method],
    stressed: StressedPanel,
    factor: float = 1.0,
    field: bool = False,
) -> Life:
    return assess(stressed, loads, case, factor * loads.states(case), method, field)[0]


def _with_target(
    life: Life, at: Callable[[float], Life], passes: float, panel: Panel, loads: Loads
) -> Life:
    """The whole panel is searched at each factor, since the hot spot can move."""

    def passes_at(factor: float) -> float:
        try:
            return at(factor).life_passes
        except ComputationError:
            if factor <= 1:
                raise
            return 1e-30  # a panel with pins has collapsed under this trial load

    target = find_target(passes_at, passes)
    there = at(target.load_factor) if target.load_factor else life
    if target.load_factor:
        target = target._replace(critical_hole=there.critical_hole)
    more = doubts.of_target(target, *(doubts.unlabelled(x, panel, loads) for x in (life, there)))
    return replace(life, target=target, _doubts=(*life._doubts, *more))


def _check(
    life: Life, finer: StressedPanel, states: Array, again: Callable[..., Life]
) -> MeshCheck:
    """Search again on the finer mesh: the critical hole or, for a hot spot off it, everywhere."""
    before, s = _peak(life.hot_spot), life.hot_spot.s
    if s is None:
        spot = again(finer, field=True).hot_spot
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
