"""The main job: from a panel and its loads to damage round every hole, and between them."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from planefatigue.analysis.influence.elastic import Influence, SolvedPanel
from planefatigue.analysis.influence.solve import solve_panel
from planefatigue.analysis.life.assess import assess
from planefatigue.analysis.life.mesh_check import checked, finer_panel
from planefatigue.analysis.life.required import fatigue_margin
from planefatigue.analysis.life.results import Fields, Life, Result, WorstState
from planefatigue.analysis.life.target import Target, check_target, find_target
from planefatigue.analysis.life.trust import with_trust
from planefatigue.analysis.life.warnings import labelled, panel_warnings, warned
from planefatigue.analysis.margins.static import static_checks, unproven
from planefatigue.analysis.method_choice import set_up
from planefatigue.analysis.point.cycles import damage_by_flight
from planefatigue.analysis.point.warnings import option_warnings, target_warnings
from planefatigue.base import limits
from planefatigue.base.errors import ComputationError
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.histories import mohr
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Settings


def analyze_panel(
    panel: Panel,
    loads: Loads,
    material: Material,
    settings: Settings,
    *,
    check_mesh: bool = True,
    target_life: float | None = None,
    field: bool | None = None,
    solved: SolvedPanel | None = None,
) -> Result:
    """Every case by every method, with all that a report needs."""
    options, density = settings.options, Density.named(settings.mesh, settings.max_size)
    methods = set_up(settings.methods, material, options)
    check_target(target_life)
    loads = loads.with_forces(panel.force_names, panel.contour.centroid)
    required = loads.required
    solved = solved or solve_panel(panel, material, density, options, loads.names)
    static = static_checks(panel, material, loads, settings)
    cases, by_case = {case.name: case for case in loads.cases}, list[list[Life]]()

    def at(life: Life, factor: float) -> Life:
        """The whole panel is searched at each factor, since the hot spot can move."""
        case, method = cases[life.case], methods[life.method]
        influence = solved.influence(factor * states[case.name])
        off_edge = life.hot_spot.s is None
        (scaled,) = assess(influence, loads, case, {life.method: method}, off_edge)
        return warned(scaled, method, solved, loads)

    states = {case.name: loads.states(case) for case in loads.cases}
    for case in loads.cases:
        influence = solved.influence(states[case.name])
        by_case.append([])
        for life in assess(influence, loads, case, methods, field):
            method = methods[life.method]
            life = _in_detail(warned(life, method, solved, loads), method, influence, loads)
            life = with_trust(life, method, loads, required)
            if target_life:
                life = _with_target(life, partial(at, life), target_life)
            by_case[-1].append(life)
    lives, skipped = [life for group in by_case for life in group], []
    margins = static.margins
    if required:

        def target(life: Life) -> Target:
            return _target(life, partial(at, life), required)[0]

        margins = [fatigue_margin(lives, required, target, at), *margins]
    if check_mesh:
        try:
            finer = finer_panel(solved, lives, density, options)
        except limits.TooLarge as error:
            skipped = [f"The mesh check was skipped, since its mesh is too large: {error}"]
        else:
            lives = []
            for case, group in zip(loads.cases, by_case, strict=True):
                influence = finer.influence(states[case.name])
                lives += [checked(x, influence, methods[x.method], loads, case) for x in group]
    warnings = (
        *panel.provenance.joined(loads.provenance).warnings,
        *static.warnings,
        *unproven(margins, material, max(x.peak_stress for life in lives for x in life.holes)),
        *option_warnings(options, (name for life in lives for name in life.choices)),
        *panel_warnings(solved),
        *skipped,
        *dict.fromkeys(text for life in lives for text in labelled(life)),
    )
    return Result(
        panel=panel,
        material=material,
        loads=loads,
        options=options,
        mesh=settings.mesh,
        max_size=settings.max_size,
        results=tuple(lives),
        warnings=warnings,
        treatments=solved.treatments,
        fields=Fields.of(solved),
        margins=tuple(margins),
        buckling=static.buckling,
        collapse=static.collapse,
        bearings=static.bearings,
    )


def _in_detail(life: Life, method: Method, influence: Influence, loads: Loads) -> Life:
    """A life with its worst state, and its damage by flight type."""
    point, history = life.hot_spot.stresses, life.hot_spot.history
    row = int((history if history.ndim == 1 else np.add(*mohr(history))).argmax())
    web = influence.at_nodes(np.arange(len(influence.solved.solution.stress)))
    stress = replace(web, loads=web.loads[[row]]).histories()[:, 0]
    number = 1 + (row if point.state is None else int(point.state[row]))
    life = replace(life, worst_state=WorstState(number, stress))
    if not loads.flights:
        return life
    by_state = point.by_user_state(method.suited_to(point).by_state(point), len(loads.history))
    return replace(life, damage_by_flight=damage_by_flight(by_state, loads.flights))


def _target(life: Life, at: Callable[[float], Life], passes: float) -> tuple[Target, Life]:
    """The factor on the loads that gives these passes, and the life under it."""
    known = cache(lambda factor: life if factor == 1 else at(factor))

    def passes_at(factor: float) -> float:
        try:
            return float(known(factor).life_passes)
        except ComputationError:
            if factor <= 1:
                raise
            return 1e-30  # the panel has collapsed under this trial load

    target = find_target(passes_at, passes)
    if not target.load_factor:
        return target, life
    there = known(target.load_factor)
    return target._replace(critical_hole=there.critical_hole), there


def _with_target(life: Life, at: Callable[[float], Life], passes: float) -> Life:
    target, there = _target(life, at, passes)
    more = target_warnings(target, life.warnings, there.warnings)
    return replace(life, target=target, warnings=(*life.warnings, *more))
